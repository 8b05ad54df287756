// Patterns as decision trees (Maranget, 2008), which examine each part of a value once.
#pragma once

#include "frontend/program.hpp"

namespace verify::frontend::core {

/// Parts of the value are numbered as they are taken out. The whole is 0.
struct Decision {
  enum class Kind {
    Fail,
    Succeed,  ///< case `index`; with one branch if it has a guard, for when that is false
    Unpack,   ///< a tuple, a record or a lazy value; one branch
    Switch,   ///< a branch for each of some constructors, then perhaps one for the rest
    Test,     ///< against `pattern`: a literal, an array's length or an extension; branches for yes and no
    Halve,    ///< whether an integer is below `pivot`; branches for yes and no
  };
  Kind kind = Kind::Fail;
  int subject = 0;
  int index = 0;
  const Pattern* pattern = nullptr;
  std::int64_t pivot = 0;
  std::vector<std::pair<const Binder*, int>> bound;
  std::vector<Decision> branches;

  /// As a branch: its constructor, or null, and the number of the first part that it takes out.
  const Constructor* constructor = nullptr;
  int first_part = 0;
};

struct Row {
  const Pattern* pattern;
  bool has_guard;
};

/// Throws InputError, with no place, if the tree grows past a limit.
Decision decide(const std::vector<Row>& rows);

/// What it asks of the parts of a value.
Patterns parts_of(const Pattern& pattern);
const Constructor* constructor_of(const Pattern& pattern);

}  // namespace verify::frontend::core
