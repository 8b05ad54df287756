// The canonical model of a finite structure, by iterating the immediate consequence operator on demand.
//
// Only the atoms that a goal leads to are tabled. A relation that is passed as an argument is known by the
// least tuples at which it holds, among tuples of the values met so far, and is read as their upward
// closure. Whatever is found true is so in the canonical model. Once a whole round finds no new atom, truth
// or value, each value agrees with its term wherever it is applied, so the rest is false.
#include <deque>
#include <map>

#include "backend/vectors.hpp"
#include "hochc/finite/finite.hpp"
#include "hochc/reduce/reduce.hpp"

namespace verify::hochc {
namespace {

/// An individual's position in individuals_, or a relation's in relations_.
using Value = int;
using Tuple = std::vector<Value>;

class CanonicalModel {
 public:
  CanonicalModel(const Problem& problem, const backend::Terms& domain)
      : problem_(problem), definitions_(problem.definitions()) {
    integers_ = mapped(domain, [&](backend::Term each) { return individual(each); });
    booleans_ = {individual(backend::boolean(false)), individual(backend::boolean(true))};
  }

  bool satisfies_goals() {
    do {
      has_changed_ = false;
      for (const int goal : problem_.goals()) {
        if (fires(problem_.clauses[goal], {})) return false;
      }
      for (std::size_t i = demanded_.size(); i-- > 0;) update(*demanded_[i]);
    } while (has_changed_);
    return true;
  }

 private:
  using Environment = std::map<const void*, Value>;
  using Table = std::map<std::pair<int, Tuple>, bool>;

  struct Relation {
    bool is_full = false;
    std::vector<Tuple> least;
    auto operator<=>(const Relation&) const = default;
  };
  struct Domain {
    Sort sort;
    std::vector<Value> met;
  };

  Value individual(backend::Term literal) {
    add_once(individuals_, literal);
    return static_cast<Value>(std::ranges::find(individuals_, literal) - individuals_.begin());
  }

  Value relation(const Relation& value) {
    const auto [found, is_new] = known_.try_emplace(value, relations_.size());
    if (is_new) relations_.push_back(value);
    return found->second;
  }

  std::vector<Value>& values_of(const Sort& sort) {
    if (sort.individual) return sort.individual->is_boolean() ? booleans_ : integers_;
    const auto found = std::ranges::find(domains_, sort, &Domain::sort);
    return found != domains_.end() ? found->met : domains_.emplace_back(Domain{sort, {}}).met;
  }

  bool is_below(const Tuple& a, const Tuple& b, const Sort& sort) {
    for (std::size_t i = 0; i < a.size(); ++i) {
      if (a[i] == b[i]) continue;
      const Sort& part = sort.parameters[i];
      if (!part.is_relation()) return false;
      const Relation& lower = relations_[a[i]];
      const auto is_in_upper = [&](const Tuple& tuple) { return contains(b[i], tuple, part); };
      if (lower.is_full || !std::ranges::all_of(lower.least, is_in_upper)) return false;
    }
    return true;
  }

  bool contains(Value value, const Tuple& tuple, const Sort& sort) {
    const Relation& set = relations_[value];
    return set.is_full ||
           std::ranges::any_of(set.least, [&](const Tuple& least) { return is_below(least, tuple, sort); });
  }

  void update(Table::value_type& entry) {
    const auto& [symbol, arguments] = entry.first;
    for (const int clause : definitions_[symbol]) {
      if (!entry.second && fires(problem_.clauses[clause], arguments)) entry.second = has_changed_ = true;
    }
  }

  /// A variable that nothing binds stands for the full relation.
  Value variable_value(const Term& term, const Environment& environment) {
    const auto found = environment.find(&term.head());
    return found != environment.end() ? found->second : relation({true, {}});
  }

  bool holds(const Term& term, const Tuple& arguments, const Environment& environment) {
    const Sort& sort = term.head().sort;
    if (term.symbol() < 0) {
      for (std::size_t i = 0; i < arguments.size(); ++i) {
        if (sort.parameters[i].is_relation() && add_once(values_of(sort.parameters[i]), arguments[i]))
          has_changed_ = true;
      }
      return contains(variable_value(term, environment), arguments, sort);
    }
    const auto [entry, is_new] = table_.try_emplace({term.symbol(), arguments}, false);
    if (is_new) {
      has_changed_ = true;
      demanded_.push_back(&*entry);
      update(*entry);
    }
    return entry->second;
  }

  backend::Term evaluate(backend::Term term, const Environment& environment) {
    if (!term->has_variables) return term;
    if (!term.is(backend::Op::Variable))
      return backend::rebuild(
          term, mapped(term->arguments, [&](backend::Term part) { return evaluate(part, environment); }));
    const auto found = environment.find(Term(term).identity());
    return found == environment.end() ? term : individuals_[found->second];
  }

  Tuple evaluate(const Terms& terms, const Environment& environment) {
    return mapped(terms, [&](const Term& term) {
      if (term.is_individual()) return individual(evaluate(term.individual(), environment));
      return term.is_variable() ? variable_value(term, environment) : tabulate(term, environment);
    });
  }

  Value tabulate(const Term& term, const Environment& environment) {
    const Sort sort = term.sort();
    const Tuple given = evaluate(term.arguments(), environment);
    std::vector<Tuple> tuples{{}};
    for (const Sort& parameter : sort.parameters) {
      std::vector<Tuple> longer;
      for (const Tuple& tuple : tuples) {
        for (const Value value : values_of(parameter)) longer.push_back(joined(tuple, {value}));
      }
      tuples = std::move(longer);
    }
    std::erase_if(tuples,
                  [&](const Tuple& tuple) { return !holds(term, joined(given, tuple), environment); });
    const bool is_flat = std::ranges::none_of(sort.parameters, std::mem_fn(&Sort::is_relation));
    Relation value;
    for (const Tuple& tuple : tuples) {
      const auto is_less = [&](const Tuple& other) { return other != tuple && is_below(other, tuple, sort); };
      if (is_flat || std::ranges::none_of(tuples, is_less)) value.least.push_back(tuple);
    }
    std::ranges::sort(value.least);
    return relation(value);
  }

  bool fires(const Clause& clause, const Tuple& arguments) {
    Environment environment;
    for (std::size_t i = 0; i < arguments.size(); ++i)
      environment[clause.parameters[i].identity()] = arguments[i];
    return is_satisfiable(clause, 0, clause.constraint, environment);
  }

  /// Tries all values for the variables of the atoms from `position` on, then for those left in the
  /// constraint.
  bool is_satisfiable(const Clause& clause, std::size_t position, backend::Term constraint,
                      Environment& environment) {
    constraint = evaluate(constraint, environment);
    const bool is_last = position == clause.atoms.size();
    if (constraint.is_false() || (is_last && constraint.is_true())) return constraint.is_true();
    const Term next = is_last ? Term(constraint) : clause.atoms[position];
    for (const Term& each : free_variables({next})) {
      if (!each.is_individual() || environment.contains(each.identity())) continue;
      const bool found = std::ranges::any_of(values_of(each.sort()), [&](Value value) {
        environment[each.identity()] = value;
        return is_satisfiable(clause, position, constraint, environment);
      });
      environment.erase(each.identity());
      return found;
    }
    if (is_last) throw std::logic_error("a closed constraint has no value");
    return holds(next, evaluate(next.arguments(), environment), environment) &&
           is_satisfiable(clause, position + 1, constraint, environment);
  }

  const Problem& problem_;
  std::vector<std::vector<int>> definitions_;
  backend::Terms individuals_;
  std::vector<Value> integers_;
  std::vector<Value> booleans_;
  std::deque<Relation> relations_;
  std::map<Relation, Value> known_;
  std::deque<Domain> domains_;
  Table table_;
  std::vector<Table::value_type*> demanded_;
  bool has_changed_ = false;
};

}  // namespace

bool canonical_model_satisfies(const Problem& problem, const backend::Terms& domain) {
  const Problem lifted = lift_lambdas(problem);
  return CanonicalModel(lifted, domain).satisfies_goals();
}

}  // namespace verify::hochc
