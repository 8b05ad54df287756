// Undoes what hides the functions in a set of clauses: closures, wrappers, copies, and the arbitrary
// results of calls that fail.
#include <map>
#include <numeric>
#include <set>

#include "backend/horn/passes.hpp"
#include "backend/vectors.hpp"
#include "hochc/induction/definitions.hpp"
#include "hochc/reduce/reduce.hpp"
#include "tuning.hpp"

namespace verify::hochc::induction {
namespace {

using backend::Atom;
using backend::Op;
using backend::Rule;
using backend::System;

bool is_box(backend::Sort sort) {
  return is_closure_sort(sort) && sort.constructors().size() == 1 && !backend::contains(sort, sort);
}

backend::Term opened(backend::Term term) {
  if (!term.is(Op::Variable) || !is_box(term->sort)) return term;
  return backend::construct(term->sort, 0,
                            mapped(term->sort.constructors()[0].fields,
                                   [](backend::Sort sort) { return opened(backend::variable("x", sort)); }));
}

backend::Terms contents(backend::Term term) {
  return is_box(term->sort) ? flattened(mapped(term->arguments, contents)) : backend::Terms{term};
}

/// Replaces a closure that can be only one function by what it captures.
void unbox_closures(System& system) {
  for (backend::Predicate& predicate : system.predicates) {
    predicate = predicate.with_parameters(
        mapped(predicate.parameters, [](backend::Term each) { return contents(opened(each)); }));
  }
  for (Rule& rule : system.rules) {
    backend::Rewriter open(opened);
    rule.rewrite(open);
    rule.for_each_atom([](Atom& atom) { atom.arguments = flattened(mapped(atom.arguments, contents)); });
  }
}

void unfold_into(std::vector<Rule>& rules, const Rule& use, int predicate, const std::vector<Rule>& cases) {
  const auto found = std::ranges::find(use.body, predicate, &Atom::predicate);
  if (found == use.body.end()) return rules.push_back(use);
  for (Rule copy : cases) {
    backend::Rewriter renaming = backend::Rewriter::renaming();
    copy.rewrite(renaming);
    Rule unfolded = use;
    const auto place = unfolded.body.erase(unfolded.body.begin() + (found - use.body.begin()));
    unfolded.body.insert(place, copy.body.begin(), copy.body.end());
    unfolded.constraint =
        use.constraint && copy.constraint && backend::all_equal(copy.head.arguments, found->arguments);
    if (backend::tidy(unfolded)) unfold_into(rules, unfolded, predicate, cases);
  }
}

/// Whether to unfold the predicate: it has one rule, passes a recursion on, or is a part of one other.
bool is_wrapper(const System& system, int predicate, const std::vector<Rule>& cases,
                const std::vector<int>& components) {
  std::size_t atoms = 0;
  for (const Rule& rule : cases) atoms = std::max(atoms, rule.body.size());
  std::set<int> callers;
  std::size_t added = 0;
  bool is_entry = false;
  for (const Rule& rule : system.rules) {
    const std::size_t uses = std::ranges::count(rule.body, predicate, &Atom::predicate);
    if (uses == 0) continue;
    is_entry = is_entry || rule.is_goal() || components[rule.head.predicate] != components[predicate];
    if (!rule.is_goal()) callers.insert(rule.head.predicate);
    std::size_t copies = 1;
    for (std::size_t i = 0; i < uses && copies <= tuning::passes::kMostRulesOfWrapper; ++i)
      copies *= cases.size();
    added += std::max<std::size_t>(copies, 1) - 1;
    if (rule.body.size() + uses * atoms > tuning::passes::kMostAtomsOfWrapper + uses) return false;
  }
  const bool is_in_cycle = std::ranges::count(components, components[predicate]) > 1;
  return !callers.contains(predicate) && added <= tuning::passes::kMostRulesOfWrapper &&
         (cases.size() <= 1 || (is_in_cycle ? !is_entry : callers.size() <= 1));
}

void inline_wrappers(System& system) {
  const std::vector<int> components = system.components();
  std::vector<int> order(components.size());
  std::iota(order.rbegin(), order.rend(), 0);
  // Of a cycle, what is left should be a function that comes early, or the application of closures.
  std::ranges::stable_sort(order, {}, [&](int predicate) {
    return std::pair(components[predicate], system.predicates[predicate].reading.relation < 0);
  });
  for (const int predicate : order) {
    std::vector<Rule> cases;
    std::ranges::copy_if(system.rules, std::back_inserter(cases),
                         [&](const Rule& rule) { return rule.head.predicate == predicate; });
    if (!is_wrapper(system, predicate, cases, components)) continue;
    std::vector<Rule> rules;
    for (const Rule& rule : system.rules) {
      if (rule.head.predicate != predicate) unfold_into(rules, rule, predicate, cases);
    }
    system.rules = std::move(rules);
  }
}

using Positions = std::set<std::pair<int, std::size_t>>;

/// Whether the rule can tell what a body atom has at `position` when its last argument, a flag, is false.
bool reads_on_failure(const Rule& rule, const Atom& atom, std::size_t position, const Positions& unread) {
  const backend::Term flag = atom.arguments.back();
  const backend::Term value = atom.arguments[position];
  if (flag.is_true()) return false;
  if (!value.is(Op::Variable) || backend::occurs(value, rule.constraint)) return true;
  for (const Atom& other : rule.body) {
    for (std::size_t i = 0; i < other.arguments.size(); ++i) {
      if ((&other != &atom || i != position) && backend::occurs(value, other.arguments[i])) return true;
    }
  }
  const backend::Terms& head = rule.head.arguments;
  for (std::size_t i = 0; i < head.size(); ++i) {
    if (backend::occurs(value, head[i]) &&
        (!unread.contains({rule.head.predicate, i}) || head.back() != flag))
      return true;
  }
  return false;
}

/// Gives a fixed value to each result that no rule reads when the flag beside it is false.
void fix_unread_results(System& system) {
  Positions unread;
  for (int i = 0; i < std::ssize(system.predicates); ++i) {
    const backend::Terms& parameters = system.predicates[i].parameters;
    for (std::size_t j = system.predicates[i].inputs(); j + 1 < parameters.size(); ++j) {
      if (parameters.back()->sort.is_boolean()) unread.emplace(i, j);
    }
  }
  for (std::size_t before = 0; std::exchange(before, unread.size()) != unread.size();) {
    for (const Rule& rule : system.rules) {
      for (const Atom& atom : rule.body) {
        for (std::size_t i = 0; i < atom.arguments.size(); ++i) {
          if (unread.contains({atom.predicate, i}) && reads_on_failure(rule, atom, i, unread))
            unread.erase({atom.predicate, i});
        }
      }
    }
  }
  for (Rule& rule : system.rules) {
    backend::Terms& head = rule.head.arguments;
    for (std::size_t i = 0; i < head.size(); ++i) {
      if (unread.contains({rule.head.predicate, i}) && head.back().is_false())
        head[i] = backend::default_value(head[i]->sort);
    }
  }
}

/// Splits classes of predicates until the members of each have the same rules, up to classes.
void merge_copies(System& system) {
  backend::Standardiser standardise;
  const std::vector<Rule> standard = mapped(system.rules, std::ref(standardise));
  const auto definitions = system.definitions();
  std::vector<int> leaders(definitions.size());
  for (std::vector<int> before; before != leaders;) {
    before = leaders;
    std::map<std::vector<std::vector<std::int64_t>>, int> classes;
    for (int i = 0; i < std::ssize(leaders); ++i) {
      std::vector<std::vector<std::int64_t>> signature{{before[i], system.predicates[i].outputs}};
      for (const backend::Term each : system.predicates[i].parameters)
        signature[0].push_back(each->sort.id());
      for (const int rule : definitions[i]) {
        signature.push_back(
            mapped(standard[rule].terms(), [](backend::Term term) { return std::int64_t{term->id}; }));
        signature.push_back(mapped(standard[rule].body,
                                   [&](const Atom& atom) { return std::int64_t{before[atom.predicate]}; }));
      }
      leaders[i] = classes.try_emplace(signature, i).first->second;
    }
  }
  for (Rule& rule : system.rules) {
    for (Atom& atom : rule.body) atom.predicate = leaders[atom.predicate];
  }
}

/// Clause files do not say which parameters are results.
void guess_outputs(System& system) {
  if (std::ranges::any_of(system.predicates, &backend::Predicate::outputs)) return;
  for (backend::Predicate& predicate : system.predicates)
    predicate.outputs = predicate.parameters.size() > 1 ? 1 : 0;
}

}  // namespace

System normalise(const Problem& problem) {
  System system = backend::prune(defunctionalise(problem));
  guess_outputs(system);
  unbox_closures(system);
  for (Rule& rule : system.rules) {
    if (!backend::tidy(rule)) rule.constraint = backend::boolean(false);
  }
  system = backend::prune(std::move(system));
  inline_wrappers(system);
  inline_wrappers(system);
  fix_unread_results(system);
  merge_copies(system);
  return backend::prune(std::move(system));
}

}  // namespace verify::hochc::induction
