// Proofs function by function, at a cost that follows the program's size: see docs/summaries.md. The core is
// best lowered with Model::Coarse. Nothing here finds a failure.
#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "frontend/core/core.hpp"

namespace verify::frontend::summaries {

/// What holds of one function, loop or kind of data. Both texts use the source's names and no position, so a
/// fact keeps its meaning when other definitions change.
struct Fact {
  std::string subject;  ///< such as `Stack.push requires`
  std::string formula;  ///< such as `{!size} >= 0`

  bool operator==(const Fact&) const = default;
};

using Facts = std::vector<Fact>;
/// Takes all the wanted checks that are proved so far, and the facts that their proofs need.
using OnProgress = std::function<void(const std::set<int>& proved, const Facts& facts)>;

/// Searches until all of `wanted` is proved or it has nothing left to try, and reports each time that more
/// has passed the check. `hints` are any facts, usually those of an earlier version of the program.
void infer(const core::Core& core, const std::set<int>& wanted, const Facts& hints,
           const OnProgress& on_progress);

/// The checks of the core that these facts prove, with no search. A fact that does not parse or does not hold
/// counts for nothing.
std::set<int> proved_by(const core::Core& core, const Facts& facts);

struct Line {
  const Binder* binder = nullptr;  ///< of the user's definition that it is about or within, if there is one
  Span span;
  std::string text;
};

/// The facts as a person would write them, such as "sum n = r, where r >= n". They are not checked.
std::vector<Line> describe(const core::Core& core, const Facts& facts);

/// For each of these checks, what too little is known about, such as "the result of `find`". It is empty if
/// the check depends on no summary.
std::map<int, std::string> explain(const core::Core& core, const std::set<int>& open);

struct Escape {
  std::string exception;  ///< its constructor's name; empty if it can be any
  int check = 0;          ///< the site that it is blamed on; 0 if it comes from code that is not modelled

  auto operator<=>(const Escape&) const = default;
};

/// For each of Program::entries, all the exceptions that the facts do not keep from leaving it.
std::vector<std::set<Escape>> escapes(const core::Core& core, const Facts& facts);

}  // namespace verify::frontend::summaries
