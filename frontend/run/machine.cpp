// Limits, calls that do not fit their function, exceptions, and the instructions that are seldom run.
#include "frontend/run/machine.hpp"

#include <algorithm>

namespace verify::frontend {
namespace {

using Cause = Outcome::Cause;
using Kind = Value::Kind;

constexpr std::ptrdiff_t kFirstStackSize = 1 << 12;
/// In registers. The stack of `ocaml` 4.13 has 2^20 words, and its frames are at most a third larger than
/// ours.
constexpr std::ptrdiff_t kSafeDepth = 600'000;
constexpr std::size_t kFuelAtOnce = 1 << 12;

/// Where a call resumes. The instruction before says which register gets the result.
constexpr std::array kHalting{Instruction{Op::Call}, Instruction{Op::Halt}};
constexpr std::array kApplyingRest{Instruction{Op::Call, 0, kFirstArgument}, Instruction{Op::ApplyRest}};

Value resuming(const Instruction* instruction, std::ptrdiff_t distance) {
  return {Kind::Blank, static_cast<std::int32_t>(distance), {.resume = instruction}};
}

bool fits(char letter, Value value) {
  switch (letter) {
    case 'i': return value.is_scalar();
    case 'f': return value.kind == Kind::Float;
    case 'w': return value.is_fixed();
    case 't': return value.is_text();
    default: return true;
  }
}

}  // namespace

Machine::Machine(const Program& program, Outside& outside, const Tape& tape, Tracer* tracer)
    : program(program),
      outside(outside),
      compiler(program, tracer != nullptr),
      reached(program.sites.size()),
      tape_(tape),
      tracer_(tracer) {}

void Machine::start(const RunOptions& options) {
  heap.clear();
  handlers_.clear();
  status = Status::Running;
  cause = Cause::None;
  was_deep = false;
  feedback_ = options.feedback;
  most_fuel_ = options.fuel;
  most_memory_ = options.memory;
  fuel_given_ = fuel_ = 0;
  if (stack_size_ == 0 || stack_size_ > kSafeDepth) {
    stack_size_ = kFirstStackSize;
    stack_ = std::make_unique_for_overwrite<Value[]>(stack_size_);
  }
  frame_ = stack_.get();
  stack_limit_ = frame_ + stack_size_;
  frame_[kSelf] = Value::blank();
  now_ = kHalting.data();
}

bool Machine::refuel() {
  if (steps() > most_fuel_) give_up(Cause::Fuel);
  if (heap.bytes_used() + handlers_.size() * sizeof(Handler) > most_memory_) give_up(Cause::Memory);
  if (!is_running()) return false;
  const std::size_t spent = steps();
  fuel_ = static_cast<std::int64_t>(std::min(kFuelAtOnce, most_fuel_ - spent));
  fuel_given_ = spent + fuel_;
  return true;
}

bool Machine::has_room_for(std::int64_t count, std::size_t each) {
  if (count < 0) give_up(Cause::WrongKind);
  if (static_cast<std::size_t>(count) > (most_memory_ - std::min(most_memory_, heap.bytes_used())) / each)
    give_up(Cause::Memory);
  return is_running() && spend(count * each / 32);
}

Value Machine::give_up(Cause why) {
  if (!is_running()) return Value::blank();
  status = Status::GaveUp;
  cause = why;
  site_given_up = site();
  span_given_up = program.sites[site_given_up].span;
  if (frame_[kSelf].kind != Kind::Function || frame_[kSelf].block->code == nullptr) return Value::blank();
  const Code& code = *frame_[kSelf].block->code;
  if (std::less_equal()(code.start, now_) && std::less()(now_, code.start + code.origins.size())) {
    if (const Expr* origin = code.origins[now_ - code.start]) span_given_up = origin->span;
  }
  return Value::blank();
}

Value Machine::exit() {
  status = Status::Exited;
  return Value::blank();
}

Value Machine::raise(Value raised, SiteId site, bool is_again) {
  if (raised.kind != Kind::Exception) return give_up(Cause::WrongKind);
  status = Status::Raised;
  exception = raised;
  exception.tag = site;
  if (tracer_ != nullptr && !is_again) tracer_->raised(exception);
  return Value::blank();
}

void Machine::make_room(std::ptrdiff_t registers) {
  const std::ptrdiff_t needed = depth() + registers;
  was_deep = was_deep || needed > kSafeDepth;
  if (needed > stack_size_) {
    if (needed * sizeof(Value) > most_memory_ / 3) {
      give_up(Cause::Memory);
      return;
    }
    auto larger = std::make_unique_for_overwrite<Value[]>(2 * needed);
    std::copy_n(stack_.get(), stack_size_, larger.get());
    frame_ = larger.get() + depth();
    stack_ = std::move(larger);
    stack_size_ = 2 * needed;
  }
  stack_limit_ = stack_.get() + (was_deep ? stack_size_ : std::min(stack_size_, kSafeDepth));
}

Value Machine::call(Value function, std::span<const Value> arguments) {
  // A small frame of its own takes the result, above any frame that is waiting for an answer.
  const std::ptrdiff_t outer = depth();
  const Instruction* waiting = now_;
  const std::ptrdiff_t above =
      frame_[kSelf].kind == Kind::Function ? frame_[kSelf].block->code->registers : 0;
  make_room(above + 2 * kFirstArgument + std::ssize(arguments));
  if (!is_running()) return Value::blank();
  frame_ += above;
  frame_[kSelf] = Value::blank();
  frame_ += kFirstArgument;
  frame_[0] = resuming(&kHalting[1], kFirstArgument);
  frame_[kSelf] = function;
  std::ranges::copy(arguments, frame_ + kFirstArgument);
  apply(static_cast<int>(arguments.size()));
  if (is_running()) feedback_ != nullptr ? execute<true>() : execute<false>();
  frame_ = stack_.get() + outer;
  now_ = waiting;
  return frame_[above];
}

void Machine::leave(Value result) {
  if (tracer_ != nullptr) tracer_->leave(depth(), result);
  now_ = frame_[0].resume;
  frame_ -= frame_[0].tag;
  frame_[now_[-1].a] = result;
}

/// Starts the function of a frame that has `count` arguments.
void Machine::apply(int count) {
  while (spend(2)) {
    const Value function = frame_[kSelf];
    if (function.kind != Kind::Function || function.block->code == nullptr) {
      give_up(Cause::WrongKind);
      return;
    }
    const Code& code = *function.block->code;
    const int given = code.arity == kPartial ? static_cast<int>(function.block->size) - 1 : 0;
    make_room(std::max(code.registers, 2 * (kFirstArgument + count) + given + 1));
    if (!is_running()) return;
    Value* arguments = frame_ + kFirstArgument;
    if (code.arity == kPartial) {
      std::copy_backward(arguments, arguments + count, arguments + count + given);
      std::ranges::copy(function.block->values(), frame_ + kSelf);
      count += given;
    } else if (count < code.arity) {
      return leave(heap.function(partial_, {frame_ + kSelf, static_cast<std::size_t>(count) + 1}));
    } else if (count == code.arity) {
      now_ = code.start;
      return;
    } else {
      // This frame keeps the arguments that are left over, and one above it makes the first call.
      Value* inner = arguments + count;
      inner[0] = resuming(&kApplyingRest[1], inner - frame_);
      std::copy_n(frame_ + kSelf, code.arity + 1, inner + kSelf);
      frame_[kSelf] = Value::integer(count - code.arity);
      std::copy(arguments + code.arity, arguments + count, arguments + 1);
      frame_ = inner;
      count = code.arity;
    }
  }
}

void Machine::apply_rest() {
  const auto count = static_cast<int>(frame_[kSelf].number);
  std::copy_n(frame_ + kFirstArgument, count + 1, frame_ + kSelf);
  apply(count);
}

/// Returns whether a handler takes the exception.
bool Machine::unwind(std::size_t outer_handlers) {
  if (status != Status::Raised || handlers_.size() == outer_handlers) {
    handlers_.resize(outer_handlers);
    return false;
  }
  const Handler handler = handlers_.back();
  handlers_.pop_back();
  if (tracer_ != nullptr) tracer_->unwind(handler.frame);
  frame_ = stack_.get() + handler.frame;
  frame_[handler.instruction->a] = exception;
  now_ = handler.instruction + handler.instruction->c;
  status = Status::Running;
  return true;
}

void Machine::fail(const Constructor& constructor, Value explanation) {
  const Span span = program.sites[site()].span;
  const std::string& path = program.files[span.file].source->path();
  const std::array place{heap.string(path), Value::integer(span.line), Value::integer(span.column)};
  const std::array whole{heap.make(Kind::Tuple, nullptr, place)};
  const Value failure =
      heap.exception(compiler.identity_of(constructor),
                     constructor.fields.size() == 1 ? std::span<const Value>(whole) : place);
  failure.block->mark = site();
  raise(failure, site());
  if (tracer_ != nullptr) tracer_->explain(explanation, &constructor != program.builtins.match_failure);
}

void Machine::patch(Value reserved, Value built) {
  const std::size_t extra = built.kind == Kind::Exception ? 1 : 0;
  if (built.kind != reserved.kind || built.block->size + extra > reserved.block->size) {
    give_up(Cause::Unmodelled);
    return;
  }
  *reserved.block = *built.block;
  std::copy_n(built.block->fields(), built.block->size + extra, reserved.block->fields());
}

void Machine::run_native() {
  const Native& native = *now_->native;
  const Value* arguments = frame_ + now_->c;
  for (std::size_t i = 0; i < native.kinds.size(); ++i) {
    if (!fits(native.kinds[i], arguments[i])) give_up(Cause::WrongKind);
  }
  if (!is_running()) return;
  frame_[now_->a] = native.run(*this, arguments);
}

void Machine::run_rare() {
  const Instruction& now = *now_;
  const auto window = [&] { return std::span<const Value>(frame_ + now.c, now.d); };
  switch (now.op) {
    case Op::Native: run_native(); break;
    case Op::SetGlobal: at(now.a) = at(now.b); break;
    case Op::Exception:
      frame_[now.a] =
          at(now.b).kind == Kind::Exception ? heap.exception(at(now.b), window()) : give_up(Cause::WrongKind);
      break;
    case Op::Identity:
      frame_[now.a] = heap.identity(*now.constructor, static_cast<std::int32_t>(++identities_ % INT32_MAX));
      break;
    case Op::Reserve: {
      const auto kind = static_cast<Kind>(now.mode);
      frame_[now.a] = Value::of(kind, heap.block(nullptr, now.d), kind == Kind::Function ? site() : now.b);
      std::ranges::fill(frame_[now.a].block->values(), Value::blank());
      break;
    }
    case Op::Patch: patch(at(now.a), at(now.b)); break;
    case Op::Filled:
      if (at(now.a).kind == Kind::Blank) give_up(Cause::Unmodelled);
      break;
    case Op::Raise: raise(at(now.a), now.mode != 0 ? at(now.a).tag : site(), now.mode != 0); break;
    case Op::Fail: fail(*now.constructor, at(now.a)); break;
    case Op::GiveUp: give_up(static_cast<Cause>(now.mode)); break;
    case Op::Answer: {
      const Value answer =
          outside.answer(frame_[kSelf], {frame_ + kFirstArgument, frame_ + kFirstArgument + now.d});
      frame_[now.a] = answer;
      break;
    }
    case Op::Calling: tracer_->calling(now.expr); break;
    case Op::Entered: tracer_->enter(*frame_[kSelf].block->code, frame_ + kFirstArgument, depth()); break;
    case Op::Compile: {
      Code& code = *frame_[kSelf].block->code;
      compiler.complete(code);
      make_room(code.registers);
      now_ = code.start;
      return;
    }
    case Op::ApplyRest: return apply_rest();
    default: throw std::logic_error("an instruction has no meaning");
  }
  ++now_;
}

}  // namespace verify::frontend
