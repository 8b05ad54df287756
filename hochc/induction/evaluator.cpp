// Runs relations as functions, remembering every call.
#include <array>

#include "backend/vectors.hpp"
#include "hochc/induction/samples.hpp"
#include "tuning.hpp"

namespace verify::hochc::induction {
namespace {

constexpr std::size_t kMostArguments = 24;
constexpr Value kLargest = Value{1} << 30;
constexpr Value kNotRun = kUndefined + 1;

Value bounded(Value value) { return std::abs(value) > kLargest ? kUndefined : value; }

Value small(const backend::Integer& number) {
  return number.is_small() && abs(number) <= kLargest ? number.small() : kUndefined;
}

std::size_t hash_of(Value tag, std::span<const Value> parts) {
  std::size_t hash = tag;
  for (const Value part : parts) hash = (hash ^ (hash >> 29)) * 0x9E3779B97F4A7C15 + part;
  return (hash * 0x9E3779B97F4A7C15) >> 24;
}

}  // namespace

Value Evaluator::intern(Value tag, std::span<const Value> parts, int spare) {
  if (2 * count_ > slots_.size()) {
    for (const Value start : std::exchange(slots_, Values(4 * slots_.size(), -1))) {
      if (start < 0) continue;
      std::size_t slot = hash_of(heap_[start + 1], {heap_.data() + start + 2, std::size_t(heap_[start])});
      while (slots_[slot & (slots_.size() - 1)] >= 0) ++slot;
      slots_[slot & (slots_.size() - 1)] = start;
    }
  }
  for (std::size_t slot = hash_of(tag, parts);; ++slot) {
    Value& start = slots_[slot & (slots_.size() - 1)];
    if (start < 0) {
      ++count_;
      start = std::ssize(heap_);
      heap_.insert(heap_.end(), {std::ssize(parts), tag});
      heap_.insert(heap_.end(), parts.begin(), parts.end());
      heap_.insert(heap_.end(), spare, kNotRun);
      return start;
    }
    if (heap_[start] == std::ssize(parts) && heap_[start + 1] == tag &&
        std::equal(parts.begin(), parts.end(), heap_.begin() + start + 2)) {
      return start;
    }
  }
}

Value Evaluator::construct(int constructor, std::span<const Value> fields) {
  return has(fields, kUndefined) ? kUndefined : intern(constructor, fields, 0);
}

int Evaluator::size(Value value, Sort sort) const {
  constexpr int kEnough = 100;
  if (!sort.is_datatype()) return 0;
  const auto& fields = sort.constructors()[heap_[value + 1]].fields;
  int total = fields.empty() ? 0 : 1;
  for (std::size_t i = 0; i < fields.size() && total < kEnough; ++i)
    total += size(heap_[value + 2 + i], fields[i]);
  return total;
}

const Case* Evaluator::case_for(const Relation& relation, std::span<const Value> inputs, bool& is_certain) {
  for (const Case& each : relation.cases) {
    Value holds = 1;
    for (std::size_t i = 0; i < each.guards.size() && holds == 1; ++i)
      holds = evaluate(each.guards[i], relation, inputs);
    if (holds == 1) return &each;
    is_certain = is_certain && holds == 0;
  }
  return nullptr;
}

Value Evaluator::call(int relation, int index, std::span<const Value> inputs) {
  const Relation& callee = theory_[relation];
  const Value results = intern(-1 - relation, inputs, callee.outputs() + 1) + 2 + std::ssize(inputs);
  if (heap_[results] != kNotRun) return heap_[results + index];
  if (depth_ == 0) fuel_ = tuning::induction::kFuel;
  if (depth_ > tuning::induction::kDeepestEvaluation || --fuel_ < 0) return kUndefined;
  std::fill_n(heap_.begin() + results, callee.outputs() + 1, kUndefined);
  ++depth_;
  bool is_certain = true;
  if (const Case* taken = case_for(callee, inputs, is_certain)) {
    for (int i = 0; i < callee.outputs(); ++i) {
      const Value result = evaluate(taken->results[i], callee, inputs);
      heap_[results + 1 + i] = result;
    }
    heap_[results] = 1;
  } else if (is_certain) {
    heap_[results] = 0;
  }
  --depth_;
  return heap_[results + index];
}

std::vector<Values> Evaluator::trace(int relation, const Values& inputs) {
  std::vector<Values> calls{inputs};
  const Relation& callee = theory_[relation];
  for (std::size_t next = 0; next < calls.size() && calls.size() < tuning::induction::kLongestRecursion;
       ++next) {
    const Values current = calls[next];
    bool is_certain = true;
    const Case* taken = case_for(callee, current, is_certain);
    if (taken == nullptr) continue;
    for (const backend::Atom& inner : taken->recursion) {
      const Values values =
          mapped(inner.arguments, [&](Term each) { return evaluate(each, callee, current); });
      if (inner.predicate == relation && !has(values, kUndefined)) calls.push_back(values);
    }
  }
  return calls;
}

Value Evaluator::evaluate(Term term, const Relation& relation, std::span<const Value> inputs) {
  if (term.is(Op::Variable))
    return inputs[std::ranges::find(relation.inputs, term) - relation.inputs.begin()];
  const std::size_t count = term->arguments.size();
  if (count > kMostArguments) return kUndefined;
  std::array<Value, kMostArguments> arguments;
  for (std::size_t i = 0; i < count; ++i) arguments[i] = evaluate(term[i], relation, inputs);
  return apply(term, {arguments.data(), count});
}

Value Evaluator::apply(Term term, std::span<const Value> arguments) {
  if (term.is(Op::And) && has(arguments, 0)) return 0;
  if (term.is(Op::Or) && has(arguments, 1)) return 1;
  if (term.is(Op::Ite) && arguments[0] != kUndefined) return arguments[arguments[0] == 1 ? 1 : 2];
  if (has(arguments, kUndefined)) return kUndefined;
  switch (term->op) {
    case Op::Boolean: return term->index;
    case Op::Sum: {
      Value sum = small(term->constant);
      for (std::size_t i = 0; i < arguments.size() && sum != kUndefined; ++i) {
        const Value factor = small(term->coefficients[i]);
        sum = factor == kUndefined ? kUndefined : bounded(sum + factor * arguments[i]);
      }
      return sum;
    }
    case Op::Product: return bounded(arguments[0] * arguments[1]);
    case Op::Quotient:
      return arguments[1] == 0 ? kUndefined : small(backend::Integer(arguments[0]) / arguments[1]);
    case Op::Remainder:
      return arguments[1] == 0 ? kUndefined : small(backend::Integer(arguments[0]) % arguments[1]);
    case Op::AtMostZero: return arguments[0] <= 0 ? 1 : 0;
    case Op::IsZero:
    case Op::Not: return arguments[0] == 0 ? 1 : 0;
    case Op::Equal: return arguments[0] == arguments[1] ? 1 : 0;
    case Op::And: return 1;
    case Op::Or: return 0;
    case Op::Fill: return intern(0, Values(kCells, arguments[0]), 0);
    case Op::Select:
    case Op::Store: {
      if (arguments[1] < 0 || arguments[1] >= kCells) return kUndefined;
      if (term.is(Op::Select)) return heap_[arguments[0] + 2 + arguments[1]];
      Values cells = sliced(heap_, arguments[0] + 2, arguments[0] + 2 + kCells);
      cells[arguments[1]] = arguments[2];
      return intern(0, cells, 0);
    }
    case Op::Construct: return intern(term->index, arguments, 0);
    case Op::Is: return heap_[arguments[0] + 1] == term->index ? 1 : 0;
    case Op::Apply: {
      const Symbol& head = theory_.symbol(term);
      if (head.kind == Symbol::Kind::Call) return call(head.owner, head.index, arguments);
      const bool is_field = head.kind == Symbol::Kind::Field && heap_[arguments[0] + 1] == head.owner;
      return is_field ? heap_[arguments[0] + 2 + head.index] : kUndefined;
    }
    default: return kUndefined;
  }
}

}  // namespace verify::hochc::induction
