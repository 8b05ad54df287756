// Variants: integers that stay natural and fall, lists that get shorter, or a parameter that is taken apart.
#include <fmt/format.h>

#include "backend/vectors.hpp"
#include "frontend/contracts/shapes.hpp"
#include "frontend/contracts/weaver.hpp"

namespace verify::frontend::contracts {
namespace {

using Kind = Term::Kind;

Term measure(const Term& term, const Lessons& lessons) {
  Type* type = lessons.type_of(term.span);
  if (type != nullptr && is_of_kind(type, TypeDefinition::Kind::Integer)) return term;
  const TypeDefinition* definition = type != nullptr ? head_of(type)->definition : nullptr;
  if (definition == nullptr || definition->name != "list" || definition->span.known())
    throw Unchecked{"is not an integer, a list, or a parameter of which each call passes a part"};
  return {Kind::Apply, term.span, "", {code_term(term.span, "Stdlib.List.length"), term}};
}

}  // namespace

std::pair<std::string, std::string> Weaver::variant(const Clause& before, const Setting& then, Clause after,
                                                    const Setting& now) {
  std::string kept;
  try {
    if (!before.unchecked.empty()) throw Unchecked{before.unchecked};
    if (before.terms.size() != after.terms.size())
      throw Unchecked{"has another number of parts than its caller's"};
    const Span span = after.span;
    std::optional<Term> falls;
    for (std::size_t i = before.terms.size(); i-- > 0;) {
      const Term old = code_term(span, fmt::format("verify'variant{}", i));
      const Term measured = measure(after.terms[i], lessons_);
      kept += fmt::format("let {} = {} in ", old.text,
                          statements_.value(before, measure(before.terms[i], lessons_), then));
      const Term here{Kind::And,
                      span,
                      "",
                      {{Kind::Operator, span, "<=", {code_term(span, "0"), old}},
                       {Kind::Operator, span, "<", {measured, old}}}};
      falls =
          !falls
              ? here
              : Term{Kind::Or,
                     span,
                     "",
                     {here, {Kind::And, span, "", {{Kind::Operator, span, "=", {measured, old}}, *falls}}}};
    }
    if (falls) after.terms = {*falls};
  } catch (const Unchecked& why) {
    after.unchecked = why.reason;
    kept.clear();
  }
  return {kept, statements_.check(after, now)};
}

/// Within a recursive function, each name of its group stands for a wrapper.
std::string Weaver::recursion_wrappers(const Function& caller, const std::vector<Function>& group) {
  const auto variant_of = [](const Function& function) {
    const std::vector<Clause> all = clauses_of(function.clauses, Clause::Kind::Variant);
    if (all.empty()) return std::optional<Clause>();
    Clause joint = all[0];
    for (std::size_t i = 1; i < all.size(); ++i) append(joint.terms, all[i].terms);
    return std::optional(joint);
  };
  std::map<const Binder*, std::size_t> positions;
  for (const Function& each : group) {
    const std::optional<Clause> own = variant_of(each);
    if (own && !own->terms.empty() && own->terms[0].kind == Kind::Name &&
        each.positions.contains(own->terms[0].text) && each.binder != nullptr)
      positions[each.binder] = each.positions.at(own->terms[0].text);
  }
  const bool is_structural = positions.size() == group.size() && descends(positions);
  const std::optional<Clause> before = variant_of(caller);
  if (before) statements_.declare(*before, true);
  std::string kept;
  std::vector<std::string> wrappers;
  for (const Function& callee : group) {
    if (callee.comment == nullptr || callee.parameters.empty() || callee.name.empty()) continue;
    std::string decrease;
    if (std::optional<Clause> after = variant_of(callee); after && !is_structural) {
      statements_.declare(*after, true);
      const Clause missing{.unchecked = fmt::format("needs {} to have a variant too", caller.name)};
      const auto [value, check] = variant(before.value_or(missing), caller.setting, *after, callee.setting);
      if (kept.empty()) kept = value;
      decrease = check;
    }
    wrappers.push_back(wrapper(callee, decrease));
  }
  return wrappers.empty() ? ""
                          : fmt::format("{}let[@verify.wrapper] {} in ", kept,
                                        fmt::join(wrappers, " and[@verify.wrapper] "));
}

}  // namespace verify::frontend::contracts
