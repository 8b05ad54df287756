#include "hochc/background.hpp"

#include <fmt/format.h>

#include <map>

#include "backend/infix.hpp"
#include "backend/vectors.hpp"
#include "hochc/text/format.hpp"
#include "tuning.hpp"

namespace verify::hochc {
namespace {

using backend::numeral;
using backend::Op;

bool is_uninterpreted(backend::Sort sort) { return sort.kind() == backend::Sort::Kind::Uninterpreted; }
backend::Sort carrier(backend::Sort sort) { return is_uninterpreted(sort) ? backend::Sort::integer() : sort; }

Sort carrier(const Sort& sort) {
  if (sort.individual) return Sort::of(carrier(*sort.individual));
  return Sort::relation(mapped(sort.parameters, [](const Sort& each) { return carrier(each); }),
                        sort.outputs);
}

backend::Terms parameters_of(const backend::Function* function) {
  return mapped(function->domain, [](backend::Sort sort) { return backend::variable("x", carrier(sort)); });
}

class Interpreter {
 public:
  Interpreter(const Problem& problem, const Interpretation& given) : problem_(problem) {
    if (given.sizes.size() != problem.sorts.size() || given.definitions.size() != problem.functions.size() ||
        std::ranges::any_of(given.sizes, [](int size) { return size < 1; })) {
      throw InputError({}, "The interpretation does not fit the background symbols");
    }
    for (std::size_t i = 0; i < given.sizes.size(); ++i) sizes_[problem.sorts[i]] = given.sizes[i];
    for (std::size_t i = 0; i < given.definitions.size(); ++i) {
      const backend::Function* function = problem.functions[i];
      const backend::Terms parameters = parameters_of(function);
      backend::Term value = read_term(given.definitions[i], parameters, carrier(function->range));
      if (is_uninterpreted(function->range))
        value = backend::ite(is_element(value, function->range), value, numeral(0));
      definitions_[function] = {parameters, value};
    }
  }

  Problem run() && {
    for (const Term& relation : problem_.relations)
      result_.declare(relation.name(), carrier(relation.head().sort));
    for (const Clause& clause : problem_.clauses) {
      backend::Terms constraints{convert(clause.constraint)};
      for (const Term& each : free_variables(clause.terms())) {
        if (!each.is_individual() || !is_uninterpreted(each.individual()->sort)) continue;
        constraints.push_back(is_element(convert(each.individual()), each.individual()->sort));
      }
      result_.clauses.push_back({clause.relation, convert(clause.parameters), backend::all_of(constraints),
                                 convert(clause.atoms), clause.span});
    }
    return std::move(result_);
  }

 private:
  backend::Term is_element(backend::Term value, backend::Sort sort) {
    return backend::at_most(numeral(0), value) && backend::less(value, numeral(sizes_.at(sort)));
  }

  backend::Term convert(backend::Term term) {
    if (const auto found = individuals_.find(term); found != individuals_.end()) return found->second;
    const backend::Terms arguments =
        mapped(term->arguments, [&](backend::Term each) { return convert(each); });
    backend::Term converted;
    if (term.is(Op::Apply)) {
      const auto& [parameters, value] = definitions_.at(term->function);
      converted = backend::substitute(value, parameters, arguments);
    } else {
      converted = term.is(Op::Variable) ? backend::variable(term->name, carrier(term->sort))
                                        : backend::rebuild(term, arguments);
    }
    return individuals_[term] = converted;
  }

  Term convert(const Term& term) {
    if (term.is_individual()) return convert(term.individual());
    const Head& head = term.head();
    if (head.kind == Head::Kind::Symbol) return result_.relations[head.symbol](convert(term.arguments()));
    if (!heads_.contains(&head)) {
      const Terms parameters = convert(head.parameters);
      heads_[&head] = head.kind == Head::Kind::Lambda ? Term::lambda(parameters, convert(head.body))
                                                      : Term::variable(head.name, carrier(head.sort));
    }
    const Term converted = heads_[&head];
    return converted(convert(term.arguments()));
  }

  Terms convert(const Terms& terms) {
    return mapped(terms, [&](const Term& term) { return convert(term); });
  }

  const Problem& problem_;
  Problem result_;
  std::map<backend::Sort, int> sizes_;
  std::map<const backend::Function*, std::pair<backend::Terms, backend::Term>> definitions_;
  std::unordered_map<backend::Term, backend::Term> individuals_;
  std::unordered_map<const Head*, Term> heads_;
};

}  // namespace

Problem interpret(const Problem& problem, const Interpretation& interpretation) {
  return Interpreter(problem, interpretation).run();
}

std::vector<std::string> describe(const Problem& problem, const Interpretation& interpretation) {
  std::vector<std::string> lines;
  for (std::size_t i = 0; i < problem.sorts.size(); ++i) {
    const int size = interpretation.sizes[i];
    lines.push_back(fmt::format("{} = {{0{}}}", problem.sorts[i].name(),
                                size == 1 ? "" : fmt::format(" .. {}", size - 1)));
  }
  for (std::size_t i = 0; i < problem.functions.size(); ++i) {
    std::string left = problem.functions[i]->name;
    for (std::size_t j = 0; j < problem.functions[i]->domain.size(); ++j) left += fmt::format(" x{}", j);
    lines.push_back(left + " = " + interpretation.definitions[i]);
  }
  return lines;
}

void Candidates::close_domains() {
  for (const backend::Sort sort : problem_.sorts) {
    const backend::Term element = backend::variable("x", sort);
    backend::Terms names;
    for (const backend::Function* constant : problem_.functions) {
      if (constant->range == sort) names.push_back(backend::equal(element, backend::apply(constant, {})));
    }
    solver_.add_universal(names.empty() ? backend::equal(element, backend::renamed(element))
                                        : backend::any_of(names));
  }
}

void Candidates::exclude(const Derivation& derivation) {
  const std::optional<Residue> residue = replay(problem_, derivation);
  if (!residue) throw std::logic_error("a search gave a derivation that does not fit the clauses");
  solver_.add_universal(!residue->constraint);
  derivations_.push_back(derivation);
}

std::optional<Interpretation> Candidates::interpretation() {
  Interpretation found;
  for (const backend::Function* function : problem_.functions) {
    const backend::Terms parameters = parameters_of(function);
    const backend::Term value = solver_.definition(function, parameters);
    if (!value.exists()) return std::nullopt;
    found.definitions.push_back(write_term(value, parameters));
  }
  found.sizes = mapped(problem_.sorts, [&](backend::Sort sort) { return solver_.size_of(sort); });
  return found;
}

std::vector<Derivation> Candidates::premises() const {
  std::vector<Derivation> needed = derivations_;
  for (std::size_t i = needed.size() <= tuning::clauses::kMostToMinimise ? needed.size() : 0; i-- > 0;) {
    if (std::vector<Derivation> fewer = spliced(needed, i, {});
        !fewer.empty() && is_refutation(problem_, fewer))
      needed = std::move(fewer);
  }
  return needed;
}

}  // namespace verify::hochc
