// Emits core statements, and unifies the flows between which they pass values. Private to frontend/core.
#pragma once

#include <functional>

#include "frontend/core/core.hpp"

namespace verify::frontend::core {

class Builder {
 public:
  static constexpr std::size_t kMaxStatements = 500'000;
  using Body = std::function<Operand(const Operands& parameters)>;
  using Branch = std::function<Operand()>;

  explicit Builder(Core& core);

  Operand emit(Statement statement, Flow flow);
  /// A block whose value flows to `result`.
  Block block(const std::vector<Flow>& parameters, Flow result, const Body& body);
  int declare(std::string name, const std::vector<Flow>& parameters, Flow result);
  void define(int function, const Body& body);

  [[nodiscard]] Operand integer(std::int64_t value) const { return {-1, backend::numeral(value), integer_}; }
  [[nodiscard]] Operand boolean(bool value) const { return {-1, backend::boolean(value), boolean_}; }
  [[nodiscard]] Operand unit() const { return {-1, {}, unit_}; }
  Operand compute(Primitive primitive, const Operands& operands);
  Operand branch(const Operand& condition, Flow result, const Branch& then, const Branch& otherwise);
  Operand call(int function, const Operands& arguments);
  /// The function as a value, with some of its arguments.
  Operand close(int function, const Operands& arguments);
  Operand apply(const Operand& function, const Operand& argument);
  /// A tuple, record or variant of this flow.
  Operand build(Flow flow, int constructor, const Operands& fields);
  Operand get(const Operand& record, std::size_t field);
  Operand load(const Operand& array, const Operand& index);
  Operand store(const Operand& array, const Operand& index, const Operand& value);
  /// A block of a Switch on `value`. Constructor -1 stands for the rest.
  Block arm(const Operand& value, int constructor, Flow result, const Body& body);
  Operand switch_on(const Operand& value, std::vector<Block> arms, Flow result);
  /// Runs `body` on each integer from `first` to `last`, in steps of 1 or -1.
  Operand count(const Operand& first, const Operand& last, int step, const std::string& name,
                const Body& body);

  /// The first name that a variable is given stays.
  void name(const Operand& value, const std::string& name);
  /// The constructor that built it, or -1 if that is not known.
  [[nodiscard]] int constructor_of(const Operand& value) const;
  [[nodiscard]] std::size_t size() const { return size_; }

  // generated.cpp
  /// Any value of the flow.
  Operand any(Flow flow);
  /// OCaml's structural order: -1, 0 or 1.
  Operand compare(const Operand& a, const Operand& b);
  /// One of the six comparisons, or Same.
  Operand test(Primitive primitive, const Operand& a, const Operand& b);

  Span span;  ///< of the statements that follow

 private:
  Operand new_variable(Flow flow);
  Operands as_operands(const std::vector<int>& variables);
  int generated(std::map<Flow, int>& known, Flow flow, const char* name, const std::vector<Flow>& parameters,
                Flow result, const Body& body);
  /// Whether a variable of its sorts ranges over its values, and over no others that matter.
  [[nodiscard]] bool is_unconstrained(Flow flow) const;
  Operand any_machine_integer();
  Operand any_array(Flow flow);
  Operand any_variant(Flow flow);
  Operand compare_all(const Operands& a, const Operands& b, std::size_t from);
  Operand compare_variants(const Operand& a, const Operand& b);
  Operand compare_arrays(const Operand& a, const Operand& b);
  Operand unless_zero(const Operand& order, const Branch& otherwise);

  Core& core_;
  Flows& flows_;
  Flow integer_, boolean_, unit_;
  int function_ = 0;
  Block* block_ = nullptr;
  std::size_t size_ = 0;
  std::map<int, int> constructors_;
  std::map<Flow, int> choosers_, comparers_;
};

}  // namespace verify::frontend::core
