#include <array>

#include "backend/vectors.hpp"
#include "hochc/reduce/reduce.hpp"

namespace verify::hochc {
namespace {

constexpr int kConstantsPerPosition = 16;
constexpr std::array<std::string_view, 3> kRelationWords{"specialise", "refine", "ghosts"};
constexpr std::array<std::string_view, 3> kCellWords{"", "cell", "cells"};

std::array<std::pair<std::string_view, bool*>, 8> flags_of(Recipe& recipe) {
  return {{{"constants", &recipe.constants},
           {"loops", &recipe.loops},
           {"copies", &recipe.copies},
           {"contexts", &recipe.contexts},
           {"ends", &recipe.measures.ends},
           {"extremes", &recipe.measures.extremes},
           {"sums", &recipe.measures.sums},
           {"heads", &recipe.measures.heads}}};
}

std::vector<backend::Sort> recursive_sorts(const backend::System& system) {
  std::vector<backend::Sort> sorts;
  backend::for_each_subterm(flattened(mapped(system.rules, std::mem_fn(&backend::Rule::terms))),
                            [&](backend::Term term) {
                              if (term->sort.is_datatype()) sorts.push_back(term->sort);
                            });
  sorts = backend::sorts_within(sorts);
  std::erase_if(sorts, [](backend::Sort sort) { return !backend::contains(sort, sort); });
  return sorts;
}

backend::System specialised(backend::System system, int constants) {
  return backend::simplify(backend::specialise(backend::prune(std::move(system)), constants));
}

}  // namespace

std::string Recipe::name() const {
  Recipe copy = *this;
  std::string text(kRelationWords.at(static_cast<std::size_t>(relations)));
  for (const auto& [word, flag] : flags_of(copy)) {
    if (*flag) text.append("+").append(word);
  }
  return cells == 0 ? text : text.append("+").append(kCellWords.at(cells));
}

std::optional<Recipe> Recipe::parse(std::string_view name) {
  Recipe recipe;
  for (std::string_view rest = name; !rest.empty();) {
    const std::string_view word = rest.substr(0, rest.find('+'));
    rest.remove_prefix(std::min(rest.size(), word.size() + 1));
    for (int i = 0; i < 3; ++i) {
      if (word == kRelationWords.at(i)) recipe.relations = static_cast<Relations>(i);
      if (word == kCellWords.at(i)) recipe.cells = i;
    }
    for (const auto& [each, flag] : flags_of(recipe)) *flag = *flag || each == word;
  }
  return recipe.name() == name ? std::optional(recipe) : std::nullopt;
}

backend::System reduce_exactly(const Problem& problem) { return specialised(defunctionalise(problem), 0); }

Reduced reduce(const Problem& problem, const Recipe& recipe) {
  const bool is_refined = recipe.relations != Recipe::Relations::Defunctionalise;
  backend::System system =
      specialised(is_refined ? refine(problem, recipe.relations == Recipe::Relations::RefineWithGhosts).system
                             : defunctionalise(problem),
                  0);
  if (recipe.constants) system = specialised(std::move(system), kConstantsPerPosition);
  if (recipe.loops) system = backend::simplify(backend::make_loops(system));
  if (recipe.copies) system = backend::copy_per_use(system);
  if (recipe.contexts)
    system = backend::simplify(backend::merge_equal_parameters(backend::add_contexts(system)));
  Reduced reduced;
  reduced.had_arrays = system.mentions(backend::Sort::Kind::Array);
  if (reduced.had_arrays) system = backend::simplify(backend::track_cells(system, recipe.cells).system);
  const std::vector<backend::Sort> recursive = recursive_sorts(system);
  reduced.had_recursive_data = !recursive.empty();
  reduced.had_recursive_closures = std::ranges::any_of(recursive, is_closure_sort);
  if (system.mentions(backend::Sort::Kind::Datatype))
    system = backend::simplify(backend::measure_datatypes(system, recipe.measures).system);
  reduced.is_exact = !is_refined && !reduced.had_arrays && !reduced.had_recursive_data;
  reduced.system = std::move(system);
  return reduced;
}

std::vector<std::vector<std::string>> parameter_names(const Problem& problem) {
  std::vector<std::vector<std::string>> names(problem.relations.size());
  for (const Clause& clause : problem.clauses) {
    if (!clause.is_goal() && names[clause.relation].empty())
      names[clause.relation] = mapped(clause.parameters, std::mem_fn(&Term::name));
  }
  return names;
}

}  // namespace verify::hochc
