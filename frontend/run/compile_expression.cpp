// Expressions, in the order of the OCaml toplevel.
#include "backend/vectors.hpp"
#include "frontend/run/compiler.hpp"

namespace verify::frontend {
namespace {

using Kind = Value::Kind;

/// Room for the library's record of a lazy value.
constexpr int kLazyFields = 4;

std::uint8_t mode_of(Kind kind) { return static_cast<std::uint8_t>(kind); }

const Binder* sole_variable(const Pattern& pattern) {
  const auto* bind = std::get_if<pattern::Bind>(&pattern.node);
  return bind != nullptr && bind->inner == nullptr ? bind->binder : nullptr;
}

/// The part of a recursive value that builds it.
const Expr& builder_of(const Expr& value, int patience = 100) {
  if (const auto* let = value.as<expr::Let>()) return builder_of(*let->body, patience);
  if (const auto* sequence = value.as<expr::Sequence>()) return builder_of(*sequence->parts.back(), patience);
  const auto* variable = value.as<expr::Variable>();
  return variable != nullptr && variable->binder->value != nullptr && patience > 0
             ? builder_of(*variable->binder->value, patience - 1)
             : value;
}

}  // namespace

void Compiler::compile(const Expr& expr, Goal goal) {
  if (const std::optional<Operand> known = constant(expr)) return finish(*known, goal);
  const Operand top = context_->top;
  const Expr* origin = context_->origin;
  if (!expr.in_library) context_->origin = &expr;
  const auto produce = [&](Op op, Operand b, Operand c, std::int32_t d, std::uint8_t mode = 0,
                           const Constructor* constructor = nullptr) {
    const Operand result = destination(goal);
    Instruction& instruction = emit(op, result, b, c, d);
    instruction.mode = mode;
    instruction.constructor = constructor;
    finish(result, goal);
  };
  std::visit(
      Overloaded{
          [&](const Constant& plain) { finish(constant(plain), goal); },
          [&](const expr::Variable& name) { finish(variable(name), goal); },
          [&](const expr::Let& let) {
            for (const Group& group : let.groups) compile_group(group);
            compile(*let.body, goal);
          },
          [&](const expr::Fun&) { compile_closure(expr, nullptr, goal); },
          [&](const expr::Apply& apply) { compile_apply(*apply.function, apply.arguments, goal); },
          [&](const expr::Match& match) { compile_match(match, goal); },
          [&](const expr::Data& data) { compile_data(data, goal); },
          [&](const expr::Field& field) { produce(Op::Field, operand(*field.record), field.index, 0); },
          [&](const expr::SetField& set) {
            const Operand value = operand(*set.value);
            emit(Op::SetField, operand(*set.field.record), value, set.field.index);
            finish(unit_, goal);
          },
          [&](const expr::Array& array) {
            produce(Op::Make, 0, window(array.parts), static_cast<int>(array.parts.size()),
                    mode_of(Kind::Array));
          },
          [&](const expr::If& branch) { compile_if(*branch.condition, branch.then, branch.otherwise, goal); },
          [&](const expr::Sequence& sequence) {
            for (std::size_t i = 0; i < sequence.parts.size(); ++i)
              compile(*sequence.parts[i], i + 1 == sequence.parts.size() ? goal : Goal{Goal::Kind::Ignore});
          },
          [&](const expr::While& loop) {
            const LabelId again = new_label();
            const LabelId done = new_label();
            place(again);
            compile(*loop.condition, jump_if(false, done));
            compile(*loop.body, {Goal::Kind::Ignore});
            emit_jump(Op::Loop, again);
            place(done);
            finish(unit_, goal);
          },
          [&](const expr::For& loop) {
            compile_for(loop);
            finish(unit_, goal);
          },
          [&](const expr::Assert& assertion) {
            compile_assert(assertion);
            finish(unit_, goal);
          },
          [&](const expr::Delay& delay) { compile(*delay.application, goal); },
          [&](const expr::NewExtension& made) { produce(Op::Identity, 0, 0, 0, 0, made.constructor); },
          [&](const expr::Forward&) { produce(Op::Reserve, 0, 0, 1, mode_of(Kind::Tuple)); },
          [&](const expr::Fulfil& fulfil) {
            const Operand value = operand(*fulfil.value);
            emit(Op::SetField, lookup(*fulfil.forward), value, 0);
            finish(unit_, goal);
          },
          [&](const expr::Unmodelled& skipped) { give_up(Outcome::Cause::Unmodelled, skipped.site); },
      },
      expr.node);
  context_->top = top;
  context_->origin = origin;
}

Operand Compiler::operand(const Expr& expr) {
  if (const std::optional<Operand> known = constant(expr)) return *known;
  if (const auto* name = expr.as<expr::Variable>()) return variable(*name);
  const Operand result = reserve();
  compile(expr, into(result));
  return result;
}

Operand Compiler::variable(const expr::Variable& variable) {
  const Binder& binder = *variable.binder;
  if (binder.in_library && binder.value != nullptr && !binder.is_forward) {
    if (const auto* plain = binder.value->as<Constant>()) return constant(*plain);
  }
  Operand value = lookup(binder);
  if (binder.is_forward) {
    const Operand cell = std::exchange(value, reserve());
    emit(Op::Field, value, cell, 0);
    emit(Op::Filled, value);
  }
  if (!binder.takes_site && binder.primitive == Primitive::None) return value;
  const Operand sited = reserve();
  emit(Op::WithSite, sited, value).site = site_or_inlined(variable.site);
  return sited;
}

Compiler::Operands Compiler::operands(const Exprs& parts, bool left_to_right) {
  Operands values(parts.size());
  for (std::size_t done = 0; done < parts.size(); ++done) {
    const std::size_t i = left_to_right ? done : parts.size() - 1 - done;
    values[i] = operand(*parts[i]);
  }
  return values;
}

Operand Compiler::window(const Exprs& parts) {
  const Operand first = reserve(static_cast<int>(parts.size()));
  for (int i = static_cast<int>(parts.size()); i-- > 0;) compile(*parts[i], into(first + i));
  return first;
}

Operand Compiler::window_of(const Operands& values) {
  const Operand first = reserve(static_cast<int>(values.size()));
  for (int i = 0; i < std::ssize(values); ++i) emit(Op::Move, first + i, values[i]);
  return first;
}

void Compiler::compile_group(const Group& group) {
  Group rest{group.is_recursive};
  for (const Binding& binding : group.bindings) {
    const Binder* binder = sole_variable(*binding.pattern);
    if (binder == nullptr || !is_static_function(*binder)) rest.bindings.push_back(binding);
  }
  if (rest.is_recursive) return compile_recursive(rest);
  for (const Binding& binding : rest.bindings) match_or_fail(*binding.pattern, operand(*binding.value));
}

/// As OCaml does it: each value gets an empty block, which is filled once the value has been built.
void Compiler::compile_recursive(const Group& group) {
  if (group.bindings.size() == 1 && group.bindings[0].value->as<expr::Fun>() != nullptr) {
    const Operand function = reserve();
    compile_closure(*group.bindings[0].value, sole_variable(*group.bindings[0].pattern), into(function));
    return match_or_fail(*group.bindings[0].pattern, function);
  }
  std::vector<std::size_t> reservations;
  for (const Binding& binding : group.bindings) {
    const Expr& builder = builder_of(*binding.value);
    reservations.push_back(context_->code->instructions.size());
    Instruction& reservation = emit(Op::Reserve, reserve(), 0, 0, kLazyFields);
    Kind kind = builder.as<expr::Fun>() != nullptr ? Kind::Function : Kind::Constructed;
    if (const auto* array = builder.as<expr::Array>()) {
      kind = Kind::Array;
      reservation.d = static_cast<int>(array->parts.size());
    } else if (const auto* data = builder.as<expr::Data>()) {
      const Constructor* constructor = data->constructor;
      if (constructor == nullptr || constructor->kind == Constructor::Kind::Extension) {
        kind = constructor == nullptr ? Kind::Tuple : Kind::Exception;
      } else {
        reservation.b = constructor->index;
      }
      reservation.d = static_cast<int>(data->parts.size()) + (kind == Kind::Exception ? 1 : 0);
    }
    reservation.mode = mode_of(kind);
    match_or_fail(*binding.pattern, reservation.a);
  }
  for (std::size_t i = 0; i < reservations.size(); ++i) {
    const Operand top = context_->top;
    const Operand value = operand(*group.bindings[i].value);
    Instruction& reservation = context_->code->instructions[reservations[i]];
    const auto closure = closure_sizes_.find(&builder_of(*group.bindings[i].value));
    if (closure != closure_sizes_.end()) reservation.d = closure->second;
    emit(Op::Patch, reservation.a, value);
    context_->top = top;
  }
}

void Compiler::compile_closure(const Expr& function, const Binder* self, Goal goal) {
  const auto& fun = std::get<expr::Fun>(function.node);
  Context inner{&new_code(static_cast<int>(fun.parameters.size()), &function, fun.name)};
  begin(inner);
  if (self != nullptr) inner.variables[self] = kSelf;
  compile_body(function);
  end();
  const Operand top = context_->top;
  const int size = closure_sizes_[&function] = static_cast<int>(inner.captured.size());
  const Operand first = window_of(mapped(inner.captured, [&](const Binder* each) { return lookup(*each); }));
  const Operand result = destination(goal);
  emit(Op::Closure, result, 0, first, size).code = inner.code;
  finish(result, goal);
  context_->top = top;
}

/// A missing branch is the constant of `&&` or `||`: false for `otherwise`, and true for `then`.
void Compiler::compile_if(const Expr& condition, const Expr* then, const Expr* otherwise, Goal goal) {
  const auto arm = [&](bool which) {
    const Expr* expr = which ? then : otherwise;
    return expr != nullptr ? compile(*expr, goal) : finish(booleans_.at(which ? 1 : 0), goal);
  };
  if (const std::optional<bool> truth = known_truth(condition)) return arm(*truth);
  const LabelId done = new_label();
  for (const bool which : {false, true}) {
    // An arm that does nothing, or only jumps, needs no code.
    const Expr* expr = which ? then : otherwise;
    const std::optional<Operand> value = expr != nullptr ? constant(*expr) : booleans_.at(which ? 1 : 0);
    if (!value || (goal.kind != Goal::Kind::Branch && goal.kind != Goal::Kind::Ignore)) continue;
    const bool jumps = goal.kind == Goal::Kind::Branch && *value == booleans_.at(goal.sense ? 1 : 0);
    compile(condition, jump_if(which, jumps ? goal.target : done));
    arm(!which);
    return place(done);
  }
  const LabelId second = new_label();
  skip_index_tests(condition, second);
  compile(condition, jump_if(false, second));
  arm(true);
  if (goal.kind != Goal::Kind::Return) emit_jump(Op::Jump, done);
  place(second);
  arm(false);
  place(done);
}

void Compiler::compile_data(const expr::Data& data, Goal goal) {
  const Constructor* constructor = data.constructor;
  const bool is_extension = constructor != nullptr && constructor->kind == Constructor::Kind::Extension;
  const int size = static_cast<int>(data.parts.size());
  if (is_extension && size == 0) return finish(identity(*constructor), goal);
  const int tag = constructor != nullptr ? constructor->index : 0;
  Instruction made;
  if (size == 2 && !is_extension && data.original == nullptr) {
    const Operands parts = operands(data.parts, data.runs_left_to_right);
    made = {Op::Pair, 0, 0, parts[0], parts[1], tag};
  } else {
    const Operand original = data.original != nullptr ? operand(*data.original) : unit_;
    const Operand first = reserve(size);
    for (int done = 0; done < size; ++done) {
      const int i = data.runs_left_to_right ? done : size - 1 - done;
      if (data.parts[i] != nullptr) {
        compile(*data.parts[i], into(first + i));
      } else {
        emit(Op::Field, first + i, original, i);
      }
    }
    made = {is_extension ? Op::Exception : Op::Make,     0,     0,
            is_extension ? identity(*constructor) : tag, first, size};
  }
  const Operand result = destination(goal);
  Instruction& instruction = emit(made.op, result, made.b, made.c, made.d);
  instruction.mode = mode_of(constructor != nullptr ? Kind::Constructed : Kind::Tuple);
  instruction.constructor = constructor;
  finish(result, goal);
}

void Compiler::compile_for(const expr::For& loop) {
  const Operand index = reserve();
  compile(*loop.first, into(index));
  const Operand last = operand(*loop.last);
  const LabelId again = new_label();
  const LabelId done = new_label();
  emit_jump(Op::Compare, done, index, last).mode = loop.is_downward ? kLess : kGreater;
  place(again);
  match_or_fail(*loop.index, index);
  compile(*loop.body, {Goal::Kind::Ignore});
  emit_jump(Op::Next, again, index, last).mode = loop.is_downward ? 1 : 0;
  place(done);
}

}  // namespace verify::frontend
