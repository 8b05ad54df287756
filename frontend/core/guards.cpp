#include "frontend/core/guards.hpp"

#include <array>
#include <set>

#include "backend/vectors.hpp"
#include "frontend/core/decisions.hpp"

namespace verify::frontend::core {
namespace {

bool reads_mutable_data(const Pattern& pattern) {
  if (const auto* alias = std::get_if<pattern::Bind>(&pattern.node))
    return alias->inner != nullptr && reads_mutable_data(*alias->inner);
  if (const auto* either = std::get_if<pattern::Or>(&pattern.node))
    return reads_mutable_data(*either->left) || reads_mutable_data(*either->right);
  const Constructor* record = constructor_of(pattern);
  const Patterns parts = parts_of(pattern);
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const bool is_mutable = std::holds_alternative<pattern::Array>(pattern.node) ||
                            (record != nullptr && i < record->is_mutable.size() && record->is_mutable[i]);
    if ((is_mutable && !std::holds_alternative<pattern::Any>(parts[i]->node)) ||
        reads_mutable_data(*parts[i]))
      return true;
  }
  return false;
}

/// Any call of a function that is not known by name may write.
class WriteFinder {
 public:
  bool may_write(const Expr& expr) {
    if (expr.as<expr::Fun>() != nullptr) return false;
    if (expr.as<expr::SetField>() != nullptr) return true;
    const auto* call = expr.as<expr::Apply>();
    return (call != nullptr && call_may_write(*call->function, call->arguments.size())) ||
           std::ranges::any_of(children(expr), [&](const Expr* part) { return may_write(*part); });
  }

 private:
  bool call_may_write(const Expr& callee, std::size_t arguments) {
    if (const auto* function = callee.as<expr::Fun>())
      return arguments > function->parameters.size() ||
             (seen_.insert(&callee).second && may_write(*function->body));
    const auto* name = callee.as<expr::Variable>();
    if (name == nullptr) return true;
    const Binder& binder = *name->binder;
    using enum Primitive;
    if (binder.primitive == None) return binder.value == nullptr || call_may_write(*binder.value, arguments);
    return has(std::array{ArraySet, Apply, ReverseApply}, binder.primitive) ||
           arguments > static_cast<std::size_t>(binder.arity);
  }

  std::set<const Expr*> seen_;
};

}  // namespace

bool may_disturb_later_cases(const std::vector<Case>& cases, std::size_t position) {
  return std::any_of(cases.begin() + position + 1, cases.end(),
                     [](const Case& each) { return reads_mutable_data(*each.pattern); }) &&
         WriteFinder().may_write(*cases[position].guard);
}

}  // namespace verify::frontend::core
