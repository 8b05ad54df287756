#include <array>

#include "backend/horn/way_back.hpp"
#include "backend/vectors.hpp"
#include "hochc/reduce/reduce.hpp"
#include "tuning.hpp"

namespace verify::hochc {
namespace {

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

backend::System specialised(backend::System system, int constants, backend::WayBack* back) {
  return backend::simplify(backend::specialise(backend::prune(std::move(system), back), constants, back),
                           back);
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

backend::System reduce_exactly(const Problem& problem) {
  return specialised(defunctionalise(problem), 0, nullptr);
}

Reduced reduce(const Problem& problem, const Recipe& recipe, backend::WayBack* back) {
  const auto with_no_way_back = [&](backend::System system) {
    if (back != nullptr) back->end_at(system);
    return system;
  };
  const bool is_refined = recipe.relations != Recipe::Relations::Defunctionalise;
  backend::System system = with_no_way_back(
      is_refined ? refine(problem, recipe.relations == Recipe::Relations::RefineWithGhosts).system
                 : defunctionalise(problem));
  system = specialised(std::move(system), 0, back);
  if (recipe.constants) system = specialised(std::move(system), tuning::passes::kConstantsPerPosition, back);
  if (recipe.loops) system = backend::simplify(backend::make_loops(system, back), back);
  if (recipe.copies) system = backend::copy_per_use(system, back);
  if (recipe.contexts)
    system =
        backend::simplify(backend::merge_equal_parameters(backend::add_contexts(system, back), back), back);
  Reduced reduced;
  reduced.had_arrays = system.mentions(backend::Sort::Kind::Array);
  if (reduced.had_arrays)
    system = backend::simplify(with_no_way_back(backend::track_cells(system, recipe.cells).system), back);
  const std::vector<backend::Sort> recursive = recursive_sorts(system);
  reduced.had_recursive_data = !recursive.empty();
  reduced.had_recursive_closures = std::ranges::any_of(recursive, is_closure_sort);
  if (system.mentions(backend::Sort::Kind::Datatype))
    system =
        backend::simplify(with_no_way_back(backend::measure_datatypes(system, recipe.measures).system), back);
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
