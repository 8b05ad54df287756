// The syntax tree, which nothing changes once it is built. Sugar is gone, as in OCaml's own parser:
//   - `[a; b]`, `a :: b`, `true` and `()` are the constructors "::" (on a Tuple), "[]", "true" and "()";
//   - operators are applications of names such as "+", "~-" and ".%()"; a sign before a literal is part of
//   it;
//   - `a.(i)`, `s.[i]` and `b.{i}` apply get or set of Array, String and Bigarray.Array1;
//   - `let f x : t = e` binds a Fun whose body is Annotated, and `module F (X : S) : T = M` a Functor whose
//     body is Sealed; puns in records, labels and binding operators are spelt out;
//   - parentheses and `begin ... end` leave no node, and are no part of a span.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "frontend/span.hpp"

namespace verify::frontend::ast {

struct Type;
struct Pattern;
struct Expr;
struct Module;
struct ModuleType;
struct Item;
using TypePtr = std::unique_ptr<Type>;
using PatternPtr = std::unique_ptr<Pattern>;
using ExprPtr = std::unique_ptr<Expr>;
using ModulePtr = std::unique_ptr<Module>;
using ModuleTypePtr = std::unique_ptr<ModuleType>;
using Items = std::vector<Item>;

struct Name {
  std::string text;
  Span span;
};

/// `A.B.name`. In a type, a module may be applied, as in `F(X).t`.
struct Path {
  struct Step {
    std::string name;
    std::vector<Path> arguments;
  };
  std::vector<Step> modules;
  std::string name;
  Span span;
  std::vector<Path> arguments;  ///< if the whole is a module that is applied
};

struct Label {
  enum class Kind : std::uint8_t { None, Named, Optional };
  Kind kind = Kind::None;
  std::string name;
  bool operator==(const Label&) const = default;
};

/// `[@name "text"]`. The text is empty unless the payload is one string.
struct Attribute {
  std::string name;
  std::string text;
};

struct Constant {
  enum class Kind : std::uint8_t { Integer, Int32, Int64, Nativeint, Character, Float, String };
  Kind kind = Kind::Integer;
  std::int64_t number = 0;
  double real = 0;
  std::string text;  ///< with escapes decoded
};

/// Syntax that is parsed but not kept: an object, a class, an effect handler, an extension node, a literal
/// that needs a preprocessor.
struct Foreign {
  std::string what;  ///< completes "It uses ...", as in "an object" or "the extension [%test]"
};

// Types

namespace type {
struct Any {};
struct Variable {
  std::string name;  ///< without the quote
};
struct Arrow {
  Label label;
  TypePtr from;  ///< for an optional argument, without `option`
  TypePtr to;
};
struct Tuple {
  std::vector<Type> parts;
};
struct Named {
  Path path;
  std::vector<Type> arguments;
};
struct Alias {
  TypePtr type;
  std::string name;
};
struct Tag {
  std::string name;             ///< without the backquote; empty if the one argument is an inherited type
  std::vector<Type> arguments;  ///< several if joined by `&`
};
struct Variant {
  enum class Bound { Exact, AtLeast, AtMost };
  Bound bound = Bound::Exact;
  std::vector<Tag> tags;
  std::vector<std::string> required;  ///< after the `>` of `[< ... > ...]`
};
/// `'a 'b. body`
struct Poly {
  std::vector<std::string> variables;
  TypePtr body;
};
/// `(module path with type names[i] = types[i])`
struct Package {
  Path path;
  std::vector<Path> names;
  std::vector<Type> types;
};
/// `M.(type)`
struct Open {
  Path path;
  TypePtr type;
};
}  // namespace type

struct Type {
  std::variant<type::Any, type::Variable, type::Arrow, type::Tuple, type::Named, type::Alias, type::Variant,
               type::Poly, type::Package, type::Open, Foreign>
      node;
  Span span;
};

// Declarations of types

struct FieldDeclaration {
  Name name;
  bool is_mutable = false;
  Type type;
};

struct ConstructorDeclaration {
  Name name;
  std::vector<Type> arguments;
  std::vector<FieldDeclaration> fields;  ///< of an inline record
  TypePtr result;                        ///< of a GADT's constructor; may be null
  std::optional<Path> same_as;           ///< `exception A = B` and `type t += A = B`
};

struct TypeParameter {
  std::string name;     ///< without the quote; empty for `_`
  char variance = ' ';  ///< or '+' or '-'
};

struct TypeDeclaration {
  enum class Kind { Abstract, Variant, Record, Extensible };
  Kind kind = Kind::Abstract;
  Name name;
  std::vector<TypeParameter> parameters;
  TypePtr manifest;  ///< may be null
  bool is_private = false;
  std::vector<ConstructorDeclaration> constructors;
  std::vector<FieldDeclaration> fields;
  std::vector<std::pair<Type, Type>> constraints;
  std::vector<Attribute> attributes;
  Span span;
};

// Patterns

namespace pattern {
struct Any {};
struct Variable {
  std::string name;
};
struct Alias {
  PatternPtr pattern;
  Name name;
};
struct Range {
  std::int64_t first = 0;
  std::int64_t last = 0;
};
struct Tuple {
  std::vector<Pattern> parts;
};
struct Construct {
  Path path;
  PatternPtr argument;                    ///< may be null
  std::vector<std::string> existentials;  ///< `C (type a b) p`
};
struct Tag {
  std::string name;
  PatternPtr argument;  ///< may be null
};
struct Record {
  std::vector<Path> labels;
  std::vector<Pattern> parts;
};
struct Array {
  std::vector<Pattern> parts;
};
struct Or {
  PatternPtr left;
  PatternPtr right;
};
struct Annotated {
  PatternPtr pattern;
  Type type;
};
/// `#path`
struct Tags {
  Path path;
};
struct Lazy {
  PatternPtr pattern;
};
/// `(module M)`, perhaps inside an Annotated. The name may be "_".
struct Unpack {
  std::string name;
};
struct Exception {
  PatternPtr pattern;
};
struct Open {
  Path path;
  PatternPtr pattern;
};
}  // namespace pattern

struct Pattern {
  std::variant<pattern::Any, pattern::Variable, pattern::Alias, Constant, pattern::Range, pattern::Tuple,
               pattern::Construct, pattern::Tag, pattern::Record, pattern::Array, pattern::Or,
               pattern::Annotated, pattern::Tags, pattern::Lazy, pattern::Unpack, pattern::Exception,
               pattern::Open, Foreign>
      node;
  Span span;
};

// Expressions

struct Case {
  Pattern pattern;
  ExprPtr guard;  ///< may be null
  ExprPtr body;   ///< null for `-> .`
};

struct Binding {
  Pattern pattern;
  /// Of `let p : t = e`, where it may be Poly; null if there is none. `let x :> t = e` puts a Coerce around
  /// e.
  TypePtr annotation;
  std::vector<std::string> abstract_types;  ///< `let f : type a b. t = e`, where the annotation is t
  ExprPtr value;
  std::vector<Attribute> attributes;  ///< those after `let` or `and`, and those after the value
  Span span;
};

struct Parameter {
  Label label;
  Pattern pattern;
  ExprPtr fallback;           ///< `?(x = fallback)`; may be null
  std::string abstract_type;  ///< if not empty, this is `(type a)` and nothing else
};

struct Argument {
  Label label;
  ExprPtr value;
};

namespace expr {
struct Variable {
  Path path;
};
struct Let {
  bool is_recursive = false;
  std::vector<Binding> bindings;
  ExprPtr body;
};
/// `let* bindings[0] and+ bindings[1] in body`, with operators "let*" and "and+".
struct LetOperator {
  std::vector<Name> operators;
  std::vector<Binding> bindings;
  ExprPtr body;
};
/// `let module`, `let exception`, `let open` and `M.(body)`.
struct LetItem {
  std::unique_ptr<Item> item;
  ExprPtr body;
};
struct Fun {
  std::vector<Parameter> parameters;
  ExprPtr body;
};
struct Function {
  std::vector<Case> cases;
};
struct Apply {
  ExprPtr function;
  std::vector<Argument> arguments;
};
struct Match {
  ExprPtr subject;
  std::vector<Case> cases;
};
struct Try {
  ExprPtr body;
  std::vector<Case> cases;
};
struct Tuple {
  std::vector<Expr> parts;
};
struct Construct {
  Path path;
  ExprPtr argument;  ///< may be null
};
struct Tag {
  std::string name;
  ExprPtr argument;  ///< may be null
};
struct Record {
  std::vector<Path> labels;
  std::vector<Expr> parts;
  ExprPtr original;  ///< `{ original with ... }`; may be null
};
struct Field {
  ExprPtr record;
  Path label;
};
struct SetField {
  ExprPtr record;
  Path label;
  ExprPtr value;
};
struct Array {
  std::vector<Expr> parts;
};
struct If {
  ExprPtr condition;
  ExprPtr then;
  ExprPtr otherwise;  ///< may be null
};
struct Sequence {
  std::vector<Expr> parts;  ///< two or more
};
struct While {
  ExprPtr condition;
  ExprPtr body;
};
struct For {
  Pattern index;
  ExprPtr first;
  ExprPtr last;
  bool is_downward = false;
  ExprPtr body;
};
struct Annotated {
  ExprPtr value;
  Type type;
};
struct Coerce {
  ExprPtr value;
  TypePtr from;  ///< may be null
  Type to;
};
struct Assert {
  ExprPtr condition;
};
struct Lazy {
  ExprPtr value;
};
/// `(module M)`, perhaps inside an Annotated.
struct Pack {
  ModulePtr module;
};
}  // namespace expr

struct Expr {
  std::variant<Constant, expr::Variable, expr::Let, expr::LetOperator, expr::LetItem, expr::Fun,
               expr::Function, expr::Apply, expr::Match, expr::Try, expr::Tuple, expr::Construct, expr::Tag,
               expr::Record, expr::Field, expr::SetField, expr::Array, expr::If, expr::Sequence, expr::While,
               expr::For, expr::Annotated, expr::Coerce, expr::Assert, expr::Lazy, expr::Pack, Foreign>
      node;
  Span span;
};

// Modules

struct FunctorParameter {
  Name name;           ///< may be "_"
  ModuleTypePtr type;  ///< null for `()`
};

namespace mod {
struct Structure {
  Items items;
};
struct Functor {
  FunctorParameter parameter;
  ModulePtr body;
};
struct Apply {
  ModulePtr functor;
  ModulePtr argument;  ///< null for `()`
};
struct Sealed {
  ModulePtr module;
  ModuleTypePtr type;
};
/// `(val value)`. A package type is an Annotated or a Coerce around the value.
struct Unpack {
  ExprPtr value;
};
}  // namespace mod

struct Module {
  std::variant<Path, mod::Structure, mod::Functor, mod::Apply, mod::Sealed, mod::Unpack, Foreign> node;
  Span span;
};

struct Constraint {
  enum class Kind { Type, Module, ModuleType };
  Kind kind = Kind::Type;
  bool is_destructive = false;  ///< `:=`
  Path target;
  TypeDeclaration type;
  Path module;
  ModuleTypePtr module_type;
};

namespace sig {
struct Signature {
  Items items;
};
struct Functor {
  FunctorParameter parameter;
  ModuleTypePtr result;
};
struct With {
  ModuleTypePtr base;
  std::vector<Constraint> constraints;
};
struct TypeOf {
  ModulePtr module;
};
/// The type of `module M = path` in a signature.
struct Alias {
  Path path;
};
}  // namespace sig

struct ModuleType {
  std::variant<Path, sig::Signature, sig::Functor, sig::With, sig::TypeOf, sig::Alias, Foreign> node;
  Span span;
};

// The items of structures and of signatures

struct ModuleBinding {
  Name name;           ///< may be "_"
  ModuleTypePtr type;  ///< in a signature, and in `module rec`; otherwise null
  ModulePtr module;    ///< null in a signature
};

namespace item {
struct Let {
  bool is_recursive = false;
  std::vector<Binding> bindings;
};
struct Evaluate {
  ExprPtr value;
};
/// `val`, or with a primitive `external`.
struct Value {
  Name name;
  Type type;
  std::optional<std::string> primitive;  ///< the first string
  std::vector<Attribute> attributes;
};
struct Types {
  bool is_recursive = true;
  bool is_destructive = false;  ///< `type t := ...`
  std::vector<TypeDeclaration> declarations;
};
/// `type parameters path += constructors`
struct Extension {
  Path path;
  std::vector<TypeParameter> parameters;
  std::vector<ConstructorDeclaration> constructors;
};
struct Exception {
  ConstructorDeclaration constructor;
};
struct Modules {
  bool is_recursive = false;
  bool is_destructive = false;  ///< `module M := path`
  std::vector<ModuleBinding> bindings;
};
struct ModuleType {
  Name name;
  ModuleTypePtr type;  ///< null if it is abstract
  bool is_destructive = false;
};
/// In a signature the module is a Path.
struct Open {
  ModulePtr module;
};
/// A module in a structure, and a type in a signature.
struct Include {
  ModulePtr module;
  ModuleTypePtr type;
};
/// `class` and `class type`.
struct Classes {
  std::vector<Name> names;
  bool runs_code = false;  ///< some class starts with `let`, which runs where the class is defined
};
}  // namespace item

/// Floating attributes and toplevel directives leave no item.
struct Item {
  std::variant<item::Let, item::Evaluate, item::Value, item::Types, item::Extension, item::Exception,
               item::Modules, item::ModuleType, item::Open, item::Include, item::Classes, Foreign>
      node;
  Span span;
};

}  // namespace verify::frontend::ast
