// The call graph, and how each function is treated. Only one that is both large and called from several
// places gets a summary that stands alone. Any other is encoded where it is called, and so sees all that is
// known there.
#pragma once

#include "frontend/core/core.hpp"

namespace verify::frontend::summaries {

/// A function with some of its arguments: one of the things that a function value can be.
struct Member {
  int function;
  std::size_t given;

  bool operator==(const Member&) const = default;
};

enum class Treatment : std::uint8_t {
  Summarised,
  Inlined,
  Loop,    ///< entered from one place, and calls itself only as the last thing that it does
  Nested,  ///< entered from one place, and recursive in other ways
};

/// Whether the block's value is that of its last statement.
bool passes_on(const core::Core& core, const core::Block& block);

class Plan {
 public:
  struct Call {
    int caller;
    int callee;
    const core::Statement* statement;  ///< null in unknown code
    bool is_last;
    bool is_tried;  ///< within the body of a Try
  };
  struct Function {
    Treatment treatment = Treatment::Summarised;
    std::vector<Call> calls;
    std::vector<const Call*> entries;     ///< from outside
    std::vector<const Call*> recursions;  ///< from what it calls, or from itself
    std::vector<int> captures;            ///< without the global variables
    bool runs_once = false;
    bool is_watched = false;  ///< some handler may take what it raises
  };

  explicit Plan(const core::Core& core);

  const core::Core& core;
  /// Stands for all code that is not modelled, as a function after the core's own that calls the escaped
  /// ones.
  const int unknown_code;

  [[nodiscard]] const Function& operator[](int function) const { return functions_[function]; }
  /// Those that a run may call, with callees mostly before their callers.
  [[nodiscard]] const std::vector<int>& order() const { return order_; }
  [[nodiscard]] bool is_global(int variable) const {
    return functions_[core.variables[variable].owner].runs_once;
  }

  [[nodiscard]] const std::vector<Member>& members(Flow flow) const {
    return members_[core.flows.find(flow)];
  }
  [[nodiscard]] bool is_final(Member member) const {
    return member.given + 1 == core.functions[member.function].body.parameters.size();
  }
  /// Its captures, and then the parameters that it has.
  [[nodiscard]] std::vector<int> held_by(Member member) const;

  /// Whether unknown code can get or make values of the flow.
  [[nodiscard]] bool is_escaped(Flow flow) const { return escaped_[core.flows.find(flow)]; }
  /// Whether some of its values are not built by any statement.
  [[nodiscard]] bool is_arbitrary(Flow flow) const { return arbitrary_[core.flows.find(flow)]; }

 private:
  void find_escapes();
  void find_calls(int function, const core::Block& block, bool is_last, bool is_tried);
  void search();
  void place();
  bool settle_recursion(int function);
  void inline_small_functions();
  void find_watched();
  void find_captures();

  std::vector<Function> functions_;
  std::vector<int> order_;
  std::vector<std::vector<Member>> members_;
  std::vector<bool> escaped_, arbitrary_;
};

}  // namespace verify::frontend::summaries
