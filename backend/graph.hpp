// Graph algorithms for several passes, kept apart so that only graph.cpp includes Boost.Graph.
#pragma once

#include <vector>

namespace verify::backend {

/// For each vertex, its successors.
using Graph = std::vector<std::vector<int>>;

/// Numbers the strongly connected components, so that no edge leads to a higher number.
std::vector<int> strong_components(const Graph& graph);
/// For each vertex, whether some path leads to it from a root.
std::vector<bool> reachable(const Graph& graph, std::vector<int> roots);

}  // namespace verify::backend
