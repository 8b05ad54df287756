// SMT-LIB text, out and in.
#pragma once

#include <stdexcept>
#include <string_view>

#include "backend/horn/system.hpp"
#include "backend/names.hpp"

namespace verify::backend {

/// Declarations of every sort and function that the formulas use, and an assertion of each for all values of
/// its variables.
std::string assertions_to_smtlib(const Terms& formulas);

/// In the form that CHC-COMP uses.
std::string system_to_smtlib(const System& system);

struct SmtLibError : std::runtime_error {
  SmtLibError(const std::string& message, std::size_t begin, std::size_t end, bool unsupported = false)
      : std::runtime_error(message), begin(begin), end(end), unsupported(unsupported) {}

  std::size_t begin;  ///< byte offsets
  std::size_t end;
  bool unsupported;
};

struct SmtLibProblem {
  System system;
  /// Where each assertion lies. A rule's origin is a position in this.
  std::vector<std::pair<std::size_t, std::size_t>> assertions;
  /// What selectors give for a value of another constructor, where that can matter.
  std::vector<const Function*> functions;
};

/// Reads Horn clauses. Throws SmtLibError.
SmtLibProblem read_smtlib(std::string_view text);

}  // namespace verify::backend
