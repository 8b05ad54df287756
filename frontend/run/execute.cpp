// The machine's inner loop. It keeps its state in locals, and hands it over for whatever is not common.
#include <algorithm>

#include "frontend/run/feedback.hpp"
#include "frontend/run/machine.hpp"

namespace verify::frontend {
namespace {

using Cause = Outcome::Cause;
using Kind = Value::Kind;

/// Real OCaml would wrap around, and the clauses would not.
bool overflows(std::int64_t number) {
  return (static_cast<std::uint64_t>(number) + kLargestInteger + 1) >> 63 != 0;
}

bool are_scalar(const Value& a, const Value& b) {
  return (static_cast<std::uint32_t>(a.kind) | static_cast<std::uint32_t>(b.kind)) <= 1;
}

bool is_within(const Value& index, const Block* block) {
  return index.is_scalar() && static_cast<std::uint64_t>(index.number) < block->size;
}

Machine::Comparing comparing_for(std::uint8_t orders) {
  return orders == kEqual || orders == (kAnyOrder ^ kEqual) ? Machine::Comparing::ForEquality
                                                            : Machine::Comparing::ForOrder;
}

}  // namespace

// A case continues the loop, or leaves the switch because a value is of the wrong kind.
template <bool kIsObserved>
void Machine::execute() {
  const std::size_t outer_handlers = handlers_.size();
  Value* const statics = compiler.statics();
  const Instruction* next = now_;
  Value* frame = frame_;
  const auto at = [&](Operand operand) -> Value& { return (operand < 0 ? statics : frame)[operand]; };
  const auto site_of = [&](const Instruction& now) { return now.site != 0 ? now.site : frame[kSelf].tag; };
  const auto observe = [&](const Instruction& now, std::int64_t left, std::int64_t right)
      __attribute__((always_inline)) {
    if constexpr (kIsObserved)
      feedback_->observe(now.d, (now.d & 1) != 0 ? site_of(now) : 0, {left, left - right, tape_.size()});
  };
  const auto hand_over = [&](const Instruction* now) {
    now_ = now;
    frame_ = frame;
  };
  // Returns whether to go on.
  const auto take_back = [&] {
    if (!is_running() && !unwind(outer_handlers)) return false;
    next = now_;
    frame = frame_;
    return true;
  };

  while (true) {
    const Instruction& now = *next++;
    Cause problem = Cause::WrongKind;
    const auto integers = [&](auto operation) {
      const Value& b = at(now.b);
      const Value& c = at(now.c);
      if (!are_scalar(b, c)) return false;
      std::int64_t result = 0;
      problem = Cause::Overflow;
      if (!operation(b.number, c.number, result) || overflows(result)) {
        if (now.mode != kWraps) return false;
        result = static_cast<std::int64_t>(static_cast<std::uint64_t>(result) << 1) >> 1;
      }
      frame[now.a] = Value::integer(result);
      return true;
    };
    const auto total = [&](auto operation) {
      return integers([&](std::int64_t b, std::int64_t c, std::int64_t& result) {
        result = operation(b, c);
        return true;
      });
    };
    const auto floats = [&](auto operation) {
      const Value& b = at(now.b);
      const Value& c = at(now.c);
      if (b.kind != Kind::Float || c.kind != Kind::Float) return false;
      frame[now.a] = Value::of(operation(b.real, c.real));
      return true;
    };
    const auto build = [&](Kind kind, std::int32_t tag) {
      Block* block = heap.block(now.constructor, now.d);
      for (int i = 0; i < now.d; ++i) block->fields()[i] = frame[now.c + i];
      frame[now.a] = Value::of(kind, block, tag);
      return block;
    };
    const auto go_round = [&] {
      next = &now + now.c;
      if ((fuel_ -= 1 + std::min(-now.c / 4, 20)) >= 0) return true;
      hand_over(&now);
      return refuel() || take_back();
    };

    switch (now.op) {
      case Op::Move: frame[now.a] = at(now.b); continue;
      case Op::Captured: frame[now.a] = frame[kSelf].block->fields()[now.b]; continue;
      case Op::WithSite:
        frame[now.a] = at(now.b);
        if (frame[now.a].kind == Kind::Function) frame[now.a].tag = site_of(now);
        continue;
      case Op::Add:
        if (total(std::plus())) continue;
        break;
      case Op::Subtract:
        if (total(std::minus())) continue;
        break;
      case Op::Multiply:
        if (integers([](auto b, auto c, auto& result) { return !__builtin_mul_overflow(b, c, &result); }))
          continue;
        break;
      case Op::Divide:
        if (at(now.c).number != 0 && total(std::divides())) continue;
        break;
      case Op::Modulo:
        if (at(now.c).number != 0 && total(std::modulus())) continue;
        break;
      case Op::BitAnd:
        if (total(std::bit_and())) continue;
        break;
      case Op::BitOr:
        if (total(std::bit_or())) continue;
        break;
      case Op::BitXor:
        if (total(std::bit_xor())) continue;
        break;
      case Op::FloatAdd:
        if (floats(std::plus())) continue;
        break;
      case Op::FloatSubtract:
        if (floats(std::minus())) continue;
        break;
      case Op::FloatMultiply:
        if (floats(std::multiplies())) continue;
        break;
      case Op::FloatDivide:
        if (floats(std::divides())) continue;
        break;
      case Op::Length:
        if (at(now.b).kind != Kind::Array && !at(now.b).is_text()) break;
        frame[now.a] = Value::integer(at(now.b).block->size);
        continue;
      case Op::ArrayGet:
        if (at(now.b).kind != Kind::Array || !is_within(at(now.c), at(now.b).block)) break;
        frame[now.a] = at(now.b).block->fields()[at(now.c).number];
        continue;
      case Op::ArraySet:
        if (at(now.a).kind != Kind::Array || !is_within(at(now.b), at(now.a).block)) break;
        at(now.a).block->fields()[at(now.b).number] = at(now.c);
        continue;
      case Op::TextGet:
        if (!at(now.b).is_text() || !is_within(at(now.c), at(now.b).block)) break;
        frame[now.a] = Value::of(Kind::Character,
                                 static_cast<unsigned char>(at(now.b).block->bytes()[at(now.c).number]));
        continue;
      case Op::TextSet:
        // All runs share a literal.
        if (!at(now.a).is_text() || !is_within(at(now.b), at(now.a).block) || at(now.a).block->mark != 0)
          break;
        at(now.a).block->bytes()[at(now.b).number] = static_cast<char>(at(now.c).number);
        continue;
      case Op::Retag:
        if (!at(now.b).is_scalar()) break;
        frame[now.a] = Value::of(static_cast<Kind>(now.mode), at(now.b).number);
        continue;
      case Op::Field:
        if (!at(now.b).has_fields() || static_cast<std::uint32_t>(now.c) >= at(now.b).block->size) break;
        frame[now.a] = at(now.b).block->fields()[now.c];
        continue;
      case Op::SetField:
        if (!at(now.a).has_fields() || static_cast<std::uint32_t>(now.c) >= at(now.a).block->size) break;
        at(now.a).block->fields()[now.c] = at(now.b);
        continue;
      case Op::Pair: {
        Block* block = heap.block(now.constructor, 2);
        block->fields()[0] = at(now.b);
        block->fields()[1] = at(now.c);
        frame[now.a] = Value::of(static_cast<Kind>(now.mode), block, now.d);
        continue;
      }
      case Op::Make: build(static_cast<Kind>(now.mode), now.b); continue;
      case Op::Closure: build(Kind::Function, site_of(now))->code = now.code; continue;

      case Op::Jump: next = &now + now.c; continue;
      case Op::JumpIf:
        if (at(now.a).kind != Kind::Constant) break;
        observe(now, 0, at(now.a).tag);
        if (at(now.a).tag == now.mode) next = &now + now.c;
        continue;
      case Op::Compare: {
        const Value& a = at(now.a);
        const Value& b = at(now.b);
        int order = 0;
        if (are_scalar(a, b)) [[likely]] {
          observe(now, a.number, b.number);
          order = a.number < b.number ? kLess : a.number == b.number ? kEqual : kGreater;
        } else {
          hand_over(&now);
          order = compare(a, b, comparing_for(now.mode), now.d);
          if (!is_running()) {
            if (take_back()) continue;
            return;
          }
        }
        if ((order & now.mode) != 0) next = &now + now.c;
        continue;
      }
      case Op::UnlessTag:
        if (!at(now.a).is_variant()) break;
        observe(now, 0, at(now.a).tag != now.b ? 1 : 0);
        if (at(now.a).tag != now.b) next = &now + now.c;
        continue;
      case Op::UnlessException: {
        if (at(now.a).kind != Kind::Exception) break;
        const bool differs = at(now.a).block->identity() != at(now.b).block;
        observe(now, 0, differs ? 1 : 0);
        if (differs) next = &now + now.c;
        continue;
      }
      case Op::IfWithin:
        if (!kIsObserved && (at(now.b).kind == Kind::Array || at(now.b).is_text()) &&
            is_within(at(now.a), at(now.b).block))
          next = &now + now.c;
        continue;
      case Op::Next:
        if (!are_scalar(frame[now.a], at(now.b))) break;
        observe(now, frame[now.a].number, at(now.b).number);
        if (frame[now.a].number == at(now.b).number) continue;
        frame[now.a] = Value::integer(frame[now.a].number + (now.mode != 0 ? -1 : 1));
        [[fallthrough]];
      case Op::Loop:
        if (go_round()) continue;
        return;

      case Op::Call:
      case Op::TailCall: {
        const Value& function = at(now.b);
        if (function.kind != Kind::Function) break;
        const Value callee =
            Value::of(Kind::Function, function.block, now.mode != 0 ? site_of(now) : function.tag);
        if (now.op == Op::Call) {
          frame += now.c;
          frame[0] = {Kind::Blank, now.c, {.resume = next}};
        } else {
          for (int i = kFirstArgument; i < kFirstArgument + now.d; ++i) frame[i] = frame[now.c + i];
        }
        frame[kSelf] = callee;
        const Code* code = callee.block->code;
        if (code != nullptr && code->arity == now.d && code->registers <= stack_limit_ - frame &&
            (fuel_ -= code->cost) >= 0) [[likely]] {
          next = code->start;
          continue;
        }
        hand_over(&now);
        apply(now.d);
        if (take_back()) continue;
        return;
      }
      case Op::Return: {
        const Value& result = at(now.a);
        if (tracer_ != nullptr) [[unlikely]]
          tracer_->leave(frame - stack_.get(), result);
        next = frame[0].resume;
        frame -= frame[0].tag;
        frame[next[-1].a] = result;
        continue;
      }
      case Op::Try: handlers_.push_back({frame - stack_.get(), &now}); continue;
      case Op::EndTry: handlers_.pop_back(); continue;
      case Op::Reach: reached[now.site] = true; continue;
      case Op::Halt: return;
      default:
        hand_over(&now);
        run_rare();
        if (take_back()) continue;
        return;
    }
    hand_over(&now);
    give_up(problem);
    take_back();
    return;
  }
}

template void Machine::execute<false>();
template void Machine::execute<true>();

}  // namespace verify::frontend
