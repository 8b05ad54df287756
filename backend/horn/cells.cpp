// Arrays as cells. P(a) becomes "for all k, P(k, a[k])": a head is shown at an arbitrary index, and a
// body atom is assumed at that index and at those that the rule reads.
#include <array>
#include <utility>

#include "backend/horn/passes.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend {
namespace {

constexpr int kDeepest = 2;  ///< deeper arrays are forgotten

/// An index for the innermost level, and one for the level around it.
using Cell = std::array<Term, kDeepest>;
using Cells = std::vector<Cell>;

/// Whether integers can stand for the indices.
bool is_countable(Sort index) { return index.is_integer() || index.is_boolean(); }
Term as_number(Term index) { return index->sort.is_boolean() ? ite(index, numeral(1), numeral(0)) : index; }
Term as_index(Term number, Sort index) { return index.is_boolean() ? less(numeral(0), number) : number; }

/// An array over other indices counts as too deep.
int depth_of(Sort sort) {
  if (!sort.is_array()) return 0;
  return is_countable(sort.index()) ? 1 + depth_of(sort.element()) : kDeepest + 1;
}

/// No name of a user's starts with their mark.
Cells new_cells(int count) {
  Cells cells;
  for (int i = 0; i < count; ++i) {
    const std::string primes(i, '\'');
    cells.push_back({variable("#k" + primes, Sort::integer()), variable("#p" + primes, Sort::integer())});
  }
  return cells;
}

Term contents(Term array, const Cell& cell) {
  for (int depth = depth_of(array->sort); depth > 0; --depth)
    array = select(array, as_index(cell[depth - 1], array->sort.index()));
  return array;
}

/// What stands for each argument. The indices go before the first.
std::vector<Terms> observe(const Terms& arguments, const Cells& cells) {
  int deepest = 0;
  std::vector<Terms> observed;
  for (const Term argument : arguments) {
    const int depth = depth_of(argument->sort);
    if (depth <= kDeepest) deepest = std::max(deepest, depth);
    if (depth == 0) {
      observed.push_back({argument});
    } else {
      observed.push_back(depth > kDeepest ? Terms{} : mapped(cells, [&](const Cell& cell) {
        return contents(argument, cell);
      }));
    }
  }
  for (const Cell& cell : cells) {
    if (deepest > 0) observed[0].insert(observed[0].begin(), cell.begin(), cell.begin() + deepest);
  }
  return observed;
}

/// Pushes a read through writes and conditionals, down to array variables.
Term read(Term array, Term index) {
  if (array.is(Op::Store)) return ite(equal(array[1], index), array[2], read(array[0], index));
  if (array.is(Op::Ite)) return ite(array[0], read(array[1], index), read(array[2], index));
  return select(array, index);
}

class RuleTracker {
 public:
  RuleTracker(Rule rule, int count) : rule_(std::move(rule)), own_(new_cells(count)) {}

  Rule run() && {
    if (!own_.empty()) find_interesting_cells();
    rule_.head.arguments = flattened(observe(rule_.head.arguments, own_));
    std::vector<Atom> body;
    for (const Atom& atom : rule_.body) {
      for (const Cells& cells : instances())
        add_once(body, Atom{atom.predicate, flattened(observe(atom.arguments, cells))});
    }
    rule_.body = std::move(body);
    Rewriter weaken(
        [&](Term term) { return term.is(Op::Equal) && term[0]->sort.is_array() ? weakened(term) : term; });
    rule_.rewrite(weaken);
    rule_.constraint = rule_.constraint && all_of(std::exchange(facts_, {}));
    Rewriter push([](Term term) { return term.is(Op::Select) ? read(term[0], term[1]) : term; });
    rule_.rewrite(push);
    Rewriter name(
        [&](Term term) { return term.is(Op::Select) && !term->sort.is_array() ? named(term) : term; });
    rule_.rewrite(name);
    rule_.constraint = rule_.constraint && all_of(facts_);
    return std::move(rule_);
  }

 private:
  void find_interesting_cells() {
    const auto is_array = [](Term term) { return term->sort.is_array(); };
    if (std::ranges::any_of(rule_.head.arguments, is_array)) interesting_ = own_;
    for (const Term each : subterms_with(Op::Select, rule_.terms())) {
      if (is_array(each) || !is_countable(each[1]->sort) ||
          interesting_.size() == tuning::passes::kMostCellsRead)
        continue;
      Term row = each[0];
      while (row.is(Op::Store)) row = row[0];
      const bool is_nested = row.is(Op::Select) && is_countable(row[1]->sort);
      add_once(interesting_, Cell{as_number(each[1]), is_nested ? as_number(row[1]) : own_[0][1]});
    }
    if (interesting_.empty()) interesting_ = own_;
  }

  [[nodiscard]] std::vector<Cells> instances() const {
    std::vector<Cells> all{{}};
    for (std::size_t i = 0; i < own_.size(); ++i) {
      std::vector<Cells> longer;
      for (const Cells& shorter : all) {
        for (const Cell& cell : interesting_) longer.push_back(joined(shorter, {cell}));
      }
      all = std::move(longer);
    }
    return all;
  }

  Term weakened(Term equation) {
    const Term same = variable("same", Sort::boolean());
    if (depth_of(equation[0]->sort) > kDeepest) return same;
    for (const Cell& cell : interesting_) {
      facts_.push_back(implies(same, equal(contents(equation[0], cell), contents(equation[1], cell))));
    }
    return same;
  }

  /// Ackermann's reduction: equal indices give equal contents.
  Term named(Term cell) {
    Read read{cell, {}, {}};
    for (; read.array.is(Op::Select); read.array = read.array[0]) read.indices.push_back(read.array[1]);
    read.value = variable(read.array->name, cell->sort);
    for (const Read& other : reads_) {
      if (other.array == read.array)
        facts_.push_back(implies(all_equal(other.indices, read.indices), equal(other.value, read.value)));
    }
    return reads_.emplace_back(read).value;
  }

  struct Read {
    Term array;
    Terms indices;
    Term value;
  };

  Rule rule_;
  Cells own_;
  Cells interesting_;
  std::vector<Read> reads_;
  Terms facts_;
};

Term as_parameter(Term observed) {
  std::string indices;
  Term array = observed;
  for (; array.is(Op::Select); array = array[0])
    indices.insert(0, ".(" + variables_of({array[1]}).at(0)->name + ")");
  return indices.empty() ? observed : variable(array->name + indices, observed->sort);
}

}  // namespace

bool is_cell_index(Term parameter) { return parameter->name.starts_with("#k"); }

Abstraction track_cells(const System& system, int cells) {
  System result;
  for (const Predicate& predicate : system.predicates) {
    Predicate& tracked = result.predicates.emplace_back(
        predicate.with_parameters(observe(predicate.parameters, new_cells(cells))));
    tracked.parameters = mapped(tracked.parameters, as_parameter);
  }
  for (const Rule& rule : system.rules) result.rules.push_back(RuleTracker(rule, cells).run());
  return {result};
}

}  // namespace verify::backend
