// Refinement types with unknown predicates. A relation's type has a context, which holds of the inputs at
// which it is needed, and a bound, which holds of all its individual arguments. The type of a relation
// parameter may depend on every input beside it, before or after.
#include "backend/vectors.hpp"
#include "hochc/reduce/reduce.hpp"

namespace verify::hochc {
namespace {

using backend::Atom;
using backend::Reading;

struct Template {
  Sort sort;
  int context = -1;
  int bound = -1;
  std::vector<Template> parameters;  ///< one for each relation among the sort's
};

/// A relation variable's type, with the individuals that it depends on.
struct Typing {
  const Template* type;
  backend::Terms scope;
  backend::Term ghost;
};

class Refiner {
 public:
  Refiner(const Problem& problem, bool ghosts) : problem_(problem), has_ghosts_(ghosts) {}

  backend::System run() && {
    const auto names = parameter_names(problem_);
    for (const Term& relation : problem_.relations) {
      types_.push_back(
          declare(relation.name(), relation.head().sort, {}, names[relation.symbol()], relation.symbol()));
    }
    for (const Clause& clause : problem_.clauses) {
      typings_.clear();
      backend::Rule rule{{}, {}, clause.constraint, static_cast<int>(&clause - problem_.clauses.data())};
      if (!clause.is_goal()) enter(types_[clause.relation], {}, clause.parameters, rule);
      for (const Term& atom : clause.atoms) call(atom, rule);
      system_.rules.push_back(std::move(rule));
    }
    return std::move(system_);
  }

 private:
  struct Individuals {
    backend::Terms inputs;
    backend::Terms all;
  };

  Individuals individuals(const Sort& sort, const backend::Terms& scope, const Terms& arguments) {
    Individuals found{scope, scope};
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      if (!arguments[i].is_individual() && !has_ghosts_) continue;
      found.all.push_back(arguments[i].is_individual() ? arguments[i].individual() : ghost_of(arguments[i]));
      if (i + sort.outputs < arguments.size()) found.inputs = found.all;
    }
    return found;
  }

  /// Any choice is sound, since a type holds for all values of its ghosts.
  backend::Term ghost_of(const Term& relation) {
    const auto typing = typings_.find(&relation.head());
    for (const Term& argument : relation.arguments()) {
      if (!argument.is_individual()) return ghost_of(argument);
    }
    for (const Term& argument : relation.arguments()) {
      if (argument.individual()->sort.is_integer()) return argument.individual();
    }
    return typing == typings_.end() ? backend::numeral(0) : typing->second.ghost;
  }

  Template declare(const std::string& name, const Sort& sort, const backend::Terms& scope,
                   const std::vector<std::string>& names, int relation) {
    backend::Terms shown;
    Terms arguments;
    for (const Sort& each : sort.parameters) {
      shown.push_back(backend::variable(names.empty() ? "x" : names[shown.size()],
                                        each.individual.value_or(backend::Sort::integer())));
      arguments.push_back(each.individual || has_ghosts_ ? Term(shown.back()) : Term::variable("", each));
    }
    const auto [inputs, all] = individuals(sort, scope, arguments);
    const auto reading = [&](Reading::Role role) {
      return relation < 0 ? Reading() : Reading{role, relation, shown};
    };
    Template type{sort};
    type.context = system_.add({name + "_called", inputs, 0, reading(Reading::Role::Context)});
    type.bound = system_.add(
        {name, all, static_cast<int>(all.size() - inputs.size()), reading(Reading::Role::Summary)});
    for (std::size_t i = 0; i < shown.size(); ++i) {
      if (sort.parameters[i].is_relation())
        type.parameters.push_back(declare(name + "_" + shown[i]->name, sort.parameters[i], inputs, {}, -1));
    }
    return type;
  }

  /// Makes `rule` conclude the type's bound from its context, and types the relations among `parameters`.
  void enter(const Template& type, const backend::Terms& scope, const Terms& parameters,
             backend::Rule& rule) {
    std::vector<Typing*> added;
    for (const Term& parameter : parameters) {
      if (parameter.is_individual()) continue;
      const Typing typing{
          &type.parameters[added.size()], {}, backend::variable("ghost", backend::Sort::integer())};
      added.push_back(&typings_.insert_or_assign(&parameter.head(), typing).first->second);
      alive_.push_back(parameter);
    }
    const auto [inputs, all] = individuals(type.sort, scope, parameters);
    for (Typing* typing : added) typing->scope = inputs;
    rule.body.push_back({type.context, inputs});
    rule.head = {type.bound, all};
  }

  /// Adds the atom's bound to the body of `rule`, and new rules for what its type asks in return.
  void call(const Term& atom, backend::Rule& rule) {
    Typing typing{};
    if (atom.symbol() >= 0) {
      typing.type = &types_[atom.symbol()];
    } else if (const auto found = typings_.find(&atom.head()); found != typings_.end()) {
      typing = found->second;
    } else {
      return;  // a free variable stands for the full relation
    }
    const auto [inputs, all] = individuals(typing.type->sort, typing.scope, atom.arguments());
    system_.rules.push_back({{typing.type->context, inputs}, rule.body, rule.constraint, rule.origin});
    auto expected = typing.type->parameters.begin();
    for (const Term& argument : atom.arguments()) {
      if (argument.is_individual()) continue;
      backend::Rule subtyping = rule;
      const Terms parameters = variables_for(expected->sort, "x");
      enter(*expected++, inputs, parameters, subtyping);
      call(argument(parameters), subtyping);
      system_.rules.push_back(std::move(subtyping));
    }
    rule.body.push_back({typing.type->bound, all});
  }

  const Problem& problem_;
  bool has_ghosts_;
  backend::System system_;
  std::vector<Template> types_;
  std::unordered_map<const Head*, Typing> typings_;
  Terms alive_;  ///< so that no key of typings_ is reused
};

}  // namespace

backend::Abstraction refine(const Problem& problem, bool ghosts) {
  return {Refiner(lift_lambdas(problem), ghosts).run()};
}

}  // namespace verify::hochc
