#include "hochc/calculus.hpp"

#include "backend/solver.hpp"
#include "backend/vectors.hpp"
#include "hochc/division.hpp"

namespace verify::hochc {
namespace {

using backend::Answer;

class Replayer {
 public:
  Replayer(const Problem& problem, const Derivation& derivation)
      : problem_(problem), derivation_(derivation) {}

  std::optional<Residue> run() && {
    if (!step(-1, {}) || next_ != derivation_.size()) return std::nullopt;
    return Residue{backend::all_of(constraints_), std::move(observations_)};
  }

 private:
  bool step(int relation, const Terms& arguments) {
    if (next_ == derivation_.size()) return false;
    const int chosen = derivation_[next_++];
    if (chosen < 0 || chosen >= std::ssize(problem_.clauses) || problem_.clauses[chosen].relation != relation)
      return false;
    const Clause body = resolve(problem_.clauses[chosen], arguments);
    constraints_.push_back(body.constraint);
    for (std::size_t position = 0; position <= body.atoms.size(); ++position) {
      for (const Observation& observation : body.observations) {
        if (observation.atoms_before == position) observations_.push_back(observation.terms);
      }
      if (position == body.atoms.size()) break;
      const Term atom = beta_reduce(body.atoms[position]);
      if (atom.is_individual()) constraints_.push_back(atom.individual());
      if (atom.symbol() >= 0 && !step(atom.symbol(), atom.arguments())) return false;
    }
    return true;
  }

  const Problem& problem_;
  const Derivation& derivation_;
  std::size_t next_ = 0;
  backend::Terms constraints_;
  std::vector<backend::Terms> observations_;
};

class ExhaustionChecker {
 public:
  ExhaustionChecker(const Problem& problem, const Exhaustion& steps)
      : problem_(problem), definitions_(productive_definitions(problem)), steps_(steps) {}

  bool run() {
    return std::ranges::all_of(
               problem_.goals(),
               [&](int goal) { return closes(normalise(resolve(problem_.clauses[goal], {}))); }) &&
           next_ == steps_.size();
  }

 private:
  bool closes(const Clause& goal) {
    if (next_ == steps_.size()) return false;
    const int position = steps_[next_++];
    if (position == kInconsistent) return solver_.check_with(goal.constraint) == Answer::Unsatisfiable;
    if (position < 0 || position >= std::ssize(goal.atoms)) return false;
    solver_.push();
    solver_.add(goal.constraint);
    const Term& atom = goal.atoms[position];
    const bool is_closed = std::ranges::all_of(definitions_[atom.symbol()], [&](int clause) {
      Clause resolvent = normalise(resolve(problem_.clauses[clause], atom.arguments()));
      resolvent.atoms = spliced(goal.atoms, position, resolvent.atoms);
      return closes(resolvent);
    });
    solver_.pop();
    return is_closed;
  }

  const Problem& problem_;
  std::vector<std::vector<int>> definitions_;
  const Exhaustion& steps_;
  std::size_t next_ = 0;
  backend::Solver solver_;
};

/// Whether the formula has a solution that rests on no background symbol and no division by zero.
bool holds_in_every_interpretation(const Problem& problem, backend::Term formula) {
  const backend::Term plain = formula && avoids_zero_divisors(formula);
  return !problem.has_background_symbols() && backend::Solver().check_with(plain) == Answer::Satisfiable;
}

}  // namespace

Term beta_reduce(Term atom) {
  while (!atom.is_individual() && atom.head().kind == Head::Kind::Lambda) {
    Substitution substitution(Substitution::Others::Keep);
    substitution.bind(atom.head().parameters, atom.arguments());
    atom = substitution(atom.head().body);
  }
  return atom;
}

Clause resolve(const Clause& clause, const Terms& arguments) {
  Substitution renaming(Substitution::Others::Rename);
  renaming.bind(clause.parameters, arguments);
  Clause body{.constraint = renaming.individuals()(clause.constraint),
              .atoms = renaming(clause.atoms),
              .span = clause.span};
  for (const Observation& observation : clause.observations) {
    body.observations.push_back({observation.atoms_before, renaming.individuals()(observation.terms)});
  }
  return body;
}

Clause normalise(Clause goal) {
  Terms rigid;
  for (const Term& each : goal.atoms) {
    const Term atom = beta_reduce(each);
    if (atom.is_individual()) goal.constraint = goal.constraint && atom.individual();
    if (atom.symbol() >= 0) rigid.push_back(atom);
  }
  goal.atoms = std::move(rigid);
  return goal;
}

std::optional<Residue> replay(const Problem& problem, const Derivation& derivation) {
  return Replayer(problem, derivation).run();
}

bool is_refutation(const Problem& problem, const std::vector<Derivation>& derivations) {
  backend::Solver solver;
  for (const Derivation& derivation : derivations) {
    const std::optional<Residue> residue = replay(problem, derivation);
    if (!residue) return false;
    if (holds_in_every_interpretation(problem, residue->constraint)) return true;
    solver.add_universal(!with_explicit_division(residue->constraint));
  }
  return solver.check() == Answer::Unsatisfiable;
}

std::vector<std::vector<int>> productive_definitions(const Problem& problem) {
  std::vector<std::vector<int>> productive(problem.relations.size());
  std::vector<std::vector<int>> users(problem.relations.size());
  std::vector<int> waiting(problem.clauses.size());
  std::vector<int> ready;
  for (int i = 0; i < std::ssize(problem.clauses); ++i) {
    for (const Term& atom : problem.clauses[i].atoms) {
      if (atom.symbol() < 0) continue;
      users[atom.symbol()].push_back(i);
      ++waiting[i];
    }
    if (waiting[i] == 0) ready.push_back(i);
  }
  for (std::size_t next = 0; next != ready.size();) {
    const int clause = ready[next++];
    const int relation = problem.clauses[clause].relation;
    if (relation < 0) continue;
    productive[relation].push_back(clause);
    if (productive[relation].size() > 1) continue;
    for (const int user : users[relation]) {
      if (--waiting[user] == 0) ready.push_back(user);
    }
  }
  return productive;
}

bool is_exhaustion(const Problem& problem, const Exhaustion& steps) {
  return ExhaustionChecker(problem, steps).run();
}

}  // namespace verify::hochc
