// The paper's section "1st-order Translation".
#include <deque>

#include "backend/vectors.hpp"
#include "hochc/reduce/reduce.hpp"

namespace verify::hochc {
namespace {

class Encoder {
 public:
  backend::Terms run(const Problem& problem) {
    backend::Terms formulas;
    for (const Clause& clause : problem.clauses) {
      backend::Terms literals{!clause.constraint};
      for (const Term& atom : clause.atoms) literals.push_back(!holds(atom));
      if (!clause.is_goal()) literals.push_back(holds(problem.relations[clause.relation](clause.parameters)));
      formulas.push_back(backend::any_of(literals));
    }
    const std::vector<Sort> needed = variable_sorts_;
    for (const Sort& sort : needed) formulas.push_back(comprehension(sort));
    return formulas;
  }

 private:
  struct Encoding {
    Sort sort;
    backend::Sort individuals;
    const backend::Function* application;  ///< for `bool`, it is H
  };

  backend::Sort encode(const Sort& sort) {
    return sort.individual ? *sort.individual : encoding(sort).individuals;
  }

  const Encoding& encoding(const Sort& sort) {
    if (const auto found = std::ranges::find(encodings_, sort, &Encoding::sort); found != encodings_.end())
      return *found;
    const bool is_truth = sort.parameters.empty();
    const backend::Sort individuals = backend::Sort::uninterpreted(is_truth ? "Truth" : "Relation");
    backend::Function function{"H", {individuals}, backend::Sort::boolean()};
    if (!is_truth) function = {"app", {individuals, encode(sort.parameters[0])}, encode(sort.after(1))};
    return encodings_.emplace_back(Encoding{sort, individuals, backend::declare_function(function)});
  }

  backend::Term encode(const Term& term) {
    if (term.is_individual()) return term.individual();
    const Head& head = term.head();
    if (!heads_.contains(&head)) {
      const bool is_variable = head.kind == Head::Kind::Variable;
      if (is_variable) add_once(variable_sorts_, head.sort);
      const backend::Sort sort = encode(head.sort);
      heads_[&head] = {term, is_variable
                                 ? backend::variable(head.name, sort)
                                 : backend::apply(backend::declare_function({head.name, {}, sort}), {})};
    }
    backend::Term encoded = heads_[&head].second;
    for (std::size_t i = 0; i < term.arguments().size(); ++i) {
      encoded =
          backend::apply(encoding(head.sort.after(i)).application, {encoded, encode(term.arguments()[i])});
    }
    return encoded;
  }

  backend::Term holds(const Term& atom) {
    return backend::apply(encoding(Sort::relation({})).application, {encode(atom)});
  }

  /// Some element of the sort stands for the full relation.
  backend::Term comprehension(const Sort& sort) {
    return holds(
        Term(Head{.kind = Head::Kind::Symbol, .sort = sort, .name = "top"})(variables_for(sort, "x")));
  }

  std::deque<Encoding> encodings_;
  std::unordered_map<const Head*, std::pair<Term, backend::Term>> heads_;  ///< the term keeps its head alive
  std::vector<Sort> variable_sorts_;
};

}  // namespace

backend::Terms translate_to_first_order(const Problem& problem) {
  return Encoder().run(lift_lambdas(problem));
}

}  // namespace verify::hochc
