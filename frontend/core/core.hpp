// The core language: each value has one flow, patterns are compiled, every intermediate value is named, and
// the order of evaluation is spelt out. Functions are all at the top level, and use the variables of others
// freely.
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
  /// Any value of the flow, which no run's tape decides. Unless the flow is plain, it may hold functions and
  /// mutable data from anywhere, and only the coarse model has it.
  Unknown,
  /// Fails `check` by being reached. It then gives any value or raises any exception, and may do anything
  /// with what its operands and all exceptions lead to, then and whenever unknown code runs again.
  Unmodelled,
  Size,  ///< of a list or string; only in the coarse model

  // Only during lowering.
  Inject,   ///< a value, as the contents of a slot
  Project,  ///< the contents of a slot, which are known to have the target's flow
  /// A comparison, which is spelt out once its operands' flows are known. `built` is Invalid_argument, and
  /// `index` is 1 if the operands of `==` may be boxed numbers or strings.
  Relate,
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
  const Constructor* built = nullptr;  ///< only during lowering, when positions can still change
};

struct Block {
  int constructor = -1;
  std::vector<int> parameters;
  std::vector<Statement> statements;
  Operand result;
  const Constructor* matched = nullptr;  ///< as Statement::built
};

/// Of the Unknown in an Assert_failure or Match_failure. It is the same at each call, so it is no choice.
inline constexpr const char* kPlaceName = "the place";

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

/// The parts of one expression, whose order OCaml leaves open.
struct Siblings {
  Span span;
  std::vector<std::vector<int>> parts;  ///< the targets of each one's statements
};

/// How closely the library is followed: see docs/library.md.
enum class Model : std::uint8_t { Exact, Coarse };

struct Core {
  Core(const Program& program, Model model) : program(program), model(model) {}

  const Program& program;
  Model model;
  Flows flows;
  std::vector<Variable> variables;
  std::deque<Function> functions;  ///< the first is the whole run
  std::set<int> checks;            ///< the sites that some Raise, Reach or Unmodelled names
  Flow exception = Flows::kException;
  std::set<int> handled;  ///< the exceptions that some handler names; -1 if one takes all
  /// Whether the choices along every way through it are those of a real run, in order. If not, it allows
  /// more.
  bool is_exact = true;
  int entry_choice = -1;  ///< the target of the Select among entries, which nothing follows
  std::vector<Siblings> siblings;
  std::deque<Constructor> constructors;  ///< of exceptions and boxes
};

/// Throws InputError past a limit.
std::unique_ptr<Core> lower(const Program& program, Model model = Model::Exact);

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
