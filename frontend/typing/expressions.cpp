// Expressions. The expected type is pushed inwards, so that an error is found where it is written.
#include <fmt/format.h>

#include <array>
#include <utility>

#include "backend/vectors.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend {
namespace {

using Kind = Expr::Kind;

bool depends_on_width(std::string_view name) {
  return name == "max_int" || name == "min_int" || name == "lsr" || name == "shift_right_logical";
}

ExprPtr make(Kind kind, Span span) {
  auto made = std::make_unique<Expr>();
  made->kind = kind;
  made->span = made->path.span = span;
  return made;
}

ExprPtr named(Kind kind, Span span, std::string name, std::vector<std::string> modules = {}) {
  ExprPtr made = make(kind, span);
  made->path = {std::move(modules), std::move(name), span};
  return made;
}

void replace_by_part(ExprPtr& expr) {
  ExprPtr inner = std::move(expr->parts[0]);
  expr = std::move(inner);
}

/// Whether it can be matched later than its argument arrives, with no difference.
bool is_inert(const Pattern& pattern) {
  const Constructor* constructor = pattern.constructor;
  if (constructor != nullptr &&
      (constructor->owner->constructors.size() > 1 || constructor->has_mutable_field()))
    return false;
  using enum Pattern::Kind;
  return has(std::array{Any, Variable, Construct, Tuple, Record, Alias}, pattern.kind) &&
         std::ranges::all_of(pattern.parts, is_inert);
}

Expr& without_annotations(Expr& expr) {
  return expr.kind == Kind::Annotated ? without_annotations(*expr.parts[0]) : expr;
}

/// OCaml builds no tuple for `match a, b with`, and evaluates its parts in the order written. It compiles a
/// local `let` as a `match` if the pattern has a constructor and the binding no attribute. A local open hides
/// the tuple, so this must come before typing removes one.
void run_left_to_right(Expr& scrutinee) {
  if (Expr& bare = without_annotations(scrutinee); bare.kind == Kind::Tuple) bare.flag = true;
}

bool has_constructor(const Pattern& pattern) {
  return pattern.kind == Pattern::Kind::Construct || std::ranges::any_of(pattern.parts, has_constructor);
}

CheckKind kind_of_call(const Binder& callee) {
  const std::string name = callee.qualifier + callee.name;
  if (name == "/" || name == "mod" || name == "Int.div" || name == "Int.rem") return CheckKind::Division;
  if (name == "Array.get" || name == "Array.set" || name == "String.get") return CheckKind::Index;
  return callee.primitive == Primitive::Raise || name == "failwith" || name == "invalid_arg"
             ? CheckKind::Raise
             : CheckKind::Call;
}

}  // namespace

int Typer::new_site(Span span, CheckKind kind) {
  program_.sites.push_back({in_library_ ? Span() : span, kind});
  return static_cast<int>(program_.sites.size()) - 1;
}

void Typer::expect(Span span, Type* found, Type* expected, const char* what) {
  const TypeStore::Unified result = program_.types.unify(found, expected);
  if (result == TypeStore::Unified::Yes) return;
  TypePrinter print;
  std::string message = fmt::format("This {} has type {}", what, print(found));
  message += fmt::format(", but type {} is expected here", print(expected));
  if (result == TypeStore::Unified::Cycle) message += ". The one would have to contain the other";
  if (result == TypeStore::Unified::Clash && is_arrow(found) && !is_arrow(expected))
    message += ". Is an argument missing?";
  if (doubt_.empty()) throw InputError(span, message);
  throw InputError(span, fmt::format("{} is not supported. Without it: {}", doubt_, message),
                   InputError::Kind::Unsupported);
}

std::vector<Type*> Typer::instance(const Constructor& constructor, Span span, Type* expected,
                                   const char* what) {
  Type* whole = program_.types.named(constructor.owner,
                                     mapped(constructor.owner->parameters, [&](Type*) { return fresh(); }));
  expect(span, whole, expected, what);
  return program_.types.fields(constructor, whole);
}

Type* Typer::infer(ExprPtr& expr) {
  Type* type = fresh();
  check(expr, type);
  return type;
}

void Typer::rewrite_sugar(ExprPtr& expr) {
  if (expr->kind == Kind::Try) expr->kind = Kind::Match;
  if (expr->kind == Kind::Function) {
    ExprPtr function = make(Kind::Fun, expr->span);
    // No name in the source has a space, so this one hides none.
    function->patterns.push_back({.kind = Pattern::Kind::Variable, .path = {{}, " arg", {}}});
    expr->kind = Kind::Match;
    expr->parts.push_back(named(Kind::Name, {}, " arg"));
    function->parts.push_back(std::move(expr));
    expr = std::move(function);
  }
  if (expr->kind == Kind::Apply && without_annotations(*expr->parts[0]).kind == Kind::Name)
    rewrite_call(expr);
}

void Typer::rewrite_call(ExprPtr& expr) {
  std::vector<ExprPtr>& parts = expr->parts;
  const Binder* callee = lookup(Namespace::Value, without_annotations(*parts[0]).path).back().binder;
  const Primitive primitive = callee->primitive;
  const bool is_pipe = primitive == Primitive::Apply || primitive == Primitive::ReverseApply;
  if (parts[0]->kind == Kind::Annotated) {
    // OCaml still treats these specially, and no name would be left to have the type.
    if (parts.size() > 2 && (is_pipe || primitive == Primitive::And || primitive == Primitive::Or)) {
      throw InputError(parts[0]->span,
                       fmt::format("A type annotation on {} is not supported where it is applied",
                                   callee->qualified_name()),
                       InputError::Kind::Unsupported);
    }
    return;
  }
  if (is_pipe && parts.size() > 3) {
    ExprPtr inner = make(Kind::Apply, expr->span);
    std::move(parts.begin(), parts.begin() + 3, std::back_inserter(inner->parts));
    parts.erase(parts.begin(), parts.begin() + 2);
    parts[0] = std::move(inner);
    return;
  }
  if ((primitive == Primitive::And || primitive == Primitive::Or) && parts.size() == 3) {
    parts.erase(parts.begin());
    parts.insert(parts.begin() + (primitive == Primitive::And ? 2 : 1),
                 named(Kind::Construct, expr->span, primitive == Primitive::And ? "false" : "true"));
    expr->kind = Kind::If;
    expr->flag = true;
  } else if (is_pipe && parts.size() == 3) {
    parts.erase(parts.begin());
    if (primitive == Primitive::ReverseApply) std::swap(parts[0], parts[1]);
    expr->flag = primitive == Primitive::ReverseApply;
  } else if ((primitive == Primitive::Printf || primitive == Primitive::Sprintf) &&
             parts[1]->kind == Kind::String) {
    parts[1] = expand_format(primitive, *parts[1]);
    parts.erase(parts.begin());
    if (parts.size() == 1) replace_by_part(expr);
  } else if (callee->in_library && callee->qualified_name() == "Random.int" &&
             parts[1]->kind == Kind::Integer && parts[1]->number == 0) {
    program_.any_integers.push_back(parts[0]->span);
    parts[0] = named(Kind::Name, parts[0]->span, "read_int", {"%Stdlib"});
    parts[1] = named(Kind::Construct, parts[1]->span, "()");
  }
}

void Typer::check(ExprPtr& expr, Type* expected) {
  rewrite_sugar(expr);
  Expr& node = *expr;
  node.type = expected;
  node.in_library = node.in_library || in_library_;
  const auto has_type = [&](Type* found) { expect(node.span, found, expected); };
  switch (node.kind) {
    case Kind::Integer:
      if (!in_library_) program_.constants.push_back(node.number);
      return has_type(simple(builtins_.integer));
    case Kind::Character: return has_type(simple(builtins_.character));
    case Kind::String: return has_type(simple(builtins_.string));
    case Kind::Name: return name(node);
    case Kind::Construct: return construct(node);
    case Kind::Record: return build_record(node);
    case Kind::Field:
    case Kind::SetField: return field(node);
    case Kind::Apply: return apply(expr, expected);
    case Kind::Fun: return function(node);
    case Kind::Tuple:
    case Kind::Array: {
      Type* element = fresh();
      const auto parts =
          mapped(node.parts, [&](const ExprPtr&) { return node.kind == Kind::Array ? element : fresh(); });
      has_type(node.kind == Kind::Array ? program_.types.named(builtins_.array, {element})
                                        : program_.types.tuple(parts));
      for (std::size_t i = 0; i < parts.size(); ++i) check(node.parts[i], parts[i]);
      return;
    }
    case Kind::Annotated: {
      Type* written = annotation(*node.annotation);
      check(node.parts[0], written);
      has_type(written);
      return replace_by_part(expr);
    }
    case Kind::Open:
    case Kind::Let: {
      const std::size_t mark = scope_.mark();
      if (node.kind == Kind::Open) open(node.path);
      if (node.bindings.size() == 1 && !node.bindings[0].has_attribute &&
          has_constructor(node.bindings[0].pattern))
        run_left_to_right(*node.bindings[0].value);
      if (node.kind == Kind::Let) bindings(node.bindings, node.flag);
      check(node.parts[0], expected);
      scope_.restore(mark);
      if (node.kind == Kind::Open) replace_by_part(expr);
      return;
    }
    default: return check_control(node);
  }
}

void Typer::check_control(Expr& expr) {
  std::vector<ExprPtr>& parts = expr.parts;
  const auto is_unit = [&] { expect(expr.span, simple(builtins_.unit), expr.type); };
  switch (expr.kind) {
    case Kind::If:
      check(parts[0], simple(builtins_.boolean));
      if (expr.flag) expect(expr.span, simple(builtins_.boolean), expr.type);
      check(parts[1], parts.size() == 2 ? simple(builtins_.unit) : expr.type);
      if (parts.size() == 2) parts.push_back(named(Kind::Construct, expr.span, "()"));
      return check(parts[2], expr.type);
    case Kind::Sequence:
      for (std::size_t i = 0; i + 1 < parts.size(); ++i) infer(parts[i]);
      return check(parts.back(), expr.type);
    case Kind::Match: {
      Type* scrutinee = expr.cases.empty() ? expr.type : fresh();
      expr.id = new_site(expr.span, CheckKind::Match);
      if (expr.handlers.empty()) run_left_to_right(*parts[0]);
      check(parts[0], scrutinee);
      cases(expr.cases, scrutinee, expr.type, false);
      return cases(expr.handlers, simple(builtins_.exception), expr.type, true);
    }
    case Kind::While:
      check(parts[0], simple(builtins_.boolean));
      infer(parts[1]);
      return is_unit();
    case Kind::For: {
      check(parts[0], simple(builtins_.integer));
      check(parts[1], simple(builtins_.integer));
      Binders index;
      pattern(expr.patterns[0], simple(builtins_.integer), index);
      const std::size_t mark = scope_.mark();
      enter(index);
      infer(parts[2]);
      scope_.restore(mark);
      return is_unit();
    }
    default:
      expr.id = new_site(expr.span, CheckKind::Assertion);
      check(parts[0], simple(builtins_.boolean));
      program_.sites[expr.id].is_assert_false =
          parts[0]->kind == Kind::Construct && parts[0]->constructor->index == 0;
      if (!program_.sites[expr.id].is_assert_false) is_unit();
  }
}

void Typer::name(Expr& expr) {
  Binder* binder = expr.binder = lookup(Namespace::Value, expr.path).back().binder;
  if (binder->primitive == Primitive::Printf || binder->primitive == Primitive::Sprintf) {
    throw InputError(expr.span, "Formats that are not string literals are not supported",
                     InputError::Kind::Unsupported);
  }
  if (const auto found = more_general_.find(binder);
      found != more_general_.end() && binder->uses >= found->second.harmless_uses)
    doubt_ = found->second.feature;
  ++binder->uses;
  if (!binder->in_library) references_.emplace_back(current_definition_, binder);
  if (!in_library_ && binder->in_library && depends_on_width(binder->name)) program_.depends_on_width = true;
  if (binder->in_library) expr.id = new_site(expr.span, kind_of_call(*binder));
  if (!in_library_ && !binder->in_library) program_.mentions.emplace_back(expr.span, binder);
  TypeStore::Substitution substitution;
  const bool is_general = binder->group != nullptr || binder->primitive != Primitive::None;
  expect(expr.span,
         is_general ? program_.types.instantiate(binder->type, level_, substitution) : binder->type,
         expr.type);
}

void Typer::apply(ExprPtr& expr, Type* expected) {
  std::vector<ExprPtr>& parts = expr->parts;
  // In `x |> f`, the type of x may say which record or constructor f means.
  Type* piped = expr->flag ? infer(parts[1]) : nullptr;
  Type* whole = infer(parts[0]);
  Type* rest = whole;
  std::vector<Type*> parameters;
  for (std::size_t i = 1; i < parts.size(); ++i) {
    Type* arrow = program_.types.arrow(parameters.emplace_back(fresh()), fresh());
    Type* result = arrow->parts[1];
    if (program_.types.unify(arrow, rest) != TypeStore::Unified::Yes) {
      throw InputError(
          parts[0]->span,
          fmt::format(
              fmt::runtime(
                  i == 1 ? "This has type {}. It is not a function, and cannot be applied"
                         : "This function has type {}. It has too many arguments here: is a `;` missing?"),
              TypePrinter()(whole)));
    }
    rest = result;
  }
  if (piped != nullptr) expect(parts[1]->span, piped, parameters[0]);
  for (std::size_t i = piped != nullptr ? 2 : 1; i < parts.size(); ++i) check(parts[i], parameters[i - 1]);
  expect(expr->span, rest, expected);
  if (parts[0]->kind == Kind::Name && parts[0]->id != 0 && !in_library_ && !expr->flag)
    program_.sites[parts[0]->id].span = expr->span;
}

void Typer::function(Expr& expr) {
  const std::size_t mark = scope_.mark();
  Type* rest = expr.type;
  for (std::size_t i = 0; i < expr.patterns.size(); ++i) {
    Type* parameter = fresh();
    Type* result = fresh();
    expect(expr.span, program_.types.arrow(parameter, result), std::exchange(rest, result), "function");
    Binders bound;
    pattern(expr.patterns[i], parameter, bound);
    expr.patterns[i].id = new_site(expr.patterns[i].span, CheckKind::Match);
    enter(bound);
    if (is_inert(expr.patterns[i]) || i + 1 == expr.patterns.size()) continue;
    ExprPtr inner = make(Kind::Fun, expr.span);
    std::move(expr.patterns.begin() + i + 1, expr.patterns.end(), std::back_inserter(inner->patterns));
    expr.patterns.resize(i + 1);
    inner->parts.push_back(std::move(expr.parts[0]));
    expr.parts[0] = std::move(inner);
  }
  check(expr.parts[0], rest);
  scope_.restore(mark);
  Expr& body = *expr.parts[0];
  if (body.kind != Kind::Fun || body.in_library != expr.in_library || !is_inert(expr.patterns.back())) return;
  std::ranges::move(body.patterns, std::back_inserter(expr.patterns));
  replace_by_part(expr.parts[0]);
}

void Typer::construct(Expr& expr) {
  const Constructor* found = expr.constructor = constructor(Namespace::Constructor, expr.path, expr.type);
  if (found == builtins_.assert_failure || found == builtins_.match_failure) {
    throw InputError(expr.span, fmt::format("Building {} by hand is not supported", found->name),
                     InputError::Kind::Unsupported);
  }
  const std::vector<Type*> fields = instance(*found, expr.span, expr.type, "expression");
  if (fields.size() > 1 && expr.parts.size() == 1 && expr.parts[0]->kind == Kind::Tuple) {
    std::vector<ExprPtr> inner = std::move(expr.parts[0]->parts);
    expr.parts = std::move(inner);
  }
  if (expr.parts.size() != fields.size()) {
    throw InputError(expr.span, fmt::format("The constructor {} takes {} argument(s), but here has {}",
                                            found->name, fields.size(), expr.parts.size()));
  }
  for (std::size_t i = 0; i < fields.size(); ++i) check(expr.parts[i], fields[i]);
}

void Typer::build_record(Expr& expr) {
  ExprPtr original = expr.flag ? std::move(expr.parts.back()) : nullptr;
  Type* original_type = original ? infer(original) : nullptr;
  const bool is_known = !original || resolved(expr.type)->definition != nullptr;
  const Constructor* found = expr.constructor =
      record(expr.labels, is_known ? expr.type : original_type, !original);
  const std::vector<Type*> fields = instance(*found, expr.span, expr.type, "record");
  std::vector<ExprPtr> ordered(fields.size());
  for (std::size_t i = 0; i < expr.labels.size(); ++i) {
    const std::size_t position = position_of(expr.labels[i], *found);
    if (ordered[position]) throw InputError(expr.labels[i].span, "This field is given twice");
    check(ordered[position] = std::move(expr.parts[i]), fields[position]);
  }
  const std::vector<Type*> kept =
      original ? instance(*found, original->span, original_type, "expression") : fields;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (ordered[i]) continue;
    if (!original)
      throw InputError(expr.span, fmt::format("This record lacks the field {}", found->labels[i]));
    expect(original->span, kept[i], fields[i], "record's field");
  }
  expr.parts = std::move(ordered);
  if (original) expr.parts.push_back(std::move(original));
}

void Typer::field(Expr& expr) {
  Type* whole = infer(expr.parts[0]);
  expr.constructor = constructor(Namespace::Label, expr.path, whole);
  const std::size_t position = position_of(expr.path, *expr.constructor);
  expr.number = static_cast<std::int64_t>(position);
  Type* type = instance(*expr.constructor, expr.parts[0]->span, whole, "record")[position];
  if (expr.kind == Kind::Field) return expect(expr.span, type, expr.type);
  if (!expr.constructor->is_mutable[position])
    throw InputError(expr.span, fmt::format("The field {} is not mutable", expr.path.name));
  check(expr.parts[1], type);
  expect(expr.span, simple(builtins_.unit), expr.type);
}

}  // namespace verify::frontend
