#include "hochc/induction/samples.hpp"

#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::hochc::induction {

Samples::Samples(const Theory& theory) : theory_(theory), evaluator_(theory) {
  has_arrays_ = std::ranges::any_of(theory.sorts(), std::mem_fn(&Sort::is_array));
  Terms guards = theory.goals();
  for (const Relation& relation : theory.relations()) {
    for (const Case& each : relation.cases) append(guards, each.guards);
  }
  for (const Term test : backend::subterms_with(Op::IsZero, guards)) {
    const backend::Integer constant = -backend::Linear::of(test[0]).constant;
    if (abs(constant) > 3 && abs(constant) < 1000) add_once(constants_, constant.small());
  }
  collect_results();
}

Value Samples::random_value(Sort sort, int size, bool is_full) {
  if (sort.is_boolean()) return static_cast<Value>(below(2));
  if (sort.is_array()) {
    Values cells(kCells);
    for (Value& each : cells) each = random_value(sort.element(), size / 2);
    if (below(2) == 0) std::ranges::sort(cells);
    return evaluator_.construct(0, cells);
  }
  if (sort.is_integer()) {
    if (has_arrays_)
      return below(12) == 0 ? -1 - static_cast<Value>(below(4)) : static_cast<Value>(below(kCells));
    if (!constants_.empty() && below(3) != 0) return constants_[below(constants_.size())];
    return below(4) == 0 ? static_cast<Value>(below(11)) - 3 : static_cast<Value>(below(4));
  }
  if (!sort.is_datatype() || size < -8) return kUndefined;
  const auto nests = [&](Sort field) { return field == sort || backend::contains(field, sort); };
  std::vector<int> fitting;
  for (int i = 0; i < std::ssize(sort.constructors()); ++i) {
    if (std::ranges::any_of(sort.constructors()[i].fields, nests) == (size > 0)) fitting.push_back(i);
  }
  if (is_full && !backend::contains(sort, sort) && below(4) != 0) {
    fitting.clear();
    for (int i = 0; i < std::ssize(sort.constructors()); ++i) {
      if (!sort.constructors()[i].fields.empty()) fitting.push_back(i);
    }
  }
  const int constructor =
      fitting.empty() ? static_cast<int>(below(sort.constructors().size())) : fitting[below(fitting.size())];
  const std::vector<Sort>& sorts = sort.constructors()[constructor].fields;
  auto branches = std::ranges::count_if(sorts, nests);
  int left = size - 1;
  return evaluator_.construct(constructor, mapped(sorts, [&](Sort field) {
                                if (!nests(field))
                                  return random_value(field, static_cast<int>(below(3)), is_full);
                                const int share = --branches == 0 || left <= 0 ? left : below(left + 1);
                                left -= std::max(share, 0);
                                return random_value(field, share, is_full);
                              }));
}

void Samples::collect_results() {
  for (int round = 0; round < tuning::induction::kRoundsOfBuilding; ++round) {
    for (const Relation& relation : theory_.relations()) {
      if (relation.role != Auxiliary::None || !relation.is_recursive) continue;
      for (int index = 1; index <= relation.outputs(); ++index) {
        const Sort sort = relation.calls[index]->range;
        if (!sort.is_datatype()) continue;
        Values& known = results_[sort];
        if (known.empty()) known.push_back(random_value(sort, 0));
        const bool is_fresh = round % 3 == 0 && sort.constructors().size() == 2 &&
                              std::ranges::count(sort.constructors()[1].fields, sort) == 1;
        const Value result = evaluator_.apply(
            backend::apply(relation.calls[index], relation.inputs), mapped(relation.inputs, [&](Term input) {
              return input->sort == sort && !is_fresh ? known[below(known.size())]
                                                      : random_value(input->sort, static_cast<int>(below(5)));
            }));
        if (result != kUndefined && evaluator_.size(result, sort) <= tuning::induction::kLargestBuilt)
          add_once(known, result);
      }
    }
  }
}

Term Samples::variable(Sort sort, std::size_t number) {
  Terms& known = variables_[sort];
  while (known.size() <= number) {
    Values column;
    const Values& results = results_[sort];
    for (std::size_t i = 0; i < kSamples; ++i) {
      // The first samples tell terms apart. Of the rest, small ones meet more conditions.
      const int size = static_cast<int>(i < 8 ? 2 + below(3) : below(i % 2 == 0 ? 3 : 7));
      if (i >= 32 && i % 32 == 0) {
        column.push_back(
            random_value(sort, tuning::induction::kLargeSize, true));  // for a loop to reach larger states
      } else if (i >= 8 && i % 4 != 0 && !results.empty() && below(3) != 0 && i % 8 != 1) {
        column.push_back(results[below(1 + below(results.size()))]);
      } else if (i >= 8 && !known.empty() && below(12) == 0) {
        column.push_back(values_.at(known[below(known.size())])[i]);
      } else {
        column.push_back(random_value(sort, size));
      }
    }
    known.push_back(variable_with(sort, std::move(column)));
  }
  return known[number];
}

Term Samples::variable_with(Sort sort, Values values) {
  const Term made = backend::variable("x" + std::to_string(values_.size()), sort);
  values_[made] = std::move(values);
  return made;
}

backend::Rewriter Samples::standardiser(const Terms& terms) {
  backend::Rewriter rename;
  std::map<Sort, std::size_t> used;
  for (const Term each : backend::variables_of(terms))
    rename.bind(each, variable(each->sort, used[each->sort]++));
  return rename;
}

Term Samples::standardised(Term term) { return standardiser({term})(term); }

const Values& Samples::values(Term term) {
  if (const auto found = values_.find(term); found != values_.end()) return found->second;
  const auto columns = mapped(term->arguments, [&](Term each) { return &values(each); });
  Values column(kSamples);
  Values row(columns.size());
  for (std::size_t i = 0; i < kSamples; ++i) {
    for (std::size_t j = 0; j < row.size(); ++j) row[j] = (*columns[j])[i];
    column[i] = evaluator_.apply(term, row);
  }
  return values_[term] = std::move(column);
}

bool Samples::refutes(Term claim) {
  if (where(!claim).any()) return true;
  Terms variables;
  Terms values;
  const std::function<void(Term, Term)> match = [&](Term pattern, Term value) {
    if (pattern.is(Op::Variable) && !has(variables, pattern) && !backend::occurs(pattern, value)) {
      variables.push_back(pattern);
      values.push_back(value);
    }
    for (int i = 0; pattern.is(Op::Construct) && i < std::ssize(pattern->arguments); ++i)
      match(pattern[i], theory_.field(pattern->index, i, value));
  };
  for (const Term premise : backend::conjuncts(!claim)) {
    if (premise.is(Op::Equal)) {
      match(premise[0], premise[1]);
      match(premise[1], premise[0]);
    } else if (premise.is(Op::IsZero)) {
      const auto [part, factor] = backend::Linear::of(premise[0]).parts[0];
      if (factor == 1) match(part, part - premise[0]);
    }
  }
  return !variables.empty() && where(!backend::substitute(claim, variables, values)).any();
}

SampleSet Samples::where(Term formula) {
  SampleSet found;
  if (formula.is(Op::And) || formula.is(Op::Or)) {
    if (formula.is(Op::And)) found.set();
    for (const Term part : formula->arguments)
      found = formula.is(Op::And) ? found & where(part) : found | where(part);
    return found;
  }
  if (const auto known = sets_.find(formula); known != sets_.end()) return known->second;
  const Values& column = values(formula.is(Op::Not) ? formula[0] : formula);
  const Value wanted = formula.is(Op::Not) ? 0 : 1;
  for (std::size_t i = 0; i < kSamples; ++i) found[i] = column[i] == wanted;
  return sets_[formula] = found;
}

}  // namespace verify::hochc::induction
