// Printf's formats, expanded to OCaml text that is then parsed. The user's characters go in as numbers.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "frontend/syntax/parser.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend {
namespace {

void adopt(Expr& expr, Span span) {
  expr.span = expr.path.span = span;
  if (!expr.path.modules.empty()) expr.path.modules[0].insert(expr.path.modules[0].begin(), '%');
  if (expr.kind == Expr::Kind::Fun) expr.in_library = true;
  for (Pattern& pattern : expr.patterns) {
    pattern.span = pattern.parts[0].span = pattern.parts[0].path.span = {};
    pattern.annotation->path.modules = {"%Stdlib"};
  }
  for (const ExprPtr& part : expr.parts) adopt(*part, span);
}

struct Conversion {
  std::string_view letters;
  const char* type;
  const char* to_string;  ///< null if only its type is known, which is enough for printing
};

constexpr std::array<Conversion, 7> kConversions{{{"di", "int", "Stdlib.string_of_int"},
                                                  {"s", "string", ""},
                                                  {"c", "char", "String.make 1"},
                                                  {"bB", "bool", "Stdlib.string_of_bool"},
                                                  {"uxXo", "int", nullptr},
                                                  {"S", "string", nullptr},
                                                  {"C", "char", nullptr}}};

/// A function from strings to strings for what stands between `%` and the letter, if that is only a width.
std::optional<std::string> padding(std::string_view flags, const Conversion& conversion) {
  if (flags.empty()) return "";
  const bool is_number = conversion.letters == "di";
  const char* pad = flags[0] == '-' ? "right" : flags[0] == '0' && is_number ? "zeros" : "left";
  if (flags[0] == '-' || (flags[0] == '0' && is_number)) flags.remove_prefix(1);
  constexpr std::size_t kMostDigits = 4;
  const bool is_width = !flags.empty() && flags.size() <= kMostDigits && flags[0] != '0' &&
                        flags.find_first_not_of("0123456789") == std::string::npos;
  if (!is_width || !(is_number || conversion.letters == "s")) return std::nullopt;
  return fmt::format("Printf._pad_{} {}", pad, flags);
}

}  // namespace

ExprPtr expand_format(Primitive primitive, const Expr& format) {
  const std::string& text = format.text;
  std::string parameters;
  std::string result = "\"";
  int count = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '%' || text.compare(at, 2, "%%") == 0) {
      result += fmt::format("\\{:03}", static_cast<unsigned char>(text[at]));
      at += text[at] == '%' ? 1 : 0;
      continue;
    }
    const std::size_t start = at;
    at = text.find_first_not_of("-+ #0123456789.", at + 1);
    if (at == std::string::npos)
      throw InputError(format.span, "This format ends in the middle of a conversion");
    if (text[at] == '!') continue;
    const auto* found = std::ranges::find_if(kConversions, [&](const Conversion& each) {
      return each.letters.find(text[at]) != std::string::npos;
    });
    const bool is_known = found != kConversions.end();
    const auto pad = is_known && found->to_string != nullptr
                         ? padding(std::string_view(text).substr(start + 1, at - start - 1), *found)
                         : std::nullopt;
    if (!is_known || (primitive == Primitive::Sprintf && !pad)) {
      throw InputError(
          format.span,
          fmt::format("The conversion {} is not supported here", text.substr(start, at + 1 - start)),
          InputError::Kind::Unsupported);
    }
    parameters += fmt::format(" (x{} : {})", ++count, found->type);
    if (primitive == Primitive::Sprintf)
      result = fmt::format("Stdlib.( ^ ) (Stdlib.( ^ ) ({}\") ({} ({} x{}))) \"", result, pad.value_or(""),
                           found->to_string, count);
  }
  const std::string body = primitive == Primitive::Sprintf ? result + "\"" : "()";
  ExprPtr expanded =
      std::move(Parser().parse(Source("", count == 0 ? body : "fun" + parameters + " -> " + body))[0].value);
  adopt(*expanded, format.span);
  return expanded;
}

}  // namespace verify::frontend
