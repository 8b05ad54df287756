// A mark is a number between two control characters, and a third ends it.
#include "frontend/contracts/edits.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace verify::frontend::contracts {
namespace {

constexpr char kNumber = '\1';
constexpr char kStart = '\2';
constexpr char kEnd = '\3';

}  // namespace

std::string Edits::marked(Span span, const std::string& code) {
  marks_.push_back(span);
  return fmt::format("{}{}{}{}{}", kNumber, marks_.size() - 1, kStart, code, kEnd);
}

void Edits::write_code(const Edit& edit, Woven& woven) const {
  std::vector<Span> open{source_.span(edit.begin, edit.end)};
  const auto start_piece = [&] { woven.pieces.push_back({woven.text.size(), std::nullopt, open.back()}); };
  start_piece();
  woven.text += ' ';
  for (std::size_t i = 0; i < edit.code.size(); ++i) {
    if (edit.code[i] == kNumber) {
      const std::size_t start = edit.code.find(kStart, i);
      open.push_back(marks_.at(std::stoul(edit.code.substr(i + 1, start - i - 1))));
      i = start;
      start_piece();
    } else if (edit.code[i] == kEnd) {
      open.pop_back();
      start_piece();
    } else {
      woven.text += edit.code[i];
    }
  }
  woven.text += ' ';
}

void Edits::write_text(Woven& woven) {
  std::ranges::stable_sort(edits_, {}, &Edit::begin);
  std::size_t copied = 0;
  const auto copy_to = [&](std::size_t end) {
    woven.pieces.push_back({woven.text.size(), copied});
    woven.text += source_.text().substr(copied, end - copied);
  };
  for (const Edit& edit : edits_) {
    copy_to(edit.begin);
    write_code(edit, woven);
    copied = edit.end;
  }
  copy_to(source_.text().size());
}

std::vector<Replacement> Edits::replacements() {
  std::vector<Replacement> all;
  for (const Edit& edit : edits_) {
    Woven plain;
    write_code(edit, plain);
    all.push_back({source_.span(edit.begin, edit.end), std::move(plain.text)});
  }
  return all;
}

Span Woven::origin(std::size_t begin, std::size_t end) const {
  const auto place_of = [&](std::size_t at) -> Span {
    const Piece& piece = *std::prev(std::ranges::upper_bound(pieces, at, {}, &Piece::begin));
    if (!piece.copied_from) return piece.span;
    const std::size_t from = std::min(*piece.copied_from + at - piece.begin, source->text().size());
    return source->span(from, std::min(from + 1, source->text().size()));
  };
  Span span = place_of(begin);
  const Span last = place_of(std::max(end, begin + 1) - 1);
  if (last.file == span.file &&
      std::pair(last.end_line, last.end_column) > std::pair(span.end_line, span.end_column))
    std::tie(span.end_line, span.end_column) = std::pair(last.end_line, last.end_column);
  return span;
}

std::string on_one_line(std::string_view literal) {
  std::string text;
  for (const unsigned char letter : literal)
    text += letter < ' ' ? fmt::format("\\{:03}", letter) : std::string(1, static_cast<char>(letter));
  return text;
}

}  // namespace verify::frontend::contracts
