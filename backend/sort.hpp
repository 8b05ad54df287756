// Sorts of the background theory. A sort is a handle, valid for the life of the process.
#pragma once

#include <compare>
#include <string>
#include <vector>

namespace verify::backend {

struct Constructor;

class Sort {
 public:
  enum class Kind { Boolean, Integer, Array, Datatype, Uninterpreted };

  Sort() = default;  ///< Boolean
  static Sort boolean() { return Sort(0); }
  static Sort integer() { return Sort(1); }
  /// Indexed by integers.
  static Sort array(Sort element);
  static Sort array(Sort index, Sort element);
  /// A new sort each time. Its constructors are added afterwards, so that it can be recursive.
  static Sort datatype(std::string name);
  static Sort uninterpreted(std::string name);

  /// Returns the constructor's position.
  int add_constructor(Constructor constructor) const;

  [[nodiscard]] Kind kind() const;
  [[nodiscard]] bool is_boolean() const { return id_ == 0; }
  [[nodiscard]] bool is_integer() const { return id_ == 1; }
  [[nodiscard]] bool is_array() const { return kind() == Kind::Array; }
  [[nodiscard]] bool is_datatype() const { return kind() == Kind::Datatype; }
  [[nodiscard]] const std::string& name() const;
  [[nodiscard]] Sort index() const;
  [[nodiscard]] Sort element() const;
  [[nodiscard]] const std::vector<Constructor>& constructors() const;
  [[nodiscard]] int id() const { return id_; }
  auto operator<=>(const Sort&) const = default;

 private:
  explicit Sort(int id) : id_(id) {}
  int id_ = 0;
};

struct Constructor {
  std::string name;
  std::vector<Sort> fields;
};

/// The given sorts and all that their values can contain, each once, in a fixed order.
std::vector<Sort> sorts_within(const std::vector<Sort>& roots);
/// Whether a value of `outer` can have one of `inner` as a proper part.
bool contains(Sort outer, Sort inner);
/// For each datatype within `roots` that has finite values, a constructor that starts the shallowest one.
std::vector<std::pair<Sort, int>> base_constructors(const std::vector<Sort>& roots);
/// Logic has no empty sorts: gives a spare constant to each datatype that has no finite value.
void make_inhabited(const std::vector<Sort>& datatypes);

}  // namespace verify::backend
