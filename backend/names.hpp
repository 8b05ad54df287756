// Distinct, legal names for printing.
#pragma once

#include <map>
#include <string>

#include "backend/term.hpp"

namespace verify::backend {

/// A scope of names. One made inside another avoids the outer names, and asks it about everything but
/// variables.
class Names {
 public:
  enum class Spelling {
    Identifier,  ///< letters, digits and underscores, avoiding the keywords of SMT-LIB and of clause files
    Verbatim,    ///< as hinted, for people to read
  };

  explicit Names(Spelling spelling = Spelling::Identifier) : spelling_(spelling) {}
  explicit Names(Names* outer) : spelling_(outer->spelling_), outer_(outer) {}

  /// A name like `hint` that has not been given out.
  std::string claim(const std::string& hint);
  /// The name of the thing at this address, claimed on first use.
  const std::string& of(const void* thing, const std::string& hint);
  const std::string& of(Term variable) { return of(variable.operator->(), variable->name); }
  const std::string& of(Sort sort);
  const std::string& of(Sort datatype, int constructor);
  const std::string& of(const Function* function);

 private:
  [[nodiscard]] bool is_taken(const std::string& name) const;

  Spelling spelling_;
  Names* outer_ = nullptr;
  std::map<std::string, int> taken_;  ///< with the last suffix tried
  std::map<const void*, std::string> things_;
  std::map<std::pair<Sort, int>, std::string> sorts_;
};

}  // namespace verify::backend
