#include "hochc/term.hpp"

#include <unordered_set>

#include "backend/vectors.hpp"

namespace verify::hochc {
namespace {

void collect_variables(const Term& term, std::unordered_set<const void*>& seen, Terms& found) {
  if (term.is_individual()) {
    for (const backend::Term each : backend::variables_of({term.individual()})) {
      if (seen.insert(Term(each).identity()).second) found.emplace_back(each);
    }
    return;
  }
  const Head& head = term.head();
  if (head.kind == Head::Kind::Variable && seen.insert(&head).second)
    found.push_back(term.without_arguments());
  if (head.kind == Head::Kind::Lambda) {
    for (const Term& parameter : head.parameters) seen.insert(parameter.identity());
    collect_variables(head.body, seen, found);
  }
  for (const Term& argument : term.arguments()) collect_variables(argument, seen, found);
}

}  // namespace

Sort Sort::after(std::size_t count) const {
  const int left = static_cast<int>(parameters.size() - count);
  return relation(sliced(parameters, count, parameters.size()), std::min(outputs, left));
}

Term::Term(Head head) : head_(std::make_shared<const Head>(std::move(head))) {}

Term Term::variable(std::string name, const Sort& sort) {
  if (sort.individual) return backend::variable(std::move(name), *sort.individual);
  return Term(Head{.sort = sort, .name = std::move(name)});
}

Term Term::lambda(Terms parameters, Term body) {
  const Sort sort = Sort::relation(mapped(parameters, std::mem_fn(&Term::sort)));
  return Term(Head{.kind = Head::Kind::Lambda,
                   .sort = sort,
                   .parameters = std::move(parameters),
                   .body = std::move(body)});
}

const Terms& Term::arguments() const {
  static const Terms kNone;
  return arguments_ ? *arguments_ : kNone;
}

Sort Term::sort() const {
  return is_individual() ? Sort::of(individual_->sort) : head_->sort.after(arguments().size());
}

bool Term::is_variable() const {
  return is_individual() ? individual_.is(backend::Op::Variable)
                         : head_->kind == Head::Kind::Variable && !arguments_;
}

const std::string& Term::name() const { return is_individual() ? individual_->name : head_->name; }
int Term::symbol() const { return head_ ? head_->symbol : -1; }

Term Term::operator()(const Terms& more) const {
  Term applied = *this;
  if (!more.empty()) applied.arguments_ = std::make_shared<const Terms>(joined(arguments(), more));
  return applied;
}

Term Term::without_arguments() const {
  Term bare = *this;
  bare.arguments_.reset();
  return bare;
}

const void* Term::identity() const {
  if (is_individual()) return individual_.operator->();
  return arguments_ ? static_cast<const void*>(arguments_.get()) : head_.get();
}

Terms free_variables(const Terms& terms) {
  std::unordered_set<const void*> seen;
  Terms found;
  for (const Term& term : terms) collect_variables(term, seen, found);
  return found;
}

Terms variables_for(const Sort& relation, const std::string& name) {
  return mapped(relation.parameters, [&](const Sort& sort) { return Term::variable(name, sort); });
}

Terms as_terms(const backend::Terms& individuals) { return {individuals.begin(), individuals.end()}; }

Substitution::Substitution(Others others)
    : others_(others),
      individuals_(others == Others::Rename ? backend::Rewriter::renaming() : backend::Rewriter()) {}

void Substitution::bind(const Term& variable, const Term& value) {
  if (variable.is_individual()) {
    individuals_.bind(variable.individual(), value.individual());
  } else {
    done_[variable.identity()] = {variable, value};
  }
}

void Substitution::bind(const Terms& variables, const Terms& values) {
  for (std::size_t i = 0; i < variables.size(); ++i) bind(variables[i], values.at(i));
}

Term Substitution::of_head(const Term& bare) {
  const Head& head = bare.head();
  if (head.kind == Head::Kind::Variable && others_ == Others::Rename)
    return Term::variable(head.name, head.sort);
  if (head.kind != Head::Kind::Lambda) return bare;
  const Terms parameters =
      mapped(head.parameters, [](const Term& each) { return Term::variable(each.name(), each.sort()); });
  bind(head.parameters, parameters);
  return Term::lambda(parameters, (*this)(head.body));
}

Term Substitution::operator()(const Term& term) {
  if (term.is_individual()) return individuals_(term.individual());
  if (const auto found = done_.find(term.identity()); found != done_.end()) return found->second.second;
  Term result = term.arguments().empty() ? of_head(term) : (*this)(term.without_arguments());
  result = result((*this)(term.arguments()));
  done_[term.identity()] = {term, result};
  return result;
}

Terms Substitution::operator()(const Terms& terms) {
  return mapped(terms, [&](const Term& term) { return (*this)(term); });
}

}  // namespace verify::hochc
