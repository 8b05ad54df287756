// Emits core statements, and unifies the flows between which they pass values. Parameters, results and fields
// are slots, which can hold values of several shapes, as those of a GADT or a polymorphic function do.
// Private to frontend/core.
#pragma once

#include <functional>
#include <unordered_map>

#include "frontend/core/core.hpp"

namespace verify::frontend::core {

class Builder {
 public:
  static constexpr std::size_t kMaxStatements = 1'000'000;
  using Body = std::function<Operand(const Operands& parameters)>;
  using Branch = std::function<Operand()>;

  explicit Builder(Core& core) : core(core), flows(core.flows) {}

  Operand emit(Statement statement, Flow flow);
  /// A block whose value flows to the slot `result`.
  Block block(const std::vector<Flow>& parameters, Flow result, const Body& body);
  int declare(std::string name, std::size_t arity);
  void define(int function, const Body& body);
  /// Replaces each statement of the program that `is_chosen` by what `replace` emits.
  void rewrite(const std::function<bool(const Statement&)>& is_chosen,
               const std::function<Operand(const Statement&)>& replace);
  /// Makes each use of the variable one of the value, when apply_aliases() is called.
  void alias(int variable, const Operand& value);
  void apply_aliases();

  /// The value as the contents of the slot.
  Operand into(const Operand& value, Flow slot);
  /// The value, which is known to be built like those of the flow.
  Operand as(const Operand& value, Flow flow);
  Operand as(const Operand& value, const Constructor& constructor);

  [[nodiscard]] static Operand integer(const backend::Integer& value) {
    return {-1, backend::numeral(value), Flows::kInteger};
  }
  [[nodiscard]] static Operand boolean(bool value) { return {-1, backend::boolean(value), Flows::kBoolean}; }
  [[nodiscard]] static Operand unit() { return {-1, {}, Flows::kUnit}; }
  Operand text(const std::string& bytes);
  Flow text_flow();
  /// On integers, or for Not, And and Or on booleans.
  Operand compute(Primitive primitive, Operands operands);
  /// On operands that already have their flows.
  Operand compute_as_they_are(Primitive primitive, const Operands& operands);
  Operand branch(const Operand& condition, const Branch& then, const Branch& otherwise);
  Operand select(const std::vector<Branch>& ways);
  Operand stop() { return emit({Op::Stop}, flows.slot()); }
  void assume(const Operand& condition);
  /// Any value of the flow, or if it is a slot, of whatever that comes to hold.
  Operand unknown(Flow flow);
  Operand unmodelled(SiteId site, const Operands& reach = {});
  Operand raise(const Operand& exception, SiteId site);
  Operand call(int function, const Operands& arguments);
  /// The function as a value, with some of its arguments.
  Operand close(int function, const Operands& arguments);
  Operand apply(const Operand& function, const Operand& argument);
  /// A tuple, if there is no constructor.
  Operand build(const Constructor* constructor, const Operands& fields);
  Operand build_in(Flow flow, const Constructor* constructor, Operands fields);
  /// These take values that already have their flows.
  Operand get(const Operand& record, std::size_t field);
  Operand set(const Operand& record, std::size_t field, const Operand& value);
  Operand new_cell(const Operand& contents);
  Operand new_bytes(const Operand& length, const std::optional<Operand>& element = {});
  Operand new_array(const Operand& length, const std::optional<Operand>& element = {});
  Operand length(const Operand& array);
  Operand load(const Operand& array, const Operand& index);
  Operand store(const Operand& array, const Operand& index, const Operand& value);
  /// A null constructor stands for the rest.
  using Arms = std::vector<std::pair<const Constructor*, Body>>;
  Operand switch_on(const Operand& value, const Arms& arms);
  /// Runs `body` on each integer from `first` to `last`, in steps of 1 or -1.
  Operand count(const Operand& first, const Operand& last, int step, const std::string& name,
                const Body& body);

  /// The first name that a variable is given stays.
  void name(const Operand& value, const std::string& name);
  /// The constructor that built it, or null if that is not known.
  [[nodiscard]] const Constructor* constructor_of(const Operand& value) const;
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool runs_once() const { return function_ == 0; }
  [[nodiscard]] const std::vector<Statement>& statements() const { return block_->statements; }

  Core& core;
  Flows& flows;
  Span span;  ///< of the statements that follow
  /// What a flow's shape does not show, and a comparison must know.
  struct {
    std::vector<Flow> arrays;
    std::vector<Flow> bytes;         ///< which are ordered as strings are
    std::vector<Flow> cycles;        ///< the slots at which a recursive value is cut
    std::vector<Flow> existentials;  ///< two values of which may hold values of different types
  } origins;

 private:
  struct Built {
    const Constructor* constructor;
    Operands fields;
  };

  Operand new_variable(Flow flow);
  Operands as_operands(const std::vector<int>& variables);
  void rewrite(Block& block, const std::function<bool(const Statement&)>& is_chosen,
               const std::function<Operand(const Statement&)>& replace);
  void apply_aliases(Block& block);

  int function_ = 0;
  Block* block_ = nullptr;
  std::size_t size_ = 0;
  std::unordered_map<int, Built> built_;  ///< immutable values, whose fields then need no statement
  std::unordered_map<int, Operand> aliases_;
  const Constructor* reference_ = nullptr;
};

}  // namespace verify::frontend::core
