#include "hochc/witness.hpp"

#include <fmt/format.h>

#include <map>
#include <utility>

#include "backend/horn/checker.hpp"
#include "backend/horn/way_back.hpp"
#include "backend/inference/inference.hpp"
#include "backend/infix.hpp"
#include "backend/vectors.hpp"
#include "hochc/finite/finite.hpp"
#include "hochc/induction/induction.hpp"
#include "hochc/reduce/reduce.hpp"
#include "hochc/text/format.hpp"
#include "tuning.hpp"

namespace verify::hochc {
namespace {

/// Throws InputError if the witness does not fit.
std::pair<backend::System, backend::Model> read_model(const Problem& problem, const Witness& witness,
                                                      backend::WayBack* back = nullptr) {
  const std::optional<Recipe> recipe = Recipe::parse(witness.recipe);
  if (!recipe) throw InputError({}, "Unknown reduction");
  if (problem.has_background_symbols() && !witness.interpretation) throw InputError({}, "No interpretation");
  backend::System system =
      reduce(witness.interpretation ? interpret(problem, *witness.interpretation) : problem, *recipe, back)
          .system;
  if (witness.invariants.size() != system.predicates.size())
    throw InputError({}, "The invariants are for other clauses");
  backend::Model model;
  for (const backend::Predicate& predicate : system.predicates) {
    model.push_back(
        read_term(witness.invariants[model.size()], predicate.parameters, backend::Sort::boolean()));
  }
  return {std::move(system), std::move(model)};
}

/// What holds of every call reads better than what holds of the calls that a goal makes.
void prefer_summaries(const Problem& problem, const Witness& witness, backend::System& system,
                      backend::Model& model) {
  Recipe recipe = Recipe::parse(witness.recipe).value_or(Recipe());
  if (!std::exchange(recipe.contexts, false) ||
      system.predicates.size() > tuning::inference::kMostPredicatesRestated)
    return;
  backend::System plain = reduce(problem, recipe).system;
  backend::Model summaries = backend::infer_invariants(plain, {.cases = 3, .width = 3});
  if (!backend::is_model(plain, summaries)) return;
  system = std::move(plain);
  model = std::move(summaries);
}

class ArgumentPrinter {
 public:
  ArgumentPrinter(const Problem& problem, const std::vector<std::string>& names, backend::Names& scope)
      : scope_(scope) {
    for (std::size_t i = 0; i < names.size(); ++i) renamed_[problem.relations[i].name()] = names[i];
  }

  std::string operator()(backend::Term term) {
    if (!term.is(backend::Op::Construct))
      return backend::to_infix(term, scope_, backend::Binding::Argument, backend::Notation::Reader);
    std::string name = term->sort.constructors()[term->index].name;
    if (renamed_.contains(name)) name = renamed_[name];
    if (term->arguments.empty()) return name;
    return fmt::format("({} {})", name, fmt::join(mapped(term->arguments, std::ref(*this)), " "));
  }

 private:
  backend::Names& scope_;
  std::map<std::string, std::string> renamed_;
};

}  // namespace

bool is_valid(const Problem& problem, const Witness& witness) {
  try {
    switch (witness.kind) {
      case Witness::Kind::Refutation: return is_refutation(problem, witness.derivations);
      case Witness::Kind::Exhaustion:
        return is_exhaustion(witness.interpretation ? interpret(problem, *witness.interpretation) : problem,
                             witness.exhaustion);
      case Witness::Kind::FiniteModel:
        return recognise_fragment(problem) &&
               holds_in_finite_structure(problem, witness.interpretation.value_or(Interpretation()));
      case Witness::Kind::Induction: return induction::check(problem, witness.lemmas);
      case Witness::Kind::Invariants: {
        backend::WayBack back;
        const auto [system, model] = read_model(problem, witness, &back);
        return backend::is_model(system, model, back);
      }
    }
  } catch (const InputError&) {
    return false;
  }
  return false;
}

std::vector<Invariant> explain(const Problem& problem, const Witness& witness,
                               const std::vector<std::string>& names) {
  if (witness.kind == Witness::Kind::Induction) {
    return mapped(induction::describe(problem, witness.lemmas, names), [](const induction::Statement& each) {
      return Invariant{each.relation, false, each.arguments, each.formula};
    });
  }
  if (witness.kind != Witness::Kind::Invariants) return {};
  auto [system, model] = read_model(problem, witness);
  if (!witness.interpretation) prefer_summaries(problem, witness, system, model);
  model = backend::minimise(system, std::move(model));
  std::vector<Invariant> found;
  for (std::size_t i = 0; i < model.size(); ++i) {
    const backend::Reading& reading = system.predicates[i].reading;
    const bool is_lifted = reading.relation >= std::ssize(problem.relations);
    if (reading.role == backend::Reading::Role::Auxiliary || is_lifted || model[i].is_true()) continue;
    backend::Names scope(backend::Names::Spelling::Verbatim);
    found.push_back(
        {reading.relation, reading.role == backend::Reading::Role::Context,
         mapped(reading.arguments, ArgumentPrinter(problem, names, scope)),
         backend::to_infix(model[i], scope, backend::Binding::Loosest, backend::Notation::Reader)});
  }
  return found;
}

}  // namespace verify::hochc
