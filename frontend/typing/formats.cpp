// Format strings, as the code that prints and reads them. docs/library.md gives the form.
#include <fmt/core.h>

#include "backend/vectors.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {
namespace {

struct Directive {
  enum class Kind { Literal, Text, Flush, Value, Printer, Action };
  Kind kind;
  std::string text;
  const char* converter = nullptr;
  TypeDefinition* Builtins::*type = nullptr;
};

Directive value_directive(std::string text, char size, char letter, Span span) {
  const auto made = [&](const char* converter, TypeDefinition* Builtins::*type) {
    return Directive{Directive::Kind::Value, std::move(text), converter, type};
  };
  if (size == 'l') return made("_int32", &Builtins::int32);
  if (size == 'L') return made("_int64", &Builtins::int64);
  if (size == 'n') return made("_nativeint", &Builtins::nativeint);
  if (has(std::string_view("diuxXolLnN"), letter)) return made("_int", &Builtins::integer);
  if (has(std::string_view("fFeEgGhH"), letter)) return made("_float", &Builtins::real);
  if (has(std::string_view("sS["), letter)) return made("_string", &Builtins::string);
  if (has(std::string_view("cC"), letter)) return made("_char", &Builtins::character);
  if (has(std::string_view("bB"), letter)) return made("_bool", &Builtins::boolean);
  if (has(std::string_view("r({"), letter))
    throw Obstacle{fmt::format("the conversion %{}, which is not modelled", letter)};
  throw SourceError(span,
                    fmt::format("This format has the invalid conversion {}", hochc::to_valid_utf8(text)));
}

std::vector<Directive> directives_of(const std::string& format, Span span) {
  using Kind = Directive::Kind;
  std::vector<Directive> all;
  for (std::size_t at = 0; at < format.size();) {
    const std::size_t start = at;
    if (format[at] != '%') {
      at = std::min(format.find('%', at), format.size());
      all.push_back({Kind::Literal, format.substr(start, at - start)});
      continue;
    }
    at = format.find_first_not_of("_-+ #0123456789.*", at + 1);
    const bool has_size = at < format.size() - 1 && has(std::string_view("lLn"), format[at]) &&
                          has(std::string_view("diuxXo"), format[at + 1]);
    const char size = has_size ? format[at++] : ' ';
    const char letter = at < format.size() ? format[at] : '\0';
    if (letter == '[') at = format.find(']', at + (format.compare(at, 2, "[^") == 0 ? 3 : 2));
    if (at++ == std::string::npos) throw SourceError(span, "This format ends in the middle of a conversion");
    if (letter == '%' || letter == '@') {
      all.push_back({Kind::Text, std::string(1, letter)});
    } else if (letter == '!' || letter == 'a' || letter == 't') {
      all.push_back({letter == '!' ? Kind::Flush : letter == 'a' ? Kind::Printer : Kind::Action});
    } else if (letter != ',') {
      all.push_back(value_directive(format.substr(start, at - start), size, letter, span));
    }
  }
  return all;
}

}  // namespace

class Typer::FormatWriter {
 public:
  FormatWriter(Typer& typer, const std::string& format, Span span)
      : typer_(typer), span_(span), directives_(directives_of(format, span)) {}

  [[nodiscard]] bool calls_back() const {
    return std::ranges::any_of(directives_,
                               [](const Directive& each) { return each.kind >= Directive::Kind::Printer; });
  }

  /// What each directive prints: a string, a function for a Call, or null. It also makes the parameters.
  Exprs printed(Type* target, Type* outcome, bool wants_text) {
    Unifier& types = typer_.types_;
    return mapped(directives_, [&](const Directive& each) -> const Expr* {
      if (each.kind <= Directive::Kind::Text) return typer_.text(each.text, span_);
      if (each.kind == Directive::Kind::Flush || each.text.starts_with("%_")) return nullptr;
      if (each.kind == Directive::Kind::Action) return parameter(types.arrow(target, outcome));
      if (each.kind == Directive::Kind::Printer) {
        Type* type = types.variable();
        const Expr* printer = parameter(types.arrow(target, types.arrow(type, outcome)));
        Binder* sink = typer_.new_binder("", span_, target);
        return typer_.function_of({sink}, call(printer, {typer_.mention(sink, span_), parameter(type)}),
                                  span_);
      }
      const Expr* conversion = typer_.text(each.text, span_);
      for (auto stars = std::ranges::count(each.text, '*'); stars > 0; --stars) {
        const Expr* width = parameter(typer_.simple(typer_.builtins_.integer));
        if (wants_text) conversion = call("CamlinternalFormat", "_star", {conversion, width});
      }
      const Expr* value = parameter(typer_.simple(typer_.builtins_.*each.type));
      return wants_text ? converted(each, conversion, value) : value;
    });
  }

  const Expr* joined_text(const Exprs& parts) {
    const Expr* text = nullptr;
    for (auto part = parts.rbegin(); part != parts.rend(); ++part) {
      if (*part != nullptr) text = text == nullptr ? *part : call("Stdlib", "^", {*part, text});
    }
    return text != nullptr ? text : typer_.text("", span_);
  }

  const Expr* printer(const Exprs& parts) {
    const Expr* list = typer_.constant_of(typer_.builtins_.list, 0, span_);
    for (std::size_t i = parts.size(); i-- > 0;) {
      const Directive::Kind kind = directives_[i].kind;
      const char* name = parts[i] == nullptr                ? "Flush"
                         : kind == Directive::Kind::Literal ? "Literal"
                         : kind >= Directive::Kind::Printer ? "Call"
                                                            : "Text";
      const Constructor* piece =
          typer_.from_library("CamlinternalFormat", Space::Constructor, name).constructor;
      const Expr* head =
          typer_.make(expr::Data{piece, parts[i] == nullptr ? Exprs() : Exprs{parts[i]}}, span_);
      list = typer_.make(expr::Data{&typer_.builtins_.list->constructors[1], {head, list}}, span_);
    }
    Binder* rest = typer_.new_binder("", span_, typer_.types_.variable());
    return typer_.function_of(joined({rest}, parameters), call(typer_.mention(rest, span_), {list}), span_);
  }

  /// `target` is the type that the format is used on, as far as it is known.
  const Expr* reader(Type* target) {
    Binder* input = typer_.new_binder("", span_, typer_.types_.variable());
    const Expr* source = typer_.mention(input, span_);
    const TypeDefinition* known = typer_.types_.expanded(target)->definition;
    const bool only_prints =
        known == typer_.builtins_.unit || (known != nullptr && known->is_opaque && known->name != "scanner");
    if (!typer_.names_scanf_ || only_prints)
      return typer_.function_of({input}, source, span_);  // nothing can call it
    if (calls_back())
      return typer_.function_of(
          {input}, call("Stdlib", "_give_up", {typer_.constant_of(typer_.builtins_.unit, 0, span_)}), span_);
    std::vector<Group> steps;
    Exprs values;
    std::vector<Directive> all = directives_;
    for (std::size_t i = 0; i < all.size(); ++i) {
      Directive& each = all[i];
      const bool has_stop = each.type == &Builtins::string && each.text.back() != 'S' && i + 1 < all.size() &&
                            all[i + 1].kind == Directive::Kind::Literal && all[i + 1].text.size() > 1 &&
                            all[i + 1].text[0] == '@';
      if (has_stop) {
        each.text += all[i + 1].text.substr(0, 2);
        all[i + 1].text.erase(0, 2);
      }
      const Expr* read = each.kind == Directive::Kind::Flush
                             ? call("Scanf", "_flush", {source})
                             : call("Scanf", each.converter != nullptr ? each.converter : "_literal",
                                    {source, typer_.text(each.text, span_)});
      const Expr* value = typer_.hold(read, steps);
      if (each.converter != nullptr && !each.text.starts_with("%_")) values.push_back(value);
    }
    Binder* receiver = typer_.new_binder("", span_, typer_.types_.variable());
    const Expr* given =
        values.empty() ? typer_.mention(receiver, span_) : call(typer_.mention(receiver, span_), values);
    return typer_.function_of(
        {input}, typer_.within(std::move(steps), typer_.function_of({receiver}, given, span_), span_), span_);
  }

  [[nodiscard]] Type* type_ending_in(Type* result) const {
    for (auto each = parameters.rbegin(); each != parameters.rend(); ++each)
      result = typer_.types_.arrow((*each)->type, result);
    return result;
  }

  std::vector<Binder*> parameters;

 private:
  /// The commonest conversions, with at most a width, are spelt out so that proofs need not read them.
  const Expr* converted(const Directive& directive, const Expr* conversion, const Expr* value) {
    constexpr std::size_t kLongestWidth = 4;
    const char letter = directive.text.back();
    std::string width = directive.text.substr(1, directive.text.size() - 2);
    const char* padding = width.starts_with('-')   ? "_pad_right"
                          : width.starts_with('0') ? "_pad_zeros"
                                                   : "_pad_left";
    const bool has_flag = width.starts_with('-') || (width.starts_with('0') && letter != 's');
    width.erase(0, has_flag ? 1 : 0);
    const bool is_plain = width.size() <= kLongestWidth && !width.starts_with('0') &&
                          width.find_first_not_of("0123456789") == std::string::npos;
    if (!is_plain || !has(std::string_view("dis"), letter))
      return call("CamlinternalFormat", directive.converter, {conversion, value});
    const Expr* text = letter == 's' ? value : call("Stdlib", "string_of_int", {value});
    return width.empty() ? text
                         : call("CamlinternalFormat", padding,
                                {typer_.make(Constant{.number = std::stoi(width)}, span_), text});
  }

  const Expr* parameter(Type* type) {
    return typer_.mention(parameters.emplace_back(typer_.new_binder("", span_, type)), span_);
  }
  const Expr* call(const Expr* function, Exprs arguments) {
    return &typer_.program_.exprs.emplace_back(
        Expr{expr::Apply{function, std::move(arguments)}, span_, true});
  }
  const Expr* call(const char* module, const char* name, Exprs arguments) {
    const Typed found = typer_.use_from_library(module, name, span_);
    expr::Variable function = *found.expr->as<expr::Variable>();
    if (function.site != 0)
      function.site =
          typer_.site(span_, std::string_view(module) == "Scanf" ? CheckKind::Input : CheckKind::Call);
    return call(typer_.make(function, span_), std::move(arguments));
  }

  Typer& typer_;
  Span span_;
  std::vector<Directive> directives_;
};

const Expr* Typer::format_value(const std::string& format, Span span, Type* expected) {
  const Types wanted = types_.expanded(expected)->parts;
  const Instance record = instance_of(&types_.expanded(expected)->definition->constructors[0]);
  FormatWriter writer(*this, format, span);
  const Exprs parts = writer.printed(wanted[1], wanted[2], true);
  const Types own{writer.type_ending_in(wanted[5]), wanted[1], wanted[2], wanted[4], wanted[4], wanted[5]};
  expect(types_.named(record.constructor->owner, own), expected, span, "format");
  return make(
      expr::Data{record.constructor, {text(format, span), writer.printer(parts), writer.reader(wanted[1])}},
      span);
}

std::optional<Typed> Typer::direct_print(const Binder& function, const std::string& format, Span span) {
  const bool joins = function.qualifier == "Printf." && function.name == "sprintf";
  if (!joins &&
      !(function.qualifier == "Printf." && (function.name == "printf" || function.name == "eprintf")))
    return std::nullopt;
  FormatWriter writer(*this, format, span);
  if (writer.calls_back()) return std::nullopt;
  const Exprs parts = writer.printed(nullptr, nullptr, joins);
  const Expr* body = joins ? writer.joined_text(parts) : constant_of(builtins_.unit, 0, span);
  return Typed{function_of(writer.parameters, body, span),
               writer.type_ending_in(simple(joins ? builtins_.string : builtins_.unit))};
}

}  // namespace verify::frontend::typing
