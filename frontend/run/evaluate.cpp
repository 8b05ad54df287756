// Expressions, in the order of the OCaml toplevel. Once a run has stopped, the values given are junk.
#include <algorithm>
#include <utility>

#include "frontend/run/machine.hpp"

namespace verify::frontend {

using Kind = Expr::Kind;

Value Machine::evaluate(Frame frame) {
  ++depth_;
  std::optional<Value> result;
  while (!result) result = spend(1) ? step(frame) : Value();
  --depth_;
  return *result;
}

std::optional<Value> Machine::step(Frame& frame) {
  const Expr& expr = *frame.expr;
  switch (expr.kind) {
    case Kind::Integer: return Value::integer(expr.number);
    case Kind::Character: return Value::of(Value::Kind::Character, expr.number);
    case Kind::String: return heap_.string(expr.text);
    case Kind::Name: return name(frame);
    case Kind::Fun: return closure(frame);
    case Kind::Apply: return step_apply(frame);
    case Kind::Match: return step_match(frame);
    case Kind::Assert: return check_assertion(frame);
    case Kind::While:
    case Kind::For: return loop(frame);
    case Kind::Field:
    case Kind::SetField: {
      const Value value = expr.kind == Kind::SetField ? evaluate(frame, expr.parts[1]) : Value();
      const Value record = evaluate(frame, expr.parts[0]);
      if (!is_running()) return Value();
      if (expr.kind == Kind::Field) return record.block->fields[expr.number];
      record.block->fields[expr.number] = value;
      return heap_.unit();
    }
    case Kind::If: {
      const Value condition = evaluate(frame, expr.parts[0]);
      if (is_running()) frame.expr = expr.parts[is_true(condition) ? 1 : 2].get();
      return std::nullopt;
    }
    case Kind::Let: bind_all(expr.bindings, expr.flag, frame); [[fallthrough]];
    case Kind::Sequence:
      for (std::size_t i = 0; i + 1 < expr.parts.size(); ++i) evaluate(frame, expr.parts[i]);
      frame.expr = expr.parts.back().get();
      return std::nullopt;
    default: return build(frame);
  }
}

Value Machine::name(const Frame& frame) {
  const Binder* binder = frame.expr->binder;
  if (binder->global < 0 && binder->primitive == Primitive::None) {
    const Environment* entry = frame.environment;
    while (entry->binder != binder) entry = entry->outer;
    return entry->value;
  }
  Value value = binder->global >= 0
                    ? globals_[binder->global]
                    : heap_.function({.primitive = binder, .arity = static_cast<std::size_t>(binder->arity)});
  if (binder->in_library) value.site = frame.expr->in_library ? frame.site : frame.expr->id;
  return value;
}

Value Machine::closure(const Frame& frame) {
  Value value = heap_.function(
      {.function = frame.expr, .environment = frame.environment, .arity = frame.expr->patterns.size()});
  value.site = frame.site;
  return value;
}

Value Machine::build(const Frame& frame) {
  const Expr& expr = *frame.expr;
  const bool is_update = expr.kind == Kind::Record && expr.flag;
  const Value original = is_update ? evaluate(frame, expr.parts.back()) : Value();
  const std::span<Value> fields = heap_.values(expr.parts.size() - (is_update ? 1 : 0));
  for (std::size_t done = 0; done < fields.size() && is_running(); ++done) {
    const std::size_t i = expr.kind == Kind::Tuple && expr.flag ? done : fields.size() - 1 - done;
    fields[i] = expr.parts[i] ? evaluate(frame, expr.parts[i]) : original.block->fields[i];
  }
  const Value::Kind kind = expr.kind == Kind::Tuple   ? Value::Kind::Tuple
                           : expr.kind == Kind::Array ? Value::Kind::Array
                                                      : Value::Kind::Constructed;
  return heap_.block(kind, expr.constructor, fields);
}

Value Machine::loop(const Frame& frame) {
  const Expr& expr = *frame.expr;
  if (expr.kind == Kind::While) {
    for (Value test; test = evaluate(frame, expr.parts[0]), is_running() && is_true(test);)
      evaluate(frame, expr.parts[1]);
    return heap_.unit();
  }
  const std::int64_t first = evaluate(frame, expr.parts[0]).number;
  const std::int64_t last = evaluate(frame, expr.parts[1]).number;
  for (std::int64_t i = first; is_running() && (expr.flag ? i >= last : i <= last); i += expr.flag ? -1 : 1) {
    note_comparison(&expr, frame.site, i, last);
    Frame body = frame;
    matches(expr.patterns[0], Value::integer(i), body.environment);
    evaluate(body, expr.parts[2]);
  }
  return heap_.unit();
}

std::optional<Value> Machine::step_apply(Frame& frame) {
  const Expr& expr = *frame.expr;
  const Binder* callee = expr.parts[0]->kind == Kind::Name ? expr.parts[0]->binder : nullptr;
  const std::size_t count = expr.parts.size() - 1;
  // Most steps are operators, which need no memory.
  std::array<Value, 3> few;
  const bool is_operator = callee != nullptr && callee->primitive != Primitive::None &&
                           std::cmp_equal(count, callee->arity) && count <= few.size();
  const std::span<Value> arguments = is_operator ? std::span(few).first(count) : heap_.values(count);
  for (std::size_t i = count; i > 0; --i) arguments[i - 1] = evaluate(frame, expr.parts[i]);
  if (is_operator)
    return is_running()
               ? primitive(*callee, arguments, expr.in_library ? frame.site : expr.parts[0]->id, &expr)
               : Value();
  const Value function = evaluate(frame, expr.parts[0]);
  return is_running() ? enter(frame, function, arguments, &expr) : Value();
}

Value Machine::call(Value function, Arguments arguments, const Expr* call) {
  Frame frame{};
  const std::optional<Value> result = enter(frame, function, arguments, call);
  return result ? *result : evaluate(frame);
}

std::optional<Value> Machine::enter(Frame& frame, Value function, Arguments arguments, const Expr* call) {
  const Closure& closure = *function.closure;
  if (const std::size_t missing = closure.arity - closure.given.size(); arguments.size() > missing) {
    const Value result = this->call(function, arguments.first(missing), call);
    return is_running() ? enter(frame, result, arguments.subspan(missing), call) : Value();
  }
  if (!closure.given.empty()) {
    const std::span<Value> all = heap_.values(closure.given.size() + arguments.size());
    std::ranges::copy(arguments, std::ranges::copy(closure.given, all.begin()).out);
    arguments = all;
  }
  if (arguments.size() < closure.arity) {
    Closure partial = closure;
    partial.given = arguments;
    function.closure = heap_.make(partial);
    return function;
  }
  if (closure.primitive != nullptr) return primitive(*closure.primitive, arguments, function.site, nullptr);
  if (closure.arbitrary != nullptr) {
    const Ground* result = closure.arbitrary;
    while (result->is_arrow()) result = result->parts[1];
    return draw(result);
  }
  frame = {closure.function->parts[0].get(), closure.environment, function.site};
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Pattern& pattern = closure.function->patterns[i];
    if (!matches(pattern, arguments[i], frame.environment))
      return fail(program_.builtins.match_failure, pattern.id);
  }
  if (count_call(function, call)) return traced_call(frame, function, arguments, call);
  return std::nullopt;
}

bool Machine::choose_case(Frame& frame, const std::vector<Case>& cases, Value value) {
  for (const Case& each : cases) {
    Frame body{each.body.get(), frame.environment, frame.site};
    if (!matches(each.pattern, value, body.environment)) continue;
    const Value guard = each.guard ? evaluate(body, each.guard) : heap_.boolean(true);
    if (is_running() && !is_true(guard)) continue;
    frame = body;
    return true;
  }
  return false;
}

std::optional<Value> Machine::step_match(Frame& frame) {
  const Expr& expr = *frame.expr;
  const Value value = evaluate(frame, expr.parts[0]);
  if (status_ == Status::Raised && !expr.handlers.empty()) {
    const Value exception = exception_;
    status_ = Status::Running;
    if (!choose_case(frame, expr.handlers, exception)) return raise(exception, exception.site);
  } else if (!is_running() || expr.cases.empty()) {
    return value;
  } else if (!choose_case(frame, expr.cases, value)) {
    return fail(program_.builtins.match_failure, expr.in_library ? frame.site : expr.id);
  }
  return std::nullopt;
}

void Machine::bind(const Binder* binder, Value value, const Environment*& environment) {
  if (binder->global >= 0) {
    globals_[binder->global] = value;
  } else {
    environment = heap_.make(Environment{binder, value, environment});
  }
}

bool Machine::matches(const Pattern& pattern, Value value, const Environment*& environment) {
  switch (pattern.kind) {
    case Pattern::Kind::Any: return true;
    case Pattern::Kind::Variable:
    case Pattern::Kind::Alias:
      bind(pattern.binder, value, environment);
      return pattern.parts.empty() || matches(pattern.parts[0], value, environment);
    case Pattern::Kind::Integer:
      note_comparison(&pattern, 0, value.number, pattern.number);
      return value.number == pattern.number;
    case Pattern::Kind::Character:
      note_comparison(&pattern, 0, value.number, pattern.number);
      return value.number >= std::min(pattern.number, pattern.last) &&
             value.number <= std::max(pattern.number, pattern.last);
    case Pattern::Kind::String: return compare(value, heap_.string(pattern.text)) == 0;
    case Pattern::Kind::Or:
      return matches(pattern.parts[0], value, environment) || matches(pattern.parts[1], value, environment);
    default: break;
  }
  const Block& block = *value.block;
  if (pattern.kind == Pattern::Kind::Construct)
    note_comparison(&pattern, 0, block.constructor == pattern.constructor ? 0 : 1, 0);
  if (block.constructor != pattern.constructor || block.fields.size() != pattern.parts.size()) return false;
  for (std::size_t i = 0; i < block.fields.size(); ++i) {
    if (!matches(pattern.parts[i], block.fields[i], environment)) return false;
  }
  return true;
}

void Machine::bind_all(const std::vector<Binding>& bindings, bool recursive, Frame& frame) {
  std::vector<Closure*> unfinished;
  for (const Binding& binding : bindings) {
    Value value = evaluate(frame, binding.value);
    if (!is_running()) return;
    if (recursive && binding.value->kind == Kind::Fun)
      value.closure = unfinished.emplace_back(heap_.make(*value.closure));
    if (!matches(binding.pattern, value, frame.environment))
      fail(program_.builtins.match_failure, binding.pattern.id);
  }
  for (Closure* closure : unfinished) closure->environment = frame.environment;
}

}  // namespace verify::frontend
