#include "frontend/clauses/validate.hpp"

#include <stdexcept>

namespace verify::frontend {
namespace {

using core::Op;

class Validator {
 public:
  Validator(const core::Core& core, const Analysis& analysis)
      : core_(core), analysis_(analysis), is_bound_(core.variables.size()) {}

  void run() {
    require(analysis_.captures(0).empty(), "a variable that nothing binds");
    for (function_ = 0; function_ < std::ssize(core_.functions); ++function_)
      visit(core_.functions[function_].body, core_.functions[function_].result);
  }

 private:
  static void require(bool holds, const char* fault) {
    if (!holds) throw std::logic_error(std::string("the core language has ") + fault);
  }

  void use(int variable) const {
    require(variable < 0 || core_.variables[variable].owner != function_ || is_bound_[variable],
            "a variable outside its scope");
  }

  void pass(const core::Operand& value, Flow place) const {
    require(core_.flows.find(value.flow) == core_.flows.find(place), "a value that leaves its flow");
  }

  void visit(const core::Statement& statement) {
    const Flow made = core_.variables[statement.target].flow;
    require(statement.op < Op::Inject && core_.flows[made].shape != Shape::Slot,
            "a slot that was not settled");
    for (const core::Operand& operand : statement.operands) use(operand.variable);
    for (std::size_t i = 0; i < statement.operands.size(); ++i) {
      if (statement.op == Op::Call || statement.op == Op::Close)
        pass(statement.operands[i],
             core_.variables[core_.functions[statement.index].body.parameters[i]].flow);
      if (statement.op == Op::Build || statement.op == Op::Construct)
        pass(statement.operands[i], core_.flows[made].parts[std::max(statement.index, 0)][i]);
    }
    if (statement.op == Op::Call || statement.op == Op::Close) {
      for (const int captured : analysis_.captures(statement.index)) use(captured);
    }
    for (const core::Block& block : statement.blocks)
      visit(block, statement.op == Op::Try && &block == statement.blocks.data() ? block.result.flow : made);
    is_bound_[statement.target] = true;
  }

  void visit(const core::Block& block, Flow result) {
    for (const int parameter : block.parameters) is_bound_[parameter] = true;
    for (const core::Statement& statement : block.statements) visit(statement);
    use(block.result.variable);
    pass(block.result, result);
    for (const int parameter : block.parameters) is_bound_[parameter] = false;
    for (const core::Statement& statement : block.statements) is_bound_[statement.target] = false;
  }

  const core::Core& core_;
  const Analysis& analysis_;
  std::vector<bool> is_bound_;
  int function_ = 0;
};

}  // namespace

void validate(const core::Core& core, const Analysis& analysis) { Validator(core, analysis).run(); }

}  // namespace verify::frontend
