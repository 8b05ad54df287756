// Removes selectors, which our terms lack, from rules. A selected value is equated with its constructor
// applied to new variables. On a value of another constructor, SMT-LIB makes a selector some fixed function.
#pragma once

#include <map>

#include "backend/horn/system.hpp"

namespace verify::backend {

class Selectors {
 public:
  /// What stands for the field, until define() is called on the rule.
  Term select(const std::string& selector, Term value, int constructor, int field);
  /// Constrains what select() gave out. It uses a background function only where the rule may depend on one.
  void define(Rule& rule);
  [[nodiscard]] const std::vector<const Function*>& functions() const { return functions_; }

 private:
  struct Opening {
    Term value;
    Term rebuilt;  ///< the constructor on variables
  };

  /// Those that the rule depends on, directly or through a selected value.
  [[nodiscard]] std::vector<Opening> openings_in(const Rule& rule) const;
  Term otherwise(const Opening& opening, int field);

  using Field = std::tuple<Sort, int, int>;
  std::map<std::pair<std::uint32_t, int>, Term> rebuilt_;  ///< by value and constructor
  std::unordered_map<Term, Opening> openings_;             ///< by the variable for a field
  std::map<Field, std::string> names_;
  std::map<Field, const Function*> declared_;
  std::vector<const Function*> functions_;
};

}  // namespace verify::backend
