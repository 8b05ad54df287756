// A clause is evaluated as part of the run, so it must end, and must change nothing.
#include "frontend/contracts/lessons.hpp"

#include <fmt/core.h>

#include <array>

#include "backend/vectors.hpp"
#include "frontend/contracts/shapes.hpp"
#include "frontend/contracts/woven.hpp"
#include "frontend/core/decisions.hpp"

namespace verify::frontend::contracts {
namespace {

const Binder* binder_of(const Expr& expr) {
  const auto* variable = expr.as<expr::Variable>();
  return variable != nullptr ? variable->binder : nullptr;
}

bool can_fail(const core::Decision& decision) {
  return decision.kind == core::Decision::Kind::Fail || std::ranges::any_of(decision.branches, can_fail);
}

bool is_partial(const std::vector<Case>& cases) {
  return !cases.empty() && can_fail(core::decide(mapped(cases, [](const Case& each) {
    return core::Row{each.pattern, each.guard != nullptr};
  })));
}

bool may_not_match(const Expr& expr) {
  const auto is_refutable = [](const Pattern* pattern) { return is_partial({{pattern, nullptr, nullptr}}); };
  if (const auto* match = expr.as<expr::Match>()) return is_partial(match->cases);
  if (const auto* function = expr.as<expr::Fun>())
    return std::ranges::any_of(function->parameters, is_refutable);
  const auto* let = expr.as<expr::Let>();
  return let != nullptr && std::ranges::any_of(let->groups, [&](const Group& group) {
           return std::ranges::any_of(group.bindings, is_refutable, &Binding::pattern);
         });
}

bool compares_functions(const Expr& expr) {
  using enum Primitive;
  const auto* variable = expr.as<expr::Variable>();
  if (variable == nullptr || variable->type == nullptr ||
      !has(std::array{Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual, Compare},
           variable->binder->primitive))
    return false;
  const Type* type = resolved(variable->type);
  return type->kind == Type::Kind::Arrow && holds_function(type->parts[0]);
}

/// The user's functions that are stored, returned or passed on, and so may be called under another name.
Exprs function_values(const Program& program) {
  std::set<const Expr*> stays;
  for (const Binder& binder : program.binders) {
    if (!binder.is_forward && binder.value != nullptr && binder.value->as<expr::Fun>() != nullptr)
      stays.insert(binder.value);
  }
  for (const Expr& expr : program.exprs) {
    const auto* call = expr.as<expr::Apply>();
    const auto* callee = call != nullptr ? call->function->as<expr::Variable>() : nullptr;
    if (callee == nullptr || callee->type == nullptr) continue;
    Type* result = callee->type;
    for (std::size_t i = 0; i < call->arguments.size() && head_of(result)->kind == Type::Kind::Arrow; ++i)
      result = head_of(result)->parts[1];
    if (holds_function(result)) continue;
    stays.insert(call->function);
    // The library keeps no function that it takes as such, unless in its result.
    Type* declared = callee->binder->in_library && callee->binder->primitive == Primitive::None
                         ? callee->binder->type
                         : nullptr;
    for (const Expr* argument : call->arguments) {
      if (declared == nullptr || resolved(declared)->kind != Type::Kind::Arrow) break;
      if (resolved(resolved(declared)->parts[0])->kind == Type::Kind::Arrow) stays.insert(argument);
      declared = resolved(declared)->parts[1];
    }
  }
  Exprs values;
  for (const Expr& expr : program.exprs) {
    const Binder* binder = binder_of(expr);
    const bool is_code = binder != nullptr
                             ? (binder->value != nullptr || binder->primitive != Primitive::None) &&
                                   head_of(binder->type)->kind == Type::Kind::Arrow
                             : expr.as<expr::Fun>() != nullptr;
    if (is_code && !expr.in_library && !stays.contains(&expr)) values.push_back(&expr);
  }
  return values;
}

class Descent {
 public:
  explicit Descent(const std::map<const Binder*, std::size_t>& positions) : positions_(positions) {}

  bool holds_in(const Binder& binder) {
    const auto* function = binder.value != nullptr ? binder.value->as<expr::Fun>() : nullptr;
    if (function == nullptr || positions_.at(&binder) >= function->parameters.size()) return false;
    take_apart(*function->parameters[positions_.at(&binder)], false);
    return holds_in(*function->body);
  }

 private:
  void take_apart(const Pattern& pattern, bool is_strict) {
    if (const auto* alias = std::get_if<pattern::Bind>(&pattern.node)) {
      is_strict_[alias->binder] = is_strict;
      if (alias->inner != nullptr) take_apart(*alias->inner, is_strict);
    }
    const auto* data = std::get_if<pattern::Data>(&pattern.node);
    if (data == nullptr || (data->constructor != nullptr && data->constructor->has_mutable_field())) return;
    for (const Pattern* part : data->parts) take_apart(*part, true);
  }

  void match(const Expr& subject, const Pattern& pattern) {
    if (const auto known = is_strict_.find(binder_of(subject)); known != is_strict_.end())
      return take_apart(pattern, known->second);
    const auto* tuple = subject.as<expr::Data>();
    const auto* parts = std::get_if<pattern::Data>(&pattern.node);
    if (tuple == nullptr || tuple->constructor != nullptr || parts == nullptr) return;
    for (std::size_t i = 0; i < std::min(tuple->parts.size(), parts->parts.size()); ++i)
      match(*tuple->parts[i], *parts->parts[i]);
  }

  bool holds_in(const Expr& expr) {
    if (positions_.contains(binder_of(expr))) return false;
    if (const auto* cases = expr.as<expr::Match>()) {
      for (const Case& each : cases->cases) match(*cases->subject, *each.pattern);
    }
    Exprs parts = children(expr);
    const auto* call = expr.as<expr::Apply>();
    if (call != nullptr && positions_.contains(binder_of(*call->function))) {
      const std::size_t position = positions_.at(binder_of(*call->function));
      const auto known = is_strict_.find(
          position < call->arguments.size() ? binder_of(*call->arguments[position]) : nullptr);
      if (known == is_strict_.end() || !known->second) return false;
      parts = call->arguments;
    }
    return std::ranges::all_of(parts, [&](const Expr* part) { return holds_in(*part); });
  }

  const std::map<const Binder*, std::size_t>& positions_;
  std::map<const Binder*, bool> is_strict_;
};

class Inspector {
 public:
  Inspector(const Program& program, const std::set<Span>& with_variants, Lessons::Effects& effects)
      : program_(program), with_variants_(with_variants), effects_(effects) {}

  void visit(const Expr& expr) {
    const auto* assertion = expr.as<expr::Assert>();
    if (assertion != nullptr && assertion->exception == program_.builtins.broken_contract) return;
    effects_.may_raise = effects_.may_raise || assertion != nullptr || may_not_match(expr);
    if (expr.as<expr::SetField>() != nullptr) refuse("writes to a field");
    if (expr.as<expr::While>() != nullptr && !expr.in_library) refuse("has a `while` loop");
    if (expr.as<expr::Unmodelled>() != nullptr) refuse("is not modelled");
    if (const Binder* binder = binder_of(expr)) visit(*binder);
    effects_.may_raise = effects_.may_raise || compares_functions(expr);
    const auto* branch = expr.as<expr::If>();
    const auto* test = branch != nullptr ? branch->condition->as<expr::Apply>() : nullptr;
    const Binder* mode = test != nullptr ? binder_of(*test->function) : nullptr;
    // The library's code for runs may fill in a buffer of its own.
    if (mode != nullptr && mode->primitive == Primitive::Running) return visit(*branch->otherwise);
    if (const auto* let = expr.as<expr::Let>()) {
      for (const Group& group : let->groups) {
        for (const Binding& binding : group.bindings) append(own_, binders_of(*binding.pattern));
      }
    }
    if (const auto* function = expr.as<expr::Fun>()) {
      for (const Pattern* parameter : function->parameters) append(own_, binders_of(*parameter));
    }
    if (const auto* match = expr.as<expr::Match>()) {
      for (const Case& each : joined(match->cases, match->handlers)) append(own_, binders_of(*each.pattern));
    }
    for (const Expr* part : children(expr)) visit(*part);
  }

 private:
  void refuse(const std::string& what) {
    const auto user =
        std::ranges::find_if(under_way_, [](const Binder* each) { return !each->name.empty(); });
    if (effects_.unchecked.empty())
      effects_.unchecked =
          "uses " + (user != under_way_.end() ? (*user)->qualified_name() : "code") + ", which " + what;
  }

  /// These write only to an array that they have just made.
  [[nodiscard]] bool is_within_array_library() const {
    const auto first = std::ranges::find_if(under_way_, &Binder::in_library);
    if (first == under_way_.end() || !has(std::array{"Array.", "String."}, (*first)->qualifier)) return false;
    Type* result = (*first)->type;
    while (resolved(result)->kind == Type::Kind::Arrow) result = resolved(result)->parts[1];
    return !is_of_kind(result, TypeDefinition::Kind::Unit);
  }

  void visit_primitive(Primitive primitive) {
    using enum Primitive;
    effects_.may_raise = effects_.may_raise || primitive == Raise;
    if (has(std::array{ArraySet, BytesSet, BytesBlit}, primitive) && !is_within_array_library())
      refuse("writes to an array");
    if (has(std::array{ChooseInt, ChooseBool, ChooseBelow, WorldText, WorldBelow}, primitive))
      refuse("reads input");
    if (primitive == Exit) refuse("ends the program");
  }

  [[nodiscard]] bool ends(const Binder& function) const {
    const std::vector cycle(std::ranges::find(under_way_, &function), under_way_.end());
    if (std::ranges::all_of(cycle, [&](const Binder* each) { return with_variants_.contains(each->span); }))
      return true;
    for (std::size_t i = 0; i < function.value->as<expr::Fun>()->parameters.size(); ++i) {
      std::map<const Binder*, std::size_t> positions;
      for (const Binder* each : cycle) positions[each] = i;
      if (descends(positions)) return true;
    }
    return false;
  }

  void note_outer(const Binder& binder) {
    const bool is_state = head_of(binder.type)->kind != Type::Kind::Arrow && !is_immutable(binder.type);
    effects_.names_global_state = effects_.names_global_state || (is_state && binder.is_global);
    effects_.calls_on_state = effects_.calls_on_state || (is_state && !under_way_.empty());
    effects_.uses_function_argument = effects_.uses_function_argument ||
                                      ((binder.value == nullptr || is_state) && holds_function(binder.type));
  }

  void visit(const Binder& binder) {
    if (binder.qualifier == kQualifier) return;
    if (binder.primitive != Primitive::None) return visit_primitive(binder.primitive);
    if (!binder.in_library && binder.type != nullptr && !has(own_, &binder)) note_outer(binder);
    if (binder.value == nullptr) {
      effects_.may_raise = effects_.may_raise || (binder.is_forward && holds_function(binder.type));
      return;
    }
    const bool is_code = binder.value->as<expr::Fun>() != nullptr || holds_function(binder.type);
    if (has(under_way_, &binder) && !binder.in_library &&
        (binder.value->as<expr::Fun>() == nullptr || !ends(binder)))
      refuse("may not end: give " + binder.name + " a `variant`");
    if (!is_code || !seen_.insert(&binder).second) return;
    under_way_.push_back(&binder);
    visit(*binder.value);
    under_way_.pop_back();
  }

  const Program& program_;
  const std::set<Span>& with_variants_;
  Lessons::Effects& effects_;
  std::vector<const Binder*> under_way_;
  std::vector<const Binder*> own_;  ///< bound within the code that was visited
  std::set<const Binder*> seen_;
};

/// Whether function values could call each other for ever with no `let rec`. In a typed program that takes a
/// write, a recursive module, or a recursive type that holds a function.
bool may_tie_knot(const Program& program, const std::set<Span>& ending) {
  Lessons::Effects effects;
  Inspector inspector(program, ending, effects);
  for (const Group& group : program.items) {
    for (const Binding& binding : group.bindings) inspector.visit(*binding.value);
  }
  return !effects.unchecked.empty() || std::ranges::any_of(program.exprs, [](const Expr& expr) {
    if (expr.as<expr::Forward>() != nullptr) return true;
    const auto* data = expr.as<expr::Data>();
    if (data == nullptr || data->constructor == nullptr || expr.in_library) return false;
    return data->constructor->kind == Constructor::Kind::Tag
               ? !data->parts.empty()
               : std::ranges::any_of(data->constructor->fields, holds_function);
  });
}

}  // namespace

bool descends(const std::map<const Binder*, std::size_t>& positions) {
  return std::ranges::all_of(positions,
                             [&](const auto& each) { return Descent(positions).holds_in(*each.first); });
}

Lessons study(const Program& program, int file, const std::set<Span>& with_variants) {
  Lessons lessons;
  const auto is_own = [&](Span span) { return span.file == file || span.file == file + 1; };
  const auto relative = [&](Span span) { return Span(span, span.file - file); };
  std::set<Span> ending;
  for (const Span each : with_variants) ending.emplace(each, each.file + file);
  for (const Binder& binder : program.binders) {
    if (binder.in_library || !is_own(binder.span)) continue;
    lessons.types.try_emplace({relative(binder.span), binder.name}, binder.type);
    const auto* function =
        ending.contains(binder.span) && binder.value != nullptr ? binder.value->as<expr::Fun>() : nullptr;
    for (std::size_t i = 0; function != nullptr && i < function->parameters.size(); ++i) {
      if (descends({{&binder, i}})) lessons.structural.insert(relative(binder.span));
    }
  }
  for (const Expr& expr : program.exprs) {
    const auto* assertion = expr.as<expr::Assert>();
    if (assertion == nullptr || program.sites[assertion->site].kind != CheckKind::Contract ||
        !is_own(expr.span))
      continue;
    Inspector(program, ending, lessons.clauses[relative(program.sites[assertion->site].span)])
        .visit(*assertion->condition);
  }
  return lessons;
}

void vet_function_values(const Program& plain, int file, const std::set<Span>& with_variants,
                         Lessons& lessons) {
  const auto calls_one = [](const auto& clause) { return clause.second.uses_function_argument; };
  if (std::ranges::none_of(lessons.clauses, calls_one)) return;
  std::set<Span> ending;
  for (const Span each : with_variants) ending.emplace(each, each.file + file);
  std::string objection;
  bool may_raise = false;
  const bool may_loop = may_tie_knot(plain, ending);
  for (const Expr* value : function_values(plain)) {
    Lessons::Effects effects;
    Inspector(plain, ending, effects).visit(*value);
    may_raise = may_raise || effects.may_raise;
    if (effects.unchecked.empty() && !(effects.uses_function_argument && may_loop)) continue;
    objection = fmt::format("calls a function value, and the one on line {} {}", value->span.line,
                            effects.unchecked.empty() ? "may not end" : effects.unchecked);
    break;
  }
  for (auto& clause : lessons.clauses) {
    if (!calls_one(clause)) continue;
    clause.second.may_raise = clause.second.may_raise || may_raise;
    if (clause.second.unchecked.empty()) clause.second.unchecked = objection;
  }
}

Lessons::Effects Lessons::effects_around(Span span) const {
  const auto after = clauses.upper_bound(span);
  return after == clauses.begin() ? Effects() : std::prev(after)->second;
}

bool raises_on_purpose(const Program& program, const Binder& function) {
  std::set<const Binder*> seen;
  for (Exprs pending{function.value}; !pending.empty();) {
    const Expr* next = pending.back();
    pending.pop_back();
    if (next == nullptr) continue;
    const auto* variable = next->as<expr::Variable>();
    if (variable != nullptr && program.sites[variable->site].kind == CheckKind::Raise) return true;
    if (variable != nullptr && !variable->binder->in_library && seen.insert(variable->binder).second)
      pending.push_back(variable->binder->value);
    append(pending, children(*next));
  }
  return false;
}

}  // namespace verify::frontend::contracts
