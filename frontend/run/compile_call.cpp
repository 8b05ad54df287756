// Calls. A primitive becomes an instruction, and a small function of the library is copied to its caller.
#include "backend/vectors.hpp"
#include "frontend/run/compiler.hpp"
#include "tuning.hpp"

namespace verify::frontend {
namespace {

std::optional<std::uint8_t> orders_of(Primitive primitive) {
  switch (primitive) {
    case Primitive::Equal: return kEqual;
    case Primitive::NotEqual: return kAnyOrder ^ kEqual;
    case Primitive::Less: return kLess;
    case Primitive::LessEqual: return kLess | kEqual;
    case Primitive::Greater: return kGreater;
    case Primitive::GreaterEqual: return kGreater | kEqual;
    default: return std::nullopt;
  }
}

/// An instruction that takes the primitive's one or two arguments as b and c.
std::optional<Op> operation_of(const Binder& callee) {
  switch (callee.primitive) {
    case Primitive::Add: return Op::Add;
    case Primitive::Subtract: return Op::Subtract;
    case Primitive::Multiply: return Op::Multiply;
    case Primitive::Divide: return Op::Divide;
    case Primitive::Modulo: return Op::Modulo;
    case Primitive::BitAnd: return Op::BitAnd;
    case Primitive::BitOr: return Op::BitOr;
    case Primitive::BitXor: return Op::BitXor;
    case Primitive::ArrayLength:
    case Primitive::BytesLength:
    case Primitive::StringLength: return Op::Length;
    case Primitive::ArrayGet: return Op::ArrayGet;
    case Primitive::BytesGet:
    case Primitive::StringGet: return Op::TextGet;
    case Primitive::CharCode:
    case Primitive::CharChr: return Op::Retag;
    case Primitive::Float:
      if (callee.detail == "add") return Op::FloatAdd;
      if (callee.detail == "sub") return Op::FloatSubtract;
      if (callee.detail == "mul") return Op::FloatMultiply;
      if (callee.detail == "div") return Op::FloatDivide;
      return std::nullopt;
    default: return std::nullopt;
  }
}

}  // namespace

/// Follows the library's aliases.
const Binder* Compiler::callee_of(const Expr& function) {
  const auto* variable = function.as<expr::Variable>();
  if (variable == nullptr || variable->binder->is_forward) return nullptr;
  const Binder* binder = variable->binder;
  const auto* alias =
      binder->takes_site && binder->value != nullptr ? binder->value->as<expr::Variable>() : nullptr;
  const bool is_followed = alias != nullptr && binder->is_global &&
                           (alias->binder->takes_site || alias->binder->primitive != Primitive::None);
  return is_followed && !binder->is_parser ? callee_of(*binder->value) : binder;
}

std::optional<bool> Compiler::known_truth(const Expr& expr) {
  if (!expr.in_library) return std::nullopt;
  if (const auto* data = expr.as<expr::Data>())
    return data->constructor != nullptr && data->constructor->index == 1;
  if (const auto* branch = expr.as<expr::If>()) {
    const std::optional<bool> truth = known_truth(*branch->condition);
    return truth ? known_truth(*(*truth ? branch->then : branch->otherwise)) : std::nullopt;
  }
  const auto* apply = expr.as<expr::Apply>();
  const Binder* callee = apply != nullptr ? callee_of(*apply->function) : nullptr;
  switch (callee != nullptr ? callee->primitive : Primitive::None) {
    case Primitive::Running: return true;
    case Primitive::Exact:
    case Primitive::Coarse: return false;
    case Primitive::Not: {
      const std::optional<bool> truth = known_truth(*apply->arguments[0]);
      return truth ? std::optional(!*truth) : std::nullopt;
    }
    default: return std::nullopt;
  }
}

/// If the condition is `i < 0 || i >= length a`, as in the library's `get` and `set`, jumps where it is
/// false.
void Compiler::skip_index_tests(const Expr& condition, LabelId target) {
  const auto* either = condition.as<expr::If>();
  if (!condition.in_library || either == nullptr || either->form != expr::If::Form::Or) return;
  const auto arguments_of = [](const Expr& expr, std::size_t count, const auto& is_wanted) {
    const auto* apply = expr.as<expr::Apply>();
    const Binder* callee = apply != nullptr ? callee_of(*apply->function) : nullptr;
    return callee != nullptr && is_wanted(*callee) && apply->arguments.size() == count ? apply->arguments
                                                                                       : Exprs();
  };
  const Exprs low = arguments_of(*either->condition, 2,
                                 [](const Binder& callee) { return callee.primitive == Primitive::Less; });
  const Exprs high = arguments_of(*either->otherwise, 2, [](const Binder& callee) {
    return callee.primitive == Primitive::GreaterEqual;
  });
  if (low.empty() || high.empty() || constant(*low[1]) != integer(0)) return;
  const Exprs measured =
      arguments_of(*high[1], 1, [](const Binder& callee) { return operation_of(callee) == Op::Length; });
  const auto* index = low[0]->as<expr::Variable>();
  const auto* again = high[0]->as<expr::Variable>();
  if (measured.empty() || measured[0]->as<expr::Variable>() == nullptr || index == nullptr ||
      again == nullptr || index->binder != again->binder)
    return;
  const Operand position = operand(*low[0]);
  emit_jump(Op::IfWithin, target, position, operand(*measured[0]));
}

void Compiler::compile_apply(const Expr& function, const Exprs& arguments, Goal goal) {
  if (const Binder* callee = callee_of(function)) {
    const SiteId site = site_or_inlined(function.as<expr::Variable>()->site);
    if (callee->primitive != Primitive::None && callee->arity == std::ssize(arguments))
      return apply_primitive(*callee, site, arguments, goal);
    if (is_worth_inlining(*callee, arguments.size())) return compile_inlined(*callee, site, arguments, goal);
    if (compile_untupled(*callee, arguments, goal)) return;
  }
  const Operand frame = reserve(kFirstArgument);
  window(arguments);
  compile_call(function, frame, static_cast<int>(arguments.size()), goal);
}

void Compiler::compile_call(const Expr& function, Operand frame, int count, Goal goal) {
  const Binder* callee = callee_of(function);
  const bool takes_site = callee != nullptr && (callee->takes_site || callee->primitive != Primitive::None);
  const Operand value = takes_site ? lookup(*callee) : operand(function);
  if (is_traced_) emit(Op::Calling).expr = inlining_.empty() ? context_->origin : nullptr;
  const bool is_tail = goal.kind == Goal::Kind::Return;
  const Operand result = goal.kind == Goal::Kind::Into ? goal.target : frame;
  Instruction& call = emit(is_tail ? Op::TailCall : Op::Call, result, value, frame, count);
  if (takes_site) {
    call.mode = 1;
    call.site = site_or_inlined(function.as<expr::Variable>()->site);
  }
  if (!is_tail) finish(result, goal);
}

/// If the callee only takes its tuple apart, a copy of it takes the parts, since memory is not collected.
bool Compiler::compile_untupled(const Binder& callee, const Exprs& arguments, Goal goal) {
  if (is_traced_ || callee.in_library || !is_static_function(callee) || arguments.size() != 1) return false;
  const Patterns& parameters = std::get<expr::Fun>(callee.value->node).parameters;
  const auto* wanted = std::get_if<pattern::Data>(&parameters[0]->node);
  const auto* tuple = arguments[0]->as<expr::Data>();
  if (parameters.size() != 1 || wanted == nullptr || tuple == nullptr || tuple->constructor != nullptr ||
      tuple->parts.size() < 2 || tuple->parts.size() != wanted->parts.size() || tuple->runs_left_to_right)
    return false;
  const int count = static_cast<int>(tuple->parts.size());
  Operand& copy = untupled_[&callee];
  if (copy == 0) copy = add_static(heap_.function(new_code(count, callee.value, &callee)));
  const Operand frame = reserve(kFirstArgument);
  window(tuple->parts);
  const bool is_tail = goal.kind == Goal::Kind::Return;
  emit(is_tail ? Op::TailCall : Op::Call, frame, copy, frame, count);
  if (!is_tail) finish(frame, goal);
  return true;
}

bool Compiler::is_worth_inlining(const Binder& callee, std::size_t count) {
  if (!callee.takes_site || !is_static_function(callee) ||
      inlining_.size() >= tuning::runs::kDeepestInlining || has(inlining_, &callee))
    return false;
  const auto& fun = std::get<expr::Fun>(callee.value->node);
  const bool is_shown = context_->origin != nullptr && inlining_.empty() && !callee.qualifier.empty();
  if (fun.parameters.size() != count || (is_traced_ && (is_shown || callee.is_parser))) return false;
  const auto [found, is_new] = is_small_.try_emplace(&callee, false);
  if (!is_new) return found->second;
  Exprs waiting{fun.body};
  for (int size = 0; !waiting.empty(); ++size) {
    const Expr& expr = *waiting.back();
    waiting.pop_back();
    const auto* variable = expr.as<expr::Variable>();
    if (size > tuning::runs::kLargestInlined || expr.as<expr::Fun>() != nullptr ||
        (variable != nullptr && variable->binder == &callee))
      return false;
    const auto* branch = expr.as<expr::If>();
    const std::optional<bool> truth = branch != nullptr ? known_truth(*branch->condition) : std::nullopt;
    append(waiting, truth ? Exprs{*truth ? branch->then : branch->otherwise} : children(expr));
  }
  return found->second = true;
}

void Compiler::compile_inlined(const Binder& callee, SiteId site, const Exprs& arguments, Goal goal) {
  const auto& fun = std::get<expr::Fun>(callee.value->node);
  const Operands values = operands(arguments);
  const SiteId outer = std::exchange(context_->site, site);
  inlining_.push_back(&callee);
  for (std::size_t i = 0; i < values.size(); ++i) match_or_fail(*fun.parameters[i], values[i]);
  compile(*fun.body, goal);
  inlining_.pop_back();
  context_->site = outer;
}

/// The primitives that look at their arguments' expressions.
void Compiler::apply_primitive(const Binder& callee, SiteId site, const Exprs& arguments, Goal goal) {
  switch (callee.primitive) {
    case Primitive::And: return compile_if(*arguments[0], arguments[1], nullptr, goal);
    case Primitive::Or: return compile_if(*arguments[0], nullptr, arguments[1], goal);
    case Primitive::Apply: return compile_apply(*arguments[0], {arguments[1]}, goal);
    case Primitive::ReverseApply: return compile_apply(*arguments[1], {arguments[0]}, goal);
    case Primitive::Identity: return compile(*arguments[0], goal);
    case Primitive::Not:
      if (goal.kind == Goal::Kind::Branch) return compile(*arguments[0], jump_if(!goal.sense, goal.target));
      break;
    case Primitive::Raise: {
      const auto* variable = arguments[0]->as<expr::Variable>();
      Instruction& raise = emit(Op::Raise, operand(*arguments[0]));
      raise.mode = variable != nullptr && variable->binder->is_handled_exception ? 1 : 0;
      raise.site = site;
      return;
    }
    default: break;
  }
  compile_primitive(callee, site, operands(arguments), goal);
}

void Compiler::compile_comparison(std::uint8_t orders, Operand left, Operand right, SiteId site, Goal goal) {
  const bool is_branch = goal.kind == Goal::Kind::Branch;
  const LabelId target = is_branch ? goal.target : new_label();
  Instruction& compare = emit_jump(Op::Compare, target, left, right);
  compare.mode = is_branch && goal.sense ? orders : kAnyOrder ^ orders;
  compare.site = site;
  if (is_branch) return;
  const LabelId done = new_label();
  finish(booleans_[1], goal);
  if (goal.kind != Goal::Kind::Return) emit_jump(Op::Jump, done);
  place(target);
  finish(booleans_[0], goal);
  place(done);
}

void Compiler::compile_primitive(const Binder& callee, SiteId site, const Operands& arguments, Goal goal) {
  const Operand first = arguments[0];
  const Operand last = arguments.back();
  if (const auto orders = orders_of(callee.primitive))
    return compile_comparison(*orders, first, last, site, goal);
  const auto produce = [&](Op op, Operand b, Operand c, const Native* native = nullptr) {
    const Operand result = destination(goal);
    Instruction& instruction = emit(op, result, b, c, static_cast<int>(arguments.size()));
    instruction.mode = callee.primitive == Primitive::CharChr ? static_cast<int>(Value::Kind::Character) : 0;
    if (program_.wraps && callee.is_on_words()) instruction.mode = kWraps;
    instruction.site = site;
    instruction.native = native;
    finish(result, goal);
  };
  if (const std::optional<Op> op = operation_of(callee)) return produce(*op, first, last);
  switch (callee.primitive) {
    case Primitive::Negate: return produce(Op::Subtract, integer(0), first);
    case Primitive::Not: return compile_comparison(kEqual, first, booleans_[0], site, goal);
    case Primitive::Identity: return finish(first, goal);
    case Primitive::Running: return finish(booleans_[1], goal);
    case Primitive::Exact:
    case Primitive::Coarse: return finish(booleans_[0], goal);
    case Primitive::Wraps: return finish(booleans_[program_.wraps ? 1 : 0], goal);
    case Primitive::Nothing: return finish(unit_, goal);
    case Primitive::Raise: emit(Op::Raise, first).site = site; return;
    case Primitive::ArraySet:
    case Primitive::BytesSet:
      emit(callee.primitive == Primitive::ArraySet ? Op::ArraySet : Op::TextSet, first, arguments[1], last)
          .site = site;
      return finish(unit_, goal);
    case Primitive::Apply:
    case Primitive::ReverseApply: {
      // Only as a function value, whose body this is.
      const bool is_reversed = callee.primitive == Primitive::ReverseApply;
      const Operand frame = reserve(kFirstArgument);
      window_of({is_reversed ? first : last});
      emit(Op::TailCall, frame, is_reversed ? last : first, frame, 1);
      return;
    }
    default: break;
  }
  const Native* native = find_native(callee);
  if (native == nullptr || native->kinds.size() > arguments.size())
    return give_up(Outcome::Cause::Unmodelled, site);
  produce(Op::Native, 0, window_of(arguments), native);
}

}  // namespace verify::frontend
