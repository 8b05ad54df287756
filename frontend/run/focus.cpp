// Which entries are still worth running: those whose code, or code that it names, has a check that is open.
#include <algorithm>

#include "backend/vectors.hpp"
#include "frontend/run/sampler.hpp"

namespace verify::frontend {
namespace {

bool has_open_site(const Expr& expr, const std::vector<bool>& is_open) {
  const auto is_open_pattern = [&](const Pattern* pattern) { return is_open[pattern->site]; };
  const auto is_open_group = [&](const Group& group) {
    return std::ranges::any_of(group.bindings, is_open_pattern, &Binding::pattern);
  };
  const bool is_here = std::visit(
      Overloaded{
          [&](const expr::Variable& variable) {
            const Primitive primitive = variable.binder->primitive;
            return is_open[variable.site] && (primitive == Primitive::None || primitive == Primitive::Raise);
          },
          [&](const expr::Match& match) -> bool { return is_open[match.site]; },
          [&](const expr::Assert& assertion) -> bool { return is_open[assertion.site]; },
          [&](const expr::Fun& fun) { return std::ranges::any_of(fun.parameters, is_open_pattern); },
          [&](const expr::Let& let) { return std::ranges::any_of(let.groups, is_open_group); },
          [](const auto&) { return false; },
      },
      expr.node);
  return is_here ||
         std::ranges::any_of(children(expr), [&](const Expr* part) { return has_open_site(*part, is_open); });
}

}  // namespace

std::vector<bool> entries_with_open_checks(const Program& program, const std::vector<bool>& is_open) {
  std::vector<std::vector<const Binder*>> users(program.binders.size());
  std::vector<const Binder*> waiting;
  for (const Group& group : program.items) {
    for (const Binding& binding : group.bindings) {
      const auto* fulfil = binding.value->as<expr::Fulfil>();
      const std::vector<const Binder*> defined =
          fulfil != nullptr ? std::vector{fulfil->forward} : binders_of(*binding.pattern);
      for (const Binder* used : mentioned_in(*binding.value)) append(users[used->id], defined);
      if (has_open_site(*binding.value, is_open)) append(waiting, defined);
    }
  }
  std::vector<bool> reaches(program.binders.size());
  while (!waiting.empty()) {
    const int id = waiting.back()->id;
    waiting.pop_back();
    if (!reaches[id]) append(waiting, users[id]);
    reaches[id] = true;
  }
  return mapped(program.entries, [&](const Entry& entry) -> bool { return reaches[entry.binder->id]; });
}

}  // namespace verify::frontend
