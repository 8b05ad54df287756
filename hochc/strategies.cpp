#include "hochc/strategies.hpp"

#include "backend/vectors.hpp"
#include "hochc/finite/finite.hpp"
#include "hochc/induction/induction.hpp"
#include "hochc/prover.hpp"
#include "hochc/search/search.hpp"
#include "tuning.hpp"

namespace verify::hochc {
namespace {

using Family = Strategy::Family;

/// What must be left after specialisation for a plan to be worth trying.
enum class Needs { Nothing, RecursiveData, Closures, Arrays };

struct Plan {
  const char* name;
  Needs needs;
  double weight;
  double delay;
  std::vector<Attempt> attempts;
};

constexpr backend::InferenceOptions kPlain{};
constexpr backend::InferenceOptions kFew{.cases = 3};
constexpr backend::InferenceOptions kSplit{.cases = 6};
constexpr backend::InferenceOptions kRich{.cases = 32, .width = 3, .congruences = true};
constexpr backend::InferenceOptions kWide{.cases = 16, .width = 2};
constexpr backend::InferenceOptions kPolynomial{.cases = 12, .polynomials = true};
constexpr backend::InferenceOptions kTables{.cases = 66, .tables = true};

Attempt with(std::string_view recipe, backend::InferenceOptions inference, Spacer spacer = Spacer::Off,
             unsigned effort = 0) {
  const std::optional<Recipe> parsed = Recipe::parse(recipe);
  if (!parsed) throw std::logic_error("no such recipe: " + std::string(recipe));
  return {*parsed, inference, spacer, effort};
}

const std::vector<Plan>& plans() {
  using enum Spacer;
  static const std::vector<Plan> kPlans{
      {"quick",
       Needs::Nothing,
       3,
       0,
       {with("specialise+ends", {.cases = 2}), with("specialise+contexts+ends", kPlain),
        with("specialise+contexts", kPlain), with("specialise", kSplit),
        with("specialise+copies+contexts", kPlain), with("specialise+copies+contexts", kSplit),
        with("specialise", kRich), with("specialise+loops+copies+contexts", kPlain),
        with("specialise+loops+copies+contexts", kRich),
        with("specialise+constants+copies+contexts", kWide)}},
      {"spacer",
       Needs::Nothing,
       2,
       0.01,
       {with("specialise", kPlain, Alone), with("specialise+extremes", kPlain, Informed),
        with("specialise+extremes+sums+heads", kPlain, Informed)}},
      {"refinement",
       Needs::Closures,
       6,
       0.02,
       {with("refine", kPlain), with("refine", kPlain, Informed, 3 * tuning::schedule::kBriefSpacer),
        with("refine", kSplit), with("ghosts", kPlain), with("refine", kPlain, Informed),
        with("ghosts", kPlain, Informed), with("ghosts", kWide)}},
      {"measures",
       Needs::RecursiveData,
       3,
       0.02,
       {with("specialise+copies+contexts+extremes", kPlain),
        with("specialise+copies+contexts+extremes", kFew), with("specialise+extremes", kSplit),
        with("specialise+copies+contexts+extremes", kSplit), with("specialise+contexts+sums", kSplit),
        with("specialise+copies+contexts+extremes+sums+heads", kWide)}},
      {"cells",
       Needs::Arrays,
       3,
       0.02,
       {with("specialise+loops+contexts+cell", kPlain), with("specialise+loops+contexts+cell", kFew),
        with("specialise+loops+contexts+cell", kSplit), with("specialise+contexts+extremes+cell", kPlain),
        with("specialise+loops+contexts+cell", kWide), with("specialise+contexts+extremes+cell", kWide),
        with("specialise+copies+contexts+cell", kPlain, Informed)}},
      {"cells-spacer",
       Needs::Arrays,
       3,
       0.05,
       {with("specialise+loops+contexts+cell", kPlain, Informed, 30 * tuning::schedule::kBriefSpacer),
        with("specialise+loops+contexts+cell", kPlain, Alone, 30 * tuning::schedule::kBriefSpacer),
        with("specialise+loops+contexts+cells", kPlain, Informed)}},
      {"informed",
       Needs::Nothing,
       1.5,
       0.1,
       {with("specialise", kPlain, Informed, 5 * tuning::schedule::kBriefSpacer),
        with("specialise+loops+contexts", kPlain, Informed, 20 * tuning::schedule::kBriefSpacer),
        with("specialise+copies+contexts", kPlain, Informed)}},
      {"polynomials",
       Needs::Nothing,
       0.7,
       0.3,
       {with("specialise", kPolynomial), with("specialise+loops+contexts", kPolynomial)}},
      {"tables",
       Needs::Nothing,
       2,
       0.4,
       {with("specialise+contexts", kPlain), with("specialise+contexts", kTables)}},
  };
  return kPlans;
}

bool is_higher_order(const Problem& problem) {
  return std::ranges::any_of(problem.relations, [](const Term& relation) {
    return std::ranges::any_of(relation.head().sort.parameters, std::mem_fn(&Sort::is_relation));
  });
}

bool could_apply(Needs needs, const Problem& problem) {
  if (needs == Needs::Nothing) return true;
  if (needs != Needs::Arrays && is_higher_order(problem)) return true;
  const auto is_wanted = [&](const Sort& sort) {
    return sort.individual &&
           (needs == Needs::Arrays ? sort.individual->is_array() : sort.individual->is_datatype());
  };
  return needs != Needs::Closures && std::ranges::any_of(problem.relations, [&](const Term& relation) {
           return std::ranges::any_of(relation.head().sort.parameters, is_wanted);
         });
}

bool is_worth_trying(const Plan& plan, Prover& prover) {
  if (plan.needs == Needs::Nothing) return true;
  const Reduced& base = prover.reduced({});
  return plan.needs == Needs::Arrays     ? base.had_arrays
         : plan.needs == Needs::Closures ? base.had_recursive_closures
                                         : base.had_recursive_data;
}

bool sees_only_sizes(const Attempt& attempt) {
  const Recipe& recipe = attempt.recipe;
  return recipe.relations == Recipe::Relations::Defunctionalise && recipe.cells == 0 &&
         !(recipe.measures.extremes || recipe.measures.sums || recipe.measures.heads);
}

void follow(const Plan& plan, Prover& prover, const OnWitness& accept, const OnSign& report) {
  if (!is_worth_trying(plan, prover)) return;
  for (const Attempt& attempt : plan.attempts) {
    const std::optional<Witness> witness = prover.attempt(attempt);
    if (witness && accept(*witness)) return;
    if (prover.is_hopeless()) return report(Sign::Unsatisfiable);
    if (sees_only_sizes(attempt) && prover.is_spurious(attempt.recipe)) report(Sign::ContentsMatter);
  }
}

/// The attempts of all plans, in the order in which the portfolio would come to them if each took as long.
std::multimap<double, std::pair<const Plan*, Attempt>> interleaved_attempts() {
  std::multimap<double, std::pair<const Plan*, Attempt>> all;
  for (const Plan& plan : plans()) {
    double time = plan.delay;
    for (const Attempt& attempt : plan.attempts)
      all.emplace(time += tuning::schedule::kSecondsOfAttempt / plan.weight, std::pair(&plan, attempt));
  }
  return all;
}

Witness refutation(std::vector<Derivation> derivations) { return {.derivations = std::move(derivations)}; }

void resolve_all(const Problem& problem, const OnWitness& accept) {
  Candidates candidates(problem);
  const auto exhaustion = search_by_resolution(problem, [&](const Derivation& derivation) {
    if (!problem.has_background_symbols()) return accept(refutation({derivation}));
    candidates.exclude(derivation);
    return candidates.check() == backend::Answer::Unsatisfiable && accept(refutation(candidates.premises()));
  });
  if (!exhaustion) return;
  // The search holds for every interpretation, but the user is owed one.
  Witness witness{.kind = Witness::Kind::Exhaustion, .exhaustion = *exhaustion};
  if (problem.has_background_symbols() && candidates.check() == backend::Answer::Satisfiable)
    witness.interpretation = candidates.interpretation();
  accept(witness);
}

std::optional<Derivation> first_derivation(const Problem& problem, int rounds) {
  std::optional<Derivation> found;
  search_by_unfolding(
      problem,
      [&](const Derivation& derivation) {
        found = derivation;
        return true;
      },
      rounds);
  return found;
}

/// Tries one interpretation after another. Each that is refuted rules out all that its derivation refutes.
/// In a decidable fragment the canonical model says which way to go, and there are finitely many steps.
void try_interpretations(const Problem& problem, const OnWitness& accept, int patience) {
  const std::optional<Fragment> fragment = recognise_fragment(problem);
  Candidates candidates(problem);
  if (fragment) candidates.close_domains();
  for (int step = 0, level = 1; patience == 0 || step < patience; ++step) {
    const backend::Answer answer = candidates.check();
    if (answer == backend::Answer::Unsatisfiable) accept(refutation(candidates.premises()));
    const auto interpretation =
        answer == backend::Answer::Satisfiable ? candidates.interpretation() : std::nullopt;
    if (!interpretation) return;
    const Problem interpreted = interpret(problem, *interpretation);
    std::optional<Witness> model;
    if (fragment && holds_in_finite_structure(problem, *interpretation))
      model = Witness{.kind = Witness::Kind::FiniteModel};
    const auto derivation =
        model ? std::nullopt
              : first_derivation(interpreted, fragment ? 0 : tuning::schedule::kFewRounds * level);
    if (derivation && !problem.has_background_symbols()) {
      accept(refutation({*derivation}));
      return;
    }
    if (derivation) {
      candidates.exclude(*derivation);
      continue;
    }
    if (!model) model = prove(interpreted, level);
    if (model && problem.has_background_symbols()) model->interpretation = interpretation;
    if ((model && accept(*model)) || fragment) return;
    level = std::min(2 * level, 1 << 12);
  }
}

Strategy by_induction(const char* name, double weight, double delay, std::size_t patience,
                      const StuckListener& listener) {
  return {name, Family::Invariants, weight, delay,
          [patience, listener](const Problem& given, const OnWitness& accept, const OnSign&) {
            if (const auto lemmas = induction::search(given, patience, listener.hear, listener.names))
              accept({.kind = Witness::Kind::Induction, .lemmas = *lemmas});
          }};
}

}  // namespace

std::vector<Strategy> strategies_for(const Problem& problem) { return strategies_for(problem, {}); }

std::vector<Strategy> strategies_for(const Problem& problem, const StuckListener& listener) {
  std::vector<Strategy> all;
  const bool is_decidable = recognise_fragment(problem).has_value();
  if (is_decidable || problem.has_background_symbols()) {
    all.push_back({is_decidable ? "finite" : "interpretations", Family::Finite,
                   problem.has_background_symbols() ? 4.0 : 1.0, 0,
                   [](const Problem& given, const OnWitness& accept, const OnSign&) {
                     try_interpretations(given, accept, 0);
                   }});
  }
  for (const Plan& plan : plans()) {
    if (problem.has_background_symbols() || !could_apply(plan.needs, problem)) continue;
    all.push_back({plan.name, Family::Invariants, plan.weight, plan.delay,
                   [&plan](const Problem& given, const OnWitness& accept, const OnSign& report) {
                     Prover prover(given);
                     follow(plan, prover, accept, report);
                   },
                   std::ranges::all_of(plan.attempts, sees_only_sizes)});
  }
  if (induction::is_relevant(problem)) {
    // Most proofs come early or never, and for arrays the cells are the likelier way.
    const bool has_arrays = could_apply(Needs::Arrays, problem);
    all.push_back(
        by_induction("induction", has_arrays ? 2 : 6, 0.15, has_arrays ? 2'000'000 : 9'000'000, listener));
    if (!has_arrays) all.push_back(by_induction("long-induction", 1, 10, 40'000'000, listener));
  }
  if (!problem.has_background_symbols()) {
    all.push_back({"unfolding", Family::Unfolding, 1.5, 0.03,
                   [](const Problem& given, const OnWitness& accept, const OnSign&) {
                     search_by_unfolding(given, [&](const Derivation& derivation) {
                       return accept(refutation({derivation}));
                     });
                   }});
  }
  all.push_back(
      {"resolution", Family::Resolution, 0.5, 0.2,
       [](const Problem& given, const OnWitness& accept, const OnSign&) { resolve_all(given, accept); }});
  // The cheap steps take longer on a large problem.
  for (Strategy& strategy : all)
    strategy.delay *= std::max(1.0, static_cast<double>(problem.clauses.size()) / 12);
  return all;
}

std::optional<Witness> prove(const Problem& problem, int level) {
  Prover prover(problem);
  for (auto& [time, step] : interleaved_attempts()) {
    auto& [plan, attempt] = step;
    if (level == 0 && (attempt.spacer != Spacer::Off || attempt.inference.cases > kSplit.cases)) continue;
    if (!could_apply(plan->needs, problem) || !is_worth_trying(*plan, prover)) continue;
    attempt.effort = tuning::schedule::kBriefSpacer * level;
    if (auto witness = prover.attempt(attempt); witness && is_valid(problem, *witness)) return witness;
    if (prover.is_hopeless()) break;
  }
  return std::nullopt;
}

std::optional<Witness> solve(const Problem& problem) {
  std::optional<Witness> found;
  const auto accept = [&](const Witness& witness) {
    if (is_valid(problem, witness)) found = witness;
    return found.has_value();
  };
  if (recognise_fragment(problem) || problem.has_background_symbols()) {
    try_interpretations(problem, accept,
                        recognise_fragment(problem) ? 0 : tuning::schedule::kMostInterpretations);
    return found;
  }
  for (const int level : {1, 8}) {
    if (const auto derivation = first_derivation(problem, tuning::schedule::kFewRounds * level);
        derivation && accept(refutation({*derivation})))
      break;
    found = prove(problem, level);
    if (found) break;
  }
  return found;
}

}  // namespace verify::hochc
