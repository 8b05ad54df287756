// Functions and matches.
#include <fmt/core.h>

#include "backend/vectors.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {
namespace {

/// Whether matching it can neither fail nor depend on when it is done.
bool is_inert(const Pattern& pattern) {
  if (const auto* alias = std::get_if<pattern::Bind>(&pattern.node))
    return alias->inner == nullptr || is_inert(*alias->inner);
  const auto* data = std::get_if<pattern::Data>(&pattern.node);
  if (data == nullptr) return std::holds_alternative<pattern::Any>(pattern.node);
  const Constructor* constructor = data->constructor;
  if (constructor != nullptr &&
      (constructor->owner == nullptr || constructor->owner->constructors.size() != 1))
    return false;
  for (std::size_t i = 0; i < data->parts.size(); ++i) {
    const bool is_mutable =
        constructor != nullptr && i < constructor->is_mutable.size() && constructor->is_mutable[i];
    if (is_mutable ? !std::holds_alternative<pattern::Any>(data->parts[i]->node) : !is_inert(*data->parts[i]))
      return false;
  }
  return true;
}

bool takes_any(const Pattern& pattern) {
  if (const auto* alias = std::get_if<pattern::Bind>(&pattern.node))
    return alias->inner == nullptr || takes_any(*alias->inner);
  const auto* either = std::get_if<pattern::Or>(&pattern.node);
  return either != nullptr ? takes_any(*either->left) || takes_any(*either->right)
                           : std::holds_alternative<pattern::Any>(pattern.node);
}

void split(const ast::Pattern& pattern, std::vector<const ast::Pattern*>& values,
           std::vector<const ast::Pattern*>& exceptions) {
  if (const auto* exception = std::get_if<ast::pattern::Exception>(&pattern.node))
    return exceptions.push_back(exception->pattern.get());
  const auto* either = std::get_if<ast::pattern::Or>(&pattern.node);
  const std::size_t before = values.size();
  const std::size_t raised = exceptions.size();
  if (either != nullptr) {
    split(*either->left, values, exceptions);
    split(*either->right, values, exceptions);
  }
  if (exceptions.size() > raised) return;
  values.resize(before);
  values.push_back(&pattern);
}

/// Holds a pattern's equations while it lives.
class Equations {
 public:
  explicit Equations(const Bound& bound) : bound_(bound) {}
  ~Equations() {
    for (TypeDefinition* each : bound_.equations) each->manifest = nullptr;
  }
  Equations(const Equations&) = delete;
  Equations& operator=(const Equations&) = delete;

 private:
  const Bound& bound_;
};

}  // namespace

/// The parameters so far of one Fun, and the defaults that wait for the last of them.
struct Typer::Head {
  Span span;
  expr::Fun function;
  std::vector<Group> defaults;
};

Type* Typer::as_arrow(Type* expected, const Label& label, Span span) {
  Type* from = types_.variable();
  if (label.kind == Label::Kind::Optional) from = types_.named(builtins_.option, {from});
  Type* arrow = types_.arrow(from, types_.variable(), label);
  expect(arrow, expected, span, "function");
  return arrow;
}

const Expr* Typer::finish_function(Head head, const Expr* body) {
  head.function.body = within(std::move(head.defaults), body, body->span);
  return head.function.parameters.empty() ? head.function.body : make(std::move(head.function), head.span);
}

const Expr* Typer::check_parameters(const ast::expr::Fun& node, std::size_t from, Head head, Type* expected,
                                    const Scope* scope) {
  if (from == node.parameters.size()) {
    if (const auto* inner = std::get_if<ast::expr::Fun>(&node.body->node))
      return check_parameters(*inner, 0, std::move(head), expected, scope);
    const Expr* body = check(*node.body, expected, scope);
    const auto* rest = body->as<expr::Fun>();
    if (rest == nullptr || rest->name != nullptr || body->in_library != place_.in_library)
      return finish_function(std::move(head), body);
    append(head.function.parameters, rest->parameters);
    append(head.function.labels, rest->labels);
    return finish_function(std::move(head), rest->body);
  }
  const ast::Parameter& parameter = node.parameters[from];
  if (!parameter.abstract_type.empty()) {
    TypeDefinition* local = types_.rigid(parameter.abstract_type)->definition;
    Type* type = types_.variable();
    const Span span = head.span;
    const Expr* function =
        check_parameters(node, from + 1, std::move(head), type,
                         with(scope, {{.space = Space::Type, .name = local->name, .definition = local}}));
    local->manifest = types_.variable();
    expect(types_.replaced(type, local, local->manifest), expected, span);
    return function;
  }
  const Span span = parameter.pattern.span;
  const Type* arrow = as_arrow(expected, parameter.label, head.span);
  Type* type = parameter.fallback ? arrow->parts[0]->parts[0] : arrow->parts[0];
  Bound bound;
  const Equations equations(bound);
  Pattern* pattern = check(parameter.pattern, type, bound, scope);
  settle_tags({pattern});
  pattern->site = site(span, CheckKind::Match);
  head.function.labels.push_back(parameter.label);
  join(bound);
  if (parameter.fallback) {
    Binder* option = new_binder("", span, arrow->parts[0]);
    Binder* given = new_binder("", span, type);
    const auto built = [&](int index, Patterns parts) {
      return make_pattern(pattern::Data{&builtins_.option->constructors[index], std::move(parts)}, span);
    };
    const std::vector<Case> cases{{built(1, {bind(given)}), nullptr, mention(given, span)},
                                  {built(0, {}), nullptr, check(*parameter.fallback, type, scope)}};
    head.defaults.push_back(
        {false, {{pattern, make(expr::Match{mention(option, span), cases, {}, 0}, span)}}});
    head.function.parameters.push_back(bind(option));
  } else {
    head.function.parameters.push_back(pattern);
  }
  if (parameter.fallback || is_inert(*pattern))
    return check_parameters(node, from + 1, std::move(head), arrow->parts[1], with(scope, bound));
  // Before OCaml 5.2, it is matched as soon as its argument comes.
  Head rest{head.span, {}, std::exchange(head.defaults, {})};
  return finish_function(std::move(head), check_parameters(node, from + 1, std::move(rest), arrow->parts[1],
                                                           with(scope, bound)));
}

const Expr* Typer::check(const ast::expr::Fun& node, Span span, Type* expected, const Scope* scope) {
  return check_parameters(node, 0, {span}, expected, scope);
}

expr::Match Typer::check_cases(const std::vector<ast::Case>& cases, Type* subject, Type* expected,
                               const Scope* scope) {
  struct Arm {
    const ast::Case* syntax;
    bool is_handler;
    Bound bound;
    const Pattern* pattern;
    Types equal_to;
  };
  std::deque<Arm> arms;
  Patterns column;
  ++types_.level;
  for (const ast::Case& each : cases) {
    std::vector<const ast::Pattern*> values;
    std::vector<const ast::Pattern*> exceptions;
    if (subject == nullptr) exceptions = {&each.pattern};
    if (subject != nullptr) split(each.pattern, values, exceptions);
    for (const ast::Pattern* pattern : joined(values, exceptions)) {
      Arm& arm = arms.emplace_back(Arm{&each, !has(values, pattern)});
      const Equations equations(arm.bound);
      // A case that cannot be, as `-> .` says, may have a pattern that no type fits.
      arm.pattern = check(*pattern,
                          arm.is_handler ? simple(builtins_.exception)
                          : each.body    ? subject
                                         : types_.unknown(),
                          arm.bound, scope);
      arm.equal_to = mapped(arm.bound.equations, [](const TypeDefinition* local) { return local->manifest; });
      if (!arm.is_handler && each.body) column.push_back(arm.pattern);
    }
  }
  settle_tags(column);
  --types_.level;
  expr::Match made{};
  for (Arm& arm : arms) {
    for (const auto& conjunct : arm.bound.conjuncts)
      types_.restrict(types_.arrow(conjunct.first, conjunct.first));
    for (const Binder* binder : arm.bound.binders) types_.generalise(binder->type);
  }
  for (Arm& arm : arms) {
    if (!arm.syntax->body) continue;
    const Equations equations(arm.bound);
    for (std::size_t i = 0; i < arm.equal_to.size(); ++i) arm.bound.equations[i]->manifest = arm.equal_to[i];
    if (const auto* whole = std::get_if<pattern::Bind>(&arm.pattern->node);
        whole != nullptr && arm.is_handler)
      program_.binders[whole->binder->id].is_handled_exception = true;
    const Scope* inner = with(scope, arm.bound);
    const Expr* guard =
        arm.syntax->guard ? check(*arm.syntax->guard, simple(builtins_.boolean), inner) : nullptr;
    (arm.is_handler ? made.handlers : made.cases)
        .push_back({arm.pattern, guard, check(*arm.syntax->body, expected, inner)});
  }
  for (const Arm& arm : arms) join(arm.bound);
  if (weaving_ != nullptr &&
      std::ranges::any_of(made.handlers, [](const Case& each) { return takes_any(*each.pattern); }))
    made.handlers.insert(made.handlers.begin(), passing_broken_contracts(made.handlers[0].pattern->span));
  // With no case, it would be taken for `try`.
  if (subject != nullptr && made.cases.empty())
    made.cases.push_back({make_pattern(pattern::Any(), {}), constant_of(builtins_.boolean, 0, {}),
                          constant_of(builtins_.unit, 0, {})});
  return made;
}

const Expr* Typer::check(const ast::expr::Function& node, Span span, Type* expected, const Scope* scope) {
  const Type* arrow = as_arrow(expected, {}, span);
  Binder* parameter = new_binder("", span, arrow->parts[0]);
  expr::Match match = check_cases(node.cases, parameter->type, arrow->parts[1], scope);
  if (!match.handlers.empty())
    throw SourceError(match.handlers[0].pattern->span, "Exception patterns are not allowed in this position");
  match.subject = mention(parameter, span);
  match.site = site(span, CheckKind::Match);
  return make(expr::Fun{{bind(parameter)}, make(std::move(match), span), nullptr, {Label()}}, span);
}

const Expr* Typer::check(const ast::expr::Match& node, Span span, Type* expected, const Scope* scope) {
  ++types_.level;
  const Typed subject = infer(*node.subject, scope);
  --types_.level;
  if (!is_value(*subject.expr)) types_.restrict(subject.type);
  expr::Match match = check_cases(node.cases, subject.type, expected, scope);
  match.subject = match.handlers.empty() ? from_left_to_right(*node.subject, subject.expr) : subject.expr;
  match.site = site(span, CheckKind::Match);
  return make(std::move(match), span);
}

/// OCaml never builds a tuple that is matched at once, and evaluates its parts in the other order.
const Expr* Typer::from_left_to_right(const ast::Expr& syntax, const Expr* value) {
  if (const auto* annotated = std::get_if<ast::expr::Annotated>(&syntax.node))
    return from_left_to_right(*annotated->value, value);
  if (!std::holds_alternative<ast::expr::Tuple>(syntax.node)) return value;
  return make(expr::Data{nullptr, value->as<expr::Data>()->parts, nullptr, true}, value->span);
}

const Expr* Typer::check(const ast::expr::Try& node, Span span, Type* expected, const Scope* scope) {
  const Expr* body = check(*node.body, expected, scope);
  expr::Match match = check_cases(node.cases, nullptr, expected, scope);
  match.subject = body;
  return make(std::move(match), span);
}

}  // namespace verify::frontend::typing
