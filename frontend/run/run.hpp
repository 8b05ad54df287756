// Running a program. The interpreter works on the typed tree, and so checks everything after it.
#pragma once

#include <functional>
#include <variant>

#include "frontend/program.hpp"

namespace verify::frontend {

/// All that decides a run, in the order drawn: the top level's choices, which entry (if there are several),
/// its arguments, then its choices. A variant is its constructor's number and then its fields, a string is
/// a list of characters, and an array is its length and then its elements.
using Tape = std::vector<std::int64_t>;

/// What a run wants next from its tape.
struct Request {
  enum class Kind { Integer, Below, Length, Constructor };
  Kind kind = Kind::Integer;
  std::int64_t bound = 0;     ///< for Below and Constructor
  std::int64_t simplest = 0;  ///< what a tape that has run out gives
};

struct Call {
  int depth = 0;
  std::string text;
  std::optional<std::string> result;  ///< empty if it did not return
  Span span;
  std::size_t omitted_before = 0;  ///< calls left out just before this one
};

struct Counterexample {
  int check = 0;
  Span span;
  std::string exception;        ///< its name
  std::string exception_value;  ///< with its payload
  std::optional<std::string> entry;
  Span entry_span;
  std::vector<std::string> arguments;
  std::string call;  ///< the entry and its arguments
  std::vector<std::variant<std::int64_t, bool>> choices;
  std::string reason;  ///< for an assertion, such as "2 > 2 is false"; may be empty
  std::vector<Call> trace;
  Tape tape;
};

struct Outcome {
  enum class Kind { Returns, Raises, GivesUp };  ///< it gives up on overflow, and when out of fuel or room
  Kind kind = Kind::Returns;
  int check = 0;
  Tape tape;  ///< as it was used
  std::size_t steps = 0;
  std::size_t calls = 0;
};

/// Of two numbers.
struct Comparison {
  std::size_t place = 0;
  std::int64_t left = 0;
  std::int64_t difference = 0;
  std::size_t drawn = 0;  ///< how much of the tape came before it
};

struct RunOptions {
  std::size_t fuel = 20'000'000;
  /// Continues a tape that has run out.
  std::function<std::int64_t(const Request&)> improvise;
  std::function<void(const Comparison&)> on_comparison;
};

class Interpreter {
 public:
  explicit Interpreter(const Program& program);
  ~Interpreter();
  Interpreter(const Interpreter&) = delete;
  Interpreter& operator=(const Interpreter&) = delete;

  Outcome run(const Tape& tape, const RunOptions& options = {});
  /// Runs the tape, and describes the run if it fails.
  std::optional<Counterexample> confirm(const Tape& tape);
  /// For each site, whether it is an assertion that some run has reached.
  [[nodiscard]] const std::vector<bool>& reached() const;

 private:
  std::unique_ptr<class Machine> machine_;
};

/// A plain OCaml program that fails in the same way.
std::string write_test(const Source& source, const Program& program, const Counterexample& counterexample);

/// A tape that fails at the same check, as short and as near zero as can be found quickly.
Tape shrink(Interpreter& interpreter, const Outcome& failure);

}  // namespace verify::frontend
