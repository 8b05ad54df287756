// Applications. Arguments are put in the order of the function's type, with None for optional ones that are
// left out, and a function for each other gap.
#include <fmt/core.h>

#include "backend/vectors.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {
namespace {

using Kind = Label::Kind;

/// Whether its type comes from within it, so that OCaml may drop its optional parameters to fit.
bool is_inferred(const ast::Expr& expr) {
  using namespace ast::expr;
  return std::visit(
      Overloaded{[](const Variable&) { return true; }, [](const Apply&) { return true; },
                 [](const Field&) { return true; }, [](const Annotated&) { return true; },
                 [](const Coerce&) { return true; },
                 [](const Sequence& node) { return is_inferred(node.parts.back()); },
                 [](const LetItem& node) {
                   return std::holds_alternative<ast::item::Open>(node.item->node) && is_inferred(*node.body);
                 },
                 [](const If& node) {
                   return node.otherwise && is_inferred(*node.then) && is_inferred(*node.otherwise);
                 },
                 [](const auto&) { return false; }},
      expr.node);
}

const Binder* binder_of(const Expr* expr) {
  const auto* variable = expr->as<expr::Variable>();
  return variable != nullptr ? variable->binder : nullptr;
}

bool reads_input(const Expr* expr) {
  const auto* call = expr != nullptr ? expr->as<expr::Apply>() : nullptr;
  if (call == nullptr) return expr != nullptr && binder_of(expr) != nullptr && binder_of(expr)->is_input;
  const Binder* callee = binder_of(call->function);
  return callee != nullptr && callee->in_library &&
         (callee->is_input || std::ranges::any_of(call->arguments, reads_input));
}

}  // namespace

const Expr* Typer::argument(const ast::Expr& expr, Type* expected, const Scope* scope) {
  const Type* wanted = types_.expanded(expected);
  if (wanted->kind != Type::Kind::Arrow || wanted->label.kind != Kind::None || !is_inferred(expr))
    return check(expr, expected, scope);
  const Typed given = infer(expr, scope);
  Type* rest = types_.expanded(given.type);
  Exprs arguments;
  for (; rest->kind == Type::Kind::Arrow && rest->label.kind == Kind::Optional;
       rest = types_.expanded(rest->parts[1]))
    arguments.push_back(constant_of(builtins_.option, 0, expr.span));
  const bool is_erased =
      !arguments.empty() && (rest->kind == Type::Kind::Variable ||
                             (rest->kind == Type::Kind::Arrow && rest->label.kind == Kind::None));
  expect(is_erased ? rest : given.type, expected, expr.span);
  if (!is_erased) return given.expr;
  std::vector<Group> groups;
  Binder* last = new_binder("", expr.span, wanted->parts[0]);
  const Expr* call =
      make(expr::Apply{hold(given.expr, groups), joined(arguments, {mention(last, expr.span)})}, expr.span);
  return within(std::move(groups), function_of({last}, call, expr.span), expr.span);
}

/// A null argument is a gap. What comes before the first is applied at once, and the rest is evaluated once.
const Expr* Typer::apply_with_gaps(const Expr* function, Exprs arguments, Span span) {
  const auto gap = static_cast<std::size_t>(std::ranges::find(arguments, nullptr) - arguments.begin());
  if (gap == arguments.size()) return make(expr::Apply{function, std::move(arguments)}, span);
  const auto is_absent = [&](const Expr* each) {
    return each->as<expr::Data>() != nullptr &&
           each->as<expr::Data>()->constructor == &builtins_.option->constructors[0];
  };
  const std::size_t first = std::all_of(arguments.begin(), arguments.begin() + gap, is_absent) ? 0 : gap;
  std::vector<Group> groups;
  function =
      hold(first == 0 ? function : make(expr::Apply{function, sliced(arguments, 0, first)}, span), groups);
  Binder* missing = new_binder("", span, types_.variable());
  arguments[gap] = mention(missing, span);
  for (std::size_t i = gap + 1; i < arguments.size(); ++i) {
    if (arguments[i] != nullptr) arguments[i] = hold(arguments[i], groups);
  }
  const Expr* rest = apply_with_gaps(function, sliced(arguments, first, arguments.size()), span);
  return within(std::move(groups), function_of({missing}, rest, span), span);
}

Typed Typer::apply(Typed function, Arguments arguments, Span span, const Scope* scope) {
  const auto is_plain = [](const auto& each) { return each.first.kind == Kind::None; };
  std::size_t required = 0;
  bool has_labels = false;
  Type* rest = types_.expanded(function.type);
  for (std::set<Type*> seen; rest->kind == Type::Kind::Arrow && seen.insert(rest).second;
       rest = types_.expanded(rest->parts[1])) {
    required += rest->label.kind == Kind::Optional ? 0 : 1;
    has_labels = has_labels || rest->label.kind == Kind::Named;
  }
  const bool ignores_labels = has_labels && rest->kind != Type::Kind::Variable &&
                              required == arguments.size() && std::ranges::all_of(arguments, is_plain);

  struct Slot {
    const Type* arrow;
    const ast::Expr* given = nullptr;
    bool is_wrapped = false;  ///< in Some; or with nothing given, it is None
  };
  std::vector<Slot> slots;
  for (rest = function.type; !arguments.empty(); rest = slots.back().arrow->parts[1]) {
    Type* arrow = types_.expanded(rest);
    if (arrow->kind != Type::Kind::Arrow) {
      arrow = types_.arrow(types_.variable(), types_.variable(), arguments[0].first);
      if (arrow->label.kind == Kind::Optional)
        arrow->parts[0] = types_.named(builtins_.option, {arrow->parts[0]});
      if (types_.unify(rest, arrow) != Unifier::Outcome::Yes) {
        const std::string type = TypePrinter()(function.type);
        throw SourceError(
            is_plain(arguments[0]) || slots.empty() ? function.expr->span : arguments[0].second->span,
            slots.empty() ? fmt::format("This has type {}. It is not a function, and cannot be applied", type)
            : is_plain(arguments[0])
                ? fmt::format("This function has type {}. It has too many arguments here: is a `;` missing?",
                              type)
                : fmt::format("The function has type {}. It has no parameter with the label {}", type,
                              arguments[0].first.name));
      }
    }
    const bool is_optional = arrow->label.kind == Kind::Optional;
    const auto found = ignores_labels ? (is_optional ? arguments.end() : arguments.begin())
                                      : std::ranges::find(arguments, arrow->label.name,
                                                          [](const auto& each) { return each.first.name; });
    if (found == arguments.end()) {
      slots.push_back({arrow, nullptr, is_optional && std::ranges::any_of(arguments, is_plain)});
      continue;
    }
    slots.push_back({arrow, found->second, is_optional && found->first.kind != Kind::Optional});
    arguments.erase(found);
  }
  const Exprs given = mapped(slots, [&](const Slot& slot) -> const Expr* {
    Type* type = slot.arrow->parts[0];
    if (slot.given == nullptr) return slot.is_wrapped ? constant_of(builtins_.option, 0, span) : nullptr;
    if (!slot.is_wrapped) return argument(*slot.given, type, scope);
    Type* inner = types_.variable();
    types_.unify(types_.named(builtins_.option, {inner}), type);
    return make(expr::Data{&builtins_.option->constructors[1], {argument(*slot.given, inner, scope)}},
                slot.given->span);
  });
  for (std::size_t i = slots.size(); i-- > 0;) {
    if (given[i] == nullptr) rest = types_.arrow(slots[i].arrow->parts[0], rest, slots[i].arrow->label);
  }
  const auto* callee = function.expr->as<expr::Variable>();
  if (callee != nullptr && callee->site != 0 &&
      (callee->binder->is_parser || callee->binder->kind == CheckKind::Index) && reads_input(given[0]))
    function.expr = make(expr::Variable{callee->binder, site(span, CheckKind::Input), callee->type}, span);
  return {apply_with_gaps(function.expr, given, span), rest};
}

std::optional<Typed> Typer::apply_specially(const Binder& function, Typed head, const Arguments& arguments,
                                            Span span, const Scope* scope) {
  if (!function.in_library ||
      std::ranges::any_of(arguments, [](const auto& each) { return each.first.kind != Kind::None; }))
    return std::nullopt;
  const ast::Expr& first = *arguments[0].second;
  const Primitive primitive = function.primitive;
  if ((primitive == Primitive::And || primitive == Primitive::Or) && arguments.size() == 2) {
    Type* boolean = simple(builtins_.boolean);
    const Expr* left = check(first, boolean, scope);
    const Expr* right = check(*arguments[1].second, boolean, scope);
    using Form = expr::If::Form;
    return Typed{make(primitive == Primitive::And
                          ? expr::If{left, right, constant_of(builtins_.boolean, 0, span), Form::And}
                          : expr::If{left, constant_of(builtins_.boolean, 1, span), right, Form::Or},
                      span),
                 boolean};
  }
  if ((primitive == Primitive::Apply || primitive == Primitive::ReverseApply) && arguments.size() >= 2) {
    const ast::Expr& applied = *arguments[primitive == Primitive::Apply ? 0 : 1].second;
    const ast::Expr& given = *arguments[primitive == Primitive::Apply ? 1 : 0].second;
    if (is_inferred(applied) || primitive == Primitive::Apply)
      return apply(applied, joined(Arguments{{Label(), &given}}, sliced(arguments, 2, arguments.size())),
                   span, scope);
    if (arguments.size() > 2) return std::nullopt;
    const Typed value = infer(given, scope);
    Type* result = types_.variable();
    return Typed{
        make(expr::Apply{check(applied, types_.arrow(value.type, result), scope), {value.expr}}, span),
        result};
  }
  const std::string name = function.qualifier + function.name;
  if (name == "ref" && arguments.size() == 1) {
    const Instance cell = instance_of(from_library("Stdlib", Space::Field, "contents").constructor);
    return Typed{make(expr::Data{cell.constructor, {check(first, cell.fields[0], scope)}}, span),
                 cell.result};
  }
  const auto* literal = std::get_if<Constant>(&first.node);
  if (literal == nullptr) return std::nullopt;
  const Arguments later = sliced(arguments, 1, arguments.size());
  if (literal->kind == Constant::Kind::String) {
    const std::optional<Typed> printer = direct_print(function, literal->text, span);
    return !printer || later.empty() ? printer : apply(*printer, later, span, scope);
  }
  if (name != "Random.int" || literal->kind != Constant::Kind::Integer || literal->number != 0 ||
      place_.in_library)
    return std::nullopt;
  Binder* any = new_binder("int", {}, head.type);
  any->in_library = true;
  any->primitive = Primitive::ChooseInt;
  any->arity = 1;
  return apply({mention(any, span), head.type}, arguments, span, scope);
}

Typed Typer::apply(const ast::Expr& function, const Arguments& arguments, Span span, const Scope* scope) {
  const auto* name = std::get_if<ast::expr::Variable>(&function.node);
  const Typed head = name != nullptr ? variable(name->path, span, scope) : infer(function, scope);
  const Binder* binder = binder_of(head.expr);
  // An annotation hides the rest, but `&&` and `||` still skip their second operand.
  const bool is_plain = binder != nullptr && (name != nullptr || binder->primitive == Primitive::And ||
                                              binder->primitive == Primitive::Or);
  if (const std::optional<Typed> special =
          is_plain ? apply_specially(*binder, head, arguments, span, scope) : std::nullopt) {
    if (binder->qualifier == "Random." && !place_.is_trusted) {
      Replacement& replacement = program_.replacements.emplace_back();
      replacement.span = function.span;
      replacement.text = "(fun _ -> Verify_choices.read_int ())";
    }
    return *special;
  }
  return apply({name != nullptr && binder != nullptr ? make(*head.expr->as<expr::Variable>(), function.span)
                                                     : head.expr,
                head.type},
               arguments, span, scope);
}

const Expr* Typer::check(const ast::expr::Apply& node, Span span, Type* expected, const Scope* scope) {
  if (const std::optional<Typed> test = test_for_stand_in(node, span, scope)) return test->expr;
  const auto arguments = mapped(node.arguments, [](const ast::Argument& each) {
    return std::pair<Label, const ast::Expr*>(each.label, each.value.get());
  });
  const Typed result = apply(*node.function, arguments, span, scope);
  expect(result.type, expected, span);
  return result.expr;
}

}  // namespace verify::frontend::typing
