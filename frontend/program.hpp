// A program that has been parsed and typed, with the parts of the library that it refers to.
#pragma once

#include <memory>
#include <optional>

#include "frontend/typed.hpp"

namespace verify::frontend {

/// OCaml's `max_int`.
inline constexpr std::int64_t kLargestInteger = (std::int64_t{1} << 62) - 1;

/// A place in the user's code where an exception could start. The copies of a functor's body share theirs.
struct Site {
  Span span;
  CheckKind kind = CheckKind::Call;
  bool is_assert_false = false;  ///< or another check that no run is meant to reach
  bool is_skipped = false;       ///< within a definition that is skipped, or a clause that is
};

/// For what is not modelled and has no place in the user's code.
inline constexpr SiteId kNowhere = 1;

/// The values that a caller may give. Runs and proofs both follow it, so that they make the same choices.
struct Domain {
  enum class Kind : std::uint8_t {
    Integer,
    Character,
    Boolean,
    Unit,
    Float,
    Int32,
    Int64,
    Nativeint,
    String,
    Bytes,
    Tuple,     ///< of the parts
    Record,    ///< its one choice
    Variant,   ///< any of its choices
    Array,     ///< of parts[0]
    Function,  ///< from the parts but the last, with `labels`, to the last
    Sampled,   ///< the library's: `sampler` makes one of a seed in parts[0], and parts[1] is how it is built
    Abstract,  ///< only what the program's own functions give; parts[0] is how it is built
    Unknown,   ///< none can be written
  };
  struct Choice {
    const Constructor* constructor;
    std::string qualifier;  ///< by which it can be named after the program's last line
    std::vector<const Domain*> fields;
  };
  Kind kind = Kind::Unknown;
  std::vector<const Domain*> parts;
  std::vector<Choice> choices;
  int simplest = 0;         ///< a choice with which a value can be finished soonest
  bool is_partial = false;  ///< there are more values than its choices give
  std::vector<Label> labels;
  const Binder* sampler = nullptr;
  std::string text;  ///< of Sampled, an expression with `%` for the seed; of Abstract, the type's name
};

/// A value that a run may start from, or that a client may use.
struct Entry {
  std::string name;  ///< as it is written after the program's last line
  const Binder* binder = nullptr;
  const Domain* domain = nullptr;       ///< equal types share one
  std::vector<std::string> documented;  ///< the capitalised words of its comment in the interface
  /// For a value of a functor's result, what a client writes first: `let module M = F (...) in`.
  std::string setting;
  bool is_writable = true;  ///< false if no OCaml text gives its functor's argument, so that no run counts
};

struct Skipped {
  std::string name;
  std::string reason;
  Span span;
  /// If OCaml could not compile it alone: what an emitted test has in its place.
  std::optional<std::string> stand_in;
};

/// Where an emitted test must differ from the source: a user's external, `Random.int` applied to 0, or the
/// code of a contract.
struct Replacement {
  Span span;
  std::string text;
};

/// A source file. Span::file is a position among them.
struct File {
  std::shared_ptr<const Source> source;
  ast::Items items;
};

/// One compilation unit. An emitted test has each as a module, in order.
struct Unit {
  std::vector<std::string> path;  ///< its name, after that of its library's wrapper; empty for a lone program
  int implementation = -1;        ///< files, or -1
  int interface = -1;
  std::vector<std::string> opens;
};

struct Builtins {
  TypeDefinition *integer, *character, *string, *bytes, *real, *int32, *int64, *nativeint, *array, *exception,
      *boolean, *unit, *list, *option;
  const Constructor *assert_failure, *match_failure, *invalid_argument;
  const Constructor* broken_contract;  ///< an Assert_failure that no handler takes; null without contracts
};

struct Program {
  std::deque<File> files;
  std::vector<Unit> units;
  /// A run evaluates these in order: what it needs of the library, then the user's top level.
  std::vector<Group> library;
  std::vector<Group> items;
  /// If not `is_library`, the run then applies one of the entries. If it is, a client uses any of them any
  /// number of times, and catches what they raise: see INTERFACE.md's "Libraries".
  std::vector<Entry> entries;
  bool is_library = false;
  /// The other functions that can be named, which give an entry its Abstract arguments.
  std::vector<Entry> producers;

  std::vector<Site> sites{Site(), Site{.kind = CheckKind::Skipped}};
  std::vector<Skipped> skipped;
  std::vector<Replacement> replacements;
  std::vector<std::string> assumed;  ///< values from elsewhere, of which only the type is known
  std::vector<std::string> trusted;  ///< axioms, and contracts on values that have no definition
  /// Each occurrence of one of the user's names, for an editor.
  std::vector<std::pair<Span, const Binder*>> mentions;
  /// The integers, characters and strings that the user's code spells out.
  std::vector<std::int64_t> constants;
  std::vector<std::string> texts;
  /// Whether the user's code names `max_int`, `min_int` or `lsr`, so that it matters that inputs have 63
  /// bits.
  bool depends_on_width = false;
  bool wraps = false;  ///< integers wrap at 63 bits, and sizes have OCaml's limits
  /// Whether runs pass over code that is not modelled, such as the start of a module that cannot be found.
  bool has_hidden_code = false;
  Builtins builtins{};

  std::deque<Binder> binders;
  std::deque<Expr> exprs;
  std::deque<Pattern> patterns;
  std::deque<Domain> domains;
  std::deque<Type> types;
  std::deque<TypeDefinition> definitions;
  std::deque<Constructor> constructors;  ///< of tags and extensions

  /// Whether an exception from the site, which leaves a call of the entry, is a failure.
  [[nodiscard]] bool is_failure(SiteId site, const Entry& entry, const std::string& exception) const;
};

}  // namespace verify::frontend
