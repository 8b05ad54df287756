// The sorts of the terms that stand for a value, for a region's state, and for a call.
#pragma once

#include "frontend/clauses/analysis.hpp"

namespace verify::frontend {

/// One of the terms that a value is flattened into.
struct Leaf {
  hochc::Sort sort;
  std::string prefix;  ///< around the value's name, to name the term
  std::string suffix;
  bool is_named = false;  ///< by its prefix alone
};

/// What a relation has after the arguments: the state before, then the result, the state after, and the
/// outcome. The outcome has, where needed: whether it returns, whether it fails past all handlers, whether
/// the exception comes from a check that is asked about, and the exception.
struct Signature {
  std::vector<Flow> regions;
  std::vector<Flow> written;
  bool fails = false;
  bool throws = false;
  bool is_padded = false;  ///< with an unused last argument, since `bool` alone is no sort for a closure

  bool operator==(const Signature&) const = default;
};

class Layout {
 public:
  Layout(const core::Core& core, const Analysis& analysis, bool tracks_blame)
      : core_(core), analysis_(analysis), tracks_blame_(tracks_blame) {}

  /// A Cell is its address and its immutable fields, and an array its address and its length. Only values
  /// of a heap have an address.
  const std::vector<Leaf>& leaves(Flow flow);
  /// The mutable fields or the elements, as arrays over addresses for a heap, which also has its next
  /// free address, last.
  const std::vector<Leaf>& state(Flow region);
  /// Where a field starts, among the value's leaves or, if it is mutable, among the state's.
  std::size_t offset(Flow record, std::size_t field);

  backend::Sort datatype(Flow flow);

  static Signature signature(const Effect& effect);
  /// Of applying a value of the flow to one argument.
  Signature signature(Flow function);
  /// The leaves of the result that are no relations, the state after, and the outcome.
  std::vector<Leaf> outputs(const Signature& signature, Flow result);
  hochc::Sort relation(std::vector<hochc::Sort> arguments, const Signature& signature, Flow result);
  [[nodiscard]] bool is_heap(Flow region) const { return analysis_.is_heap(region); }
  [[nodiscard]] bool tracks_blame() const { return tracks_blame_; }
  std::string name_of_region(Flow region);

  /// Completes the datatypes. Call it once, at the end.
  void finish() const;

 private:
  std::vector<Leaf> make_leaves(Flow flow);
  std::vector<Leaf> field_leaves(Flow record, bool mutable_ones);
  std::vector<backend::Sort> individuals(const std::vector<Flow>& flows);

  const core::Core& core_;
  const Analysis& analysis_;
  bool tracks_blame_;
  std::map<Flow, std::vector<Leaf>> leaves_;
  std::map<Flow, std::vector<Leaf>> states_;
  std::map<Flow, backend::Sort> datatypes_;
  std::map<Flow, std::string> region_names_;
};

hochc::Terms variables_for(const std::vector<Leaf>& leaves, const std::string& name);

}  // namespace verify::frontend
