// A way through a function's body so far: the body of a clause in the making.
#pragma once

#include <deque>

#include "frontend/clauses/layout.hpp"

namespace verify::frontend {

/// Routes share their beginnings.
struct Link {
  enum class Kind {
    Condition,
    Definition,  ///< of a new variable, so it can be assumed on other routes too
    Atom,
    Observation,
  };
  Kind kind;
  hochc::Terms terms;
  const Link* previous;
};

struct Route {
  const Link* tip = nullptr;
  std::map<Flow, hochc::Terms> state;
  /// Since the last join point, which bound how often its beginning is repeated.
  int atoms = 0;
  int exits = 0;
  int conditions = 0;
};

/// A route that has come to a value.
struct Arrival {
  Route route;
  hochc::Terms value;
};

using Arrivals = std::vector<Arrival>;

class Routes {
 public:
  explicit Routes(Layout& layout) : layout_(layout) {}

  /// Returns false if the route is plainly impossible.
  bool assume(Route& route, backend::Term condition);
  void call(Route& route, const hochc::Term& atom);
  void observe(Route& route, const hochc::Terms& terms);
  /// The term, or a variable for it if it is large enough that copies would matter.
  hochc::Term abbreviate(Route& route, const hochc::Term& term, const std::string& name);
  /// A region that the route has not met yet is empty.
  hochc::Terms& state(Route& route, Flow region);

  /// The body of a clause.
  [[nodiscard]] static hochc::Clause clause(const Route& route);

  /// Two arrivals that parted at `fork` on one condition, with nothing since but arithmetic, as one.
  std::optional<Arrival> merge(const Link* fork, Arrivals& arrivals, const std::string& name);
  /// Any arrivals as one that starts with a new relation, which is defined by a clause for each. `inputs`
  /// and `live` hold the variables that are needed later. Empty if the arrivals hold different relations.
  std::optional<Arrival> join(Arrivals& arrivals, const hochc::Terms& inputs, const hochc::Terms& live,
                              const std::string& name, hochc::Problem& problem, Span span);

 private:
  void extend(Route& route, Link::Kind kind, hochc::Terms terms);
  /// The value and the state of each arrival, as lists that correspond.
  std::vector<hochc::Terms> align(Arrivals& arrivals);
  static Arrival with_contents(Arrival like, const hochc::Terms& contents);

  Layout& layout_;
  std::deque<Link> links_;
};

}  // namespace verify::frontend
