#include "frontend/typing/domains.hpp"

#include <fmt/core.h>

#include "backend/vectors.hpp"

namespace verify::frontend::typing {

using Kind = TypeDefinition::Kind;

void Typer::Domains::name(Module* module, const std::string& prefix) {
  if (module->library != nullptr || !named_.insert(module).second) return;
  const std::vector<Member> members = module->visible();
  for (const Member& member : members) {
    if (member.definition != nullptr) prefixes_.emplace(member.definition, prefix);
  }
  for (Member member : members) {
    if (member.space == Space::Module) name(typer_.module_of(member), prefix + member.name + ".");
  }
}

std::optional<std::string> Typer::Domains::prefix_of(const TypeDefinition* definition) const {
  if (const auto found = prefixes_.find(definition); found != prefixes_.end()) return found->second;
  const std::string& qualifier = definition->qualifier;
  const auto module = typer_.library_.find(qualifier.substr(0, qualifier.find('.')));
  if (module != typer_.library_.end() && module->second != nullptr) return "Stdlib." + qualifier;
  return std::nullopt;
}

Type* Typer::Domains::grounded(Type* type) {
  types_.for_each(type, [&](Type* part) {
    if (part->kind == Type::Kind::Variable && part->level != kGeneric)
      part->link = typer_.simple(typer_.builtins_.integer);
  });
  return type;
}

/// Without abbreviations, but for those that the library keeps abstract.
Type* Typer::Domains::head_of(Type* type) {
  constexpr int kLongestChain = 1000;
  type = resolved(type);
  for (int i = 0; i < kLongestChain && type->kind == Type::Kind::Named; ++i) {
    const TypeDefinition& definition = *type->definition;
    if (definition.manifest == nullptr ||
        (definition.is_opaque && typer_.homes_.contains(&definition) && prefixes_.contains(&definition)) ||
        (definition.is_opaque && types_.expanded(type)->definition != nullptr &&
         !types_.expanded(type)->definition->is_opaque))
      break;
    type = resolved(grounded(types_.applied(type, definition.manifest)));
  }
  return type;
}

/// Equal for equal types. A polymorphic variant can be endless, so only its first levels count.
std::string Typer::Domains::key(Type* type, int depth) {
  constexpr int kDeepestTags = 3;
  constexpr std::size_t kLongest = 4000;
  if (type == nullptr) return "";
  type = head_of(type);
  const bool is_tags = type->kind == Type::Kind::Tags;
  if (is_tags && depth == kDeepestTags) return "...";
  std::string text =
      fmt::format("{}{}{}{}(", static_cast<int>(type->kind), static_cast<const void*>(type->definition),
                  static_cast<int>(type->label.kind), type->label.name);
  for (std::size_t i = 0; i < type->parts.size() && text.size() < kLongest; ++i)
    text += (i < type->tags.size() ? type->tags[i].name : "") +
            key(type->parts[i], depth + (is_tags ? 1 : 0)) + ",";
  return text + (is_tags && !type->is_closed ? "..)" : ")");
}

void Typer::Domains::describe_data(Domain& domain, Type* type) {
  TypeDefinition& definition = *type->definition;
  domain.kind = definition.kind == Kind::Record ? Domain::Kind::Record : Domain::Kind::Variant;
  const bool is_everywhere = definition.qualifier.empty() && !prefixes_.contains(&definition);
  for (Constructor& each : definition.constructors) {
    const Instance instance = typer_.instance_of(&each);
    if (!types_.tentatively([&] { return types_.unify(instance.result, type) == Unifier::Outcome::Yes; }))
      continue;
    Domain::Choice choice{&each,
                          is_everywhere || definition.is_inline ? "" : prefix_of(&definition).value_or("")};
    for (Type* field : instance.fields) {
      types_.for_each(field, [&](Type* part) {
        domain.is_partial = domain.is_partial || part->kind == Type::Kind::Variable;
      });
      choice.fields.push_back(of(grounded(field)));
    }
    domain.choices.push_back(std::move(choice));
  }
  if (domain.choices.empty()) domain.kind = Domain::Kind::Unknown;
}

void Typer::Domains::describe_tags(Domain& domain, const Type* type) {
  domain.kind = Domain::Kind::Variant;
  for (std::size_t i = 0; i < type->tags.size(); ++i) {
    Type* field = type->parts[i];
    domain.choices.push_back({typer_.tag_constructor(type->tags[i].name, field != nullptr), "",
                              field != nullptr ? std::vector{of(field)} : std::vector<const Domain*>()});
  }
  std::string other = "Other";
  while (std::ranges::count(type->tags, other, &Type::Tag::name) > 0) other += "'";
  domain.is_partial = !type->is_closed;
  if (!type->is_closed) domain.choices.push_back({typer_.tag_constructor(other, false)});
  if (domain.choices.empty()) domain.kind = Domain::Kind::Unknown;
}

void Typer::Domains::describe_sampled(Domain& domain, Type* type) {
  const TypeDefinition* definition = type->definition;
  Domain& inside = typer_.program_.domains.emplace_back();
  domain.kind = Domain::Kind::Abstract;
  domain.text = definition->qualifier + definition->name;
  domain.parts = {&inside};
  const Excursion excursion(typer_);
  typer_.place_.in_library = true;
  const auto home = typer_.homes_.find(definition);
  const Member* sampler = home == typer_.homes_.end()
                              ? nullptr
                              : typer_.member_of(home->second, Space::Value, "_sample_" + definition->name);
  const std::optional<std::string> prefix = definition->qualifier.empty() ? "Stdlib." : prefix_of(definition);
  if (sampler == nullptr || sampler->binder == nullptr || !sampler->binder->is_global || !prefix) {
    domain.kind = Domain::Kind::Unknown;
    return;
  }
  Type* seed = types_.variable();
  types_.unify(types_.instantiate(sampler->type), types_.arrow(seed, type));
  domain.kind = Domain::Kind::Sampled;
  domain.sampler = sampler->binder;
  domain.text.clear();
  for (const char letter : typer_.shown_[sampler->binder])
    domain.text += letter == '$' ? *prefix : std::string(1, letter);
  domain.parts = {of(grounded(seed)), &inside};
  if (definition->manifest != nullptr) inside = *of(grounded(types_.applied(type, definition->manifest)));
  if (!definition->constructors.empty()) describe_data(inside, type);
}

void Typer::Domains::describe(Domain& domain, Type* type) {
  using Shape = Domain::Kind;
  const auto all = [&](const Types& parts) { return mapped(parts, [&](Type* part) { return of(part); }); };
  if (type->kind == Type::Kind::Tags) return describe_tags(domain, type);
  if (type->kind == Type::Kind::Tuple) domain = {Shape::Tuple, all(type->parts)};
  if (type->kind == Type::Kind::Arrow) {
    domain.kind = Shape::Function;
    for (; type->kind == Type::Kind::Arrow; type = head_of(type->parts[1])) {
      domain.labels.push_back(type->label);
      domain.parts.push_back(of(type->parts[0]));
    }
    return domain.parts.push_back(of(type));
  }
  if (type->kind != Type::Kind::Named) return;
  const TypeDefinition& definition = *type->definition;
  if (definition.is_opaque) return describe_sampled(domain, type);
  if (definition.is_private || (definition.kind == Kind::Abstract && definition.hidden != nullptr)) {
    domain.kind = Shape::Abstract;
    domain.text = definition.qualifier + definition.name;
    Domain& inside = typer_.program_.domains.emplace_back();
    domain.parts = {&inside};
    if (!definition.constructors.empty()) return describe_data(inside, type);
    if (definition.hidden != nullptr) domain.parts = {of(grounded(types_.applied(type, definition.hidden)))};
    return;
  }
  static const std::map<Kind, Shape> kSimple{
      {Kind::Integer, Shape::Integer}, {Kind::Character, Shape::Character}, {Kind::String, Shape::String},
      {Kind::Bytes, Shape::Bytes},     {Kind::Float, Shape::Float},         {Kind::Int32, Shape::Int32},
      {Kind::Int64, Shape::Int64},     {Kind::Nativeint, Shape::Nativeint}, {Kind::Boolean, Shape::Boolean},
      {Kind::Unit, Shape::Unit},       {Kind::Array, Shape::Array}};
  if (kSimple.contains(definition.kind)) domain = {kSimple.at(definition.kind), all(type->parts)};
  if (definition.kind == Kind::Variant || definition.kind == Kind::Record) describe_data(domain, type);
  if (&definition != typer_.builtins_.exception) return;
  domain = {.kind = Shape::Variant, .is_partial = true};
  for (const char* name : {"Exit", "Not_found"})
    domain.choices.push_back({typer_.search(typer_.standard_, Space::Constructor, name)[0]->constructor});
}

const Domain* Typer::Domains::of(Type* type) {
  // A type that is not regular has no end of different parts.
  constexpr int kDeepest = 40;
  constexpr std::size_t kLongestKey = 4000;
  type = head_of(type);
  const std::string name = key(type, 0);
  const Domain*& known = known_[depth_ < kDeepest && name.size() < kLongestKey ? name : ""];
  if (known != nullptr) return known;
  Domain& made = typer_.program_.domains.emplace_back();
  known = &made;
  ++depth_;
  if (depth_ <= kDeepest && name.size() < kLongestKey) describe(made, type);
  --depth_;
  return &made;
}

const Domain* Typer::Domains::of_scheme(Type* scheme) { return of(grounded(types_.instantiate(scheme))); }

void Typer::Domains::finish() {
  std::set<const Domain*> finite;
  const auto all_finite = [&](const std::vector<const Domain*>& parts) {
    return std::ranges::all_of(parts, [&](const Domain* part) { return finite.contains(part); });
  };
  for (std::size_t before = SIZE_MAX; std::exchange(before, finite.size()) != finite.size();) {
    std::vector<const Domain*> round;
    for (Domain& domain : typer_.program_.domains) {
      if (finite.contains(&domain) || domain.kind == Domain::Kind::Unknown) continue;
      const auto first = std::ranges::find_if(domain.choices, all_finite, &Domain::Choice::fields);
      if (first != domain.choices.end()) domain.simplest = static_cast<int>(first - domain.choices.begin());
      if (domain.choices.empty() ? domain.kind != Domain::Kind::Tuple || all_finite(domain.parts)
                                 : first != domain.choices.end())
        round.push_back(&domain);
    }
    finite.insert(round.begin(), round.end());
  }
  // Such as a record that always contains itself, which only `let rec` can build.
  for (Domain& domain : typer_.program_.domains) {
    if (!finite.contains(&domain)) domain = {};
  }
}

}  // namespace verify::frontend::typing
