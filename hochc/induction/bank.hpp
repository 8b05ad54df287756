// Small terms over some variables, enumerated by size, of which only one is kept for each behaviour on the
// first samples (as in QuickSpec, by Claessen, Smallbone and Hughes).
#pragma once

#include <array>

#include "hochc/induction/samples.hpp"

namespace verify::hochc::induction {

/// The output of the same call that is false when it fails, as by an exception. True if there is none.
Term success_of(const Theory& theory, Term call);

class TermBank {
 public:
  static constexpr std::size_t kWidth = 28;
  /// In a behaviour, the value of an outermost call that fails.
  static constexpr Value kFailed = kUndefined + 2;
  using Behaviour = std::array<Value, kWidth>;

  /// A behaviour is the values in the samples `rows`, by default the first.
  TermBank(const Theory& theory, Samples& samples, const Terms& variables,
           const std::vector<std::size_t>& rows = {});

  /// The variables, the constants, and single calls on those.
  [[nodiscard]] Terms simple_terms(Sort sort) const;
  /// Offers terms with at most `size` operators that behave like `target` where both are defined, the
  /// smallest first, until `accept` has taken some: at most `wanted`, all of one size.
  void find(Sort sort, const Behaviour& target, int size, int wanted,
            const std::function<bool(Term)>& accept);

 private:
  struct Entry {
    Term term;
    Behaviour behaviour;
    int size;
  };
  struct Operator {
    Term pattern;
    Term success;
  };
  using Parts = std::vector<const Entry*>;

  bool is_new(Term head, const Behaviour& behaviour, int size) const;
  void add(Term term, const Behaviour& behaviour, int size);
  void grow(int size);
  Value value_at(const Operator& head, const Parts& parts, std::size_t sample);
  /// Stops when `visit` returns true.
  bool for_each_use(Term pattern, int size, Parts& parts, const std::function<bool(const Parts&)>& visit);

  Samples& samples_;
  std::vector<Operator> operators_;
  std::array<std::map<Sort, std::deque<Entry>>, 3> levels_;
  int grown_ = 0;
  std::map<std::pair<Sort, Behaviour>, std::vector<const Entry*>> seen_;
  Values row_;
};

}  // namespace verify::hochc::induction
