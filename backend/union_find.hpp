// Disjoint sets of numbers, added one at a time.
#pragma once

#include <algorithm>
#include <vector>

namespace verify {

class UnionFind {
 public:
  int add() { return parents_.emplace_back(static_cast<int>(parents_.size())); }

  int find(int member) const {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }

  /// The older representative stays. Returns false if the two were together already.
  bool unite(int a, int b) {
    a = find(a);
    b = find(b);
    parents_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

  [[nodiscard]] int size() const { return static_cast<int>(parents_.size()); }

 private:
  mutable std::vector<int> parents_;
};

}  // namespace verify
