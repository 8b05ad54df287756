// Walks over the typed tree, and small questions about a program.
#include <array>
#include <functional>

#include "backend/vectors.hpp"
#include "frontend/program.hpp"

namespace verify::frontend {
namespace {

template <typename Visitor>
void for_each_pattern(const Pattern* pattern, const Visitor& visitor) {
  if (pattern == nullptr) return;
  visitor(*pattern);
  const auto all = [&](const Patterns& parts) {
    for (const Pattern* part : parts) for_each_pattern(part, visitor);
  };
  std::visit(Overloaded{[&](const pattern::Bind& node) { all({node.inner}); },
                        [&](const pattern::Data& node) { all(node.parts); },
                        [&](const pattern::Array& node) { all(node.parts); },
                        [&](const pattern::Or& node) {
                          all({node.left, node.right});
                        },
                        [&](const pattern::Lazy& node) { all({node.inner}); }, [](const pattern::Any&) {},
                        [](const Constant&) {}, [](const pattern::Range&) {}},
             pattern->node);
}

Patterns patterns_in(const Expr& expr) {
  Patterns found;
  if (const auto* fun = expr.as<expr::Fun>()) found = fun->parameters;
  if (const auto* match = expr.as<expr::Match>())
    found = mapped(joined(match->cases, match->handlers), std::mem_fn(&Case::pattern));
  if (const auto* let = expr.as<expr::Let>()) {
    for (const Group& group : let->groups)
      append(found, mapped(group.bindings, std::mem_fn(&Binding::pattern)));
  }
  return found;
}

void collect_mentions(const Expr& expr, std::vector<const Binder*>& found) {
  const auto note = [&](const Constructor* constructor) {
    if (constructor != nullptr && constructor->extension != nullptr) found.push_back(constructor->extension);
  };
  if (const auto* variable = expr.as<expr::Variable>()) found.push_back(variable->binder);
  if (const auto* fulfil = expr.as<expr::Fulfil>()) found.push_back(fulfil->forward);
  if (const auto* data = expr.as<expr::Data>()) note(data->constructor);
  for (const Pattern* whole : patterns_in(expr)) {
    for_each_pattern(whole, [&](const Pattern& part) {
      if (const auto* data = std::get_if<pattern::Data>(&part.node)) note(data->constructor);
    });
  }
  for (const Expr* child : children(expr)) collect_mentions(*child, found);
}

}  // namespace

Exprs children(const Expr& expr) {
  using namespace expr;
  Exprs found =
      std::visit(Overloaded{[](const Let& node) {
                              Exprs all;
                              for (const Group& group : node.groups)
                                append(all, mapped(group.bindings, std::mem_fn(&Binding::value)));
                              return joined(all, {node.body});
                            },
                            [](const Match& node) {
                              Exprs all{node.subject};
                              for (const Case& each : joined(node.cases, node.handlers))
                                append(all, {each.guard, each.body});
                              return all;
                            },
                            [](const Fun& node) { return Exprs{node.body}; },
                            [](const Apply& node) { return joined({node.function}, node.arguments); },
                            [](const Data& node) { return joined(node.parts, {node.original}); },
                            [](const Field& node) { return Exprs{node.record}; },
                            [](const SetField& node) {
                              return Exprs{node.field.record, node.value};
                            },
                            [](const Array& node) { return node.parts; },
                            [](const If& node) {
                              return Exprs{node.condition, node.then, node.otherwise};
                            },
                            [](const Sequence& node) { return node.parts; },
                            [](const While& node) {
                              return Exprs{node.condition, node.body};
                            },
                            [](const For& node) {
                              return Exprs{node.first, node.last, node.body};
                            },
                            [](const Assert& node) { return Exprs{node.condition}; },
                            [](const Delay& node) { return Exprs{node.application}; },
                            [](const Fulfil& node) { return Exprs{node.value}; },
                            [](const Unmodelled& node) { return node.reach; },
                            [](const Constant&) { return Exprs(); },
                            [](const Variable&) { return Exprs(); },
                            [](const NewExtension&) { return Exprs(); },
                            [](const Forward&) { return Exprs(); }},
                 expr.node);
  std::erase(found, nullptr);
  for (const Pattern* whole : patterns_in(expr)) {
    for_each_pattern(whole, [&](const Pattern& part) {
      if (const auto* lazy = std::get_if<pattern::Lazy>(&part.node)) found.push_back(lazy->force);
    });
  }
  return found;
}

std::vector<const Binder*> binders_of(const Pattern& pattern) {
  std::vector<const Binder*> found;
  for_each_pattern(&pattern, [&](const Pattern& part) {
    if (const auto* bind = std::get_if<pattern::Bind>(&part.node)) add_once(found, bind->binder);
  });
  return found;
}

std::vector<const Binder*> mentioned_in(const Expr& expr) {
  std::vector<const Binder*> found;
  collect_mentions(expr, found);
  return found;
}

std::string written_name(const std::string& name) {
  constexpr std::array<std::string_view, 8> kInfixWords{"mod",  "or",  "land", "lor",
                                                        "lxor", "lsl", "lsr",  "asr"};
  const bool is_word =
      name.find_first_of("!#$%&*+-./:<=>?@^|~") == std::string::npos && !has(kInfixWords, name);
  return is_word ? name : "( " + name + " )";
}

std::string Binder::qualified_name() const { return qualifier + written_name(name); }

std::string to_string(CheckKind kind) {
  constexpr std::array kNames{"assertion", "match", "division", "index",  "raise",
                              "call",      "input", "contract", "skipped"};
  return kNames.at(static_cast<std::size_t>(kind));
}

bool Program::is_failure(SiteId site, const Entry& entry, const std::string& exception) const {
  if (!is_library) return true;
  return sites[site].kind != CheckKind::Raise &&
         !has(entry.documented, exception.substr(exception.rfind('.') + 1));
}

}  // namespace verify::frontend
