// The typed tree, which nothing changes once typing has ended. Modules are gone from it: a structure is its
// definitions in order, each application of a functor is a copy of its body, and a first-class module is a
// tuple. Labels are gone too: every argument goes by position. Nodes belong to the Program.
#pragma once

#include <variant>

#include "frontend/types.hpp"

namespace verify::frontend {

using ast::Constant;

/// What the library cannot write in OCaml. docs/library.md gives their meanings.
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
  Running,
  Exact,
  Coarse,
  Wraps,
  Raise,
  Exit,
  GiveUp,
  Any,
  Assume,
  Size,
  BitAnd,
  BitOr,
  BitXor,
  ShiftLeft,
  ShiftRight,
  ShiftRightSigned,
  CharCode,
  CharChr,
  Explode,
  Implode,
  ArrayMake,
  ArrayBlank,
  ArrayLength,
  ArrayGet,
  ArraySet,
  BytesMake,
  BytesLength,
  BytesGet,
  BytesSet,
  BytesBlit,
  BytesToString,
  BytesOfString,
  StringLength,
  StringGet,
  Float,
  FloatOfInt,
  IntOfFloat,
  Fixed,
  Convert,
  Native,  ///< with a `detail`, bar the two conversions
  ChooseInt,
  ChooseBool,
  ChooseBelow,  ///< the user's externals too, with any arguments
  Nothing,      ///< a user's external that returns unit
  WorldText,
  WorldBelow,
};

enum class CheckKind : std::uint8_t {
  Assertion,
  Match,
  Division,
  Index,
  Raise,
  Call,
  Input,
  Contract,
  Skipped,  ///< no check that a report lists: it fails if a run comes to what is not modelled
};

std::string to_string(CheckKind kind);

/// With parentheses if it is an operator.
std::string written_name(const std::string& name);

struct Expr;

/// A name that a pattern or an `external` introduces.
struct Binder {
  int id = 0;        ///< its position in the Program
  std::string name;  ///< empty if typing made it up
  Span span;
  Type* type = nullptr;
  std::string qualifier;   ///< "M." at the top level of module M
  bool is_global = false;  ///< bound once in a run: outside every function, loop and local `let`
  bool in_library = false;
  /// At the top of a library module or functor. Its function is then blamed on the site that mentions it.
  bool takes_site = false;
  bool is_handled_exception = false;      ///< bound by a handler, so that raising it is raising it again
  bool is_forward = false;                ///< bound to a Forward, which each mention reads through
  bool is_input = false;                  ///< [@@verify.input]
  bool is_parser = false;                 ///< [@@verify.parses]
  CheckKind kind = CheckKind::Call;       ///< of the checks at its mentions
  Primitive primitive = Primitive::None;  ///< an external, which no Binding binds
  std::string detail;                     ///< what follows the first colon in its primitive's name
  int arity = 0;                          ///< of a primitive
  const Expr* value = nullptr;            ///< if a `let` binds it alone

  [[nodiscard]] std::string qualified_name() const;
  /// Whether it is a primitive on the program's own integers, which have 63 bits if Program::wraps.
  [[nodiscard]] bool is_on_words() const { return detail == "word"; }
};

/// A site is a position in Program::sites. In the library it is 0, which stands for the user's mention that
/// led there.
using SiteId = int;

struct Pattern;
using Patterns = std::vector<const Pattern*>;

namespace pattern {
struct Any {};
/// A variable, or with `inner` an alias. The sides of an Or bind the same binders.
struct Bind {
  const Binder* binder;
  const Pattern* inner = nullptr;
};
struct Range {
  std::int64_t first;
  std::int64_t last;
};
/// A tuple if it has no constructor. It has a part for each field.
struct Data {
  const Constructor* constructor;
  Patterns parts;
};
struct Array {
  Patterns parts;
};
struct Or {
  const Pattern* left;
  const Pattern* right;
};
struct Lazy {
  const Expr* force;
  const Pattern* inner;
};
}  // namespace pattern

struct Pattern {
  std::variant<pattern::Any, pattern::Bind, Constant, pattern::Range, pattern::Data, pattern::Array,
               pattern::Or, pattern::Lazy>
      node;
  Span span;
  SiteId site = 0;  ///< of the Match_failure, for a whole pattern in `let` or `fun`
};

struct Case {
  const Pattern* pattern;
  const Expr* guard;  ///< may be null
  const Expr* body;
};

struct Binding {
  const Pattern* pattern;
  const Expr* value;
};

/// One `let`, whose values run in order. If it is recursive, each pattern is a variable, and a value that
/// names one of them is a Fun, or builds Data or an Array, perhaps after some `let`s or a Sequence, or is a
/// Delay. Those that name none have been moved to a group before it.
struct Group {
  bool is_recursive = false;
  std::vector<Binding> bindings;
};

using Exprs = std::vector<const Expr*>;

namespace expr {
struct Variable {
  const Binder* binder;
  SiteId site;  ///< if the user names something that takes a site, or a primitive
  Type* type;
};
struct Let {
  std::vector<Group> groups;
  const Expr* body;
};
/// Its patterns are matched when all the arguments have come.
struct Fun {
  Patterns parameters;
  const Expr* body;
  const Binder* name = nullptr;
  std::vector<Label> labels;  ///< one for each parameter, for showing calls
};
/// The arguments run from right to left, and the function last.
struct Apply {
  const Expr* function;
  Exprs arguments;
};
/// With no cases and some handlers, it is `try`.
struct Match {
  const Expr* subject;
  std::vector<Case> cases;
  std::vector<Case> handlers;
  SiteId site;
};
/// A tuple if it has no constructor; booleans and unit have theirs. In `{ original with ... }`, the original
/// runs first, and a null part is kept from it.
struct Data {
  const Constructor* constructor;
  Exprs parts;
  const Expr* original = nullptr;
  bool runs_left_to_right = false;
};
struct Field {
  const Expr* record;
  const Constructor* constructor;
  int index;
};
/// The value runs before the record.
struct SetField {
  Field field;
  const Expr* value;
};
struct Array {
  Exprs parts;
};
struct If {
  enum class Form : std::uint8_t { Plain, And, Or };
  const Expr* condition;
  const Expr* then;
  const Expr* otherwise;
  Form form = Form::Plain;
};
struct Sequence {
  Exprs parts;
};
struct While {
  const Expr* condition;
  const Expr* body;
};
struct For {
  const Pattern* index;
  const Expr* first;
  const Expr* last;
  bool is_downward;
  const Expr* body;
};
struct Assert {
  const Expr* condition;
  SiteId site;
  const Constructor* exception;
};
/// `lazy e`, as an application of Lazy._delay that gives a new record.
struct Delay {
  const Expr* application;
};
/// The identity of an exception or other extension, which is new each time.
struct NewExtension {
  const Constructor* constructor;
};
/// An empty place, for a value of a recursive module. Reading it before it is filled gives up.
struct Forward {};
struct Fulfil {
  const Binder* forward;
  const Expr* value;
};
/// What is not modelled. A run that comes here gives up, and for a proof it may do anything with `reach`.
struct Unmodelled {
  SiteId site;
  Exprs reach;
};
}  // namespace expr

struct Expr {
  std::variant<Constant, expr::Variable, expr::Let, expr::Fun, expr::Apply, expr::Match, expr::Data,
               expr::Field, expr::SetField, expr::Array, expr::If, expr::Sequence, expr::While, expr::For,
               expr::Assert, expr::Delay, expr::NewExtension, expr::Forward, expr::Fulfil, expr::Unmodelled>
      node;
  Span span;
  bool in_library = false;  ///< written by us and not by the user

  template <typename Node>
  [[nodiscard]] const Node* as() const {
    return std::get_if<Node>(&node);
  }
};

/// For std::visit.
template <typename... Visitors>
struct Overloaded : Visitors... {
  using Visitors::operator()...;
};
template <typename... Visitors>
Overloaded(Visitors...) -> Overloaded<Visitors...>;

/// The expressions directly below it, those in its patterns too.
Exprs children(const Expr& expr);
/// Each once, from left to right.
std::vector<const Binder*> binders_of(const Pattern& pattern);
/// The binders that it names or fills, at any depth, with repeats. An extension's constructor names its
/// binder.
std::vector<const Binder*> mentioned_in(const Expr& expr);

}  // namespace verify::frontend
