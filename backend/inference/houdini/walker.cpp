#include "backend/inference/houdini/walker.hpp"

#include <array>

#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend::houdini {
namespace {

constexpr Number kHuge = Number{1} << 90;
constexpr Number kLargestFactor = Number{1} << 62;
constexpr std::array<int, 8> kDistances{1, 1, 2, 3, 7, 40, 1000, 100'000};

Number from_integer(const Integer& integer) {
  if (integer.is_small()) return integer.small();
  Number value = 0;
  for (const char digit : abs(integer).to_string()) value = std::min(kHuge, value * 10 + (digit - '0'));
  return value * integer.sign();
}

/// Saturates, since a wrong example can only cost a proof.
Number times(Number a, Number b) {
  const auto limited = [](Number x, Number limit) { return std::clamp(x, -limit, limit); };
  return limited(limited(a, kLargestFactor) * limited(b, 2 * kLargestFactor), kHuge);
}

Number euclidean_rest(Number a, Number b) {
  const Number rest = b == 0 ? 0 : a % b;
  return rest >= 0 ? rest : rest + (b < 0 ? -b : b);
}

}  // namespace

Number as_number(Term literal) {
  return literal.is(Op::Boolean) ? literal->index : from_integer(literal->constant);
}

Walker::Walker(const Network& network, const Clause& clause,
               const std::function<Candidates&(int)>& candidates)
    : head_candidates_(candidates(clause.head.predicate)) {
  std::unordered_map<Term, int> compiled;
  const auto add_atom = [&](const Atom& atom) {
    const Candidates& own = candidates(atom.predicate);
    const auto edges = mapped(network.instantiate(atom, own.terms()), [&](Term term) {
      return Edge{compile(term, compiled), 1};
    });
    return add({.op = Op::Apply, .is_boolean = true, .candidates = &own}, edges);
  };
  for (const Use& use : clause.uses) compiled[use.flag] = add_atom(use.atom);
  body_ = compile(clause.constraint, compiled);
  head_ = nodes_[add_atom(clause.head)];
  nodes_.pop_back();
  nodes_.shrink_to_fit();
  edges_.shrink_to_fit();
}

int Walker::add(Node node, const std::vector<Edge>& edges) {
  node.first = std::ssize(edges_);
  node.count = std::ssize(edges);
  append(edges_, edges);
  nodes_.push_back(node);
  return std::ssize(nodes_) - 1;
}

int Walker::compile(Term term, std::unordered_map<Term, int>& compiled) {
  if (const auto found = compiled.find(term); found != compiled.end()) return found->second;
  std::vector<Edge> edges;
  for (std::size_t i = 0; i < term->arguments.size(); ++i)
    edges.push_back({compile(term[i], compiled), term.is(Op::Sum) ? term->coefficients[i].small() : 1});
  const int index =
      add({.op = term->op, .is_boolean = term->sort.is_boolean(), .constant = as_number(term)}, edges);
  if (term.is(Op::Variable)) variables_.emplace_back(index, term);
  return compiled[term] = index;
}

std::pair<const Candidates::Group*, const Candidates::Row*> Walker::broken(const Node& flag) const {
  for (const Candidates::Group& group : flag.candidates->groups()) {
    if (value(flag, group.guard) == 0) continue;
    if (!group.is_seen) return {&group, nullptr};
    for (const Candidates::Row& row : group.rows) {
      if (value(flag, row.upper) - value(flag, row.lower) > row.bound) return {&group, &row};
    }
  }
  return {};
}

Number Walker::compute(const Node& node) const {
  switch (node.op) {
    case Op::Sum: {
      Number sum = node.constant;
      for (int i = 0; i < node.count; ++i) {
        const std::int64_t factor = edges_[node.first + i].factor;
        sum += factor == 1 ? value(node, i) : factor == -1 ? -value(node, i) : times(factor, value(node, i));
      }
      return sum;
    }
    case Op::Product: return times(value(node, 0), value(node, 1));
    case Op::Quotient:
      if (value(node, 1) == 0) return 0;
      return (value(node, 0) - euclidean_rest(value(node, 0), value(node, 1))) / value(node, 1);
    case Op::Remainder: return euclidean_rest(value(node, 0), value(node, 1));
    case Op::AtMostZero: return value(node, 0) <= 0 ? 1 : 0;
    case Op::IsZero:
    case Op::Not: return value(node, 0) == 0 ? 1 : 0;
    case Op::Equal: return value(node, 0) == value(node, 1) ? 1 : 0;
    case Op::And:
    case Op::Or: {
      const Number deciding = node.op == Op::Or ? 1 : 0;
      for (int i = 0; i < node.count; ++i) {
        if (value(node, i) == deciding) return deciding;
      }
      return 1 - deciding;
    }
    case Op::Ite: return value(node, value(node, 0) != 0 ? 1 : 2);
    case Op::Apply: return broken(node).first == nullptr ? 1 : 0;
    default: return node.constant;
  }
}

void Walker::evaluate() {
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    if (nodes_[i].op != Op::Variable) values_[i] = compute(nodes_[i]);
  }
}

/// Changes a variable that this try has not moved yet, so that the node goes about that far.
bool Walker::shift(int index, Number distance) {
  const Node& node = nodes_[index];
  switch (node.op) {
    case Op::Variable:
      if (!add_once(moved_, index)) return false;
      values_[index] =
          node.is_boolean ? 1 - values_[index] : std::clamp(values_[index] + distance, -kHuge, kHuge);
      return true;
    case Op::Sum: {
      // The youngest variable is most often the one that the others define.
      const int start = node.count > 1 && random(3) == 0 ? random(node.count) : 0;
      for (int i = 0; i < node.count; ++i) {
        const Edge edge = edges_[node.first + (2 * node.count - 1 - start - i) % node.count];
        const Number part = distance / edge.factor;
        const Number further = (distance < 0) == (edge.factor < 0) ? 1 : -1;
        if (shift(edge.node, part * edge.factor == distance ? part : part + further)) return true;
      }
      return false;
    }
    case Op::Ite: return shift(child(node, value(node, 0) != 0 ? 1 : 2), distance);
    case Op::Quotient: return shift(child(node, 0), times(distance, value(node, 1)));
    case Op::Remainder: return shift(child(node, 0), distance);
    case Op::Product: return shift(child(node, random(2)), distance < 0 ? -1 : 1);
    default: return false;
  }
}

bool Walker::make_flag(const Node& flag) {
  const auto [group, row] = broken(flag);
  if (row != nullptr) {
    const Number excess = value(flag, row->upper) - value(flag, row->lower) - row->bound;
    const int upper = child(flag, row->upper);
    const int lower = child(flag, row->lower);
    if (random(2) == 0 ? shift(upper, -excess) || shift(lower, excess)
                       : shift(lower, excess) || shift(upper, -excess))
      return true;
  }
  return make(child(flag, group->guard), false);
}

/// Gives the wanted value to some child that lacks it.
bool Walker::make_one(const Node& node, bool wanted) {
  const bool needs_all = (node.op == Op::And) == wanted;
  const int start = needs_all ? 0 : random(node.count);
  for (int i = 0; i < node.count; ++i) {
    const int part = child(node, (start + i) % node.count);
    if ((values_[part] != 0) == wanted) continue;
    if (make(part, wanted)) return true;
    if (needs_all) break;
  }
  return false;
}

/// One step towards giving the formula the value that it lacks.
bool Walker::make(int index, bool wanted) {
  const Node& node = nodes_[index];
  switch (node.op) {
    case Op::Variable: return shift(index, 1);
    case Op::Not: return make(child(node, 0), !wanted);
    case Op::AtMostZero: return shift(child(node, 0), (wanted ? 0 : 1) - value(node, 0));
    case Op::IsZero: return shift(child(node, 0), wanted ? -value(node, 0) : random(2) == 0 ? 1 : -1);
    case Op::Equal:
      return make(child(node, 0), value(node, 0) == 0) || make(child(node, 1), value(node, 1) == 0);
    case Op::Ite: return make(child(node, value(node, 0) != 0 ? 1 : 2), wanted);
    case Op::And:
    case Op::Or: return make_one(node, wanted);
    case Op::Apply: return wanted && make_flag(node);
    default: return false;
  }
}

bool Walker::settle() {
  for (int repairs = 0;; ++repairs) {
    evaluate();
    if (values_[body_] != 0) return true;
    if (repairs == tuning::houdini::kMostRepairs || !make(body_, true)) return false;
  }
}

void Walker::perturb() {
  const Number distance = kDistances[random(kDistances.size())];
  const auto& groups = head_candidates_.groups();
  const Candidates::Group& group = groups[random(2) == 0 ? 0 : random(groups.size())];
  if (random(4) != 0) {
    if (value(head_, group.guard) == 0) {
      if (make(child(head_, group.guard), true)) return;
    } else if (!group.rows.empty()) {
      const Candidates::Row row = group.rows[random(group.rows.size())];
      const Number gap = row.bound - value(head_, row.upper) + value(head_, row.lower) + distance;
      if (random(2) == 0 ? shift(child(head_, row.upper), gap) : shift(child(head_, row.lower), -gap)) return;
    }
  }
  shift(variables_[random(variables_.size())].first, random(2) == 0 ? distance : -distance);
}

bool Walker::walk(const std::function<Term(Term)>& value_of) {
  values_.resize(nodes_.size());
  for (const auto& [node, variable] : variables_) values_[node] = as_number(value_of(variable));
  std::vector<Number> example(head_.count);
  std::vector<Number> last;
  bool is_changed = false;
  for (int tries = 0; tries < (variables_.empty() || last.empty() ? 1 : tuning::houdini::kPatience);
       ++tries) {
    moved_.clear();
    if (!last.empty() && !variables_.empty()) perturb();
    if (!settle()) {
      values_ = last;
      continue;
    }
    for (int i = 0; i < head_.count; ++i) example[i] = value(head_, i);
    if (head_candidates_.admit(example.data())) {
      is_changed = true;
      tries = -1;
    }
    last = values_;
  }
  values_ = std::vector<Number>();
  return is_changed;
}

}  // namespace verify::backend::houdini
