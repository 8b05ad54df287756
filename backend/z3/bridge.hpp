// Between our terms and Z3's. Private to backend/z3.
#pragma once

#include <z3++.h>

#include <map>
#include <stdexcept>
#include <unordered_map>

#include "backend/term.hpp"

namespace verify::backend {

/// Z3 has a term that ours cannot express. what() names it.
struct Inexpressible : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Owns the process's context. Z3 sees only generated names, never the user's.
class Bridge {
 public:
  static Bridge& get();

  z3::context& context() { return context_; }
  z3::sort to_z3(Sort sort);
  z3::func_decl to_z3(const Function* function);
  z3::expr to_z3(Term term);
  z3::expr_vector to_z3(const Terms& terms);
  /// Throws Inexpressible.
  Sort from_z3(const z3::sort& sort);

 private:
  Bridge();
  void declare_datatypes(Sort root);
  z3::expr convert(Term term);
  z3::expr convert_comparison(Term term);
  z3::expr convert_sum(Term term, const Integer& constant);
  z3::expr to_z3(const Integer& value);

  z3::context context_;
  std::map<Sort, z3::sort> sorts_;
  std::map<unsigned, Sort> our_sorts_;
  std::map<const Function*, z3::func_decl> functions_;
  std::unordered_map<Term, z3::expr> terms_;
};

/// Reads Z3's terms back.
class Importer {
 public:
  /// `bound[i]` stands for de Bruijn index i.
  explicit Importer(Terms bound = {}) : bound_(std::move(bound)) {}
  virtual ~Importer() = default;

  /// Throws Inexpressible.
  Term operator()(const z3::expr& expression);

 protected:
  /// An application of a symbol that no theory defines.
  virtual Term uninterpreted(const z3::expr& expression, const Terms& arguments);
  /// A selector: a field of `value`, which another constructor may have built.
  virtual Term selected(const std::string& selector, Term value, int constructor, int field);

 private:
  Term convert(const z3::expr& expression);

  Terms bound_;
  /// Holds the expression too, since Z3 reuses the id of one that is freed.
  std::unordered_map<unsigned, std::pair<z3::expr, Term>> done_;
};

}  // namespace verify::backend
