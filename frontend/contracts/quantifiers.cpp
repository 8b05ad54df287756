// A run tries each value in a quantifier's range. A proof checks a universal at one arbitrary witness, chosen
// before the run starts (a prophecy variable: Abadi and Lamport, 1991), and assumes it at those witnesses.
#include <fmt/format.h>

#include <array>
#include <utility>

#include "backend/vectors.hpp"
#include "frontend/contracts/formula_writer.hpp"
#include "frontend/contracts/shapes.hpp"

namespace verify::frontend::contracts {
namespace {

using Kind = Term::Kind;
using Reader = Purpose::Reader;

constexpr std::array<const char*, 2> kWitnesses{"Verify_contract.first", "Verify_contract.second"};

/// Finds limits outside which a quantifier's guards are false.
class RangeFinder {
 public:
  explicit RangeFinder(const Term& quantifier) { collect(quantifier, quantifier.kind); }

  std::optional<Term> limit(const std::string& name, bool is_upper) {
    if (!visited_.insert({name, is_upper}).second) return std::nullopt;
    for (const Term* guard : guards_) {
      if (std::optional<Term> found = limit_in(*guard, name, is_upper)) return found;
    }
    return std::nullopt;
  }

 private:
  void collect(const Term& term, Kind quantifier) {
    if (term.kind == quantifier) {
      variables_.insert(term.variables[0].name);
      collect(term.parts[0], quantifier);
    } else if (quantifier == Kind::Exists) {
      guards_.push_back(&term);
    } else if (term.kind == Kind::Implies) {
      guards_.push_back(term.parts.data());
      collect(term.parts[1], quantifier);
    }
  }

  std::optional<Term> limit_in(const Term& guard, const std::string& name, bool is_upper) {
    if (guard.kind == Kind::And || guard.kind == Kind::Or) {
      std::optional<Term> left = limit_in(guard.parts[0], name, is_upper);
      if (left.has_value() == (guard.kind == Kind::And)) return left;
      std::optional<Term> right = limit_in(guard.parts[1], name, is_upper);
      if (!left || !right) return right;
      return Term{Kind::Apply,
                  guard.span,
                  "",
                  {{Kind::Literal, guard.span, is_upper ? "Stdlib.max" : "Stdlib.min"}, *left, *right}};
    }
    if (guard.kind != Kind::Operator || !has(std::array{"<", "<=", "=", ">=", ">"}, guard.text))
      return std::nullopt;
    for (const int side : {0, 1}) {
      const Term& own = guard.parts[side];
      const Term& other = guard.parts[1 - side];
      const bool is_below = (guard.text[0] == '<') == (side == 0);
      if (own.kind != Kind::Name || own.text != name || (guard.text != "=" && is_below != is_upper)) continue;
      if (std::ranges::none_of(free_names(other),
                               [&](const std::string& each) { return variables_.contains(each); }))
        return other;
      if (other.kind == Kind::Name) return limit(other.text, is_upper);
    }
    return std::nullopt;
  }

  std::vector<const Term*> guards_;
  Names variables_;
  std::set<std::pair<std::string, bool>> visited_;
};

}  // namespace

bool is_quantified(const Term& term, const Dictionary& dictionary) {
  return contains(term, Kind::Forall) || contains(term, Kind::Exists) ||
         std::ranges::any_of(free_names(term), [&](const std::string& name) {
           return dictionary.functions.contains(name) && dictionary.functions.at(name).is_quantified;
         });
}

/// One false side is enough to break a conjunction, so its sides can share their witnesses.
std::string FormulaWriter::connective(const Term& left, Sign left_sign, const Term& right, Sign sign,
                                      bool is_conjunction) {
  const int before = witnesses_;
  const std::string first = write(left, left_sign);
  const int after = is_conjunction == (sign == Sign::Positive) ? std::exchange(witnesses_, before) : before;
  const std::string second = write(right, sign);
  witnesses_ = std::max(witnesses_, after);
  return fmt::format("(Stdlib.( {} ) {} {})", is_conjunction ? "&&" : "||", first, second);
}

std::string FormulaWriter::instance(const Term& term, const std::string& value, bool is_known_early,
                                    Sign sign) {
  const auto outer = bound_;
  bound_[term.variables[0].name] = is_known_early ? value : "";
  const std::string body = write(term.parts[0], sign);
  bound_ = outer;
  return fmt::format("(let {}= {} in {})", parameters(term.variables), value, body);
}

std::optional<std::string> FormulaWriter::loop(const Term& term, Sign sign) {
  const std::string& name = term.variables[0].name;
  const std::optional<Term> low = RangeFinder(term).limit(name, false);
  const std::optional<Term> high = RangeFinder(term).limit(name, true);
  if (!low || !high) return std::nullopt;
  // In a proof, each turn would need a witness of its own.
  const std::string body = within({name}, term.parts[0], purpose_.reader == Reader::Run ? sign : Sign::Exact);
  // The name is what a trace calls each turn.
  return fmt::format("({}{} {} {} (let holds_at {}= {} in holds_at))", kQualifier,
                     term.kind == Kind::Forall ? "for_all" : "exists", value(*low), value(*high),
                     parameters(term.variables), body);
}

std::string FormulaWriter::quantified(const Term& term, Sign sign) {
  const Variable& variable = term.variables[0];
  if (purpose_.reader == Reader::Typer)
    return fmt::format("({}some (fun {}-> {}))", kQualifier, parameters(term.variables),
                       within({variable.name}, term.parts[0], sign));
  Type* type = lessons_.type_of(variable.span, variable.name);
  if (type != nullptr && holds_function(type)) throw Unchecked{"quantifies over functions"};
  const bool is_integer = type != nullptr && is_of_kind(type, TypeDefinition::Kind::Integer);
  const bool is_universal = (term.kind == Kind::Forall) == (sign == Sign::Positive);
  const bool has_witness = is_universal == purpose_.is_check;
  const bool is_proof = purpose_.reader == Reader::Proof && sign != Sign::Exact;
  if (is_proof && has_witness) {
    const bool is_early = is_integer && purpose_.is_check && witnesses_ < std::ssize(kWitnesses);
    if (!is_early)
      return instance(term, fmt::format("{}any{} ()", kQualifier, is_integer ? "_int" : ""), false, sign);
    const char* witness = kWitnesses.at(witnesses_++);
    most_witnesses_ = std::max(most_witnesses_, witnesses_);
    return instance(term, witness, true, sign);
  }
  const bool wants_loop = !is_proof || purpose_.is_check || purpose_.wants_loops;
  const bool was_in_instance = std::exchange(in_instance_, in_instance_ || is_proof);
  std::vector<std::string> parts;
  if (const std::optional<std::string> all = is_integer && wants_loop ? loop(term, sign) : std::nullopt)
    parts.push_back(*all);
  for (int i = 0; is_proof && is_integer && !purpose_.is_check && i < lessons_.witnesses; ++i)
    parts.push_back(instance(term, kWitnesses.at(i), true, sign));
  in_instance_ = was_in_instance;
  if (parts.empty() && sign == Sign::Exact)
    throw Unchecked{
        fmt::format("needs the value of a quantifier whose variable {} has no range", variable.name)};
  is_approximate_ = is_approximate_ || (parts.empty() && !is_proof);
  if (parts.empty() && has_witness && is_integer)
    return instance(term, fmt::format("{}witness ()", kQualifier), false, sign);
  // A run must neither break a clause that may hold nor pass one that may not. A proof errs the other way.
  if (parts.empty()) return (purpose_.is_check != is_proof) == (sign == Sign::Positive) ? "true" : "false";
  std::string code = parts[0];
  for (std::size_t i = 1; i < parts.size(); ++i)
    code = fmt::format("(Stdlib.( {} ) {} {})", term.kind == Kind::Forall ? "&&" : "||", code, parts[i]);
  return code;
}

/// A predicate that quantifies is written out where it is used, since only there is its sign known.
std::optional<std::string> FormulaWriter::expanded(const Term& call, Sign sign) {
  const Dictionary::Function* function = defined(call.parts[0]);
  if (function == nullptr || !function->is_quantified || sign == Sign::Exact ||
      purpose_.reader == Reader::Typer || function->logic->parameters.size() + 1 != call.parts.size())
    return std::nullopt;
  const Logic& logic = *function->logic;
  Names own;
  for (const Variable& each : logic.parameters) own.insert(each.name);
  for (const std::string& name : free_names(logic.body)) {
    const bool is_gospels = has(std::array{"div", "mod", "abs", "min", "max", "succ", "pred", "pow"}, name) &&
                            !bound_.contains(name) && !setting_.locals.contains(name);
    const bool is_same_here =
        defined({Kind::Name, {}, name}) != nullptr || name.find('.') != std::string::npos || is_gospels;
    if (name == logic.name || (!own.contains(name) && !is_same_here)) return std::nullopt;
  }
  const auto arguments =
      mapped(sliced(call.parts, 1, call.parts.size()), [&](const Term& each) { return value(each); });
  const bool was_in_expansion = std::exchange(in_expansion_, true);
  std::vector<std::string> bindings;
  bindings.reserve(arguments.size());
  for (std::size_t i = 0; i < arguments.size(); ++i)
    bindings.push_back(parameters({logic.parameters[i]}) + "= " + arguments[i]);
  const std::string body = within(own, logic.body, sign);
  in_expansion_ = was_in_expansion;
  return fmt::format("(let {} in {})", fmt::join(bindings, " and "), body);
}

}  // namespace verify::frontend::contracts
