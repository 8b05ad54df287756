// The instructions of a register machine, in the manner of Lua 5.0 (Ierusalimschy and others, 2005).
#pragma once

#include "frontend/run/value.hpp"

namespace verify::frontend {

class Machine;

/// A register of the frame, or if negative a global or a constant.
using Operand = std::int32_t;

/// A frame starts with where to resume, then the function that is running, then its arguments.
inline constexpr Operand kSelf = 1;
inline constexpr Operand kFirstArgument = 2;

/// Results go to register `a`. A jump is by `c` instructions. "The window" is `d` registers from `c`.
enum class Op : std::uint8_t {
  Move,       ///< b
  SetGlobal,  ///< a = b
  Captured,   ///< number b
  WithSite,   ///< b, which if it is a function takes the site
  Add,        ///< b and c, as are the next ones
  Subtract,
  Multiply,
  Divide,
  Modulo,
  BitAnd,
  BitOr,
  BitXor,
  FloatAdd,
  FloatSubtract,
  FloatMultiply,
  FloatDivide,
  Length,     ///< of the array, string or bytes b
  ArrayGet,   ///< b.(c)
  ArraySet,   ///< a.(b) <- c
  TextGet,    ///< b.[c]
  TextSet,    ///< a.[b] <- c
  Retag,      ///< the integer or character b, as one of kind `mode`
  Field,      ///< number c of b
  SetField,   ///< number c of a becomes b
  Pair,       ///< of b and c, with kind `mode` and tag d
  Make,       ///< of the window, with kind `mode` and tag b
  Closure,    ///< of `code` and the window
  Exception,  ///< with identity b, of the window
  Identity,   ///< a new one
  Reserve,    ///< a block of kind `mode`, tag b and size d, for a recursive value
  Patch,      ///< fills the reserved a from b
  Filled,     ///< gives up if a is blank
  Native,     ///< of the window

  Jump,
  JumpIf,           ///< a is `mode`; in this and the tests below, d tells places apart for Feedback
  Compare,          ///< jumps if how a stands to b is among the bits of `mode`
  UnlessTag,        ///< a has tag b
  UnlessException,  ///< a has identity b
  IfWithin,         ///< a is an index of b; it only passes over the tests that would say so
  Loop,             ///< jumps back
  Next,             ///< unless a is b, moves it by one (down if `mode`) and jumps back

  Call,      ///< b, with d arguments in a frame at c; if `mode`, b takes the site
  TailCall,  ///< the same, in place of this frame
  Return,    ///< a
  Try,       ///< an exception will go to a, and jump
  EndTry,
  Raise,   ///< a; if `mode`, it keeps its blame
  Fail,    ///< raises `constructor` for the site; a is what explains it
  Reach,   ///< notes that the assertion is reached
  GiveUp,  ///< with Outcome::Cause `mode`
  Answer,  ///< what the caller's function returns for this frame's d arguments

  Calling,  ///< tells the tracer that `expr` is the next call
  Entered,  ///< tells the tracer of this frame

  Compile,    ///< the body of each function until its first call
  ApplyRest,  ///< gives a call's result the arguments that were left over
  Halt,
};

/// How two values stand, as bits of a Compare's mode.
enum Order : std::uint8_t {
  kLess = 1,
  kEqual = 2,
  kGreater = 4,
  kUnordered = 8,
  kAnyOrder = 15,
};

/// The forms of what explains a false assertion.
enum class Reason : std::uint8_t { Comparison, Call, Negation, Connective };

/// A primitive that has no instruction of its own.
struct Native {
  /// A letter for each argument: integer or character, float, fixed width, text, or `_` for anything.
  std::string_view kinds;
  Value (*run)(Machine& machine, const Value* arguments);
};

/// Null if a run has no meaning for it.
const Native* find_native(const Binder& primitive);
const Native* find_numeric_native(Primitive primitive, const std::string& detail);

/// The mode of an arithmetic instruction that keeps 63 bits of its result. Any other gives up on overflow.
inline constexpr std::uint8_t kWraps = 1;

struct Instruction {
  Op op = Op::Halt;
  std::uint8_t mode = 0;
  Operand a = 0;
  Operand b = 0;
  Operand c = 0;
  std::int32_t d = 0;
  SiteId site = 0;  ///< if 0, that of the function that is running
  union {
    const Constructor* constructor = nullptr;
    Code* code;
    const Native* native;
    const Expr* expr;
  };
};

struct Code {
  const Instruction* start = nullptr;
  int arity = 0;  ///< kPartial for a partial application, which captures a function and its first arguments
  int registers = 0;
  int cost = 1;  ///< the fuel that a call takes
  const Expr* source = nullptr;
  const Binder* name = nullptr;
  std::vector<Instruction> instructions;
  std::vector<const Expr*>
      origins;  ///< for each instruction, the user's expression that it is part of, or null
};

inline constexpr int kPartial = -1;

}  // namespace verify::frontend
