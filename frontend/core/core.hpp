// The core language: monomorphic, with patterns compiled, every intermediate value named, and the order of
// evaluation spelt out. Functions are all at the top level, and use the variables of others freely.
#pragma once

#include <set>

#include "backend/term.hpp"
#include "frontend/core/flows.hpp"

namespace verify::frontend::core {

struct Operand {
  int variable = -1;
  backend::Term constant;  ///< with neither of the two, it is ()
  Flow flow = 0;
};

using Operands = std::vector<Operand>;

enum class Op : std::uint8_t {
  Compute,    ///< primitive, on scalars; Equal also on any plain values
  Text,       ///< the string `text`
  Build,      ///< a tuple or record; a Cell is allocated
  Get,        ///< field `index`
  Set,        ///< field `index` of operands[0] becomes operands[1]
  Same,       ///< physical equality of two cells
  Construct,  ///< constructor `index`
  NewArray,   ///< a length, and the value of all elements if there is one
  AnyArray,   ///< of a chosen length, with chosen plain elements
  Length,
  Load,
  Store,
  Choose,  ///< any plain value; with an operand, an integer from 0 up to below it
  If,      ///< two blocks
  Switch,  ///< a block for each of some constructors, and perhaps a last one for the rest
  Select,  ///< any one of the blocks, by a choice
  Try,     ///< three blocks: the body, what takes its value, and what takes its exception and blame
  Call,    ///< function `index`, with all its arguments
  Close,   ///< function `index`, with only some
  Apply,   ///< a function value, to one argument
  Raise,   ///< fails `check` with an exception; or, with a blame too, raises again
  Reach,   ///< marks the assertion `check`
  Stop,    ///< the run ends, or cannot get here
};

struct Block;

struct Statement {
  Op op = Op::Stop;
  Operands operands;
  std::vector<Block> blocks;
  int index = -1;  ///< for Raise, the exception's constructor if it is known
  Primitive primitive = Primitive::None;
  std::string text;
  int check = 0;
  Span span;
  int target = -1;
};

struct Block {
  int constructor = -1;
  std::vector<int> parameters;
  std::vector<Statement> statements;
  Operand result;
};

struct Variable {
  std::string name;
  Flow flow = 0;
  int owner = 0;  ///< the function that binds it
};

struct Function {
  std::string name;
  const Binder* binder = nullptr;
  Span span;
  Flow result = 0;
  Block body;  ///< with the function's parameters
  /// If it is used as a value: its flow after each number of arguments, and the least such number.
  std::vector<Flow> stages;
  std::size_t first_stage = SIZE_MAX;
};

struct Core {
  explicit Core(const Program& program) : program(program), grounds(program), flows(program, grounds) {}

  const Program& program;
  Grounds grounds;
  Flows flows;
  std::vector<Variable> variables;
  std::deque<Function> functions;  ///< the first is the whole run
  std::set<int> checks;            ///< the sites that some Raise or Reach names
  Flow exception = 0;
  std::vector<int> exceptions;  ///< the constructors of exn that occur
  std::set<int> handled;        ///< those that some handler names; -1 if one takes all
};

/// Throws InputError.
std::unique_ptr<Core> lower(const Program& program);

/// A primitive on terms of sort integer or boolean.
backend::Term compute(Primitive primitive, const backend::Terms& operands);

template <typename Visitor>
void for_each_statement(const Block& block, const Visitor& visitor) {
  for (const Statement& statement : block.statements) {
    visitor(statement);
    for (const Block& inner : statement.blocks) for_each_statement(inner, visitor);
  }
}

}  // namespace verify::frontend::core
