#include "frontend/core/guards.hpp"

#include <algorithm>
#include <set>

namespace verify::frontend::core {
namespace {

bool reads_mutable_data(const Pattern& pattern) {
  for (std::size_t i = 0; i < pattern.parts.size(); ++i) {
    const Pattern& part = pattern.parts[i];
    const bool is_mutable = pattern.kind == Pattern::Kind::Array ||
                            (pattern.kind == Pattern::Kind::Record && pattern.constructor->is_mutable[i]);
    if ((is_mutable && part.kind != Pattern::Kind::Any) || reads_mutable_data(part)) return true;
  }
  return false;
}

/// Errs towards yes: any call of a function that is not known by name may write.
class WriteFinder {
 public:
  bool may_write(const ExprPtr& expr) {
    if (expr == nullptr || expr->kind == Expr::Kind::Fun) return false;
    if (expr->kind == Expr::Kind::SetField) return true;
    if (expr->kind == Expr::Kind::Apply && call_may_write(*expr->parts[0], expr->parts.size() - 1))
      return true;
    const auto in_case = [&](const Case& each) { return may_write(each.guard) || may_write(each.body); };
    return std::ranges::any_of(expr->parts, [&](const ExprPtr& part) { return may_write(part); }) ||
           std::ranges::any_of(expr->bindings, [&](const Binding& each) { return may_write(each.value); }) ||
           std::ranges::any_of(expr->cases, in_case) || std::ranges::any_of(expr->handlers, in_case);
  }

 private:
  bool call_may_write(const Expr& callee, std::size_t arguments) {
    if (callee.kind == Expr::Kind::Fun)
      return arguments > callee.patterns.size() ||
             (seen_.insert(&callee).second && may_write(callee.parts[0]));
    if (callee.kind != Expr::Kind::Name) return true;
    const Binder& binder = *callee.binder;
    using enum Primitive;
    if (binder.primitive == None) return binder.group == nullptr || call_may_write(binder.value(), arguments);
    return binder.primitive == ArraySet || binder.primitive == Apply || binder.primitive == ReverseApply ||
           arguments > static_cast<std::size_t>(binder.arity);
  }

  std::set<const Expr*> seen_;
};

}  // namespace

void refuse_interfering_guards(const std::vector<Case>& cases) {
  bool is_read_later = false;
  for (auto each = cases.rbegin(); each != cases.rend(); ++each) {
    if (is_read_later && WriteFinder().may_write(each->guard)) {
      throw InputError(
          each->guard->span,
          "A guard that may write to mutable data is not supported before a case that matches on "
          "such data: read the data before the match",
          InputError::Kind::Unsupported);
    }
    is_read_later = is_read_later || reads_mutable_data(each->pattern);
  }
}

}  // namespace verify::frontend::core
