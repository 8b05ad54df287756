// Patterns as decision trees (Maranget, 2008), which examine each part of a value once.
#pragma once

#include "frontend/program.hpp"

namespace verify::frontend::core {

/// Parts of the value are numbered as they are taken out. The whole is 0.
struct Decision {
  enum class Kind {
    Fail,
    Succeed,  ///< case `index`; with one branch if it has a guard, for when that is false
    Unpack,   ///< a tuple or record; one branch
    Switch,   ///< a branch for each of some constructors, then perhaps one for the rest
    Test,     ///< against `pattern`, a literal or an array's length; branches for yes and no
  };
  Kind kind = Kind::Fail;
  int subject = 0;
  int index = 0;
  const Pattern* pattern = nullptr;
  std::vector<std::pair<const Pattern*, int>> bound;
  std::vector<Decision> branches;

  /// As a branch: its constructor, or -1, and the number of the first part that it takes out.
  int constructor = -1;
  int first_part = 0;
};

struct Row {
  const Pattern* pattern;
  bool has_guard;
};

/// Throws InputError, with no place, if the tree grows past a limit.
Decision decide(const std::vector<Row>& rows);

}  // namespace verify::frontend::core
