#include "frontend/syntax/letters.hpp"

#include <array>

namespace verify::frontend::syntax {
namespace {

struct Accent {
  std::string_view mark;
  std::string_view plain;
  std::string_view accented;  ///< two bytes for each of `plain`
};

constexpr std::array<Accent, 8> kAccents{{
    {"\u0300", "AEIOUaeiou", "ÀÈÌÒÙàèìòù"},
    {"\u0301", "AEIOUYaeiouy", "ÁÉÍÓÚÝáéíóúý"},
    {"\u0302", "AEIOUaeiou", "ÂÊÎÔÛâêîôû"},
    {"\u0303", "ANOano", "ÃÑÕãñõ"},
    {"\u0308", "AEIOUYaeiouy", "ÄËÏÖÜŸäëïöüÿ"},
    {"\u030A", "Aa", "Åå"},
    {"\u030C", "SZsz", "ŠŽšž"},
    {"\u0327", "Cc", "Çç"},
}};

Letter latin1_letter(unsigned code, std::size_t length) {
  if (code < 0xC0 || code == 0xD7 || code == 0xF7) return {};
  return {length, code < 0xDF};
}

const Accent* accent_at(std::string_view text) {
  for (const Accent& accent : kAccents) {
    if (text.starts_with(accent.mark)) return &accent;
  }
  return nullptr;
}

}  // namespace

Letter wide_letter(std::string_view text) {
  if (text.empty() || static_cast<unsigned char>(text[0]) < 0x80) return {};
  const unsigned first = static_cast<unsigned char>(text[0]);
  const unsigned second = text.size() > 1 ? static_cast<unsigned char>(text[1]) : 0;
  // No letter of Latin-1 is a byte that continues a character of UTF-8.
  if ((second & 0xC0) != 0x80) return latin1_letter(first, 1);
  if (first == 0xC3) return latin1_letter(second + 0x40, 2);
  for (const std::string_view capital : {"Œ", "Š", "Ž", "Ÿ", "ẞ"}) {
    if (text.starts_with(capital)) return {capital.size(), true};
  }
  const bool is_small = text.starts_with("œ") || text.starts_with("š") || text.starts_with("ž");
  return is_small || accent_at(text) != nullptr ? Letter{2, false} : Letter{};
}

std::string normalized_name(std::string_view written) {
  if (written.starts_with("\\#")) written.remove_prefix(2);
  std::string name;
  while (!written.empty()) {
    const Accent* accent = written[0] == '\xCC' && !name.empty() ? accent_at(written) : nullptr;
    const std::size_t letter = accent != nullptr ? accent->plain.find(name.back()) : std::string_view::npos;
    if (letter == std::string_view::npos) {
      name += written[0];
      written.remove_prefix(1);
    } else {
      name.replace(name.size() - 1, 1, accent->accented.substr(2 * letter, 2));
      written.remove_prefix(accent->mark.size());
    }
  }
  return name;
}

}  // namespace verify::frontend::syntax
