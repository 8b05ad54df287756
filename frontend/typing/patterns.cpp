// Patterns, and what a whole match says about the polymorphic variants that it examines.
#include <fmt/core.h>

#include "backend/vectors.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {

Type* Typer::type_of(const Constant& constant) {
  using Kind = Constant::Kind;
  if (!place_.in_library && constant.kind == Kind::String) {
    program_.texts.push_back(constant.text);
  } else if (!place_.in_library && constant.kind != Kind::Float) {
    program_.constants.push_back(constant.number);
  }
  const std::array definitions{builtins_.integer,   builtins_.int32, builtins_.int64, builtins_.nativeint,
                               builtins_.character, builtins_.real,  builtins_.string};
  return simple(definitions.at(static_cast<std::size_t>(constant.kind)));
}

Binder* Typer::bind_name(const std::string& name, Span span, Type* type, Bound& bound) {
  if (std::ranges::count(bound.binders, name, &Binder::name) > 0)
    throw SourceError(span, fmt::format("The variable {} is bound twice here", name));
  if (bound.other_side != nullptr) {
    if (const auto twin = std::ranges::find(*bound.other_side, name, &Binder::name);
        twin != bound.other_side->end()) {
      expect(type, (*twin)->type, span, "variable");
      return bound.binders.emplace_back(*twin);
    }
  }
  Binder* binder = bound.binders.emplace_back(new_binder(name, span, type));
  if (!place_.in_library && !place_.is_trusted) program_.mentions.emplace_back(span, binder);
  return binder;
}

Pattern* Typer::check_constructor(const ast::pattern::Construct& node, Span span, Type* expected,
                                  Bound& bound, const Scope* scope) {
  const Instance instance = instance_of(find_constructor(node.path, expected, scope));
  if (instance.constructor->is_generalised) {
    std::set<Type*> universal;
    Types existential;
    types_.for_each(instance.result, [&](Type* part) { universal.insert(part); });
    for (Type* field : instance.fields) {
      types_.for_each(field, [&](Type* part) {
        if (part->kind == Type::Kind::Variable && !universal.contains(part)) add_once(existential, part);
      });
    }
    for (Type* variable : existential) variable->link = types_.rigid("$" + node.path.name);
    if (types_.refine(instance.result, expected, bound.equations) != Unifier::Outcome::Yes)
      expect(instance.result, expected, span, "pattern");
  } else {
    expect(instance.result, expected, span, "pattern");
  }
  for (const std::string& name : node.existentials) {
    TypeDefinition* definition = types_.define(name);
    definition->manifest = types_.variable();
    bound.members.push_back({.space = Space::Type, .name = name, .definition = definition});
  }
  const Scope* inner = node.existentials.empty() ? scope : with(scope, bound.members);
  const ast::Pattern* whole = node.argument.get();
  const std::size_t arity = instance.fields.size();
  if (const auto* annotated =
          whole != nullptr && arity > 1 ? std::get_if<ast::pattern::Annotated>(&whole->node) : nullptr) {
    expect(translate(annotated->type, inner), types_.tuple(instance.fields), span, "pattern");
    whole = annotated->pattern.get();
  }
  std::vector<const ast::Pattern*> given;
  if (whole != nullptr)
    given.assign(std::holds_alternative<ast::pattern::Any>(whole->node) ? arity : 1, whole);
  if (const auto* tuple =
          whole != nullptr && arity > 1 ? std::get_if<ast::pattern::Tuple>(&whole->node) : nullptr)
    given = mapped(tuple->parts, [](const ast::Pattern& part) { return &part; });
  if (given.size() != arity)
    throw SourceError(span, fmt::format("The constructor {} takes {} argument(s), but here has {}",
                                        node.path.name, arity, given.size()));
  pattern::Data made{instance.constructor};
  for (std::size_t i = 0; i < arity; ++i)
    made.parts.push_back(check(*given[i], instance.fields[i], bound, inner));
  return make_pattern(std::move(made), span);
}

Pattern* Typer::check_record(const ast::pattern::Record& node, Span span, Type* expected, Bound& bound,
                             const Scope* scope) {
  const Instance instance = instance_of(find_record(node.labels, false, expected, scope));
  expect(instance.result, expected, span, "pattern");
  std::vector<const ast::Pattern*> given(instance.fields.size());
  for (std::size_t i = 0; i < node.labels.size(); ++i) {
    if (std::exchange(given[field_index(*instance.constructor, node.labels[i])], &node.parts[i]) != nullptr)
      throw SourceError(node.labels[i].span, "This field is given twice");
  }
  pattern::Data made{instance.constructor};
  for (std::size_t i = 0; i < given.size(); ++i) {
    Type* field = instance.fields[i];
    const bool is_polymorphic = field->kind == Type::Kind::Poly;
    made.parts.push_back(given[i] == nullptr
                             ? make_pattern(pattern::Any(), span)
                             : check(*given[i], is_polymorphic ? field->parts[0] : field, bound, scope));
    for (std::size_t j = 1; is_polymorphic && j < field->parts.size(); ++j)
      resolved(field->parts[j])->level = kGeneric;
  }
  return make_pattern(std::move(made), span);
}

/// The equations of one side hold neither on the other nor in the case's body.
Pattern* Typer::check_alternatives(const ast::Pattern& left, const ast::Pattern& right, Type* expected,
                                   Bound& bound, const Scope* scope) {
  const auto side = [&](const ast::Pattern& pattern, Bound& own) {
    const Pattern* typed = check(pattern, expected, own, scope);
    for (TypeDefinition* each : own.equations) each->manifest = nullptr;
    return typed;
  };
  Bound first{.other_side = bound.other_side};
  Bound second{.other_side = &first.binders};
  const Pattern* typed = side(left, first);
  const Span span =
      Span({left.span.line, left.span.column, right.span.end_line, right.span.end_column}, left.span.file);
  Pattern* made = make_pattern(pattern::Or{typed, side(right, second)}, span);
  if (!std::ranges::is_permutation(first.binders, second.binders))
    throw SourceError(span, "Both sides of this | pattern must bind the same variables");
  append(bound.conjuncts, joined(first.conjuncts, second.conjuncts));
  if (!first.members.empty()) throw Obstacle{"a module inside an or-pattern"};
  for (Binder* binder : first.binders) {
    if (std::ranges::count(bound.binders, binder->name, &Binder::name) > 0)
      throw SourceError(binder->span, fmt::format("The variable {} is bound twice here", binder->name));
    bound.binders.push_back(binder);
  }
  return made;
}

Pattern* Typer::check_tags(const ast::Path& path, Type* expected, const Scope* scope) {
  TypeDefinition* definition = find(path, Space::Type, scope).definition;
  const Type* tags = types_.expanded(
      types_.named(definition, mapped(definition->parameters, [&](Type*) { return types_.variable(); })));
  if (tags->kind != Type::Kind::Tags || tags->tags.empty())
    throw Obstacle{"the pattern #" + path.name + ", whose tags are not known"};
  Pattern* all = nullptr;
  for (std::size_t i = 0; i < tags->tags.size(); ++i) {
    Type* field = tags->parts[i];
    expect(types_.tag(tags->tags[i].name, field, false), expected, path.span, "pattern");
    pattern::Data data{tag_constructor(tags->tags[i].name, field != nullptr)};
    if (field != nullptr)
      pattern_types_[data.parts.emplace_back(make_pattern(pattern::Any(), path.span))] = field;
    Pattern* one = make_pattern(std::move(data), path.span);
    pattern_types_[one] = expected;
    all = all == nullptr ? one : make_pattern(pattern::Or{all, one}, path.span);
  }
  return all;
}

/// `None as x` gives x a more general type than the value's.
Type* Typer::alias_type(const Pattern* pattern) {
  const auto* data = std::get_if<pattern::Data>(&pattern->node);
  const auto* either = std::get_if<pattern::Or>(&pattern->node);
  const auto* alias = std::get_if<pattern::Bind>(&pattern->node);
  if (annotated_.contains(pattern)) return pattern_types_.at(pattern);
  if (alias != nullptr && alias->inner != nullptr) return alias_type(alias->inner);
  if (either != nullptr) {
    Type* type = alias_type(either->left);
    types_.unify(type, alias_type(either->right));
    return type;
  }
  const Constructor* constructor = data != nullptr ? data->constructor : nullptr;
  if (data == nullptr ||
      (constructor != nullptr &&
       ((constructor->is_generalised && !data->parts.empty()) || constructor->has_mutable_field() ||
        (constructor->owner != nullptr && constructor->owner->is_private))))
    return pattern_types_.at(pattern);
  if (constructor != nullptr && constructor->kind == Constructor::Kind::Record)
    return pattern_types_.at(pattern);
  const Types parts = mapped(data->parts, [&](const Pattern* part) { return alias_type(part); });
  if (constructor == nullptr) return types_.tuple(parts);
  if (constructor->kind == Constructor::Kind::Tag)
    return types_.tag(constructor->name, parts.empty() ? nullptr : parts[0], true);
  Unifier::Copies copies;
  for (std::size_t i = 0; i < parts.size(); ++i)
    types_.unify(types_.instantiate(constructor->fields[i], copies), parts[i]);
  return types_.instantiate(constructor->result, copies);
}

Pattern* Typer::check(const ast::Pattern& pattern, Type* expected, Bound& bound, const Scope* scope) {
  using namespace ast::pattern;
  const Span span = pattern.span;
  const auto fits = [&](Type* type) { expect(type, expected, span, "pattern"); };
  Pattern* made = std::visit(
      Overloaded{
          [&](const Any&) { return make_pattern(pattern::Any(), span); },
          [&](const Variable& node) {
            return make_pattern(pattern::Bind{bind_name(node.name, span, expected, bound)}, span);
          },
          [&](const Alias& node) {
            const Pattern* inner = check(*node.pattern, expected, bound, scope);
            ++types_.level;
            Type* type = alias_type(inner);
            --types_.level;
            if (bound.other_side == nullptr) types_.generalise(type);
            return make_pattern(pattern::Bind{bind_name(node.name.text, node.name.span, type, bound), inner},
                                span);
          },
          [&](const Constant& node) {
            fits(type_of(node));
            return make_pattern(node, span);
          },
          [&](const Range& node) {
            fits(type_of({Constant::Kind::Character, node.first}));
            return make_pattern(
                pattern::Range{std::min(node.first, node.last), std::max(node.first, node.last)}, span);
          },
          [&](const Tuple& node) {
            const Types parts = mapped(node.parts, [&](const ast::Pattern&) { return types_.variable(); });
            fits(types_.tuple(parts));
            pattern::Data data{nullptr};
            for (std::size_t i = 0; i < parts.size(); ++i)
              data.parts.push_back(check(node.parts[i], parts[i], bound, scope));
            return make_pattern(std::move(data), span);
          },
          [&](const Construct& node) { return check_constructor(node, span, expected, bound, scope); },
          [&](const Tag& node) {
            Type* field = node.argument ? types_.variable() : nullptr;
            // An earlier match may have given the tag another type, which is no error until the tag is used.
            const Type* row = types_.expanded(expected);
            const auto known = std::ranges::find(row->tags, node.name, &Type::Tag::name);
            const bool waits = field != nullptr && known != row->tags.end() && known->is_matched &&
                               !known->is_required && row->parts[known - row->tags.begin()] != nullptr;
            if (waits) bound.conjuncts.emplace_back(field, row->parts[known - row->tags.begin()]);
            if (!waits) fits(types_.tag(node.name, field, false));
            pattern::Data data{tag_constructor(node.name, field != nullptr)};
            if (field != nullptr) data.parts = {check(*node.argument, field, bound, scope)};
            return make_pattern(std::move(data), span);
          },
          [&](const Record& node) { return check_record(node, span, expected, bound, scope); },
          [&](const Array& node) {
            Type* element = types_.variable();
            fits(types_.named(builtins_.array, {element}));
            const auto each = [&](const ast::Pattern& part) -> const Pattern* {
              return check(part, element, bound, scope);
            };
            return make_pattern(pattern::Array{mapped(node.parts, each)}, span);
          },
          [&](const Or& node) { return check_alternatives(*node.left, *node.right, expected, bound, scope); },
          [&](const Annotated& node) {
            Types quantified;
            Type* type = translate_open(node.type, scope, quantified);
            fits(type);
            Pattern* inner = check(*node.pattern, type, bound, scope);
            annotated_.insert(inner);
            return inner;
          },
          [&](const Tags& node) { return check_tags(node.path, expected, scope); },
          [&](const Lazy& node) {
            const Typed force = use_from_library("Lazy", "force", span);
            fits(resolved(force.type)->parts[0]);
            return make_pattern(
                pattern::Lazy{force.expr, check(*node.pattern, resolved(force.type)->parts[1], bound, scope)},
                span);
          },
          [&](const Unpack& node) {
            const auto [module, parts] = unpack(expected, span);
            bound.members.push_back(
                {.space = Space::Module, .name = node.name, .span = span, .module = module});
            return parts;
          },
          [&](const Exception&) -> Pattern* {
            throw SourceError(span, "Exception patterns are not allowed in this position");
          },
          [&](const Open& node) {
            return check(*node.pattern, expected, bound, extended({scope, find_module(node.path, scope)}));
          },
          [&](const ast::Foreign& node) -> Pattern* {
            throw Obstacle{node.what, true};
          }},
      pattern.node);
  pattern_types_[made] = expected;
  return made;
}

void Typer::join(const Bound& bound) {
  for (const auto& conjunct : bound.conjuncts)
    types_.tentatively(
        [&] { return types_.unify(conjunct.first, conjunct.second) == Unifier::Outcome::Yes; });
}

/// Where no case takes any other value, the tags that the cases name are all that there can be.
void Typer::settle_tags(const Patterns& column, bool has_wildcard) {
  std::vector<const Pattern*> heads;
  for (Patterns pending = column; !pending.empty();) {
    const Pattern* next = pending.back();
    pending.pop_back();
    const auto* alias = std::get_if<pattern::Bind>(&next->node);
    if (const auto* either = std::get_if<pattern::Or>(&next->node)) {
      append(pending, {either->left, either->right});
    } else if (alias != nullptr && alias->inner != nullptr) {
      pending.push_back(alias->inner);
    } else if (std::holds_alternative<pattern::Data>(next->node)) {
      heads.push_back(next);
    } else {
      has_wildcard = true;
    }
  }
  std::map<std::string, std::vector<Patterns>> below;
  Type* tags = nullptr;
  for (const Pattern* head : heads) {
    const auto& data = std::get<pattern::Data>(head->node);
    std::vector<Patterns>& columns = below[data.constructor != nullptr ? data.constructor->name : ""];
    columns.resize(std::max(columns.size(), data.parts.size()));
    for (std::size_t i = 0; i < data.parts.size(); ++i) columns[i].push_back(data.parts[i]);
    if (data.constructor != nullptr && data.constructor->kind == Constructor::Kind::Tag)
      tags = types_.expanded(pattern_types_.at(head));
  }
  if (tags != nullptr && tags->kind == Type::Kind::Tags) {
    const auto is_covered = [&](const Type::Tag& tag) {
      return !tag.is_required || below.contains(tag.name);
    };
    const bool closes = !has_wildcard && std::ranges::all_of(tags->tags, is_covered);
    for (std::size_t i = tags->tags.size(); i-- > 0;) {
      const bool is_named = below.contains(tags->tags[i].name);
      if (!closes && !tags->is_closed && is_named) tags->tags[i].is_required = true;
      tags->tags[i].is_matched = tags->tags[i].is_matched || (closes && !tags->is_closed);
      if (!closes || is_named) continue;
      tags->tags.erase(tags->tags.begin() + i);
      tags->parts.erase(tags->parts.begin() + i);
    }
    tags->is_closed = tags->is_closed || closes;
  }
  for (const auto& entry : below) {
    for (const Patterns& parts : entry.second) settle_tags(parts, has_wildcard);
  }
}

}  // namespace verify::frontend::typing
