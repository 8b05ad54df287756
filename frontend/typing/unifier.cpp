#include "frontend/typing/unifier.hpp"

#include <fmt/core.h>

#include <set>
#include <utility>

#include "backend/vectors.hpp"

namespace verify::frontend::typing {
namespace {

using Kind = Type::Kind;

bool has_level(const Type* type) { return type->kind == Kind::Variable || type->kind == Kind::Tags; }
bool is_abbreviation(const Type* type) {
  return type->kind == Kind::Named && type->definition->manifest != nullptr;
}
bool is_lenient(const Type* type) {
  return type->kind == Kind::Unknown || (type->kind == Kind::Named && type->definition->is_lenient);
}
bool is_abstract(const Type* type) {
  return type->kind == Kind::Named && type->definition->kind == TypeDefinition::Kind::Abstract;
}

bool is_alike(Type* a, Type* b) {
  a = resolved(a);
  b = resolved(b);
  return a == b || (a->kind == Kind::Named && b->kind == Kind::Named && a->definition == b->definition &&
                    std::ranges::equal(a->parts, b->parts, {}, resolved, resolved));
}

InputError too_large() {
  return {{},
          fmt::format("The types here grow past the limit of {} parts", Unifier::kMaxTypes),
          InputError::Kind::Unsupported};
}

}  // namespace

Type* Unifier::make(Type type) {
  if (program_.types.size() == kMaxTypes) throw too_large();
  return &program_.types.emplace_back(std::move(type));
}

Type* Unifier::unknown() {
  has_met_unknown = true;
  return make({Kind::Unknown});
}

Type* Unifier::named(TypeDefinition* definition, Types arguments) {
  return make({.kind = Kind::Named, .definition = definition, .parts = std::move(arguments)});
}

Type* Unifier::arrow(Type* from, Type* to, Label label) {
  return make({.kind = Kind::Arrow, .parts = {from, to}, .label = std::move(label)});
}

Type* Unifier::tag(const std::string& name, Type* argument, bool is_required) {
  return make({.kind = Kind::Tags, .level = level, .parts = {argument}, .tags = {{name, is_required}}});
}

TypeDefinition* Unifier::define(std::string name, std::size_t arity) {
  TypeDefinition& made = program_.definitions.emplace_back();
  made.name = std::move(name);
  for (std::size_t i = 0; i < arity; ++i) made.parameters.push_back(make({.level = kGeneric}));
  made.is_covariant.resize(arity);
  return &made;
}

Type* Unifier::rigid(const std::string& name) {
  TypeDefinition* definition = define(name);
  definition->is_local = true;
  return named(definition);
}

Type* Unifier::applied(Type* named, Type* body) {
  const Types& parameters = named->definition->parameters;
  if (parameters.empty()) return instantiate(body);
  Copies copies;
  std::vector<std::size_t> constrained;
  for (std::size_t i = 0; i < std::min(parameters.size(), named->parts.size()); ++i) {
    Type* parameter = resolved(parameters[i]);
    if (parameter->kind != Kind::Variable || !copies.emplace(parameter, named->parts[i]).second)
      constrained.push_back(i);
  }
  for (const std::size_t i : constrained) match(instantiate(parameters[i], copies), named->parts[i]);
  return instantiate(body, copies);
}

Type* Unifier::expanded(Type* type) {
  constexpr int kLongestChain = 10'000;
  type = resolved(type);
  for (int steps = 0; is_abbreviation(type); type = resolved(applied(type, type->definition->manifest))) {
    if (++steps == kLongestChain) return unknown();
  }
  has_met_unknown = has_met_unknown || is_lenient(type);
  return type;
}

void Unifier::for_each(Type* type, const std::function<void(Type*)>& visitor) {
  const int visit = ++visits_;
  for (Types pending{type}; !pending.empty();) {
    Type* next = resolved(pending.back());
    pending.pop_back();
    if (std::exchange(next->visit, visit) == visit) continue;
    if (++steps_ > 100 * kMaxTypes) throw too_large();
    visitor(next);
    std::ranges::copy_if(next->parts, std::back_inserter(pending),
                         [](Type* part) { return part != nullptr; });
  }
}

void Unifier::remember(Type* type) {
  if (trail_ != nullptr) trail_->emplace_back(type, *type);
}

bool Unifier::tentatively(const std::function<bool()>& attempt) {
  std::vector<std::pair<Type*, Type>> trail;
  auto* outer = std::exchange(trail_, &trail);
  const bool is_kept = attempt();
  trail_ = outer;
  if (is_kept && outer != nullptr) append(*outer, trail);
  for (auto change = trail.rbegin(); !is_kept && change != trail.rend(); ++change)
    *change->first = change->second;
  return is_kept;
}

void Unifier::lower(Type* type, int target) {
  for_each(type, [&](Type* part) {
    if (has_level(part) && part->level != kGeneric) part->level = std::min(part->level, target);
  });
}

void Unifier::generalise(Type* type) {
  for_each(type, [&](Type* part) {
    if (has_level(part) && part->level > level) part->level = kGeneric;
  });
}

void Unifier::restrict(Type* type) {
  std::set<Type*> seen;
  for (Types pending{type}; !pending.empty();) {
    Type* next = resolved(pending.back());
    pending.pop_back();
    if (!seen.insert(next).second) continue;
    for (std::size_t i = 0; i < next->parts.size(); ++i) {
      if (next->parts[i] == nullptr) continue;
      const bool is_covariant = next->kind == Kind::Named ? i < next->definition->is_covariant.size() &&
                                                                next->definition->is_covariant[i]
                                : next->kind == Kind::Arrow ? i == 1
                                                            : next->kind != Kind::Package;
      if (is_covariant) {
        pending.push_back(next->parts[i]);
      } else {
        lower(next->parts[i], level);
      }
    }
  }
}

Type* Unifier::copy(Type* type, Copies& copies, int target, const Renaming* renaming) {
  if (type == nullptr) return nullptr;
  type = resolved(type);
  if (const auto found = copies.find(type); found != copies.end()) return found->second;
  has_met_unknown = has_met_unknown || type->kind == Kind::Unknown;
  const bool is_renamed = renaming != nullptr && renaming->contains(type->definition);
  if (has_level(type) ? type->level != kGeneric : type->parts.empty() && !is_renamed) return type;
  Type* made = copies[type] = make(*type);
  made->level = target;
  if (is_renamed) made->definition = renaming->at(type->definition);
  for (Type*& part : made->parts) part = copy(part, copies, target, renaming);
  return made;
}

Type* Unifier::instantiate(Type* type, Copies& copies) { return copy(type, copies, level, nullptr); }

Type* Unifier::instantiate(Type* type) {
  bool is_scheme = false;
  for_each(type, [&](Type* part) {
    is_scheme = is_scheme || (has_level(part) && part->level == kGeneric);
    has_met_unknown = has_met_unknown || part->kind == Kind::Unknown;
  });
  Copies copies;
  return is_scheme ? instantiate(type, copies) : type;
}

Type* Unifier::renamed(Type* type, const Renaming& renaming, Copies& copies) {
  return copy(type, copies, kGeneric, &renaming);
}

Type* Unifier::replaced(Type* type, const TypeDefinition* old, Type* replacement) {
  for_each(type, [&](Type* part) {
    if (part->kind == Kind::Named && part->definition == old) part->link = replacement;
  });
  return type;
}

bool Unifier::occurs(Type* variable, Type* type) {
  std::set<Type*> seen;
  for (Types pending{type}; !pending.empty() && seen.size() < kMaxTypes;) {
    Type* next = resolved(pending.back());
    pending.pop_back();
    if (next == variable) return true;
    if (next->kind == Kind::Tags || !seen.insert(next).second) continue;
    append(pending, is_abbreviation(next) ? Types{expanded(next)} : next->parts);
  }
  return false;
}

Unifier::Outcome Unifier::bind(Type* variable, Type* type) {
  bool is_inside = false;
  for_each(type, [&](Type* part) {
    is_inside = is_inside || part == variable;
    if (has_level(part) && part->level != kGeneric) part->level = std::min(part->level, variable->level);
  });
  if (is_inside && expanded(type) == variable) return Outcome::Yes;
  if (is_inside && occurs(variable, type)) return Outcome::Cycle;
  remember(variable);
  variable->link = type;
  return Outcome::Yes;
}

/// Abbreviations can be recursive, so a pair that has been met is taken to be equal.
bool Unifier::is_assumed(Type* a, Type* b) {
  constexpr std::size_t kMostExpansions = 2000;
  if (assumed_.size() > kMostExpansions) return true;
  for (const auto& [first, second] : assumed_) {
    if ((is_alike(first, a) && is_alike(second, b)) || (is_alike(first, b) && is_alike(second, a)))
      return true;
  }
  assumed_.emplace_back(a, b);
  return false;
}

Unifier::Outcome Unifier::match_all(const Types& a, const Types& b) {
  if (a.size() != b.size()) return Outcome::Clash;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (const Outcome outcome = match(a[i], b[i]); outcome != Outcome::Yes) return outcome;
  }
  return Outcome::Yes;
}

Unifier::Outcome Unifier::match_tags(Type* a, Type* b) {
  Type merged{
      .kind = Kind::Tags, .is_closed = a->is_closed || b->is_closed, .level = std::min(a->level, b->level)};
  std::vector<std::tuple<Type*, Type*, bool>> shared;
  for (std::size_t i = 0, j = 0; i < a->tags.size() || j < b->tags.size();) {
    const int order = i == a->tags.size()   ? 1
                      : j == b->tags.size() ? -1
                                            : a->tags[i].name.compare(b->tags[j].name);
    Type::Tag tag = order <= 0 ? a->tags[i] : b->tags[j];
    Type* argument = order <= 0 ? a->parts[i] : b->parts[j];
    bool is_possible = order == 0 || !(order < 0 ? b : a)->is_closed;
    if (order == 0) {
      tag.is_required = tag.is_required || b->tags[j].is_required;
      is_possible = (argument == nullptr) == (b->parts[j] == nullptr);
      if (is_possible && argument != nullptr) shared.emplace_back(argument, b->parts[j], tag.is_required);
    }
    if (!is_possible && tag.is_required && equations_ == nullptr) return Outcome::Clash;
    if (is_possible) {
      merged.tags.push_back(tag);
      merged.parts.push_back(argument);
    }
    i += order <= 0 ? 1 : 0;
    j += order >= 0 ? 1 : 0;
  }
  // Under a GADT's pattern, OCaml would keep what it learns about a row within the case.
  if (equations_ == nullptr) {
    remember(a);
    remember(b);
    *b = std::move(merged);
    a->link = b;
    lower(b, b->level);
  }
  for (const auto& [first, second, is_required] : shared) {
    // A tag that need not be there may have several types, which OCaml joins with `&`.
    if (const Outcome outcome = match(first, second); outcome != Outcome::Yes && is_required) return outcome;
  }
  return Outcome::Yes;
}

Unifier::Outcome Unifier::equate(Type* abstract, Type* other) {
  bool is_inside = false;
  Types variables;
  for_each(other, [&](Type* part) {
    is_inside = is_inside || part->definition == abstract->definition;
    if (part->kind == Kind::Variable) variables.push_back(part);
  });
  if (is_inside || !abstract->parts.empty()) return Outcome::Yes;
  for (Type* variable : variables) bind(variable, rigid("$" + abstract->definition->name));
  abstract->definition->manifest = other;
  equations_->push_back(abstract->definition);
  return Outcome::Yes;
}

Unifier::Outcome Unifier::match(Type* a, Type* b) {
  a = resolved(a);
  b = resolved(b);
  if (is_alike(a, b)) return Outcome::Yes;
  if (a->kind == Kind::Variable) return bind(a, b);
  if (b->kind == Kind::Variable) return bind(b, a);
  if (is_abbreviation(a) || is_abbreviation(b))
    return is_assumed(a, b) ? Outcome::Yes : match(expanded(a), expanded(b));
  const bool is_same_name =
      a->kind == Kind::Named && a->definition == b->definition && a->parts.size() == b->parts.size();
  if (!is_same_name && (is_lenient(a) || is_lenient(b))) {
    has_met_unknown = true;
    for (Type* side : {a, b}) {
      for_each(side, [&](Type* part) {
        if (part->kind != Kind::Variable || part->level == kGeneric ||
            (a->kind != Kind::Unknown && b->kind != Kind::Unknown))
          return;
        remember(part);
        part->kind = Kind::Unknown;
      });
    }
    return Outcome::Yes;
  }
  if (equations_ != nullptr && !is_same_name && (is_abstract(a) || is_abstract(b))) {
    const bool is_first =
        is_abstract(a) && (a->definition->is_local || !is_abstract(b) || !b->definition->is_local);
    return is_first ? equate(a, b) : equate(b, a);
  }
  if (a->kind != b->kind || a->label != b->label) return Outcome::Clash;
  if (a->kind == Kind::Tags) return match_tags(a, b);
  if (a->kind == Kind::Poly) return Outcome::Yes;
  if (a->kind == Kind::Named && !is_same_name) return Outcome::Clash;
  // Module types are compared by their members only when a module is packed.
  if (a->kind == Kind::Package && a->parts.size() != b->parts.size()) return Outcome::Yes;
  if (++steps_ > 100 * kMaxTypes) throw too_large();
  if (a->parts.size() != b->parts.size()) return Outcome::Clash;
  return match_all(Types(a->parts), Types(b->parts));
}

Unifier::Outcome Unifier::unify(Type* a, Type* b) {
  assumed_.clear();
  return match(a, b);
}

Unifier::Outcome Unifier::refine(Type* a, Type* b, std::vector<TypeDefinition*>& equations) {
  equations_ = &equations;
  const Outcome outcome = unify(a, b);
  equations_ = nullptr;
  return outcome;
}

}  // namespace verify::frontend::typing
