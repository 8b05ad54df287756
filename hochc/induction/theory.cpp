#include "hochc/induction/theory.hpp"

#include <unordered_set>

#include "backend/vectors.hpp"

namespace verify::hochc::induction {
namespace {

using backend::Atom;
using backend::Rule;
using Kind = Symbol::Kind;

/// Finds the values of a rule's variables. Each is forced by the rule, so that nothing is lost or gained.
class Solution {
 public:
  Solution(const Theory& theory, Term constraint) : theory_(theory), conditions_(conjuncts(constraint)) {}

  void require(Term pattern, Term value) { equations_.emplace_back(pattern, value); }
  void add_guard(Term guard) {
    for (const Term part : conjuncts(guard)) add_once(guards_, part);
  }
  void bind(Term variable, Term value) {
    values_.bind(variable, value);
    known_.insert(variable);
  }
  [[nodiscard]] Terms unknowns(const Terms& terms) const {
    Terms all = backend::variables_of(terms);
    std::erase_if(all, [&](Term each) { return known_.contains(each); });
    return all;
  }
  /// The terms have no unknowns.
  Terms values(const Terms& terms) { return values_(terms); }
  [[nodiscard]] const Terms& guards() const { return guards_; }

  void propagate() {
    for (bool changed = true; changed;) {
      changed = false;
      for (const auto& [pattern, value] : std::exchange(equations_, {})) {
        if (solve(pattern, value)) {
          changed = true;
        } else {
          require(pattern, value);
        }
      }
      changed = std::erase_if(conditions_, [&](Term each) { return use(each); }) > 0 || changed;
    }
  }

 private:
  [[nodiscard]] bool is_known(Term term) const { return unknowns({term}).empty(); }

  bool use(Term condition) {
    if (is_known(condition)) return solve(condition, backend::boolean(true));
    if (condition.is(Op::IsZero)) return solve(condition[0], backend::numeral(0));
    if (!condition.is(Op::Equal)) return false;
    return (is_known(condition[0]) && solve(condition[1], values_(condition[0]))) ||
           (is_known(condition[1]) && solve(condition[0], values_(condition[1])));
  }

  bool solve(Term pattern, Term value) {
    if (pattern.is(Op::Construct)) {
      add_guard(backend::is_built_by(pattern->index, value));
      for (int i = 0; i < std::ssize(pattern->arguments); ++i)
        require(pattern[i], theory_.field(pattern->index, i, value));
    } else if (is_known(pattern)) {
      add_guard(backend::equal(values_(pattern), value));
    } else if (pattern.is(Op::Variable)) {
      bind(pattern, value);
    } else if (pattern.is(Op::Not)) {
      return solve(pattern[0], !value);
    } else {
      return pattern.is(Op::Sum) && solve_sum(pattern, value);
    }
    return true;
  }

  bool solve_sum(Term sum, Term value) {
    for (const auto& [part, factor] : backend::Linear::of(sum).parts) {
      const Term rest = sum - backend::numeral(factor) * part;
      if (abs(factor) == 1 && !is_known(part) && is_known(rest))
        return solve(part, backend::numeral(factor) * (value - values_(rest)));
    }
    return false;
  }

  const Theory& theory_;
  Terms conditions_;
  std::vector<std::pair<Term, Term>> equations_;
  Terms guards_;
  backend::Rewriter values_;
  std::unordered_set<Term> known_;
};

}  // namespace

Theory::Theory(const Problem& problem) : system_(normalise(problem)) {
  const std::vector<Auxiliary> roles = add_auxiliaries(system_);
  const std::vector<int> components = system_.components();
  definitions_ = system_.definitions();
  declare_datatypes();
  const int count = static_cast<int>(roles.size());
  for (int i = 0; i < count; ++i) {
    relations_.push_back({.component = components[i], .role = roles[i]});
    declare_calls(i, predicate(i).inputs());
  }
  // By induction on the higher of two derivations, those that are left may assume each other functional.
  for (bool changed = true; std::exchange(changed, false);) {
    for (int i = 0; i < count; ++i) {
      Relation& relation = relations_[i];
      const std::size_t symbols = functions_.size();
      relation.cases = mapped(definitions_[i], [&](int rule) { return compile(system_.rules[rule]); });
      relation.is_recursive =
          !std::ranges::all_of(relation.cases, [](const Case& each) { return each.recursion.empty(); });
      const bool has_choices = functions_.size() != symbols;
      relation.multiplies = std::ranges::any_of(relation.cases, [](const Case& each) {
        return !backend::subterms_with(Op::Product, joined(each.guards, each.results)).empty();
      });
      relation.is_exclusive = !has_choices && cases_agree(relation, false);
      if (relation.outputs() == 0 || relation.is_exclusive || (!has_choices && cases_agree(relation, true)))
        continue;
      declare_calls(i, predicate(i).parameters.size());
      changed = true;
    }
  }
}

const backend::Function* Theory::declare(std::string name, std::vector<Sort> domain, Sort range,
                                         Symbol symbol) {
  symbol.number = static_cast<int>(functions_.size());
  functions_.push_back(backend::declare_function({std::move(name), std::move(domain), range}));
  symbols_[functions_.back()] = symbol;
  return functions_.back();
}

void Theory::declare_datatypes() {
  sorts_ = {Sort::boolean(), Sort::integer()};
  Terms terms = flattened(mapped(system_.rules, std::mem_fn(&Rule::terms)));
  for (const backend::Predicate& each : system_.predicates) append(terms, each.parameters);
  backend::for_each_subterm(terms, [&](Term term) { add_once(sorts_, term->sort); });
  sorts_ = backend::sorts_within(sorts_);
  for (const Sort sort : sorts_) {
    if (!sort.is_datatype()) continue;
    sizes_[sort] = declare("size", {sort}, Sort::integer(), {Kind::Size});
    for (int i = 0; i < std::ssize(sort.constructors()); ++i) {
      auto& fields = fields_[sort].emplace_back();
      for (const Sort each : sort.constructors()[i].fields)
        fields.push_back(declare("field", {sort}, each, {Kind::Field, i, static_cast<int>(fields.size())}));
    }
  }
}

void Theory::declare_calls(int relation, std::size_t inputs) {
  const backend::Predicate& source = predicate(relation);
  Relation& target = relations_[relation];
  target.inputs = mapped(sliced(source.parameters, 0, inputs), backend::renamed);
  const std::vector<Sort> domain = backend::sorts_of(target.inputs);
  target.height = declare("height", domain, Sort::integer(), {Kind::Height, relation});
  target.calls = {declare(source.name + "?", domain, Sort::boolean(), {Kind::Call, relation})};
  for (std::size_t i = inputs; i < source.parameters.size(); ++i) {
    const int index = static_cast<int>(target.calls.size());
    target.calls.push_back(declare(source.name + "." + std::to_string(index), domain,
                                   source.parameters[i]->sort, {Kind::Call, relation, index}));
  }
}

Term Theory::encoded(const Rule& rule) const {
  Terms parts{rule.constraint};
  for (const Atom& atom : rule.body) {
    const Terms inputs = sliced(atom.arguments, 0, relations_[atom.predicate].inputs.size());
    parts.push_back(call(atom.predicate, 0, inputs));
    for (int i = 1; i <= relations_[atom.predicate].outputs(); ++i)
      parts.push_back(backend::equal(atom.arguments[inputs.size() + i - 1], call(atom.predicate, i, inputs)));
  }
  return backend::all_of(parts);
}

bool Theory::cases_agree(const Relation& relation, bool may_overlap) const {
  Terms conflicts;
  for (const Case& first : relation.cases) {
    for (const Case* second = relation.cases.data(); second != &first; ++second) {
      const auto is_denied = [&](Term guard) { return has(second->guards, !guard); };
      if (std::ranges::any_of(first.guards, is_denied)) continue;
      conflicts.push_back(
          backend::all_of(joined(first.guards, second->guards)) &&
          !(may_overlap ? backend::all_equal(first.results, second->results) : backend::boolean(false)));
    }
  }
  return refutes({backend::any_of(conflicts)});
}

Case Theory::compile(const Rule& rule) {
  const Relation& relation = relations_[rule.head.predicate];
  Solution solution(*this, rule.constraint);
  for (std::size_t i = 0; i < relation.inputs.size(); ++i)
    solution.require(rule.head.arguments[i], relation.inputs[i]);
  const auto inputs_of = [&](const Atom& atom) {
    return sliced(atom.arguments, 0, relations_[atom.predicate].inputs.size());
  };
  Case result;
  for (std::vector<Atom> waiting = rule.body;;) {
    solution.propagate();
    const auto ready = std::ranges::find_if(
        waiting, [&](const Atom& atom) { return solution.unknowns(inputs_of(atom)).empty(); });
    if (ready != waiting.end()) {
      const Terms inputs = solution.values(inputs_of(*ready));
      solution.add_guard(call(ready->predicate, 0, inputs));
      for (int i = 1; i <= relations_[ready->predicate].outputs(); ++i)
        solution.require(ready->arguments[inputs.size() + i - 1], call(ready->predicate, i, inputs));
      if (relations_[ready->predicate].component == relation.component)
        result.recursion.push_back({ready->predicate, inputs});
      waiting.erase(ready);
      continue;
    }
    const Terms unknowns = solution.unknowns(joined(flattened(mapped(waiting, inputs_of)), rule.terms()));
    if (unknowns.empty()) break;
    const auto* choice = declare("choice", backend::sorts_of(relation.inputs), unknowns[0]->sort,
                                 {Kind::Choice, rule.head.predicate});
    solution.bind(unknowns[0], backend::apply(choice, relation.inputs));
  }
  result.guards = solution.guards();
  result.results =
      solution.values(sliced(rule.head.arguments, relation.inputs.size(), rule.head.arguments.size()));
  return result;
}

Terms Theory::variables() const {
  Terms all;
  for (const Rule& rule : system_.rules) {
    if (rule.is_goal()) append(all, rule.terms());
  }
  for (const Relation& relation : relations_) append(all, relation.inputs);
  return backend::variables_of(all);
}

Terms Theory::goals() const {
  Terms claims;
  for (const Rule& rule : system_.rules) {
    if (!rule.is_goal()) continue;
    // Calls take the place of the variables that name their results.
    Term body = encoded(rule);
    Terms named;
    Terms calls;
    for (const Atom& atom : rule.body) {
      const std::size_t count = relations_[atom.predicate].inputs.size();
      for (std::size_t i = count; i < atom.arguments.size(); ++i) {
        named.push_back(atom.arguments[i]);
        calls.push_back(
            call(atom.predicate, static_cast<int>(i - count) + 1, sliced(atom.arguments, 0, count)));
      }
    }
    for (std::size_t i = 0; i < named.size(); ++i) {
      if (!named[i].is(Op::Variable) || backend::occurs(named[i], calls[i])) continue;
      backend::Rewriter replace = substitution({named[i]}, {calls[i]});
      body = replace(body);
      named = replace(named);
      calls = replace(calls);
    }
    claims.push_back(!body);
  }
  return claims;
}

Term Theory::call(int relation, int index, const Terms& inputs) const {
  if (index == 0 && relations_[relation].is_total) return backend::boolean(true);
  return backend::apply(relations_[relation].calls[index], inputs);
}

Term Theory::height(int relation, const Terms& inputs) const {
  return backend::apply(relations_[relation].height, inputs);
}

Term Theory::field(int constructor, int index, Term value) const {
  if (value.is(Op::Construct) && value->index == constructor) return value[index];
  return backend::apply(fields_.at(value->sort)[constructor][index], {value});
}

Term Theory::size(Term value) const {
  if (!value->sort.is_datatype()) return backend::numeral(0);
  if (!value.is(Op::Construct)) return backend::apply(sizes_.at(value->sort), {value});
  // Wide nodes weigh more, so that a work list shrinks when a tree on it is replaced by its children.
  Term total = backend::numeral(std::ssize(value->arguments));
  for (const Term part : value->arguments) total = total + size(part);
  return total;
}

backend::Rewriter Theory::substitution(const Terms& variables, const Terms& values) const {
  backend::Rewriter rewriter([this](Term term) {
    if (!term.is(Op::Apply)) return term;
    const Symbol& head = symbol(term);
    if (head.kind == Kind::Field) return field(head.owner, head.index, term[0]);
    return head.kind == Kind::Size ? size(term[0]) : term;
  });
  rewriter.bind(variables, values);
  return rewriter;
}

Term Theory::effect(int relation, const Case& taken, const Terms& inputs, backend::Rewriter& at) const {
  Terms parts;
  for (int i = 0; i < std::ssize(taken.results); ++i)
    parts.push_back(backend::equal(call(relation, i + 1, inputs), at(taken.results[i])));
  for (const Atom& inner : taken.recursion) {
    const Term lower = height(inner.predicate, at(inner.arguments));
    parts.push_back(backend::at_most(backend::numeral(0), lower) &&
                    backend::less(lower, height(relation, inputs)));
  }
  return backend::all_of(parts);
}

Term Theory::unfolding(int relation, const Terms& inputs) const {
  backend::Rewriter at = substitution(relations_[relation].inputs, inputs);
  Terms ways{!call(relation, 0, inputs)};
  for (const Case& each : relations_[relation].cases) {
    const Term applies = backend::all_of(at(each.guards));
    if (!applies.is_false()) ways.push_back(applies && effect(relation, each, inputs, at));
  }
  return backend::any_of(ways);
}

Term Theory::consequence(int relation, int rule, const Terms& inputs) const {
  const std::vector<Case>& cases = relations_[relation].cases;
  if (!relations_[relation].is_exclusive || rule < 0 || rule >= std::ssize(cases)) return {};
  backend::Rewriter at = substitution(relations_[relation].inputs, inputs);
  return backend::implies(backend::all_of(at(cases[rule].guards)),
                          call(relation, 0, inputs) && effect(relation, cases[rule], inputs, at));
}

Term Theory::background(const Terms& formulas) const {
  const Terms applications = backend::subterms_with(Op::Apply, formulas);
  const bool has_sizes =
      std::ranges::any_of(applications, [&](Term each) { return symbol(each).kind == Kind::Size; });
  Terms facts;
  const auto is_natural = [&](Term value) { return backend::at_most(backend::numeral(0), size(value)); };
  for (const Term each : applications) {
    const Symbol& head = symbol(each);
    if (head.kind == Kind::Size) facts.push_back(is_natural(each[0]));
    if (head.kind != Kind::Field) continue;
    Terms fields(each[0]->sort.constructors()[head.owner].fields.size());
    for (int i = 0; i < std::ssize(fields); ++i) fields[i] = field(head.owner, i, each[0]);
    const Term whole = backend::construct(each[0]->sort, head.owner, fields);
    Term fact = backend::equal(each[0], whole);
    if (has_sizes)
      fact =
          fact && backend::equal(size(each[0]), size(whole)) && backend::all_of(mapped(fields, is_natural));
    facts.push_back(backend::implies(backend::is_built_by(head.owner, each[0]), fact));
  }
  return backend::all_of(facts);
}

bool Theory::refutes(const Terms& formulas) const {
  const Term all = backend::all_of(formulas);
  if (all->op == Op::Boolean) return all.is_false();
  backend::Solver solver(kSolverEffort);
  solver.add(all);
  solver.add(background({all}));
  return solver.check() == backend::Answer::Unsatisfiable;
}

bool Theory::accept(const Termination& termination) {
  const std::map<int, Term> measures(termination.begin(), termination.end());
  for (const auto& [relation, measure] : measures) {
    const Terms& inputs = relations_[relation].inputs;
    const auto is_input = [&](Term each) { return has(inputs, each); };
    if (!measure->sort.is_integer() || !std::ranges::all_of(backend::variables_of({measure}), is_input))
      return false;
    // By induction on the measure, a call that lowers it has a derivation.
    backend::Rewriter assume;
    for (const Case& each : relations_[relation].cases) {
      for (const Atom& inner : each.recursion) {
        if (!measures.contains(inner.predicate) || relations_[inner.predicate].is_total) return false;
        const Term lower =
            substitution(relations_[inner.predicate].inputs, inner.arguments)(measures.at(inner.predicate));
        assume.bind(call(inner.predicate, 0, inner.arguments),
                    backend::at_most(backend::numeral(0), measure) && backend::less(lower, measure));
      }
    }
    const auto is_blocked = [&](const Case& each) { return !backend::all_of(assume(each.guards)); };
    if (!refutes(mapped(relations_[relation].cases, is_blocked))) return false;
  }
  for (const auto& entry : measures) relations_[entry.first].is_total = true;
  for (Relation& relation : relations_) {
    for (Case& each : relation.cases) {
      std::erase_if(each.guards, [&](Term guard) {
        return is_call(guard) && symbol(guard).index == 0 && relations_[symbol(guard).owner].is_total;
      });
    }
  }
  return true;
}

}  // namespace verify::hochc::induction
