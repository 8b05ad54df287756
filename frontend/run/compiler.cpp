// Functions, registers, labels, constants and variables.
#include "frontend/run/compiler.hpp"

#include <algorithm>
#include <numeric>

#include "backend/vectors.hpp"

namespace verify::frontend {
namespace {

constexpr Instruction kCompile{Op::Compile};

}  // namespace

Compiler::Compiler(const Program& program, bool is_traced)
    : program_(program),
      is_traced_(is_traced),
      slots_(program.binders.size()),
      is_top_(program.binders.size()) {
  // No node adds more than this, and pages that are never touched cost nothing.
  const std::size_t most = 16 + program.binders.size() + 4 * (program.exprs.size() + program.patterns.size());
  statics_ = std::make_unique_for_overwrite<Value[]>(most);
  statics_end_ = statics_.get() + most;
  unit_ = add_static(Value::of(program.builtins.unit->constructors[0]));
  for (const int truth : {0, 1})
    booleans_.at(truth) = add_static(Value::of(program.builtins.boolean->constructors[truth]));
  for (const std::vector<Group>* groups : {&program.library, &program.items}) {
    for (const Group& group : *groups) {
      for (const Binding& binding : group.bindings) {
        for (const Binder* binder : binders_of(*binding.pattern)) is_top_[binder->id] = true;
      }
    }
  }
}

Code& Compiler::new_code(int arity, const Expr* source, const Binder* name) {
  return codes_.emplace_back(Code{&kCompile, arity, kFirstArgument + arity, 1, source, name});
}

void Compiler::begin(Context& context) {
  context.outer = std::exchange(context_, &context);
  reserve(context.code->arity);
}

void Compiler::end() {
  for (const Mismatch& mismatch : context_->mismatches) {
    place(mismatch.label);
    Instruction& fail = emit(Op::Fail, mismatch.subject);
    fail.site = mismatch.site;
    fail.constructor = program_.builtins.match_failure;
  }
  Code& code = *context_->code;
  for (const int jump : context_->jumps)
    code.instructions[jump].c = context_->labels[code.instructions[jump].c] - jump;
  code.start = code.instructions.data();
  // A long function is mostly branches that one call does not take.
  code.cost = 2 + std::min(static_cast<int>(code.instructions.size()) / 4, 20);
  context_ = context_->outer;
}

Value Compiler::top_level() {
  Context context{&new_code(1, nullptr, nullptr)};
  begin(context);
  for (const std::vector<Group>* groups : {&program_.library, &program_.items}) {
    for (const Group& group : *groups) {
      const Operand top = context.top;
      compile_group(group);
      context.top = top;
    }
  }
  emit(Op::Return, unit_);
  end();
  return heap_.function(*context.code);
}

void Compiler::compile_body(const Expr& function) {
  const auto& fun = std::get<expr::Fun>(function.node);
  context_->origin = function.in_library ? nullptr : &function;
  if (is_traced_) emit(Op::Entered);
  const bool is_untupled = context_->code->arity != std::ssize(fun.parameters);
  const Patterns& parameters =
      is_untupled ? std::get<pattern::Data>(fun.parameters[0]->node).parts : fun.parameters;
  for (int i = 0; i < std::ssize(parameters); ++i)
    match_or_fail(*parameters[i], kFirstArgument + i, fun.parameters[is_untupled ? 0 : i]->site);
  compile(*fun.body, {Goal::Kind::Return});
}

void Compiler::complete(Code& code) {
  Context context{&code};
  context_ = nullptr;
  begin(context);
  if (code.source != nullptr) {
    compile_body(*code.source);
  } else {
    Operands arguments(code.arity);
    std::iota(arguments.begin(), arguments.end(), kFirstArgument);
    compile_primitive(*code.name, 0, arguments, {Goal::Kind::Return});
  }
  end();
}

Code& Compiler::answering(int arity) {
  Code*& code = answering_[arity];
  if (code != nullptr) return *code;
  Context context{code = &new_code(arity, nullptr, nullptr)};
  begin(context);
  const Operand answer = reserve();
  emit(Op::Answer, answer, 0, 0, arity);
  emit(Op::Return, answer);
  end();
  return *code;
}

Instruction& Compiler::emit(Op op, Operand a, Operand b, Operand c, std::int32_t d) {
  context_->code->origins.push_back(context_->origin);
  return context_->code->instructions.emplace_back(Instruction{op, 0, a, b, c, d, context_->site});
}

Instruction& Compiler::emit_jump(Op op, LabelId target, Operand a, Operand b) {
  context_->jumps.push_back(static_cast<int>(context_->code->instructions.size()));
  // The low bit says whether the place is the library's.
  const bool in_library = context_->origin == nullptr || !inlining_.empty();
  return emit(op, a, b, target, 2 * ++places_ + (in_library ? 1 : 0));
}

Compiler::LabelId Compiler::new_label() {
  context_->labels.push_back(0);
  return static_cast<LabelId>(context_->labels.size()) - 1;
}

void Compiler::place(LabelId label) {
  context_->labels[label] = static_cast<int>(context_->code->instructions.size());
}

Operand Compiler::reserve(int count) {
  context_->top += count;
  context_->code->registers = std::max(context_->code->registers, context_->top);
  return context_->top - count;
}

Operand Compiler::destination(Goal goal) { return goal.kind == Goal::Kind::Into ? goal.target : reserve(); }

void Compiler::finish(Operand value, Goal goal) {
  switch (goal.kind) {
    case Goal::Kind::Into:
      if (value != goal.target) emit(Op::Move, goal.target, value);
      return;
    case Goal::Kind::Return: emit(Op::Return, value); return;
    case Goal::Kind::Ignore: return;
    case Goal::Kind::Branch:
      if (value == booleans_.at(goal.sense ? 1 : 0)) {
        emit_jump(Op::Jump, goal.target);
      } else if (!has(booleans_, value)) {
        emit_jump(Op::JumpIf, goal.target, value).mode = goal.sense ? 1 : 0;
      }
  }
}

void Compiler::give_up(Outcome::Cause cause, SiteId site) {
  Instruction& instruction = emit(Op::GiveUp);
  instruction.mode = static_cast<std::uint8_t>(cause);
  instruction.site = site_or_inlined(site);
}

Operand Compiler::add_static(Value value) {
  if (statics_end_ - static_count_ == statics_.get()) throw std::logic_error("too many constants");
  statics_end_[-++static_count_] = value;
  return -static_count_;
}

Operand Compiler::integer(std::int64_t number) {
  const auto [found, is_new] = integers_.try_emplace(number);
  return is_new ? found->second = add_static(Value::integer(number)) : found->second;
}

Operand Compiler::literal(std::string_view text) {
  const Value value = heap_.string(text);
  value.block->mark = 1;
  return add_static(value);
}

Operand Compiler::constant(const Constant& constant) {
  if (constant.kind == Constant::Kind::Integer) return integer(constant.number);
  if (const std::optional<Operand> known = constants_[&constant]) return *known;
  const auto number = [&](Value::Kind kind) { return add_static(Value::of(kind, constant.number)); };
  Operand made = 0;
  switch (constant.kind) {
    case Constant::Kind::Int32:
      made =
          add_static(Value::of(Value::Kind::Int32, std::int64_t{static_cast<std::int32_t>(constant.number)}));
      break;
    case Constant::Kind::Int64: made = number(Value::Kind::Int64); break;
    case Constant::Kind::Nativeint: made = number(Value::Kind::Nativeint); break;
    case Constant::Kind::Float: made = add_static(Value::of(constant.real)); break;
    case Constant::Kind::String: made = literal(constant.text); break;
    default: made = number(Value::Kind::Character);
  }
  constants_[&constant] = made;
  return made;
}

/// As in OCaml, immutable data of constants is built once, which `==` can tell.
std::optional<Operand> Compiler::constant(const Expr& expr) {
  if (const auto* plain = expr.as<Constant>()) return constant(*plain);
  const auto* data = expr.as<expr::Data>();
  if (data == nullptr || data->original != nullptr) return std::nullopt;
  const Constructor* constructor = data->constructor;
  if (constructor != nullptr) {
    if (constructor->kind == Constructor::Kind::Extension || constructor->has_mutable_field())
      return std::nullopt;
    if (constructor->owner == program_.builtins.boolean) return booleans_.at(constructor->index);
    if (constructor->owner == program_.builtins.unit) return unit_;
  }
  if (const auto [found, is_new] = constants_.try_emplace(data); !is_new) return found->second;
  std::vector<Value> fields;
  for (const Expr* part : data->parts) {
    const std::optional<Operand> field = constant(*part);
    if (!field) return std::nullopt;
    fields.push_back(statics_end_[*field]);
  }
  return constants_[data] =
             add_static(constructor == nullptr ? heap_.make(Value::Kind::Tuple, nullptr, fields)
                        : fields.empty()       ? Value::of(*constructor)
                                               : heap_.make(Value::Kind::Constructed, constructor, fields));
}

bool Compiler::is_static_function(const Binder& binder) const {
  return is_top_[binder.id] && !binder.is_forward && binder.value != nullptr &&
         binder.value->as<expr::Fun>() != nullptr;
}

Operand Compiler::slot(const Binder& binder) {
  if (slots_[binder.id] != 0) return slots_[binder.id];
  Value value = Value::blank();
  if (binder.primitive != Primitive::None) {
    value = heap_.function(new_code(std::max(binder.arity, 1), nullptr, &binder));
  } else if (is_static_function(binder)) {
    const auto& fun = std::get<expr::Fun>(binder.value->node);
    value = heap_.function(new_code(static_cast<int>(fun.parameters.size()), binder.value, &binder));
  }
  return slots_[binder.id] = add_static(value);
}

Value Compiler::global(const Binder& binder) {
  const Value value = statics_end_[slot(binder)];
  return binder.is_forward && value.has_fields() ? value.block->fields()[0] : value;
}

Operand Compiler::lookup(const Binder& binder) {
  if (binder.primitive != Primitive::None || is_global(binder)) return slot(binder);
  for (const Context* owner = context_; owner != nullptr; owner = owner->outer) {
    const auto found = owner->variables.find(&binder);
    if (found == owner->variables.end()) continue;
    if (owner == context_ || found->second < 0) return found->second;
    std::vector<const Binder*>& captured = context_->captured;
    add_once(captured, &binder);
    const Operand copy = reserve();
    emit(Op::Captured, copy, static_cast<Operand>(std::ranges::find(captured, &binder) - captured.begin()));
    return copy;
  }
  give_up(Outcome::Cause::Unmodelled);
  return unit_;
}

Operand Compiler::identity(const Constructor& exception) {
  const Binder& binder = *exception.extension;
  if (!binder.in_library || !binder.is_global || is_top_[binder.id]) return lookup(binder);
  // A predefined exception needs no definition to have run.
  Value& value = statics_end_[slot(binder)];
  if (value.kind == Value::Kind::Blank) value = heap_.identity(exception, 0);
  return slot(binder);
}

Value Compiler::identity_of(const Constructor& exception) { return statics_end_[identity(exception)]; }

void Compiler::bind(const Binder& binder, Operand value) {
  if (is_global(binder)) {
    emit(Op::SetGlobal, slot(binder), value);
  } else {
    context_->variables[&binder] = value;
  }
}

}  // namespace verify::frontend
