// A program that has been parsed and typed, with the parts of the library that it refers to.
#pragma once

#include <cstdint>
#include <optional>

#include "frontend/typing/types.hpp"

namespace verify::frontend {

/// OCaml's `max_int`.
inline constexpr std::int64_t kLargestInteger = (std::int64_t{1} << 62) - 1;

/// What the library cannot write in OCaml.
enum class Primitive : std::uint8_t {
  None,
  Add,
  Subtract,
  Multiply,
  Negate,
  Divide,
  Modulo,
  Not,
  Equal,
  NotEqual,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  Compare,
  Same,
  And,
  Or,
  Apply,
  ReverseApply,
  Identity,
  Explode,
  Implode,
  Raise,
  Exit,
  Choose,  ///< any value of its result type: read_int, Random.bool and the user's externals
  ChooseBelow,
  ArrayMake,
  ArrayBlank,
  ArrayLength,
  ArrayGet,
  ArraySet,
  Printf,
  Sprintf,  ///< expanded during typing
};

/// A name that a pattern or an `external` introduces.
struct Binder {
  std::string name;
  Span span;
  Type* type = nullptr;
  std::string qualifier;  ///< "M." at the top level of module M
  int global = -1;        ///< its slot, if it is at the top level of the file or of a module
  bool in_library = false;
  Primitive primitive = Primitive::None;
  int arity = 0;  ///< of a primitive
  /// If it is bound to a function, or to another value that can be built again at each use: the bindings
  /// of its `let`.
  const std::vector<Binding>* group = nullptr;
  bool is_recursive = false;
  bool is_handled_exception = false;  ///< bound by a handler, so that raising it is raising it again
  int uses = 0;

  [[nodiscard]] std::string qualified_name() const;
  /// What it is bound to in its group.
  [[nodiscard]] const Expr& value() const;
};

enum class CheckKind : std::uint8_t { Assertion, Match, Division, Index, Raise, Call };

std::string to_string(CheckKind kind);

/// A place in the user's code where an exception could start. Expr::id and Pattern::id are positions of
/// these.
struct Site {
  Span span;
  CheckKind kind = CheckKind::Call;
  bool is_assert_false = false;
};

struct Entry {
  std::string name;
  const Binder* binder = nullptr;
};

struct Builtins {
  TypeDefinition *integer, *character, *string, *array, *exception, *boolean, *unit, *list;
  const Constructor *assert_failure, *match_failure;
};

struct Program {
  std::vector<Item> items;
  /// Each module comes after those that it refers to.
  std::deque<std::vector<Item>> library;
  std::vector<Entry> entries;
  std::vector<Site> sites{Site()};
  /// Each occurrence of one of the user's names, for an editor.
  std::vector<std::pair<Span, const Binder*>> mentions;
  /// Where `Random.int` is applied to the literal 0.
  std::vector<Span> any_integers;
  /// The integer literals of the user's code.
  std::vector<std::int64_t> constants;
  /// Whether the user's code names `max_int`, `min_int` or `lsr`, so that it matters that inputs have 63
  /// bits.
  bool depends_on_width = false;
  int globals = 0;
  Builtins builtins{};

  mutable TypeStore types;
  std::deque<TypeDefinition> definitions;
  std::deque<Binder> binders;
};

/// Infers types and chooses the entries, as docs/language.md describes. Throws InputError.
std::unique_ptr<Program> type_program(std::vector<Item> items, const std::optional<std::string>& entry = {});
/// Parses, then types.
std::unique_ptr<Program> load_program(const Source& source, const std::optional<std::string>& entry = {});

/// Visits each top-level `let` in order, in modules too. Typing has made `let _ = e` of a bare expression.
template <typename Visitor>
void for_each_definition(const std::vector<Item>& items, const Visitor& visitor) {
  for (const Item& item : items) {
    if (item.kind == Item::Kind::Module) for_each_definition(item.items, visitor);
    if (item.kind == Item::Kind::Let) visitor(item);
  }
}

}  // namespace verify::frontend
