// What the typed tree shows about contracts, and their syntax cannot. Private to frontend/contracts.
#pragma once

#include <map>
#include <set>

#include "frontend/program.hpp"

namespace verify::frontend::contracts {

/// What the first weaving calls a value whose type is wanted.
inline constexpr const char* kSeen = "verify'seen";

/// Spans are as in Woven.
struct Lessons {
  struct Effects {
    std::string unchecked;  ///< why it cannot be evaluated safely, if so
    bool may_raise = false;
    bool uses_function_argument = false;  ///< or another function whose code is not known there
    bool names_global_state = false;
    bool calls_on_state = false;  ///< a function that it calls reads state that it is not given
  };
  std::map<Span, Effects> clauses;
  std::map<std::pair<Span, std::string>, Type*> types;  ///< of variables
  std::set<Span> structural;  ///< the names of the functions that always take one parameter apart
  int witnesses = 0;          ///< how many of those that are chosen in advance some clause uses

  /// Of the clause that the span is in.
  [[nodiscard]] Effects effects_around(Span span) const;
  [[nodiscard]] Type* type_of(Span span, const std::string& name = kSeen) const {
    const auto found = types.find({span, name});
    return found == types.end() ? nullptr : found->second;
  }
};

/// `with_variants` are the names of the functions whose termination is a check.
Lessons study(const Program& program, int file, const std::set<Span>& with_variants);

/// A clause that calls a function value is skipped unless every function that is used as a value in the plain
/// program would be fit to call.
void vet_function_values(const Program& plain, int file, const std::set<Span>& with_variants,
                         Lessons& lessons);

/// Whether each call among these functions passes a strict part of the caller's parameter at the given
/// position, as the callee's.
bool descends(const std::map<const Binder*, std::size_t>& positions);

/// Whether it can come to a `raise`, `failwith` or `invalid_arg` of the user's.
bool raises_on_purpose(const Program& program, const Binder& function);

}  // namespace verify::frontend::contracts
