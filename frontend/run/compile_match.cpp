// Patterns, which are tried one after another, and assertions.
#include <algorithm>

#include "backend/vectors.hpp"
#include "frontend/contracts/woven.hpp"
#include "frontend/run/compiler.hpp"

namespace verify::frontend {
namespace {

bool is_for_contracts(const Binder& binder) { return binder.qualifier == contracts::kQualifier; }

/// Whether it can be matched against a tuple's parts, with no tuple built.
bool takes_apart(const Pattern& pattern) {
  if (const auto* either = std::get_if<pattern::Or>(&pattern.node))
    return takes_apart(*either->left) && takes_apart(*either->right);
  return std::holds_alternative<pattern::Any>(pattern.node) ||
         std::holds_alternative<pattern::Data>(pattern.node);
}

bool is_comparison(const Binder& callee) {
  return callee.primitive >= Primitive::Equal && callee.primitive <= Primitive::GreaterEqual;
}

bool is_computed(const Expr* expr) { return expr->as<expr::Apply>() != nullptr; }

void collect_variables(const Expr& expr, std::vector<const Binder*>& found) {
  if (const auto* variable = expr.as<expr::Variable>()) {
    const Binder* binder = variable->binder;
    if (!binder->in_library && !binder->name.empty() && !binder->is_forward) add_once(found, binder);
  }
  // Below these, names may be bound that are not in scope at the assertion.
  if (expr.as<expr::Fun>() != nullptr || expr.as<expr::Let>() != nullptr || expr.as<expr::For>() != nullptr)
    return;
  if (const auto* match = expr.as<expr::Match>()) return collect_variables(*match->subject, found);
  for (const Expr* part : children(expr)) collect_variables(*part, found);
}

}  // namespace

void Compiler::compile_match(const expr::Match& match, Goal goal) {
  const LabelId done = new_label();
  const LabelId handler = new_label();
  const Operand exception = match.handlers.empty() ? unit_ : reserve();
  const auto* tuple = match.subject->as<expr::Data>();
  const bool is_apart =
      tuple != nullptr && tuple->constructor == nullptr && tuple->parts.size() > 1 && !match.cases.empty() &&
      std::ranges::all_of(match.cases, [](const Case& each) { return takes_apart(*each.pattern); });
  if (!match.handlers.empty()) emit_jump(Op::Try, handler, exception);
  const Operands subjects =
      is_apart ? operands(tuple->parts, tuple->runs_left_to_right) : Operands{operand(*match.subject)};
  if (!match.handlers.empty()) emit(Op::EndTry);
  if (match.cases.empty() && !match.handlers.empty()) {
    finish(subjects[0], goal);
    if (goal.kind != Goal::Kind::Return) emit_jump(Op::Jump, done);
  } else {
    compile_cases(match.cases, subjects, goal, done);
    const Operand subject = is_apart ? reserve() : subjects[0];
    if (is_apart) make_tuple(subject, subjects);
    Instruction& fail = emit(Op::Fail, subject);
    fail.site = site_or_inlined(match.site);
    fail.constructor = program_.builtins.match_failure;
  }
  if (!match.handlers.empty()) {
    place(handler);
    compile_cases(match.handlers, {exception}, goal, done);
    emit(Op::Raise, exception).mode = 1;
  }
  place(done);
}

/// Falls through if none matches.
void Compiler::compile_cases(const std::vector<Case>& cases, const Operands& subjects, Goal goal,
                             LabelId done) {
  for (const Case& each : cases) {
    const Operand top = context_->top;
    const LabelId next = new_label();
    Shared shared;
    match(*each.pattern, subjects, next, shared);
    if (each.guard != nullptr) compile(*each.guard, jump_if(false, next));
    compile(*each.body, goal);
    if (goal.kind != Goal::Kind::Return) emit_jump(Op::Jump, done);
    place(next);
    context_->top = top;
  }
}

void Compiler::match_or_fail(const Pattern& pattern, Operand subject, SiteId site) {
  const LabelId otherwise = new_label();
  const std::size_t jumps = context_->jumps.size();
  Shared shared;
  match(pattern, {subject}, otherwise, shared);
  if (context_->jumps.size() > jumps)
    context_->mismatches.push_back({otherwise, site_or_inlined(site), subject});
}

void Compiler::match_parts(const Patterns& parts, Operand subject, Op read, LabelId otherwise,
                           Shared& shared) {
  for (int i = 0; i < std::ssize(parts); ++i) {
    if (std::holds_alternative<pattern::Any>(parts[i]->node)) continue;
    const Operand part = reserve();
    emit(read, part, subject, read == Op::Field ? i : integer(i));
    match(*parts[i], {part}, otherwise, shared);
  }
}

/// Several subjects are the parts of a tuple.
void Compiler::match(const Pattern& pattern, const Operands& subjects, LabelId otherwise, Shared& shared) {
  const Operand subject = subjects[0];
  const auto require = [&](Operand value, std::uint8_t orders, Operand other) {
    emit_jump(Op::Compare, otherwise, value, other).mode = kAnyOrder ^ orders;
  };
  std::visit(Overloaded{
                 [&](const pattern::Any&) {},
                 [&](const pattern::Bind& variable) {
                   const auto found = shared.find(variable.binder);
                   if (found != shared.end()) emit(Op::Move, found->second, subject);
                   bind(*variable.binder, found != shared.end() ? found->second : subject);
                   if (variable.inner != nullptr) match(*variable.inner, subjects, otherwise, shared);
                 },
                 [&](const Constant& plain) { require(subject, kEqual, constant(plain)); },
                 [&](const pattern::Range& range) {
                   require(subject, kGreater | kEqual, integer(std::min(range.first, range.last)));
                   require(subject, kLess | kEqual, integer(std::max(range.first, range.last)));
                 },
                 [&](const pattern::Data& data) {
                   if (subjects.size() > 1) {
                     if (data.parts.size() != subjects.size()) return give_up(Outcome::Cause::WrongKind);
                     for (std::size_t i = 0; i < subjects.size(); ++i)
                       match(*data.parts[i], {subjects[i]}, otherwise, shared);
                     return;
                   }
                   const Constructor* constructor = data.constructor;
                   if (constructor != nullptr && constructor->kind == Constructor::Kind::Extension) {
                     emit_jump(Op::UnlessException, otherwise, subject, identity(*constructor));
                   } else if (constructor != nullptr && constructor->kind != Constructor::Kind::Record &&
                              constructor->owner != program_.builtins.unit) {
                     emit_jump(Op::UnlessTag, otherwise, subject, constructor->index);
                   }
                   match_parts(data.parts, subject, Op::Field, otherwise, shared);
                 },
                 [&](const pattern::Array& array) {
                   const Operand length = reserve();
                   emit(Op::Length, length, subject);
                   require(length, kEqual, integer(std::ssize(array.parts)));
                   match_parts(array.parts, subject, Op::ArrayGet, otherwise, shared);
                 },
                 [&](const pattern::Or& either) {
                   for (const Binder* binder : binders_of(*either.right)) {
                     if (!shared.contains(binder)) shared[binder] = reserve();
                   }
                   const LabelId right = new_label();
                   const LabelId matched = new_label();
                   match(*either.left, subjects, right, shared);
                   emit_jump(Op::Jump, matched);
                   place(right);
                   match(*either.right, subjects, otherwise, shared);
                   place(matched);
                 },
                 [&](const pattern::Lazy& lazy) {
                   const Operand forced = reserve();
                   const Operand frame = reserve(kFirstArgument);
                   window_of(subjects);
                   compile_call(*lazy.force, frame, 1, into(forced));
                   match(*lazy.inner, {forced}, otherwise, shared);
                 },
             },
             pattern.node);
}

void Compiler::make_tuple(Operand target, const Operands& parts) {
  const Operand first = window_of(parts);
  emit(Op::Make, target, 0, first, static_cast<int>(parts.size())).mode =
      static_cast<std::uint8_t>(Value::Kind::Tuple);
}

/// What explains a failure is the pair of its reason and of its variables' names and values.
void Compiler::compile_assert(const expr::Assert& assertion) {
  const SiteId site = site_or_inlined(assertion.site);
  if (assertion.site != 0) emit(Op::Reach).site = site;
  const LabelId holds = new_label();
  Operand explanation = unit_;
  if (is_traced_ && assertion.site != 0) {
    const Operand truth = reserve();
    explanation = reserve();
    explain(*assertion.condition, truth, explanation);
    finish(truth, jump_if(true, holds));
    std::vector<const Binder*> variables;
    collect_variables(*assertion.condition, variables);
    Operands parts{explanation};
    for (const Binder* each : variables) append(parts, {literal(each->name), lookup(*each)});
    make_tuple(explanation, parts);
  } else {
    compile(*assertion.condition, jump_if(true, holds));
  }
  Instruction& fail = emit(Op::Fail, explanation);
  fail.site = site;
  fail.constructor = assertion.exception;
  place(holds);
}

/// A reason is unit, or a tuple of a Reason, a name, and the values or reasons that it speaks of.
void Compiler::explain(const Expr& condition, Operand truth, Operand reason) {
  const auto because = [&](Reason form, const std::string& name, const Operands& parts) {
    make_tuple(reason, joined({integer(static_cast<int>(form)), literal(name)}, parts));
  };
  const auto* apply = condition.as<expr::Apply>();
  const Binder* callee = apply != nullptr ? callee_of(*apply->function) : nullptr;
  const auto* branch = condition.as<expr::If>();
  if (callee != nullptr && is_comparison(*callee) && apply->arguments.size() == 2) {
    const auto* name = apply->function->as<expr::Variable>();
    const Operands sides = operands(apply->arguments);
    compile_primitive(*callee, name->site, sides, into(truth));
    const bool is_infix = name->binder->qualifier.empty() || is_for_contracts(*name->binder);
    because(is_infix ? Reason::Comparison : Reason::Call,
            is_infix ? name->binder->name : name->binder->qualified_name(), sides);
  } else if (callee != nullptr && callee->primitive == Primitive::Not) {
    explain(*apply->arguments[0], truth, reason);
    compile_primitive(*callee, 0, {truth}, into(truth));
    because(Reason::Negation, "not", {reason});
  } else if (callee != nullptr && callee->primitive == Primitive::None && !callee->name.empty() &&
             !is_for_contracts(*callee) && std::ranges::any_of(apply->arguments, is_computed)) {
    const Operands arguments = operands(apply->arguments);
    const Operand frame = reserve(kFirstArgument);
    window_of(arguments);
    const Expr* origin = std::exchange(context_->origin, &condition);
    compile_call(*apply->function, frame, static_cast<int>(arguments.size()), into(truth));
    context_->origin = origin;
    because(Reason::Call, callee->qualified_name(), arguments);
  } else if (branch != nullptr && branch->form != expr::If::Form::Plain) {
    // Of `&&` and `||`, the operands that decided.
    const bool is_and = branch->form == expr::If::Form::And;
    const LabelId done = new_label();
    const Operand earlier = reserve();
    explain(*branch->condition, truth, reason);
    finish(truth, jump_if(!is_and, done));
    emit(Op::Move, earlier, reason);
    explain(*(is_and ? branch->then : branch->otherwise), truth, reason);
    finish(truth, jump_if(!is_and, done));
    because(Reason::Connective, is_and ? "&&" : "||", {earlier, reason});
    place(done);
  } else {
    compile(condition, into(truth));
    emit(Op::Move, reason, unit_);
  }
}

}  // namespace verify::frontend
