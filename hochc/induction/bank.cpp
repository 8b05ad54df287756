#include "hochc/induction/bank.hpp"

#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::hochc::induction {

namespace {

/// Whether one of the problem's own functions behaves as this one does.
bool has_twin(const Theory& theory, Samples& samples, int relation) {
  const Term call = samples.standardised(theory.call(relation, 1, theory[relation].inputs));
  return std::ranges::any_of(theory.relations(), [&](const Relation& other) {
    return other.role == Auxiliary::None && other.outputs() == 1 && other.calls[1]->range == call->sort &&
           other.calls[1]->domain == call->function->domain &&
           samples.values(backend::apply(other.calls[1], call->arguments)) == samples.values(call);
  });
}

}  // namespace

Term success_of(const Theory& theory, Term call) {
  if (!theory.is_call(call)) return backend::boolean(true);
  const Symbol& head = theory.symbol(call);
  const Relation& relation = theory[head.owner];
  if (head.index == 0 || head.index == relation.outputs() || !relation.calls.back()->range.is_boolean())
    return backend::boolean(true);
  return theory.call(head.owner, relation.outputs(), call->arguments);
}

TermBank::TermBank(const Theory& theory, Samples& samples, const Terms& variables,
                   const std::vector<std::size_t>& rows)
    : samples_(samples) {
  Terms leaves = variables;
  leaves.push_back(backend::numeral(0));
  for (const Sort sort : theory.sorts()) {
    for (int i = 0; sort.is_datatype() && i < std::ssize(sort.constructors()); ++i) {
      const Term built = backend::construct(sort, i, mapped(sort.constructors()[i].fields, [](Sort each) {
                                              return backend::variable("x", each);
                                            }));
      if (built->arguments.empty()) leaves.push_back(built);
      if (!built->arguments.empty()) operators_.push_back({built, backend::boolean(true)});
    }
  }
  for (int i = 0; i < std::ssize(theory.relations()); ++i) {
    if (theory[i].role == Auxiliary::Order) continue;
    if (theory[i].role == Auxiliary::Library && has_twin(theory, samples, i)) continue;
    for (int output = 1;
         output <= theory[i].outputs() && theory[i].inputs.size() <= tuning::induction::kMostInputs;
         ++output) {
      const Term call = theory.call(i, output, theory[i].inputs);
      operators_.push_back({call, success_of(theory, call)});
    }
  }
  for (const Term leaf : leaves) {
    Behaviour behaviour;
    for (std::size_t i = 0; i < kWidth; ++i) behaviour[i] = samples.values(leaf)[rows.empty() ? i : rows[i]];
    if (is_new(leaf, behaviour, 0)) add(leaf, behaviour, 0);
  }
  grow(1);
}

bool TermBank::is_new(Term head, const Behaviour& behaviour, int size) const {
  const auto found = seen_.find({head->sort, behaviour});
  // Tests are rarely true, so a few samples do not tell them apart.
  if (found == seen_.end() || head->sort.is_boolean()) return true;
  // The first way to say it may use the very function that is to be explained.
  const Entry& first = *found->second[0];
  return found->second.size() == 1 && first.size == size && head.is(Op::Apply) && first.term.is(Op::Apply) &&
         first.term->function != head->function;
}

void TermBank::add(Term term, const Behaviour& behaviour, int size) {
  seen_[{term->sort, behaviour}].push_back(
      &levels_.at(size)[term->sort].emplace_back(Entry{term, behaviour, size}));
}

Value TermBank::value_at(const Operator& head, const Parts& parts, std::size_t sample) {
  row_.resize(parts.size());
  for (std::size_t i = 0; i < parts.size(); ++i) row_[i] = parts[i]->behaviour[sample];
  if (!head.success.is_true() && samples_.evaluator().apply(head.success, row_) == 0) return kFailed;
  return samples_.evaluator().apply(head.pattern, row_);
}

bool TermBank::for_each_use(Term pattern, int size, Parts& parts,
                            const std::function<bool(const Parts&)>& visit) {
  const std::size_t left = pattern->arguments.size() - parts.size();
  if (left == 0) return size == 0 && visit(parts);
  const Sort sort = pattern[parts.size()]->sort;
  for (int share = left == 1 ? size : 0; share <= size; ++share) {
    for (const Entry& entry : levels_.at(share)[sort]) {
      parts.push_back(&entry);
      const bool is_done = for_each_use(pattern, size - share, parts, visit);
      parts.pop_back();
      if (is_done) return true;
    }
  }
  return false;
}

void TermBank::grow(int size) {
  if (grown_ >= size) return;
  grown_ = size;
  for (const Operator& head : operators_) {
    if (size > 1 && head.pattern->sort.is_boolean()) continue;
    int tried = 0;
    Parts parts;
    for_each_use(head.pattern, size - 1, parts, [&](const Parts& given) {
      Behaviour behaviour;
      for (std::size_t i = 0; i < kWidth; ++i) behaviour[i] = value_at(head, given, i);
      std::ranges::replace(behaviour, kFailed, kUndefined);
      if (is_new(head.pattern, behaviour, size) &&
          std::ranges::count(behaviour, kUndefined) + 4 < std::ssize(behaviour))
        add(backend::rebuild(head.pattern, mapped(given, std::mem_fn(&Entry::term))), behaviour, size);
      return ++tried > tuning::induction::kMostTermsOfFunction;
    });
  }
}

Terms TermBank::simple_terms(Sort sort) const {
  Terms terms;
  for (const int size : {0, 1}) {
    if (!levels_.at(size).contains(sort)) continue;
    for (const Entry& entry : levels_.at(size).at(sort)) {
      if (entry.term->has_variables) terms.push_back(entry.term);
    }
  }
  return terms;
}

void TermBank::find(Sort sort, const Behaviour& target, int size, int wanted,
                    const std::function<bool(Term)>& accept) {
  const auto agrees = [&](const auto& value_of) {
    int agreements = 0;
    for (std::size_t i = 0; i < kWidth; ++i) {
      const Value value = target[i] == kUndefined ? kUndefined : value_of(i);
      if (value != kUndefined && value != target[i]) return false;
      agreements += value == kUndefined || value == kFailed ? 0 : 1;
    }
    return agreements >= tuning::induction::kFewestAgreements;
  };
  for (const Entry& entry : levels_[0][sort]) {
    if (agrees([&](std::size_t i) { return entry.behaviour[i]; }) && accept(entry.term)) return;
  }
  int taken = 0;
  for (int level = 1; level <= size && taken == 0; ++level) {
    grow(level - 1);
    for (const Operator& head : operators_) {
      if (head.pattern->sort != sort || taken == wanted) continue;
      int tried = 0;
      const std::size_t limit = samples_.evaluator().work() + tuning::induction::kMostWorkOfFunction;
      Parts parts;
      for_each_use(head.pattern, level - 1, parts, [&](const Parts& given) {
        if (agrees([&](std::size_t i) { return value_at(head, given, i); }) &&
            accept(backend::rebuild(head.pattern, mapped(given, std::mem_fn(&Entry::term))))) {
          ++taken;
        }
        return taken == wanted || ++tried > tuning::induction::kMostTriesOfFunction ||
               samples_.evaluator().work() > limit;
      });
    }
  }
}

}  // namespace verify::hochc::induction
