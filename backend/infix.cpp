#include "backend/infix.hpp"

#include <fmt/format.h>

#include "backend/vectors.hpp"

namespace verify::backend {
namespace {

class InfixPrinter {
 public:
  InfixPrinter(Names& names, Notation notation) : names_(names), for_reader_(notation == Notation::Reader) {}

  std::string print(Term term, Binding place) {
    const auto [text, binding] = layout(term);
    return binding < place ? "(" + text + ")" : text;
  }

 private:
  using Layout = std::pair<std::string, Binding>;

  std::string list(const Terms& terms, std::string_view separator, Binding place) {
    return fmt::format("{}",
                       fmt::join(mapped(terms, [&](Term each) { return print(each, place); }), separator));
  }

  Layout application(const std::string& name, const Terms& arguments) {
    if (arguments.empty()) return {name, Binding::Argument};
    return {name + " " + list(arguments, " ", Binding::Argument), Binding::Application};
  }

  Layout binary(Term term, std::string_view symbol) {
    const std::string left = print(term[0], Binding::Product);
    return {fmt::format("{} {} {}", left, symbol, print(term[1], Binding::Application)), Binding::Product};
  }

  Layout sum(Term term) {
    if (term.is_numeral())
      return {term->constant.to_string(), term->constant < 0 ? Binding::Sum : Binding::Argument};
    auto parts = Linear::of(term).parts;
    std::stable_partition(parts.begin(), parts.end(), [](const auto& part) { return part.second > 0; });
    std::string text;
    const auto add = [&](const Integer& sign, const std::string& magnitude) {
      text += (sign < 0 ? (text.empty() ? "-" : " - ") : text.empty() ? "" : " + ") + magnitude;
    };
    for (const auto& [part, coefficient] : parts) {
      const bool is_bare = coefficient == 1 || (coefficient == -1 && !text.empty());
      const std::string factor = abs(coefficient) == 1 ? "" : abs(coefficient).to_string() + " * ";
      add(coefficient, factor + print(part, is_bare ? Binding::Product : Binding::Application));
    }
    if (term->constant != 0) add(term->constant, abs(term->constant).to_string());
    return {text, Binding::Sum};
  }

  /// The youngest term goes on the left, since it is usually the result; then no coefficient is negative.
  Layout comparison(Term atom, bool negated) {
    const Linear sum = Linear::of(atom[0]);
    const int sign = sum.parts.back().second.sign();
    Linear left;
    Linear right{{}, -sum.constant * sign};
    for (const auto& [part, coefficient] : sum.parts)
      (coefficient.sign() == sign ? left : right).add(part, abs(coefficient));
    std::string symbol = negated ? unequal() : "=";
    if (atom.is(Op::AtMostZero)) {
      const bool is_strict = sum.constant == 1;
      if (is_strict) right.constant = 0;
      symbol = std::string(sign > 0 ? "<" : ">") + (is_strict ? "" : "=");
    }
    const std::string first = print(left.term(), Binding::Sum);
    return {fmt::format("{} {} {}", first, symbol, print(right.term(), Binding::Sum)), Binding::Comparison};
  }

  [[nodiscard]] const char* unequal() const { return for_reader_ ? "<>" : "/="; }

  Layout negation(Term atom) {
    if (atom.is(Op::IsZero)) return comparison(atom, true);
    if (atom.is(Op::Equal))
      return {list(atom->arguments, fmt::format(" {} ", unequal()), Binding::Sum), Binding::Comparison};
    return {(for_reader_ ? "not " : "!") + print(atom, Binding::Argument), Binding::Comparison};
  }

  Layout layout(Term term) {
    switch (term->op) {
      case Op::Variable: {
        const std::string& name = names_.of(term);
        return {name, name.find(' ') == std::string::npos ? Binding::Argument : Binding::Application};
      }
      case Op::Boolean: return {term.is_true() ? "true" : "false", Binding::Argument};
      case Op::Sum: return sum(term);
      case Op::Product: return binary(term, "*");
      case Op::Quotient: return binary(term, for_reader_ ? "div" : "//");
      case Op::Remainder: return binary(term, "%");
      case Op::AtMostZero:
      case Op::IsZero: return comparison(term, false);
      case Op::Equal: return {list(term->arguments, " = ", Binding::Sum), Binding::Comparison};
      case Op::Not: return negation(term[0]);
      case Op::And: return {list(term->arguments, " && ", Binding::Comparison), Binding::And};
      case Op::Or: return {list(term->arguments, " || ", Binding::And), Binding::Or};
      case Op::Ite: {
        const auto parts = mapped(term->arguments, [&](Term each) { return print(each, Binding::Or); });
        return {fmt::format(fmt::runtime(for_reader_ ? "if {} then {} else {}" : "{} ? {} : {}"), parts[0],
                            parts[1], parts[2]),
                Binding::Loosest};
      }
      case Op::Select:
      case Op::Store: {
        const std::string array = print(term[0], Binding::Argument);
        return {
            array + "[" + list(sliced(term->arguments, 1, term->arguments.size()), " := ", Binding::Or) + "]",
            Binding::Argument};
      }
      case Op::Fill: return {"{" + print(term[0], Binding::Loosest) + "}", Binding::Argument};
      case Op::Construct: return application(names_.of(term->sort, term->index), term->arguments);
      case Op::Is:
        return {print(term[0], Binding::Sum) + " ~ " + names_.of(term[0]->sort, term->index),
                Binding::Comparison};
      case Op::Apply: return application(names_.of(term->function), term->arguments);
    }
    return {};
  }

  Names& names_;
  bool for_reader_;
};

}  // namespace

std::string to_infix(Term term, Names& names, Binding place, Notation notation) {
  return InfixPrinter(names, notation).print(term, place);
}

}  // namespace verify::backend
