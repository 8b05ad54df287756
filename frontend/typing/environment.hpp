// What names stand for. A signature is a Module too, whose values have no binders until something is matched
// against it. Module types and functors are kept as syntax and typed again at each use, which gives each use
// types of its own with no substitution.
#pragma once

#include <functional>
#include <map>
#include <unordered_map>

#include "frontend/program.hpp"

namespace verify::frontend::typing {

enum class Space : char {
  Value = 'v',
  Type = 't',
  Constructor = 'c',
  Field = 'f',
  Module = 'm',
  ModuleType = 's'
};

struct Module;
struct Scope;
class LibraryFile;

/// Why a definition cannot be modelled. It is thrown, and caught at the definition.
struct Obstacle {
  std::string reason;
  bool is_missing = false;  ///< OCaml could not compile it either, with the files that we have
};

struct NamedSignature {
  const ast::ModuleType* syntax = nullptr;  ///< null while it is abstract
  const Scope* scope = nullptr;
  bool in_library = false;
  TypeDefinition* package = nullptr;  ///< names it in types
};

struct Member {
  Space space = Space::Value;
  std::string name;
  Span span;
  Span extent;  ///< of a value's whole specification, beside which its comment stands
  const Binder* binder = nullptr;
  Type* type = nullptr;
  std::shared_ptr<const Obstacle> obstacle;  ///< of a value without a binder
  TypeDefinition* definition = nullptr;
  Constructor* constructor = nullptr;  ///< a field's record too
  int field = 0;
  Module* module = nullptr;
  bool is_alias = false;  ///< in a signature, the module is another's and not to be filled in
  NamedSignature* signature = nullptr;
  std::function<Module*()> load;  ///< for a compilation unit that has not been typed yet
};

struct Functor {
  const ast::FunctorParameter* parameter = nullptr;
  const ast::Module* body = nullptr;        ///< if it is defined here
  const ast::ModuleType* result = nullptr;  ///< if it is specified here
  Module* like = nullptr;                   ///< if it is specified by `module type of`
  const Scope* scope = nullptr;
  bool in_library = false;
  Module* implementation = nullptr;  ///< what a specified one has been matched with
  bool is_argument = false;          ///< of another functor, so that its results keep their types
};

struct Module {
  std::deque<Member> members;  ///< later ones hide earlier ones
  std::optional<Functor> functor;
  LibraryFile* library = nullptr;  ///< where members come from when they are first named
  /// If it may have members besides, such as those of a module that cannot be found.
  std::shared_ptr<const Obstacle> obstacle;
  const Scope* last_scope = nullptr;  ///< of a structure, after its last item
  const Module* identity = this;      ///< what it is a view of

  void add(Member member);
  /// The last with the name among those from `first` up to `limit`, or null.
  Member* find(Space space, const std::string& name, std::size_t first = 0, std::size_t limit = SIZE_MAX);
  /// The positions of all with the name, in order.
  [[nodiscard]] const std::vector<std::size_t>& positions(Space space, const std::string& name) const;
  /// Those that no later one hides.
  [[nodiscard]] std::vector<Member> visible() const;
  void remove(const std::function<bool(const Member&)>& is_unwanted);

 private:
  std::unordered_map<std::string, std::vector<std::size_t>> index_;
};

/// Some members of a module, or with no module one local value, and then the scope around it.
struct Scope {
  const Scope* outer = nullptr;
  Module* module = nullptr;
  std::size_t first = 0;
  std::size_t limit = SIZE_MAX;  ///< in a library file, it counts items
  const Binder* local = nullptr;
};

}  // namespace verify::frontend::typing
