#include "frontend/contracts/shapes.hpp"

#include <fmt/format.h>

#include <set>

#include "backend/vectors.hpp"

namespace verify::frontend::contracts {
namespace {

using Kind = TypeDefinition::Kind;

constexpr int kDeepestCopy = 4;

std::optional<std::string> copy_of(Type* type, const std::string& value, int depth) {
  if (is_immutable(type)) return value;
  const Type* head = head_of(type);
  if (depth == kDeepestCopy || head->definition == nullptr || head->definition->is_opaque)
    return std::nullopt;
  if (head->definition->kind == Kind::Bytes) return fmt::format("(Stdlib.Bytes.copy {})", value);
  if (head->definition->kind == Kind::Array) {
    if (is_immutable(head->parts[0])) return fmt::format("(Stdlib.Array.copy {})", value);
    const std::optional<std::string> row = copy_of(head->parts[0], "row", depth + 1);
    return row ? std::optional(fmt::format("(Stdlib.Array.map (fun row -> {}) {})", *row, value))
               : std::nullopt;
  }
  if (head->definition->kind != Kind::Record) return std::nullopt;
  const Constructor& record = head->definition->constructors[0];
  std::string fields;
  for (std::size_t i = 0; i < record.fields.size(); ++i) {
    const auto parameter = std::ranges::find(head->definition->parameters, resolved(record.fields[i]));
    const bool is_parameter = parameter != head->definition->parameters.end();
    const std::optional<std::string> field = copy_of(
        is_parameter ? head->parts[parameter - head->definition->parameters.begin()] : record.fields[i],
        value + "." + record.labels[i], depth + 1);
    if (!field) return std::nullopt;
    fields += fmt::format("{} = {}; ", record.labels[i], *field);
  }
  return fmt::format("{{ {} with {}}}", value, fields);
}

}  // namespace

Type* head_of(Type* type) {
  std::set<const Type*> seen;
  for (type = resolved(type); type->kind == Type::Kind::Named && type->parts.empty() &&
                              type->definition->manifest != nullptr && seen.insert(type).second;)
    type = resolved(type->definition->manifest);
  return type;
}

bool is_of_kind(Type* type, Kind kind) {
  const Type* head = head_of(type);
  return head->kind == Type::Kind::Named && head->definition->kind == kind;
}

bool has_part(Type* type, const std::function<bool(const Type&)>& is_wanted) {
  std::set<const Type*> seen;
  for (std::vector<Type*> pending{type}; !pending.empty();) {
    Type* next = pending.back();
    pending.pop_back();
    if (next == nullptr || !seen.insert(next = resolved(next)).second) continue;
    if (is_wanted(*next)) return true;
    append(pending, next->parts);
    if (next->definition == nullptr) continue;
    append(pending, {next->definition->manifest, next->definition->hidden});
    for (const Constructor& each : next->definition->constructors) append(pending, each.fields);
  }
  return false;
}

bool is_immutable(Type* type) {
  return !has_part(type, [](const Type& part) {
    const TypeDefinition* definition = part.definition;
    return definition != nullptr &&
           (definition->kind == Kind::Array || definition->kind == Kind::Bytes ||
            std::ranges::any_of(definition->constructors, &Constructor::has_mutable_field));
  });
}

bool holds_function(Type* type) {
  return has_part(type, [](const Type& part) {
    return part.kind == Type::Kind::Arrow || part.kind == Type::Kind::Package;
  });
}

std::optional<std::string> snapshot(Type* type, const std::string& value) { return copy_of(type, value, 0); }

std::optional<std::string> for_each_part(const Builtins& builtins, Type* type, Span declaration,
                                         const std::string& value, const std::string& action) {
  const auto is_declared = [&](const Type& part) {
    return part.definition != nullptr && part.definition->span == declaration;
  };
  if (!has_part(type, is_declared)) return "";
  const Type* head = head_of(type);
  if (is_declared(*head)) return fmt::format("Stdlib.ignore ({} {}); ", action, value);
  const bool is_tuple = head->kind == Type::Kind::Tuple;
  const char* module = head->definition == builtins.list     ? "List"
                       : head->definition == builtins.option ? "Option"
                       : head->definition == builtins.array  ? "Array"
                                                             : nullptr;
  if (!is_tuple && module == nullptr) return std::nullopt;
  std::vector<std::string> names;
  std::string code;
  for (Type* part : head->parts) {
    names.push_back(fmt::format("{}'{}", value, names.size()));
    const std::optional<std::string> inner = for_each_part(builtins, part, declaration, names.back(), action);
    if (!inner) return std::nullopt;
    code += *inner;
  }
  return is_tuple ? fmt::format("(let {} = {} in {}()); ", fmt::join(names, ", "), value, code)
                  : fmt::format("Stdlib.{}.iter (fun {} -> {}()) {}; ", module, names[0], code, value);
}

}  // namespace verify::frontend::contracts
