// OCaml's types and their definitions. Typing builds them; after it they only guide, name and print.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "frontend/syntax/ast.hpp"

namespace verify::frontend {

using ast::Label;

struct Binder;
struct TypeDefinition;

struct Type {
  enum class Kind : std::uint8_t {
    Variable,
    Named,  ///< `parts definition`
    Tuple,
    Arrow,    ///< `label:parts[0] -> parts[1]`, where an optional argument has its `option`
    Tags,     ///< a polymorphic variant; parts[i] is the argument of tags[i], or null
    Poly,     ///< parts[0], for all the variables that follow it
    Package,  ///< `(module definition with type tags[i].name = parts[i])`
    Unknown,  ///< of something that is not modelled; it fits every type
  };
  struct Tag {
    std::string name;
    bool is_required = false;  ///< in the lower bound
    bool is_matched = false;   ///< it is there because a match names it
  };
  Kind kind = Kind::Variable;
  bool is_closed = false;  ///< of Tags: it has no others
  int level = 0;           ///< of a Variable or Tags: how many `let`s enclose it, or kGeneric
  int visit = 0;
  TypeDefinition* definition = nullptr;
  Type* link = nullptr;  ///< what it has been unified with
  std::vector<Type*> parts;
  std::vector<Tag> tags;  ///< sorted by name
  Label label;
};

inline constexpr int kGeneric = 1 << 30;

/// Follows links.
inline Type* resolved(Type* type) {
  while (type->link != nullptr) type = type->link;
  return type;
}

/// A variant's constructor, a polymorphic variant's tag, an exception, or the one way to build a record. A
/// type that is declared again, in a signature or with an equation, has constructors of its own, so they are
/// told apart by `index`, and extensions by the value of `extension`, never by their addresses.
struct Constructor {
  enum class Kind : std::uint8_t { Variant, Record, Tag, Extension };
  Kind kind = Kind::Variant;
  std::string name;       ///< a tag's has no backquote
  std::string qualifier;  ///< "M." if it is declared in module M
  TypeDefinition* owner = nullptr;
  int index = 0;  ///< its position in the declaration; of a tag, OCaml's hash of its name
  int rank = 0;   ///< its position among those with arguments, or among those without
  /// An inline record is one field, whose type is a record with `is_inline`.
  std::vector<Type*> fields;
  Type* result = nullptr;
  bool is_generalised = false;  ///< declared with its result, as in a GADT
  std::vector<std::string> labels;
  std::vector<bool> is_mutable;
  const Binder* extension = nullptr;

  [[nodiscard]] bool has_mutable_field() const;
};

struct TypeDefinition {
  enum class Kind : std::uint8_t {
    Abstract,  ///< or only an abbreviation
    Integer,
    Character,
    String,
    Bytes,
    Float,
    Int32,
    Int64,
    Nativeint,
    Array,
    Boolean,
    Unit,
    Variant,
    Record,
    Extensible,
  };
  Kind kind = Kind::Abstract;
  std::string name;
  std::string qualifier;
  Span span;  ///< of its name, if it is declared
  std::vector<Type*> parameters;
  std::vector<bool> is_covariant;
  std::deque<Constructor> constructors;
  Type* manifest = nullptr;  ///< what it is equal to
  Type* hidden = nullptr;    ///< what it is behind a signature, or as a private abbreviation
  bool is_private = false;
  bool is_inline = false;
  bool is_local = false;    ///< from `(type a)` or a GADT's pattern, so that a match can add an equation
  bool is_lenient = false;  ///< known too poorly to be told from any other type
  bool is_opaque = false;   ///< the library's, and abstract to users
  const ast::ModuleType* signature = nullptr;  ///< of a package's module type
};

/// Prints types as OCaml does, naming variables consistently.
class TypePrinter {
 public:
  std::string operator()(Type* type);

 private:
  std::string print(Type* type, int binding);
  std::string print_tags(Type* type);

  std::vector<Type*> variables_;
  std::vector<Type*> enclosing_;
  int budget_ = 0;
};

}  // namespace verify::frontend
