// Running a program. The interpreter works on the typed tree, and so checks everything after it.
#pragma once

#include <functional>
#include <set>
#include <variant>

#include "frontend/program.hpp"

namespace verify::frontend {

/// All that decides a run, in the order drawn: the top level's choices, which entry (if there are several),
/// its arguments, then its choices. A variant is its constructor's number and then its fields, a string is
/// a list of characters, and an array or bytes is its length and then its elements. A library's client is
/// a series of uses, each a number that says what it calls, the arguments, the choices and kEndOfUse.
using Tape = std::vector<std::int64_t>;

/// No use reads past it, so a change to one use leaves the next as it was.
inline constexpr std::int64_t kEndOfUse = kLargestInteger + 1;
/// Stands for a whole value or use, which is drawn as if the tape had run out. No Outcome's tape has one.
inline constexpr std::int64_t kHole = kLargestInteger + 2;
/// The same, but the value is a copy of the last one of its domain, if there is one.
inline constexpr std::int64_t kTwin = kLargestInteger + 3;

/// What a run wants next from its tape.
struct Request {
  enum class Kind : std::uint8_t {
    Integer,
    Below,
    Length,
    Constructor,
    Character,
    Float,
    Entry,    ///< a position among the entries
    Use,      ///< 0 to stop, 1 + a position among the entries, or last a function that one of them gave
    Earlier,  ///< one of the values that a client holds, counted from the newest
    Rarely,   ///< 0 for the ordinary way
    End,      ///< kEndOfUse
  };
  Kind kind = Kind::Integer;
  std::int64_t bound = 0;      ///< what the answer is below, unless it is 0
  std::int32_t simplest = 0;   ///< what a tape that has run out gives
  std::uint32_t position = 0;  ///< of a Use, how many came before it
};

/// The part of a tape that gave one value, or with no domain one use.
struct Piece {
  const Domain* domain = nullptr;
  std::size_t begin = 0;
  std::size_t end = 0;
};

struct Call {
  int depth = 0;
  std::string text;
  std::optional<std::string> result;  ///< empty if it did not return
  Span span;
  std::size_t omitted_before = 0;  ///< calls left out just before this one
  bool leads_to_failure = false;  ///< it is among the innermost that were under way, so a fold should keep it
};

/// Something that the world held, such as the text of `standard input`. A number is in decimal.
struct Event {
  std::string what;
  std::string value;
  bool is_text = false;
};

struct Counterexample {
  int check = 0;
  Span span;
  std::string exception;             ///< its name
  std::string exception_value;       ///< with its payload
  std::optional<std::string> entry;  ///< of a client, the one whose call fails
  Span entry_span;
  std::vector<std::string> arguments;
  std::string call;  ///< the entry and its arguments, or the client
  std::vector<std::variant<std::int64_t, bool>> choices;
  std::string reason;  ///< such as "2 > 2 is false"; may be empty
  std::vector<Call> trace;
  Tape tape;
  std::string client;  ///< empty unless the program is a library whose top level ends normally
  std::vector<Event> events;
  bool is_malformed_input = false;  ///< a function that parses failed on text from the world
};

struct Outcome {
  enum class Kind { Returns, Raises, GivesUp };
  /// Why a run gives up.
  enum class Cause {
    None,
    Fuel,
    Memory,
    Stack,       ///< it fails, but `ocaml` might overflow its stack first
    Overflow,    ///< of 63 bits
    Unmodelled,  ///< it came to a skipped definition, or the library could not go on faithfully
    NoArgument,  ///< no value of some type could be made
    WrongKind,   ///< a value was not what its use needed
  };
  struct Use {
    std::size_t entry = 0;
    std::size_t steps = 0;
  };
  Kind kind = Kind::Returns;
  int check = 0;  ///< the site that fails, or the nearest to where it gives up (0 if there is none)
  Tape tape;      ///< as it was used
  std::size_t steps = 0;
  Cause cause = Cause::None;
  Span span;                      ///< where in the user's code it gives up, if that is known
  std::vector<Request> requests;  ///< one for each number of the tape
  std::vector<Piece> pieces;      ///< in the order of their beginnings
  std::vector<Use> uses;          ///< the entries that it called
};

/// Completes "The run ...".
std::string to_string(Outcome::Cause cause);

class Feedback;

struct RunOptions {
  std::size_t fuel = 60'000'000;  ///< a step takes a few nanoseconds
  std::size_t memory = std::size_t{96} << 20;
  /// These continue a tape that has run out.
  std::function<std::int64_t(const Request&)> improvise;
  std::function<std::string()> improvise_text;
  Feedback* feedback = nullptr;

  /// For a run that settles something: a closed program's only one, or one that is known to fail.
  static RunOptions patient() { return {std::size_t{20'000'000'000}, std::size_t{768} << 20}; }
};

/// An exception that was seen to leave an entry.
struct Escape {
  std::string exception;
  SiteId site = 0;
  auto operator<=>(const Escape&) const = default;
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
  /// Over all runs so far, for a position among the entries. A callback's own exception is left out.
  [[nodiscard]] std::set<Escape> escapes(std::size_t entry) const;

 private:
  const Program& program_;
  std::unique_ptr<class Driver> driver_;
};

/// A plain OCaml program that fails in the same way.
std::string write_test(const Program& program, const Counterexample& counterexample);

/// A tape that fails at the same check, as short and as near zero as can be found quickly.
Tape shrink(Interpreter& interpreter, const Outcome& failure);

}  // namespace verify::frontend
