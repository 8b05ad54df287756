// Small operations on vectors that the standard library of C++20 lacks.
#pragma once

#include <algorithm>
#include <type_traits>
#include <vector>

namespace verify {

template <typename T>
void append(std::vector<T>& to, const std::vector<T>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

template <typename T>
std::vector<T> joined(std::vector<T> first, const std::vector<T>& second) {
  append(first, second);
  return first;
}

template <typename T>
std::vector<T> flattened(const std::vector<std::vector<T>>& groups) {
  std::vector<T> all;
  for (const auto& group : groups) append(all, group);
  return all;
}

/// Applies `function` in order.
template <typename Range, typename Function>
auto mapped(const Range& items, Function function) {
  std::vector<std::decay_t<decltype(function(*std::begin(items)))>> results;
  results.reserve(std::size(items));
  for (const auto& item : items) results.push_back(function(item));
  return results;
}

template <typename T>
std::vector<T> sliced(const std::vector<T>& items, std::size_t begin, std::size_t end) {
  return {items.begin() + begin, items.begin() + end};
}

template <typename Range, typename T>
bool has(const Range& items, const T& item) {
  return std::find(std::begin(items), std::end(items), item) != std::end(items);
}

/// Returns whether it was new.
template <typename T>
bool add_once(std::vector<T>& items, const T& item) {
  if (has(items, item)) return false;
  items.push_back(item);
  return true;
}

}  // namespace verify
