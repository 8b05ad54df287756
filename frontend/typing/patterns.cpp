// Patterns, and the cases and bindings that hold them.
#include <fmt/core.h>

#include <utility>

#include "backend/vectors.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend {
namespace {

using Kind = Pattern::Kind;

bool is_wildcard(const Pattern& pattern) {
  return pattern.kind == Kind::Any ||
         (pattern.kind == Kind::Tuple && std::ranges::all_of(pattern.parts, is_wildcard));
}

bool is_function(const Binding& binding) { return binding.value->kind == Expr::Kind::Fun; }

/// Whether evaluating it again would make no difference.
bool is_value(const ExprPtr& expr) {
  if (expr == nullptr) return true;
  const auto is_plain = [](const Binding& binding) {
    return binding.pattern.kind == Kind::Variable && is_value(binding.value);
  };
  switch (expr->kind) {
    case Expr::Kind::Integer:
    case Expr::Kind::Character:
    case Expr::Kind::String:
    case Expr::Kind::Name:
    case Expr::Kind::Fun: return true;
    case Expr::Kind::Array: return expr->parts.empty();
    case Expr::Kind::Record:
    case Expr::Kind::Construct:
      return !expr->constructor->has_mutable_field() && std::ranges::all_of(expr->parts, is_value);
    case Expr::Kind::Let: return std::ranges::all_of(expr->bindings, is_plain) && is_value(expr->parts[0]);
    case Expr::Kind::Tuple: return std::ranges::all_of(expr->parts, is_value);
    default: return false;
  }
}

/// Whether it has a variable from deeper than `level`, in a place where OCaml generalises one even if the
/// value had to be computed. It looks only a little way in, since a type can be huge.
bool has_covariant_variable(Type* type, int level, int depth = 3) {
  type = resolved(type);
  if (type->kind == Type::Kind::Variable) return type->level > level;
  const TypeDefinition* definition = type->definition;
  const bool is_mutable = definition != nullptr &&
                          (definition->kind == TypeDefinition::Kind::Array ||
                           std::ranges::any_of(definition->constructors, &Constructor::has_mutable_field));
  return depth > 0 && !is_mutable &&
         std::any_of(type->parts.begin() + (is_arrow(type) ? 1 : 0), type->parts.end(),
                     [&](Type* part) { return has_covariant_variable(part, level, depth - 1); });
}

}  // namespace

void Typer::pattern(Pattern& pattern, Type* expected, Binders& bound) {
  pattern.type = expected;
  const auto has_type = [&](Type* found) { expect(pattern.span, found, expected, "pattern"); };
  switch (pattern.kind) {
    case Kind::Any: return;
    case Kind::Variable: return variable_pattern(pattern, expected, bound);
    case Kind::Alias:
      this->pattern(pattern.parts[0], expected, bound);
      return variable_pattern(pattern, type_of_matches(pattern.parts[0]), bound);
    case Kind::Integer:
      if (!in_library_) program_.constants.push_back(pattern.number);
      return has_type(simple(builtins_.integer));
    case Kind::Character: return has_type(simple(builtins_.character));
    case Kind::String: return has_type(simple(builtins_.string));
    case Kind::Construct: return construct_pattern(pattern, bound);
    case Kind::Record: return record_pattern(pattern, bound);
    case Kind::Tuple:
    case Kind::Array: {
      Type* element = fresh();
      const auto parts = mapped(
          pattern.parts, [&](const Pattern&) { return pattern.kind == Kind::Array ? element : fresh(); });
      has_type(pattern.kind == Kind::Array ? program_.types.named(builtins_.array, {element})
                                           : program_.types.tuple(parts));
      for (std::size_t i = 0; i < parts.size(); ++i) this->pattern(pattern.parts[i], parts[i], bound);
      return;
    }
    case Kind::Or: {
      Binders right = bound;
      this->pattern(pattern.parts[0], expected, bound);
      const Binders* outer = std::exchange(alternative_, &bound);
      this->pattern(pattern.parts[1], expected, right);
      alternative_ = outer;
      if (!std::ranges::is_permutation(bound, right))
        throw InputError(pattern.span, "Both sides of this | pattern must bind the same variables");
      return;
    }
    case Kind::Annotated: {
      has_type(annotation(*pattern.annotation));
      Pattern inner = std::move(pattern.parts[0]);
      pattern = std::move(inner);
      pattern.is_annotated = true;
      return this->pattern(pattern, expected, bound);
    }
  }
}

Type* Typer::type_of_matches(const Pattern& pattern) {
  if (pattern.is_annotated) return pattern.type;
  const auto of_parts = [&] {
    return mapped(pattern.parts, [&](const Pattern& part) { return type_of_matches(part); });
  };
  switch (pattern.kind) {
    case Kind::Tuple: return program_.types.tuple(of_parts());
    case Kind::Alias:
    case Kind::Or: {
      const std::vector<Type*> sides = of_parts();
      expect(pattern.span, sides.back(), sides[0], "pattern");
      return sides[0];
    }
    case Kind::Construct: {
      Type* whole = fresh();
      const std::vector<Type*> fields = instance(*pattern.constructor, pattern.span, whole, "pattern");
      const std::vector<Type*> parts = of_parts();
      for (std::size_t i = 0; i < parts.size(); ++i) expect(pattern.span, parts[i], fields[i], "pattern");
      return whole;
    }
    default: return pattern.type;
  }
}

void Typer::variable_pattern(Pattern& pattern, Type* type, Binders& bound) {
  const std::string& name = pattern.path.name;
  const Span span = pattern.path.span.known() ? pattern.path.span : pattern.span;
  if (std::ranges::count(bound, name, &Binder::name) != 0)
    throw InputError(span, fmt::format("The variable {} is bound twice here", name));
  for (Binder* other : alternative_ != nullptr ? *alternative_ : Binders()) {
    if (other->name == name) pattern.binder = other;
  }
  if (pattern.binder == nullptr)
    pattern.binder = &program_.binders.emplace_back(
        Binder{.name = name, .span = span, .type = type, .in_library = in_library_});
  expect(span, type, pattern.binder->type, "variable");
  bound.push_back(pattern.binder);
  if (!in_library_) program_.mentions.emplace_back(span, pattern.binder);
}

void Typer::construct_pattern(Pattern& pattern, Binders& bound) {
  const Constructor* found = pattern.constructor =
      constructor(Namespace::Constructor, pattern.path, pattern.type);
  const std::vector<Type*> fields = instance(*found, pattern.span, pattern.type, "pattern");
  const bool ignores_all = pattern.parts.size() == 1 && pattern.parts[0].kind == Kind::Any;
  if (found == builtins_.assert_failure || found == builtins_.match_failure) {
    if (pattern.parts.empty() || !is_wildcard(pattern.parts[0])) {
      throw InputError(pattern.span,
                       fmt::format("The place inside {0} is not supported: write {0} _", found->name),
                       InputError::Kind::Unsupported);
    }
    pattern.parts.clear();
  } else if (ignores_all) {
    pattern.parts.resize(fields.size());
  } else if (fields.size() > 1 && pattern.parts.size() == 1 && pattern.parts[0].kind == Kind::Tuple) {
    std::vector<Pattern> inner = std::move(pattern.parts[0].parts);
    pattern.parts = std::move(inner);
  }
  if (pattern.parts.size() != fields.size()) {
    throw InputError(pattern.span, fmt::format("The constructor {} takes {} argument(s), but here has {}",
                                               found->name, fields.size(), pattern.parts.size()));
  }
  for (std::size_t i = 0; i < fields.size(); ++i) this->pattern(pattern.parts[i], fields[i], bound);
}

void Typer::record_pattern(Pattern& pattern, Binders& bound) {
  pattern.constructor = record(pattern.labels, pattern.type);
  const std::vector<Type*> fields = instance(*pattern.constructor, pattern.span, pattern.type, "pattern");
  std::vector<Pattern> ordered(fields.size());
  for (std::size_t i = 0; i < pattern.labels.size(); ++i) {
    Pattern& place = ordered[position_of(pattern.labels[i], *pattern.constructor)];
    if (place.span.known()) throw InputError(pattern.labels[i].span, "This field is given twice");
    place = std::move(pattern.parts[i]);
  }
  pattern.parts = std::move(ordered);
  for (std::size_t i = 0; i < fields.size(); ++i) this->pattern(pattern.parts[i], fields[i], bound);
}

void Typer::enter(const Binders& bound) {
  for (Binder* binder : bound) scope_.add({Namespace::Value, binder->name}, {.binder = binder});
}

void Typer::cases(std::vector<Case>& cases, Type* scrutinee, Type* result, bool are_handlers) {
  std::vector<Binders> bound(cases.size());
  for (std::size_t i = 0; i < cases.size(); ++i) pattern(cases[i].pattern, scrutinee, bound[i]);
  for (std::size_t i = 0; i < cases.size(); ++i) {
    if (are_handlers && cases[i].pattern.binder != nullptr)
      cases[i].pattern.binder->is_handled_exception = true;
    const std::size_t mark = scope_.mark();
    enter(bound[i]);
    if (cases[i].guard) check(cases[i].guard, simple(builtins_.boolean));
    check(cases[i].body, result);
    scope_.restore(mark);
  }
}

Typer::Binders Typer::bindings(std::vector<Binding>& bindings, bool recursive) {
  Binders bound;
  const bool is_top_level = level_++ == 0;
  for (Binding& binding : bindings) {
    pattern(binding.pattern, fresh(), bound);
    binding.pattern.id = new_site(binding.pattern.span, CheckKind::Match);
    if (recursive && binding.pattern.kind != Kind::Variable)
      throw InputError(binding.pattern.span, "Only a name can follow `let rec`");
    if (recursive && binding.value->annotation && binding.value->annotation->is_quantified)
      more_general_[binding.pattern.binder] = {"Polymorphic recursion"};
  }
  const auto count_uses = [&] { return mapped(bound, [](const Binder* binder) { return binder->uses; }); };
  if (recursive) enter(bound);
  for (Binding& binding : bindings) {
    if (is_top_level) current_definition_ = binding.pattern.binder;
    const std::vector<int> before = recursive ? count_uses() : std::vector<int>();
    being_defined_.push_back(&binding.pattern);
    check(binding.value, binding.pattern.type);
    being_defined_.pop_back();
    if (recursive && !is_function(binding) && count_uses() != before) {
      throw InputError(binding.span, "Recursive values other than functions are not supported",
                       InputError::Kind::Unsupported);
    }
  }
  --level_;
  for (const Binder* binder : bound) more_general_.erase(binder);
  // What is no function uses nothing of its group, and so can be evaluated before the functions exist.
  if (recursive) std::stable_partition(bindings.begin(), bindings.end(), std::not_fn(is_function));
  Binders open;
  std::ranges::copy_if(bound, std::back_inserter(open),
                       [&](const Binder* binder) { return has_covariant_variable(binder->type, level_); });
  generalise(bindings, recursive);
  for (const Binder* binder : open) {
    if (binder->group == nullptr)
      more_general_[binder] = {fmt::format("Using the computed value {} at two types", binder->name), 1};
  }
  if (!recursive) enter(bound);
  return bound;
}

void Typer::generalise(std::vector<Binding>& bindings, bool recursive) {
  const auto is_general = [&](const Binding& binding) {
    return binding.pattern.kind == Kind::Variable &&
           (recursive ? is_function(binding) : is_value(binding.value));
  };
  for (const Binding& binding : bindings) {
    if (!is_general(binding)) program_.types.relevel(binding.pattern.type, level_, level_);
  }
  for (Binding& binding : bindings) {
    if (!is_general(binding)) continue;
    Binder* binder = binding.pattern.binder;
    const bool is_polymorphic = program_.types.relevel(binder->type, level_, kGeneric);
    if (is_function(binding)) binding.value->binder = binder;
    const bool is_alias = binding.value->kind == Expr::Kind::Name && is_arrow(binder->type);
    if (is_polymorphic || is_function(binding) || is_alias || (in_library_ && level_ == 0))
      binder->group = &bindings;
    binder->is_recursive = recursive;
  }
}

}  // namespace verify::frontend
