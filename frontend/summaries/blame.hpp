// Where exceptions can go. A place is a handler or the way out of a function, and place 0 is the end of the
// run. Each raise has a goal, a relation that holds if a run gets to it, so a check is proved once every way
// from its raises to place 0 has a goal that is false.
#pragma once

#include <functional>
#include <set>
#include <vector>

namespace verify::frontend::summaries {

class Blame {
 public:
  static constexpr int kAny = -1;
  static constexpr int kNoGoal = -1;

  struct Source {
    int check;
    int constructor;  ///< or kAny
    int place;
    int goal;
  };
  struct Edge {
    int from;
    int to;
    int goal = kNoGoal;
    int only = kAny;          ///< the constructor that passes
    std::vector<int> except;  ///< those that do not
    bool converts = false;    ///< it keeps the blame of any exception, but raises another, which is `only`
  };
  using IsFalse = std::function<bool(int goal)>;

  explicit Blame(std::size_t constructors = 0) : constructors_(constructors) {}

  int add_place();
  void add(const Source& source) { sources_.push_back(source); }
  void add(Edge edge) { edges_[edge.to].push_back(std::move(edge)); }

  /// The sources that are not ruled out, and whose exceptions can get to one of the places.
  [[nodiscard]] std::vector<Source> reaching(const std::vector<int>& places, const IsFalse& is_false) const;
  /// The goals of the edges that are not ruled out and by which one of these sources can get to place 0.
  [[nodiscard]] std::vector<int> goals_after(const std::vector<Source>& sources,
                                             const IsFalse& is_false) const;

 private:
  /// For each constructor, and last for all others.
  using Set = std::vector<bool>;

  [[nodiscard]] Set before(const Edge& edge, const Set& after) const;
  [[nodiscard]] std::vector<Set> passing(const std::vector<int>& places, const IsFalse& is_false) const;

  std::size_t constructors_;
  std::vector<Source> sources_;
  std::vector<std::vector<Edge>> edges_{1};  ///< into each place
};

}  // namespace verify::frontend::summaries
