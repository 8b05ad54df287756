#include <fmt/format.h>

#include <set>

#include "backend/infix.hpp"
#include "backend/vectors.hpp"
#include "hochc/text/format.hpp"

namespace verify::hochc {

using backend::Binding;
using backend::Names;

namespace {

void collect_sorts(const Sort& sort, std::vector<backend::Sort>& found) {
  if (sort.individual) found.push_back(*sort.individual);
  for (const Sort& parameter : sort.parameters) collect_sorts(parameter, found);
}

std::vector<backend::Sort> sorts_in(const Problem& problem) {
  std::vector<backend::Sort> found = problem.sorts;
  backend::Terms individuals;
  for (const Term& relation : problem.relations) collect_sorts(relation.head().sort, found);
  for (const backend::Function* function : problem.functions)
    append(found, joined(function->domain, {function->range}));
  for (const Clause& clause : problem.clauses) {
    for_each_part(clause.terms(), [&](const Term& term) {
      if (term.is_individual()) individuals.push_back(term.individual());
      if (!term.is_individual() && term.symbol() < 0) collect_sorts(term.head().sort, found);
    });
  }
  backend::for_each_subterm(individuals, [&](backend::Term term) { found.push_back(term->sort); });
  found = backend::sorts_within(found);
  std::erase_if(found,
                [](backend::Sort sort) { return sort.is_integer() || sort.is_boolean() || sort.is_array(); });
  return found;
}

std::string parenthesised(const std::string& text, bool is_needed) {
  return is_needed ? "(" + text + ")" : text;
}

}  // namespace

Printer::Printer(const Problem& problem) : problem_(problem) {
  for (const Term& relation : problem.relations) names_.of(&relation.head(), relation.name());
  for (const backend::Function* function : problem.functions) names_.of(function);
  for (const backend::Sort each : sorts_in(problem)) {
    for (int i = 0; i < std::ssize(each.constructors()); ++i) names_.of(each, i);
  }
}

std::string Printer::sort(const Sort& sort, bool is_argument) {
  if (!sort.individual) {
    std::string text;
    for (const Sort& parameter : sort.parameters)
      text += this->sort(parameter, parameter.is_relation()) + " -> ";
    return parenthesised(text + "bool", is_argument && !sort.parameters.empty());
  }
  const backend::Sort base = *sort.individual;
  if (base.is_array()) {
    const std::string index =
        base.index().is_integer() ? "" : "[" + this->sort(Sort::of(base.index()), true) + "]";
    return parenthesised("array" + index + " " + this->sort(Sort::of(base.element()), true), is_argument);
  }
  return base.is_integer() || base.is_boolean() ? base.name() : names_.of(base);
}

std::string Printer::term(const Term& term, Names& scope, bool is_argument) {
  if (term.is_individual())
    return backend::to_infix(term.individual(), scope, is_argument ? Binding::Argument : Binding::And);
  const Head& head = term.head();
  std::string text;
  if (head.kind == Head::Kind::Lambda) {
    for (const Term& parameter : head.parameters)
      text += fmt::format("\\{} : {}. ", this->term(parameter, scope), sort(parameter.sort()));
    text = "(" + text + this->term(head.body, scope) + ")";
  } else {
    text = (head.kind == Head::Kind::Symbol ? names_ : scope).of(&head, head.name);
  }
  for (const Term& argument : term.arguments()) text += " " + this->term(argument, scope, true);
  return parenthesised(text, is_argument && !term.arguments().empty());
}

std::string Printer::binders(const Terms& variables, Names& scope) {
  std::string text;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    const Sort own = variables[i].sort();
    text += (i > 0 && variables[i - 1].sort() == own ? ", " : "E ") + term(variables[i], scope);
    if (i + 1 == variables.size() || variables[i + 1].sort() != own) text += " : " + sort(own) + ". ";
  }
  return text;
}

std::string Printer::clause(const Clause& clause) {
  Names local = scope();
  const std::string head =
      clause.is_goal() ? "" : " => " + term(problem_.relations[clause.relation](clause.parameters), local);
  Terms locals = free_variables(clause.terms());
  locals.erase(locals.begin(), locals.begin() + std::ssize(clause.parameters));
  if (!clause.is_goal())
    std::erase_if(locals, [](const Term& each) { return each.sort() == Sort::integer(); });
  const std::string quantifiers = binders(locals, local);
  Terms parts = clause.atoms;
  if (!clause.constraint.is_true() || parts.empty()) parts.insert(parts.begin(), clause.constraint);
  return fmt::format("{}{}{}", quantifiers,
                     fmt::join(mapped(parts, [&](const Term& part) { return term(part, local); }), " && "),
                     head);
}

std::string Printer::sorts_section() {
  std::string text;
  for (const backend::Sort each : sorts_in(problem_)) {
    text += names_.of(each);
    for (int i = 0; i < std::ssize(each.constructors()); ++i) {
      text += (i == 0 ? " = " : " | ") + names_.of(each, i);
      for (const backend::Sort field : each.constructors()[i].fields)
        text += " " + sort(Sort::of(field), true);
    }
    text += "\n";
  }
  return text.empty() ? "" : "sorts\n" + text + "\n";
}

std::string Printer::problem() {
  std::string text = fmt::format("# hochc format {}\n{}environment\n", kClauseFormatVersion, sorts_section());
  for (const backend::Function* function : problem_.functions) {
    const auto sorts = mapped(joined(function->domain, {function->range}),
                              [&](backend::Sort each) { return sort(Sort::of(each)); });
    text += fmt::format("{} : {}\n", names_.of(function), fmt::join(sorts, " -> "));
  }
  std::set<int> used;
  std::string definite;
  std::string goals;
  for (const Clause& each : problem_.clauses) {
    used.insert(each.relation);
    for_each_part(each.atoms, [&](const Term& part) { used.insert(part.symbol()); });
    (each.is_goal() ? goals : definite) += clause(each) + "\n";
  }
  for (const Term& relation : problem_.relations) {
    if (used.contains(relation.symbol()))
      text += fmt::format("{} : {}\n", names_.of(&relation.head(), ""), sort(relation.head().sort));
  }
  return text + "\nprogram\n" + definite + "\ngoal\n" + goals;
}

std::string write_clauses(const Problem& problem) { return Printer(problem).problem(); }

std::string write_term(backend::Term term, const backend::Terms& parameters) {
  Names names;
  for (std::size_t i = 0; i < parameters.size(); ++i)
    names.of(parameters[i].operator->(), fmt::format("x{}", i));
  // In the order in which read_term() names them.
  for (const backend::Sort datatype : backend::sorts_within(backend::sorts_of(joined(parameters, {term})))) {
    for (int i = 0; i < std::ssize(datatype.constructors()); ++i) names.of(datatype, i);
  }
  return backend::to_infix(term, names);
}

}  // namespace verify::hochc
