// Building and taking apart tuples, variants, records and arrays. A name that several types have is told by
// the type that is expected, and otherwise by the other fields.
#include <fmt/core.h>

#include "backend/vectors.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {
namespace {

Type* without_quantifier(Type* field) { return field->kind == Type::Kind::Poly ? field->parts[0] : field; }

void require_public(const Constructor& constructor, Span span) {
  if (constructor.owner->is_private && constructor.kind != Constructor::Kind::Extension)
    throw SourceError(span, fmt::format("Values of the private type {} cannot be built or changed here",
                                        constructor.owner->name));
}

}  // namespace

Typer::Instance Typer::instance_of(Constructor* constructor) {
  Unifier::Copies copies;
  Type* result = types_.instantiate(constructor->result, copies);
  return {constructor, result,
          mapped(constructor->fields, [&](Type* field) { return types_.instantiate(field, copies); })};
}

Constructor* Typer::find_constructor(const ast::Path& path, Type* expected, const Scope* scope) {
  TypeDefinition* wanted = types_.expanded(expected)->definition;
  const auto is_wanted = [&](const Constructor* each) {
    return types_.expanded(each->result)->definition == wanted;
  };
  scope = scope_of(path, scope);
  Constructor* chosen = nullptr;
  if (const auto nearest = search(scope, Space::Constructor, path.name); !nearest.empty())
    chosen = nearest[0]->constructor;
  if (wanted != nullptr && (chosen == nullptr || !is_wanted(chosen))) {
    const auto all = mapped(search(scope, Space::Constructor, path.name, true),
                            [](Member* each) { return each->constructor; });
    const auto own = std::ranges::find(wanted->constructors, path.name, &Constructor::name);
    if (const auto found = std::ranges::find_if(all, is_wanted); found != all.end()) {
      chosen = *found;
    } else if (own != wanted->constructors.end() && path.modules.empty()) {
      chosen = &*own;
    }
  }
  if (chosen == nullptr && types_.has_met_unknown)
    throw Obstacle{"the constructor " + path.name + ", whose type is not known", true};
  if (chosen == nullptr) unbound(path, Space::Constructor, scope);
  if (chosen->kind == Constructor::Kind::Extension && chosen->extension == nullptr && !place_.is_dry)
    throw Obstacle{path.name + ", of which only the type is known", true};
  return chosen;
}

Constructor* Typer::find_record(const std::vector<ast::Path>& labels, bool is_whole, Type* expected,
                                const Scope* scope) {
  Type* known = types_.expanded(expected);
  if (known->definition != nullptr && known->definition->kind == TypeDefinition::Kind::Record &&
      has(known->definition->constructors[0].labels, labels[0].name))
    return &known->definition->constructors[0];
  const auto qualified =
      std::ranges::find_if(labels, [](const ast::Path& each) { return !each.modules.empty(); });
  const ast::Path& label = qualified != labels.end() ? *qualified : labels[0];
  scope = scope_of(label, scope);
  const std::vector<Member*> all = search(scope, Space::Field, label.name, labels.size() > 1 || is_whole);
  if (all.empty() && types_.has_met_unknown)
    throw Obstacle{"the field " + label.name + ", whose type is not known", true};
  if (all.empty()) unbound(label, Space::Field, scope);
  for (const bool counts : {is_whole, false}) {
    for (const Member* each : all) {
      const std::vector<std::string>& own = each->constructor->labels;
      if (std::ranges::all_of(labels, [&](const ast::Path& given) { return has(own, given.name); }) &&
          (!counts || own.size() == labels.size()))
        return each->constructor;
    }
  }
  return all[0]->constructor;
}

int Typer::field_index(const Constructor& record, const ast::Path& label) {
  const auto found = std::ranges::find(record.labels, label.name);
  if (found != record.labels.end()) return static_cast<int>(found - record.labels.begin());
  const std::string meant = hochc::closest_name(label.name, record.labels);
  throw SourceError(label.span, fmt::format("The type {} has no field {}{}", record.owner->name, label.name,
                                            meant.empty() ? "" : ". Did you mean " + meant + "?"));
}

const Expr* Typer::field_value(const ast::Expr& value, Type* field, const Scope* scope) {
  if (field->kind != Type::Kind::Poly) return argument(value, field, scope);
  const Types quantified = sliced(field->parts, 1, field->parts.size());
  ++types_.level;
  for (Type* variable : quantified) resolved(variable)->level = types_.level;
  const Expr* typed = argument(value, field->parts[0], scope);
  --types_.level;
  require_general(quantified, field->parts[0], value.span);
  return typed;
}

const Expr* Typer::check(const ast::expr::Construct& node, Span span, Type* expected, const Scope* scope) {
  const Instance instance = instance_of(find_constructor(node.path, expected, scope));
  require_public(*instance.constructor, span);
  std::vector<const ast::Expr*> given;
  if (node.argument) given = {node.argument.get()};
  if (const auto* tuple = node.argument ? std::get_if<ast::expr::Tuple>(&node.argument->node) : nullptr;
      tuple != nullptr && instance.fields.size() > 1)
    given = mapped(tuple->parts, [](const ast::Expr& part) { return &part; });
  if (given.size() != instance.fields.size()) {
    throw SourceError(span, fmt::format("The constructor {} takes {} argument(s), but here has {}",
                                        node.path.name, instance.fields.size(), given.size()));
  }
  expect(instance.result, expected, span);
  expr::Data made{instance.constructor};
  for (std::size_t i = 0; i < given.size(); ++i)
    made.parts.push_back(argument(*given[i], instance.fields[i], scope));
  return make(std::move(made), span);
}

const Expr* Typer::check(const ast::expr::Tag& node, Span span, Type* expected, const Scope* scope) {
  Type* field = node.argument ? types_.variable() : nullptr;
  expect(types_.tag(node.name, field, true), expected, span);
  expr::Data made{tag_constructor(node.name, field != nullptr)};
  if (field != nullptr) made.parts = {check(*node.argument, field, scope)};
  return make(std::move(made), span);
}

const Expr* Typer::check(const ast::expr::Tuple& node, Span span, Type* expected, const Scope* scope) {
  const Types parts = mapped(node.parts, [&](const ast::Expr&) { return types_.variable(); });
  expect(types_.tuple(parts), expected, span);
  expr::Data made{nullptr};
  for (std::size_t i = 0; i < parts.size(); ++i) made.parts.push_back(check(node.parts[i], parts[i], scope));
  return make(std::move(made), span);
}

const Expr* Typer::check(const ast::expr::Array& node, Span span, Type* expected, const Scope* scope) {
  Type* element = types_.variable();
  expect(types_.named(builtins_.array, {element}), expected, span);
  return make(
      expr::Array{mapped(node.parts, [&](const ast::Expr& part) { return check(part, element, scope); })},
      span);
}

const Expr* Typer::check(const ast::expr::Record& node, Span span, Type* expected, const Scope* scope) {
  const Typed original = node.original ? infer(*node.original, scope) : Typed{nullptr, expected};
  const bool is_known = types_.expanded(expected)->kind != Type::Kind::Variable;
  Constructor* record = find_record(node.labels, !node.original, is_known ? expected : original.type, scope);
  require_public(*record, span);
  const Instance instance = instance_of(record);
  expect(instance.result, expected, span);
  std::vector<const ast::Expr*> given(record->fields.size());
  for (std::size_t i = 0; i < node.labels.size(); ++i) {
    if (std::exchange(given[field_index(*record, node.labels[i])], &node.parts[i]) != nullptr)
      throw SourceError(node.labels[i].span, "This field is given twice");
  }
  const Instance before = instance_of(record);
  if (node.original) expect(original.type, before.result, node.original->span);
  expr::Data made{record, Exprs(given.size()), original.expr};
  for (std::size_t i = 0; i < given.size(); ++i) {
    if (given[i] != nullptr) made.parts[i] = field_value(*given[i], instance.fields[i], scope);
  }
  for (std::size_t i = 0; i < given.size(); ++i) {
    if (given[i] != nullptr) continue;
    if (!node.original) throw SourceError(span, "This record lacks the field " + record->labels[i]);
    expect(without_quantifier(before.fields[i]), without_quantifier(instance.fields[i]), span);
  }
  return make(std::move(made), span);
}

std::pair<expr::Field, Type*> Typer::select(const ast::Expr& record, const ast::Path& label,
                                            const Scope* scope) {
  const Typed whole = infer(record, scope);
  const Instance instance = instance_of(find_record({label}, false, whole.type, scope));
  const int index = field_index(*instance.constructor, label);
  expect(whole.type, instance.result, record.span);
  return {{whole.expr, instance.constructor, index}, instance.fields[index]};
}

const Expr* Typer::check(const ast::expr::Field& node, Span span, Type* expected, const Scope* scope) {
  const auto [field, type] = select(*node.record, node.label, scope);
  expect(without_quantifier(type), expected, span);
  return make(field, span);
}

const Expr* Typer::check(const ast::expr::SetField& node, Span span, Type* expected, const Scope* scope) {
  const auto [field, type] = select(*node.record, node.label, scope);
  if (!field.constructor->is_mutable[field.index])
    throw SourceError(span, fmt::format("The field {} is not mutable", node.label.name));
  require_public(*field.constructor, span);
  const Expr* value = field_value(*node.value, type, scope);
  expect(simple(builtins_.unit), expected, span);
  return make(expr::SetField{field, value}, span);
}

}  // namespace verify::frontend::typing
