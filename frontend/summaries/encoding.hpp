// A whole program as one network of Horn clauses over integers and booleans, of a size linear in the
// program's. It allows every run of the core, and others.
#pragma once

#include <map>

#include "backend/inference/houdini/network.hpp"
#include "frontend/core/core.hpp"
#include "frontend/summaries/blame.hpp"

namespace verify::frontend::summaries {

/// What a relation stands for.
struct Subject {
  enum class Role : std::uint8_t {
    Goal,
    Requires,  ///< of a function's arguments and state at each call
    Ensures,   ///< of those, with its result and state when it returns
    Raises,    ///< of those, with the exception and state when it raises
    Keeps,     ///< at the start of each round of a loop
    Joins,     ///< where many branches meet
    Fields,    ///< of all values with one constructor, all records of a flow, or all closures of a function
    Elements,  ///< of the arrays of a flow
    State,     ///< of a group of global references, between calls
  };
  Role role = Role::Goal;
  std::string name;     ///< of the function, constructor or variable
  std::string heading;  ///< a function with its parameters, or a constructor with its fields
  int owner = 0;        ///< the user's function that it is within, or 0
  const Binder* binder = nullptr;
  Span span;
  bool is_written = false;  ///< a function that the user or the standard library names
};

struct Encoding {
  backend::houdini::Network network;
  std::vector<Subject> subjects;  ///< one for each relation
  /// Each variable that can be ambient, with the user's function that it is within.
  std::vector<std::pair<backend::Term, int>> variables;
  Blame blame;
  /// By the span of an entry's binder, the places that stand for leaving it. The only entry of a program has
  /// none.
  std::map<Span, std::vector<int>> exits;
};

/// Deterministic, since facts are checked by repeating it.
Encoding encode(const core::Core& core);

}  // namespace verify::frontend::summaries
