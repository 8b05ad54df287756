#include <set>

#include "backend/vectors.hpp"
#include "hochc/finite/finite.hpp"

namespace verify::hochc {
namespace {

using backend::Linear;
using backend::Op;

backend::Terms individuals_of(const Problem& problem) {
  backend::Terms found;
  for (const Clause& clause : problem.clauses) {
    for_each_part(clause.terms(), [&](const Term& term) {
      if (term.is_individual()) found.push_back(term.individual());
    });
  }
  return found;
}

/// Whether it compares a variable with a closed term, or is x <= y or x = y.
bool is_simple(backend::Term sum, bool negated) {
  Linear open = Linear::of(sum);
  const bool is_bare = open.constant == 0 && open.parts.size() == 2;
  std::erase_if(open.parts, [](const auto& part) { return !part.first->has_variables; });
  const auto is_unit = [](const auto& part) { return part.first.is(Op::Variable) && abs(part.second) == 1; };
  if (!std::ranges::all_of(open.parts, is_unit)) return false;
  return open.parts.size() < 2 || (is_bare && !negated && open.parts[0].second != open.parts[1].second);
}

bool is_plain(backend::Term term) {
  return term.is(Op::Variable) || (!term->has_variables && !term->sort.is_boolean()) || term.is(Op::Boolean);
}

bool is_simple(backend::Term formula) {
  const bool negated = formula.is(Op::Not);
  const backend::Term atom = negated ? formula[0] : formula;
  if (atom.is(Op::And) || atom.is(Op::Or))
    return std::ranges::all_of(atom->arguments, [](backend::Term part) { return is_simple(part); });
  if (atom.is(Op::AtMostZero) || atom.is(Op::IsZero)) return is_simple(atom[0], negated);
  return atom.is(Op::Equal) ? std::ranges::all_of(atom->arguments, is_plain) : is_plain(atom);
}

bool is_simple(const Term& term, bool is_atom) {
  if (term.is_individual()) return is_atom ? is_simple(term.individual()) : is_plain(term.individual());
  if (term.head().kind == Head::Kind::Lambda && !is_simple(term.head().body, true)) return false;
  return std::ranges::all_of(term.arguments(),
                             [](const Term& argument) { return is_simple(argument, false); });
}

bool is_finite_sort(const Sort& sort) {
  if (sort.individual) return !sort.individual->is_array() && !sort.individual->is_datatype();
  return std::ranges::all_of(sort.parameters, is_finite_sort);
}

/// The values of the closed terms that variables are compared with or stand beside: the paper's gt(S).
/// `x /= c` counts as `x <= c - 1 || c + 1 <= x`.
backend::Terms ground_terms(const Problem& interpreted) {
  std::set<backend::Integer> values{0};
  const backend::Terms individuals = individuals_of(interpreted);
  for (const backend::Term term : individuals) {
    if (term.is_numeral()) values.insert(term->constant);
  }
  backend::for_each_subterm(individuals, [&](backend::Term term) {
    const backend::Term atom = term.is(Op::Not) ? term[0] : term;
    if (!atom.is(Op::AtMostZero) && !atom.is(Op::IsZero)) return;
    const Linear sum = Linear::of(atom[0]);
    if (sum.parts.size() != 1) return;
    const backend::Integer bound = -sum.constant * sum.parts[0].second;
    values.insert(bound);
    if (term.is(Op::Not)) values.insert({bound - 1, bound + 1});
  });
  return mapped(values, backend::numeral);
}

}  // namespace

std::optional<Fragment> recognise_fragment(const Problem& problem) {
  bool fits = std::ranges::all_of(problem.functions, [](const backend::Function* each) {
    return each->domain.empty() && is_finite_sort(Sort::of(each->range));
  });
  for (const Clause& clause : problem.clauses) {
    fits = fits && is_simple(clause.constraint) &&
           std::ranges::all_of(clause.atoms, [](const Term& atom) { return is_simple(atom, true); });
    for_each_part(clause.terms(), [&](const Term& term) {
      fits = fits && is_finite_sort(term.is_individual() ? term.sort() : term.head().sort);
    });
  }
  if (!fits) return std::nullopt;
  bool has_integers = false;
  backend::for_each_subterm(individuals_of(problem), [&](backend::Term term) {
    has_integers = has_integers || term->sort.is_integer();
    fits = fits && !term.is(Op::Quotient) && !term.is(Op::Remainder) && !term.is(Op::Product) &&
           is_finite_sort(Sort::of(term->sort));
  });
  if (!fits) return std::nullopt;
  return has_integers ? Fragment::SimpleArithmetic : Fragment::Datalog;
}

std::string fragment_name(Fragment fragment) {
  return fragment == Fragment::Datalog ? "higher-order Datalog"
                                       : "Bernays-Schönfinkel-Ramsey with simple linear integer arithmetic";
}

bool holds_in_finite_structure(const Problem& problem, const Interpretation& interpretation) {
  constexpr int kLargestSort = 10'000;
  if (std::ranges::any_of(interpretation.sizes, [](int size) { return size > kLargestSort; })) return false;
  const Problem interpreted = interpret(problem, interpretation);
  backend::Terms domain = ground_terms(interpreted);
  for (const int size : interpretation.sizes) {
    for (int element = 0; element < size; ++element) add_once(domain, backend::numeral(element));
  }
  return canonical_model_satisfies(interpreted, domain);
}

}  // namespace verify::hochc
