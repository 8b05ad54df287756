#include "backend/graph.hpp"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/strong_components.hpp>

namespace verify::backend {

std::vector<int> strong_components(const Graph& graph) {
  if (graph.empty()) return {};
  boost::adjacency_list<> edges(graph.size());
  for (std::size_t from = 0; from < graph.size(); ++from) {
    for (const int to : graph[from]) boost::add_edge(from, to, edges);
  }
  std::vector<int> components(graph.size());
  boost::strong_components(edges, components.data());
  return components;
}

std::vector<bool> reachable(const Graph& graph, std::vector<int> roots) {
  std::vector<bool> seen(graph.size());
  while (!roots.empty()) {
    const int vertex = roots.back();
    roots.pop_back();
    if (seen[vertex]) continue;
    seen[vertex] = true;
    roots.insert(roots.end(), graph[vertex].begin(), graph[vertex].end());
  }
  return seen;
}

}  // namespace verify::backend
