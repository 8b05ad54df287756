#include "backend/horn/system.hpp"

#include "backend/graph.hpp"
#include "backend/vectors.hpp"

namespace verify::backend {

Predicate Predicate::with_parameters(const std::vector<Terms>& replacements) const {
  Predicate changed{name, flattened(replacements), 0, reading};
  for (std::size_t i = inputs(); i < parameters.size(); ++i)
    changed.outputs += static_cast<int>(replacements[i].size());
  return changed;
}

Terms Rule::terms() const {
  Terms all = head.arguments;
  for (const Atom& atom : body) append(all, atom.arguments);
  all.push_back(constraint);
  return all;
}

void Rule::rewrite(Rewriter& rewriter) {
  for_each_atom([&](Atom& atom) { atom.arguments = rewriter(atom.arguments); });
  constraint = rewriter(constraint);
}

int System::add(Predicate predicate) {
  predicates.push_back(std::move(predicate));
  return static_cast<int>(predicates.size()) - 1;
}

std::vector<std::vector<int>> System::definitions() const {
  std::vector<std::vector<int>> found(predicates.size());
  for (int i = 0; i < std::ssize(rules); ++i) {
    if (!rules[i].is_goal()) found[rules[i].head.predicate].push_back(i);
  }
  return found;
}

std::vector<std::vector<int>> System::uses() const {
  std::vector<std::vector<int>> found(predicates.size());
  for (int i = 0; i < std::ssize(rules); ++i) {
    for (const Atom& atom : rules[i].body) {
      std::vector<int>& users = found[atom.predicate];
      if (users.empty() || users.back() != i) users.push_back(i);
    }
  }
  return found;
}

std::vector<int> System::components() const {
  Graph depends_on(predicates.size());
  for (const Rule& rule : rules) {
    if (rule.is_goal()) continue;
    for (const Atom& atom : rule.body) depends_on[rule.head.predicate].push_back(atom.predicate);
  }
  return strong_components(depends_on);
}

bool System::mentions(Sort::Kind kind) const {
  bool found = false;
  for_each_subterm(flattened(mapped(rules, std::mem_fn(&Rule::terms))),
                   [&](Term term) { found |= term->sort.kind() == kind; });
  return found;
}

Term instantiate(const System& system, const Model& model, const Atom& atom) {
  if (atom.predicate < 0) return boolean(false);
  return substitute(model[atom.predicate], system.predicates[atom.predicate].parameters, atom.arguments);
}

Term premise(const System& system, const Model& model, const Rule& rule) {
  Terms parts{rule.constraint};
  for (const Atom& atom : rule.body) parts.push_back(instantiate(system, model, atom));
  return all_of(parts);
}

}  // namespace verify::backend
