// Matching a module against a signature. The signature's types first become equal to the module's; then its
// values are checked and bound; and if it seals the module, its types are made abstract again.
#include <fmt/core.h>

#include "backend/vectors.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {

class Typer::Inclusion {
 public:
  Inclusion(Typer& typer, Ascription how, Span span)
      : typer_(typer),
        types_(typer.types_),
        how_(how),
        span_(span),
        checks_(how != Ascription::TypesOnly && !typer.place_.is_trusted) {}

  void run(Module* module, Module* signature) {
    link(module, signature);
    if (how_ != Ascription::TypesOnly) fill(module, signature);
    for (TypeDefinition* each : linked_) {
      if (how_ == Ascription::Transparent && each->parameters.empty() && each->constructors.empty())
        each->name.clear();
    }
    if (how_ != Ascription::Opaque) return;
    for (TypeDefinition* each : linked_) each->hidden = std::exchange(each->manifest, nullptr);
  }

 private:
  void mismatch(const std::string& why) const {
    if (checks_) throw SourceError(span_, "This module does not match its signature: " + why);
  }

  Member* provided(Module* module, const Member& wanted, const char* what) {
    Member* found = typer_.member_of(module, wanted.space, wanted.name);
    if (found == nullptr && !module->obstacle)
      mismatch(fmt::format("the {} {} is required but not provided", what, wanted.name));
    return found;
  }

  static bool is_visible(Module* signature, const Member& member) {
    return signature->find(member.space, member.name) == &member;
  }

  void link(Module* module, Module* signature) {
    for (Member& wanted : signature->members) {
      if (!is_visible(signature, wanted)) continue;
      if (wanted.space == Space::Type) link_type(provided(module, wanted, "type"), *wanted.definition);
      if (wanted.space == Space::ModuleType && wanted.signature->syntax == nullptr) {
        if (const Member* found = provided(module, wanted, "module type"))
          *wanted.signature = *found->signature;
      }
      if (wanted.space != Space::Module || wanted.is_alias) continue;
      Member* found = provided(module, wanted, "module");
      link(found != nullptr ? typer_.module_of(*found) : typer_.unknown_module({"a missing module"}),
           wanted.module);
    }
  }

  void link_type(const Member* found, TypeDefinition& wanted) {
    if (found == nullptr) wanted.is_lenient = true;
    if (found == nullptr || wanted.manifest != nullptr) return;
    TypeDefinition* actual = found->definition;
    const bool is_unknown = actual->manifest != nullptr && actual->manifest->kind == Type::Kind::Unknown;
    if (actual->parameters.size() != wanted.parameters.size() && !is_unknown)
      return mismatch(fmt::format("the type {} takes another number of arguments", wanted.name));
    Type* same = types_.named(actual, wanted.parameters);
    if (types_.expanded(same)->definition == &wanted) return;
    wanted.manifest = same;
    linked_.push_back(&wanted);
  }

  /// With a type of its own for each generic variable.
  Type* skolemised(Type* scheme, Unifier::Copies& copies) {
    Type* type = types_.instantiate(scheme, copies);
    for (const auto& [original, copy] : copies) {
      if (copy->kind == Type::Kind::Variable && copy->link == nullptr) copy->link = types_.rigid("'a");
    }
    return type;
  }

  bool is_as_general(Type* actual, Type* wanted) {
    Unifier::Copies copies;
    types_.has_met_unknown = false;
    return types_.unify(types_.instantiate(actual), skolemised(wanted, copies)) == Unifier::Outcome::Yes ||
           types_.has_met_unknown;
  }

  Type* as_function(const Constructor& constructor) {
    const auto plain = [&](Type* field) {
      const Type* head = resolved(field);
      return head->kind == Type::Kind::Poly || (head->definition != nullptr && head->definition->is_inline)
                 ? types_.make({.level = kGeneric})
                 : field;
    };
    return types_.tuple(joined(mapped(constructor.fields, plain), {constructor.result}));
  }

  void check_type(TypeDefinition& actual, TypeDefinition& wanted) {
    if (actual.parameters.size() != wanted.parameters.size() || actual.is_lenient || wanted.is_lenient)
      return;
    const auto is_free = [](Type* parameter) { return resolved(parameter)->kind == Type::Kind::Variable; };
    if (!std::ranges::all_of(wanted.parameters, is_free) || !std::ranges::all_of(actual.parameters, is_free))
      return;
    const auto both = [&](TypeDefinition& each) {
      return types_.tuple(joined(wanted.parameters, {types_.named(&each, wanted.parameters)}));
    };
    bool is_same = is_as_general(both(actual), both(wanted));
    if (!wanted.constructors.empty())
      is_same = is_same && actual.constructors.size() == wanted.constructors.size();
    for (std::size_t i = 0; is_same && i < wanted.constructors.size(); ++i) {
      const Constructor& own = actual.constructors[i];
      const Constructor& other = wanted.constructors[i];
      is_same = (own.name == other.name || own.kind == Constructor::Kind::Record) &&
                own.labels == other.labels && own.is_mutable == other.is_mutable &&
                is_as_general(as_function(own), as_function(other));
    }
    if (!is_same) mismatch(fmt::format("the type {} is defined otherwise", wanted.name));
  }

  void fill_value(Module* module, Member& wanted) {
    const Member* found = provided(module, wanted, "value");
    wanted.binder = found != nullptr ? found->binder : nullptr;
    wanted.obstacle = found != nullptr ? found->obstacle : module->obstacle;
    if (found == nullptr) return;
    if (how_ == Ascription::Transparent && found->binder != nullptr)
      typer_.references_.emplace_back(typer_.place_.definer, found->binder);
    // Even in a copy, since it may be what decides a variable that could not be generalised.
    if (!is_as_general(found->type, wanted.type)) {
      mismatch(fmt::format("the value {} has type {}, but type {} is required", wanted.name,
                           TypePrinter()(found->type), TypePrinter()(wanted.type)));
    }
  }

  void fill_functor(Module* module, Module* signature) {
    if (!module->functor && !module->obstacle) return mismatch("a functor is required");
    try {
      if (checks_ && module->functor) {
        typer_.evaluate_dry([&] {
          Module* argument = typer_.parameter_of(*signature->functor);
          Module* actual = typer_.apply(module, argument, span_);
          Module* specified = typer_.new_module();
          specified->functor = signature->functor;
          return typer_.ascribe(actual, typer_.apply(specified, argument, span_), Ascription::Transparent,
                                span_);
        });
      }
    } catch (const Obstacle&) {
      types_.has_met_unknown = true;  // each application will be skipped, and say why
    }
    signature->functor->implementation = module;
    signature->functor->is_argument = how_ == Ascription::Transparent;
    if (how_ == Ascription::Transparent) signature->identity = module->identity;
  }

  void fill(Module* module, Module* signature) {
    if (signature->functor) return fill_functor(module, signature);
    if (module->functor && !signature->obstacle)
      return mismatch("a structure is required, and this is a functor");
    for (Member& wanted : signature->members) {
      if (!is_visible(signature, wanted)) continue;
      if (wanted.space == Space::Value) fill_value(module, wanted);
      if (wanted.space == Space::Constructor && wanted.constructor->kind == Constructor::Kind::Extension) {
        const Member* found = provided(module, wanted, "constructor");
        if (found == nullptr) continue;
        if (!is_as_general(as_function(*found->constructor), as_function(*wanted.constructor)))
          mismatch(fmt::format("the constructor {} is defined otherwise", wanted.name));
        wanted.constructor->extension = found->constructor->extension;
        wanted.constructor->name = found->constructor->name;
      }
      if (wanted.space != Space::Type && wanted.space != Space::Module) continue;
      Member* found = typer_.member_of(module, wanted.space, wanted.name);
      if (wanted.space == Space::Type && found != nullptr && checks_)
        check_type(*found->definition, *wanted.definition);
      if (wanted.space != Space::Module || wanted.is_alias) continue;
      Module* inner = found != nullptr   ? typer_.module_of(*found)
                      : module->obstacle ? typer_.unknown_module(*module->obstacle)
                                         : typer_.new_module();
      if (wanted.module->obstacle && wanted.module->members.empty()) {
        wanted.module = inner;  // its signature is abstract, or not known
        wanted.is_alias = true;
        continue;
      }
      fill(inner, wanted.module);
      if (how_ == Ascription::Transparent) wanted.module->identity = inner->identity;
    }
  }

  Typer& typer_;
  Unifier& types_;
  Ascription how_;
  Span span_;
  bool checks_;
  std::vector<TypeDefinition*> linked_;
};

Module* Typer::ascribe(Module* module, Module* signature, Ascription how, Span span) {
  if (signature->obstacle && signature->members.empty()) return module;
  const bool had_met_unknown = types_.has_met_unknown;
  Inclusion(*this, how, span).run(module, signature);
  types_.has_met_unknown = had_met_unknown;
  return signature;
}

}  // namespace verify::frontend::typing
