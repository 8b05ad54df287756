#include "backend/selectors.hpp"

#include "backend/solver.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend {
namespace {

bool is_impossible(Term formula) {
  return formula.is_false() ||
         Solver(tuning::clauses::kEffortOfSelector).check_with(formula) == Answer::Unsatisfiable;
}

/// Whether the rule says the same whichever values `definitions` lets the fields take.
bool is_indifferent(const Rule& rule, Term definitions, const Terms& fields) {
  Rewriter other;
  other.bind(fields, mapped(fields, renamed));
  const Terms terms = rule.terms();
  return is_impossible(rule.constraint && definitions && other(definitions) &&
                       !all_equal(terms, other(terms)));
}

}  // namespace

Term Selectors::select(const std::string& selector, Term value, int constructor, int field) {
  if (value.is(Op::Construct) && value->index == constructor) return value[field];
  names_[{value->sort, constructor, field}] = selector;
  Term& rebuilt = rebuilt_[{value->id, constructor}];
  if (!rebuilt.exists()) {
    const auto fields = mapped(value->sort.constructors()[constructor].fields,
                               [](Sort sort) { return variable("field", sort); });
    rebuilt = construct(value->sort, constructor, fields);
    for (const Term each : fields) openings_[each] = {value, rebuilt};
  }
  return rebuilt[field];
}

std::vector<Selectors::Opening> Selectors::openings_in(const Rule& rule) const {
  std::vector<Opening> found;
  Terms variables = variables_of(rule.terms());
  for (std::size_t next = 0; next != variables.size();) {
    const auto opening = openings_.find(variables[next++]);
    if (opening == openings_.end() ||
        std::ranges::count(found, opening->second.rebuilt, &Opening::rebuilt) > 0)
      continue;
    append(variables, variables_of({found.emplace_back(opening->second).value}));
  }
  return found;
}

Term Selectors::otherwise(const Opening& opening, int field) {
  const Field key{opening.value->sort, opening.rebuilt->index, field};
  if (!names_.contains(key)) return boolean(true);  // nothing has selected it
  const Term variable = opening.rebuilt[field];
  const Function*& function = declared_[key];
  if (function == nullptr)
    function =
        functions_.emplace_back(declare_function({names_[key], {opening.value->sort}, variable->sort}));
  return equal(variable, backend::apply(function, {opening.value}));
}

void Selectors::define(Rule& rule) {
  if (openings_.empty()) return;
  const Rule as_given = rule;
  std::vector<Opening> unguarded;
  Terms definitions;
  Terms fields;
  for (const Opening& each : openings_in(rule)) {
    const Term fits = is_built_by(each.rebuilt->index, each.value);
    if (is_impossible(as_given.constraint && !fits)) {
      rule.constraint = rule.constraint && equal(each.value, each.rebuilt);
    } else {
      unguarded.push_back(each);
    }
    definitions.push_back(implies(fits, equal(each.value, each.rebuilt)));
    append(fields, each.rebuilt->arguments);
  }
  if (unguarded.empty()) return;
  if (!is_indifferent(as_given, all_of(definitions), fields)) {
    for (const Opening& each : unguarded) {
      for (int field = 0; field < std::ssize(each.rebuilt->arguments); ++field)
        definitions.push_back(is_built_by(each.rebuilt->index, each.value) || otherwise(each, field));
    }
  }
  rule.constraint = rule.constraint && all_of(definitions);
}

}  // namespace verify::backend
