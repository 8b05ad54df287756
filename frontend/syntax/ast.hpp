// The syntax tree of a program. The parser fills in the syntax, and type inference the fields under
// "Typing". Sugar is gone: `[a; b]`, `true` and `()` are constructors named "::", "[]", "true" and "()";
// operators are applications of names such as "+" and "~-"; `a.(i)`, `a.(i) <- v` and `s.[i]` apply
// Array.get, Array.set and String.get; `let f x = e` binds a Fun; `let* p = e in b` applies "let*".
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "hochc/source.hpp"

namespace verify::frontend {

using hochc::InputError;
using hochc::Source;
using hochc::Span;

struct Binder;
struct Constructor;
struct Type;

/// `A.B.name`
struct Path {
  std::vector<std::string> modules;
  std::string name;
  Span span;
};

struct TypeExpr {
  enum class Kind {
    Any,       ///< `_`
    Variable,  ///< `'a`, with path.name = "a"
    Named,     ///< `(parts) path`
    Tuple,
    Arrow,  ///< `parts[0] -> parts[1]`
  };
  Kind kind = Kind::Any;
  Span span;
  Path path;
  std::vector<TypeExpr> parts;
  bool is_quantified = false;  ///< as in `'a. 'a -> 'a`
};

struct Pattern {
  enum class Kind {
    Any,
    Variable,   ///< path.name
    Integer,    ///< number
    Character,  ///< from number to last, which are equal for a single character
    String,     ///< text
    Construct,  ///< path, with no part or one (a Tuple for several arguments, "::" included)
    Tuple,
    Record,     ///< labels[i] = parts[i]
    Array,      ///< `[| parts |]`
    Or,         ///< two parts
    Alias,      ///< `parts[0] as path.name`
    Annotated,  ///< `(parts[0] : annotation)`
  };
  Kind kind = Kind::Any;
  Span span;
  Path path;
  std::int64_t number = 0;
  std::int64_t last = 0;
  std::string text;
  std::vector<Path> labels;
  std::vector<Pattern> parts;
  std::unique_ptr<TypeExpr> annotation;

  // Typing. Construct and Record then have one part for each field, in the declaration's order.
  Type* type = nullptr;
  Binder* binder = nullptr;
  const Constructor* constructor = nullptr;
  bool is_annotated = false;
  int id = 0;  ///< of a pattern in `let` or `fun`: names the check that it matches
};

struct Expr;
using ExprPtr = std::unique_ptr<Expr>;

struct Case {
  Pattern pattern;
  ExprPtr guard;  ///< may be null
  ExprPtr body;
};

/// `let x : t = e` and `let f x : t = e` put an Annotated node around e.
struct Binding {
  Pattern pattern;
  ExprPtr value;
  Span span;
  bool has_attribute = false;  ///< known only in a local `let`, where it changes the order of evaluation
};

struct Expr {
  enum class Kind {
    Integer,    ///< number; a minus sign before a literal is part of it
    Character,  ///< number
    String,     ///< text, with escapes decoded
    Name,       ///< path
    Construct,  ///< path, with no part or one (a Tuple for several arguments, "::" included)
    Tuple,
    Record,     ///< labels[i] = parts[i]; in `{ e with ... }`, flag is set and e is an extra, last part
    Field,      ///< `parts[0].path`
    SetField,   ///< `parts[0].path <- parts[1]`
    Array,      ///< `[| parts |]`
    Apply,      ///< parts[0] applied to the others; `&&` and `||` too
    Fun,        ///< `fun patterns -> parts[0]`
    Function,   ///< `function cases`
    Let,        ///< `let bindings in parts[0]`; flag means `rec`
    If,         ///< two parts or three
    Sequence,   ///< two parts or more
    Match,      ///< `match parts[0] with cases | exception handlers`
    Try,        ///< `try parts[0] with handlers`
    While,      ///< `while parts[0] do parts[1] done`
    For,        ///< `for patterns[0] = parts[0] to parts[1] do parts[2] done`; flag means `downto`
    Assert,     ///< `assert parts[0]`
    Annotated,  ///< `(parts[0] : annotation)`
    Open,       ///< `let open path in parts[0]` and `path.(parts[0])`
  };
  Kind kind = Kind::Integer;
  Span span;  ///< without enclosing parentheses
  Path path;
  std::int64_t number = 0;
  bool flag = false;
  std::string text;
  std::vector<Path> labels;
  std::vector<ExprPtr> parts;
  std::vector<Pattern> patterns;
  std::vector<Binding> bindings;
  std::vector<Case> cases;
  std::vector<Case> handlers;
  std::unique_ptr<TypeExpr> annotation;

  // Typing. Construct and Record then have one part for each field, in the declaration's order (null
  // where `with` keeps it); Field and SetField have the field's position in `number`. Function has become
  // Fun and Match, Try has become a Match with no cases, and Annotated and Open are gone. Every If has three
  // parts, and flag if it was `&&` or `||`. A Tuple has flag if its parts run from left to right. A Fun
  // that a `let` names has that binder.
  Type* type = nullptr;
  Binder* binder = nullptr;
  const Constructor* constructor = nullptr;
  int id = 0;               ///< unique in the program; names the check made here, if any
  bool in_library = false;  ///< written by us and not by the user
};

struct FieldDeclaration {
  std::string name;
  Span span;
  bool is_mutable = false;
  TypeExpr type;
};

struct ConstructorDeclaration {
  std::string name;
  Span span;
  std::vector<TypeExpr> arguments;
};

struct TypeDeclaration {
  enum class Kind { Alias, Variant, Record };
  Kind kind = Kind::Alias;
  std::string name;
  Span span;
  std::vector<std::string> parameters;  ///< without the quote
  TypeExpr alias;
  std::vector<ConstructorDeclaration> constructors;
  std::vector<FieldDeclaration> fields;
};

struct Item {
  enum class Kind {
    Let,          ///< bindings, recursive
    Evaluate,     ///< value: an expression at the top level
    Types,        ///< types, recursive (false for `nonrec`)
    Exception,    ///< exception
    External,     ///< `external path.name : type = "primitive"`
    Module,       ///< `module path.name = struct items end`
    ModuleAlias,  ///< `module path.name = target`
    Open,         ///< `open target`
    Include,      ///< `include target`
  };
  Kind kind = Kind::Let;
  Span span;
  Path path;
  Path target;
  bool recursive = false;
  std::vector<Binding> bindings;
  ExprPtr value;
  std::vector<TypeDeclaration> types;
  ConstructorDeclaration exception;
  TypeExpr type;
  std::string primitive;
  std::vector<Item> items;

  const Binder* binder = nullptr;  ///< of an External, after typing
};

}  // namespace verify::frontend
