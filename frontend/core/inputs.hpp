// What calls the program: an entry with any arguments, or a library's most general client. A client keeps
// every value that it could not have made itself in a list, and picks from that. Private to frontend/core.
#pragma once

#include "frontend/core/builder.hpp"

namespace verify::frontend::core {

class Inputs {
 public:
  using Use = std::function<Operand(const Entry&, const Operands& arguments)>;

  explicit Inputs(Builder& builder)
      : builder_(builder), flows_(builder.flows), program_(builder.core.program) {}

  void run(const Use& use);
  Operand any_integer();
  Operand any_text();

 private:
  using Kind = Domain::Kind;
  using Generated = std::map<const Domain*, int>;

  // inputs.cpp. Choices are made in the order in which a run draws them from its tape.
  static bool holds(const Domain& domain, const std::function<bool(const Domain&)>& is_wanted);
  static bool is_mutable(const Domain& domain);
  [[nodiscard]] bool is_unconstrained(const Domain& domain) const;
  Flow flow_for(const Domain& domain, std::map<const Domain*, Flow>& started);
  Operands arguments_for(const Domain& function, std::size_t count);
  Operand any(const Domain& domain);
  Operand any_new(const Domain& domain);
  Operand any_variant(const Domain& domain);
  Operand any_array(const Domain* element);
  Operand any_function(const Domain& domain);
  Operand generated(Generated& known, const Domain& domain, const char* name, const Operands& arguments,
                    const Builder::Body& body);

  // clients.cpp
  void act_as_client(const std::vector<Entry>& entries, const Use& use, bool minds_failures);
  void make_pools(const Domain& domain, bool is_result, std::set<std::pair<const Domain*, bool>>& seen);
  const Domain& after(const Domain& function, std::size_t count);
  void attempt(const Builder::Branch& call, const Domain& result, const Entry* blamed);
  Operand take(const Domain& domain);
  void offer(const Operand& value, const Domain& domain);
  void offer_parts(const Operand& value, const Domain& domain);
  Operand raise_own();

  Builder& builder_;
  Flows& flows_;
  const Program& program_;
  Generated choosers_, offerers_, takers_;
  std::map<const Domain*, Operand> pools_;
  std::vector<const Domain*> callable_;  ///< the functions that the library hands out
  std::map<std::pair<const Domain*, std::size_t>, Domain> suffixes_;
  const Constructor* own_exception_ = nullptr;
  int text_chooser_ = -1;
};

}  // namespace verify::frontend::core
