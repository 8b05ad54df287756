// Type inference, from the syntax tree to the typed tree. It follows OCaml's rules where they decide what a
// program means: labels, overloaded names, formats, and the types of entries. Where they only reject programs
// (escaping local types, subtyping, the members of packages) it accepts more. Private to frontend/typing.
#pragma once

#include <set>
#include <utility>

#include "frontend/contracts/woven.hpp"
#include "frontend/load.hpp"
#include "frontend/typing/library_file.hpp"
#include "frontend/typing/unifier.hpp"

namespace verify::frontend::typing {

/// An expression and its type.
struct Typed {
  const Expr* expr;
  Type* type;
};

/// The names that a pattern binds, and the equations that its GADTs bring.
struct Bound {
  std::vector<Binder*> binders;
  std::vector<Member> members;  ///< modules and types
  std::vector<TypeDefinition*> equations;
  std::vector<std::pair<Type*, Type*>> conjuncts;  ///< two types of a tag, which are equal if they can be
  std::vector<Binder*>* other_side = nullptr;      ///< of an or-pattern
};

/// How a module is matched against a signature.
enum class Ascription {
  Opaque,       ///< as in `(M : S)`
  Transparent,  ///< as a functor's argument
  TypesOnly,    ///< as in `with module`
};

/// Of `A.B.name`.
ast::Path path_of(const std::string& dotted);

class Typer {
 public:
  explicit Typer(Program& program, const contracts::Weaving* weaving = nullptr);

  // units.cpp
  void lone_file(const std::shared_ptr<const Source>& own, const LoadRequest& request);
  std::vector<SourceError> project(const std::vector<Component>& components);
  std::vector<std::string> whole_library();

 private:
  /// Where typing stands, apart from the scope.
  struct Place {
    int level = 0;
    bool in_library = false;
    bool is_global = true;
    bool is_dry = false;      ///< only types are wanted, and the code is dropped
    bool is_trusted = false;  ///< a copy of what has been checked
    bool in_expression = false;
    int functors = 0;  ///< applications under way
    std::string qualifier;
    std::vector<Group>* output = nullptr;
    std::map<std::string, Type*>* variables = nullptr;  ///< those named in annotations
    int variables_level = 0;
    const Binder* definer = nullptr;  ///< the top-level definition around it
  };

  /// Puts the Place back when it ends.
  class Excursion {
   public:
    explicit Excursion(Typer& typer) : typer_(typer), saved_(typer.place_), level_(typer.types_.level) {}
    ~Excursion() {
      typer_.place_ = saved_;
      typer_.types_.level = level_;
    }
    Excursion(const Excursion&) = delete;
    Excursion& operator=(const Excursion&) = delete;

   private:
    Typer& typer_;
    Place saved_;
    int level_;
  };

  /// A structure or signature that is being typed.
  struct Body {
    Module* module;
    const Scope* scope;
    std::set<std::string> unique;  ///< names that it may not define again
  };

  // building.cpp
  template <typename Node>
  const Expr* make(Node node, Span span) {
    return &program_.exprs.emplace_back(Expr{std::move(node), span, place_.in_library});
  }
  template <typename Node>
  Pattern* make_pattern(Node node, Span span) {
    return &program_.patterns.emplace_back(Pattern{std::move(node), span});
  }
  Binder* new_binder(std::string name, Span span, Type* type);
  const Pattern* bind(const Binder* binder) { return make_pattern(pattern::Bind{binder}, binder->span); }
  const Expr* mention(const Binder* binder, Span span, Type* type = nullptr);
  const Expr* constant_of(TypeDefinition* variant, int index, Span span);
  const Expr* text(std::string bytes, Span span);
  const Expr* function_of(const std::vector<Binder*>& parameters, const Expr* body, Span span);
  /// Evaluates it into a new variable, and returns a mention of that.
  const Expr* hold(const Expr* value, std::vector<Group>& groups);
  const Expr* within(std::vector<Group> groups, const Expr* body, Span span);
  Group group_of(Binder* binder, const Expr* value);
  const Expr* is_running(Span span);
  const Expr* any_value(Span span);
  SiteId site(Span span, CheckKind kind);
  Type* simple(TypeDefinition* definition) { return types_.named(definition); }
  const Constructor* tag_constructor(const std::string& name, bool has_argument);
  void expect(Type* actual, Type* expected, Span span, const char* what = "expression");

  // predefined.cpp
  void predefine();
  void declare_external(const ast::item::Value& item, Span span, Body& body);
  std::optional<Typed> location_value(const std::string& name, Span span);

  // names.cpp
  Module* new_module() { return &modules_.emplace_back(); }
  Module* unknown_module(Obstacle obstacle);
  const Scope* extended(Scope scope) { return &scopes_.emplace_back(scope); }
  const Scope* with(const Scope* scope, const std::vector<Member>& members);
  const Scope* with(const Scope* scope, const Bound& bound);
  void add(Body& body, Member member, bool is_hidden = false);
  Module* library_module(const std::string& name);
  void read_library_item(Module& module, std::size_t position);
  /// Reads all of a library module, so that `members` is complete.
  Module* complete(Module* module);
  std::vector<Member*> members_named(const Scope& frame, Space space, const std::string& name);
  /// Nearest first. Only the nearest, unless `wants_all`.
  std::vector<Member*> search(const Scope* scope, Space space, const std::string& name,
                              bool wants_all = false);
  Member* member_of(Module* module, Space space, const std::string& name);
  const Scope* scope_of(const ast::Path& path, const Scope* scope);
  /// These throw SourceError if it is unbound, and Obstacle if it may be in a module that is not known.
  Member& find(const ast::Path& path, Space space, const Scope* scope);
  [[noreturn]] void unbound(const ast::Path& path, Space space, const Scope* scope);
  Module* find_module(const ast::Path& path, const Scope* scope);
  Module* step(const ast::Path::Step& step, Span span, Module* outer, const Scope* scope);
  Module* module_of(Member& member);
  Member& from_library(const std::string& module, Space space, const std::string& name);
  Typed use(const Member& value, Span span);
  Typed use_from_library(const std::string& module, const std::string& name, Span span);
  Typed variable(const ast::Path& path, Span site_span, const Scope* scope);

  // annotations.cpp
  Type* translate(const ast::Type& type, const Scope* scope);
  Type* translate_named(const ast::type::Named& node, const Scope* scope);
  Type* translate_tags(const ast::type::Variant& node, const Scope* scope);
  Type* translate_package(const ast::type::Package& node, const Scope* scope);
  /// The body, with new variables for those that it quantifies.
  Type* translate_open(const ast::Type& type, const Scope* scope, Types& quantified);
  /// With variables of its own, all generic.
  Type* translate_scheme(const ast::Type& type, const Scope* scope);

  // declarations.cpp
  void declare_types(const ast::item::Types& item, Body& body);
  void define_type(TypeDefinition& definition, const ast::TypeDeclaration& syntax, const Scope* scope);
  void define_record(TypeDefinition& definition, const std::vector<ast::FieldDeclaration>& fields,
                     const Scope* scope);
  void define_constructor(Constructor& made, const ast::ConstructorDeclaration& syntax, const Scope* scope);
  void add_type(Body& body, TypeDefinition* definition, Span span, bool is_hidden = false);
  void add_parts(Body& body, TypeDefinition* definition);
  void declare_extension(TypeDefinition* owner, const std::vector<ast::TypeParameter>& parameters,
                         const ast::ConstructorDeclaration& syntax, Body& body, bool is_specification);
  void give_identity(Constructor& extension, Span span);
  /// The items that structures and signatures share. Returns whether it was one.
  bool declare(const ast::Item& item, Body& body, bool is_specification);

  // data.cpp
  struct Instance {
    Constructor* constructor;
    Type* result;
    Types fields;
  };
  Instance instance_of(Constructor* constructor);
  Constructor* find_constructor(const ast::Path& path, Type* expected, const Scope* scope);
  Constructor* find_record(const std::vector<ast::Path>& labels, bool is_whole, Type* expected,
                           const Scope* scope);
  static int field_index(const Constructor& record, const ast::Path& label);
  const Expr* field_value(const ast::Expr& value, Type* field, const Scope* scope);
  const Expr* check(const ast::expr::Construct& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::Tag& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::Tuple& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::Record& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::Field& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::SetField& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::Array& node, Span span, Type* expected, const Scope* scope);
  std::pair<expr::Field, Type*> select(const ast::Expr& record, const ast::Path& label, const Scope* scope);

  // patterns.cpp
  Pattern* check(const ast::Pattern& pattern, Type* expected, Bound& bound, const Scope* scope);
  Binder* bind_name(const std::string& name, Span span, Type* type, Bound& bound);
  Pattern* check_constructor(const ast::pattern::Construct& node, Span span, Type* expected, Bound& bound,
                             const Scope* scope);
  Pattern* check_record(const ast::pattern::Record& node, Span span, Type* expected, Bound& bound,
                        const Scope* scope);
  Pattern* check_alternatives(const ast::Pattern& left, const ast::Pattern& right, Type* expected,
                              Bound& bound, const Scope* scope);
  Pattern* check_tags(const ast::Path& path, Type* expected, const Scope* scope);
  Type* type_of(const Constant& constant);
  Type* alias_type(const Pattern* pattern);
  void join(const Bound& bound);
  void settle_tags(const Patterns& column, bool has_wildcard = false);

  // expressions.cpp
  const Expr* check(const ast::Expr& expr, Type* expected, const Scope* scope);
  Typed infer(const ast::Expr& expr, const Scope* scope);
  const Expr* check(const Constant& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::Variable& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::LetItem& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::If& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::Sequence& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::While& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::For& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::Annotated& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::Coerce& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::Assert& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::Lazy& node, Span span, Type* expected, const Scope* scope);
  static const Expr* check(const ast::Foreign& node, Span span, Type* expected, const Scope* scope);
  void coerce(Type* from, Type* to, Span span, int depth = 0);

  // functions.cpp
  const Expr* check(const ast::expr::Fun& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::Function& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::Match& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::Try& node, Span span, Type* expected, const Scope* scope);
  const Expr* from_left_to_right(const ast::Expr& syntax, const Expr* value);
  struct Head;
  const Expr* check_parameters(const ast::expr::Fun& node, std::size_t from, Head head, Type* expected,
                               const Scope* scope);
  const Expr* finish_function(Head head, const Expr* body);
  Type* as_arrow(Type* expected, const Label& label, Span span);
  /// With a null `subject`, all the cases are handlers. Variables deeper than the present level are
  /// generalised.
  expr::Match check_cases(const std::vector<ast::Case>& cases, Type* subject, Type* expected,
                          const Scope* scope);

  // applications.cpp
  const Expr* check(const ast::expr::Apply& node, Span span, Type* expected, const Scope* scope);
  using Arguments = std::vector<std::pair<Label, const ast::Expr*>>;
  Typed apply(const ast::Expr& function, const Arguments& arguments, Span span, const Scope* scope);
  std::optional<Typed> apply_specially(const Binder& function, Typed head, const Arguments& arguments,
                                       Span span, const Scope* scope);
  Typed apply(Typed function, Arguments arguments, Span span, const Scope* scope);
  const Expr* apply_with_gaps(const Expr* function, Exprs arguments, Span span);
  const Expr* argument(const ast::Expr& expr, Type* expected, const Scope* scope);

  // bindings.cpp
  const Expr* check(const ast::expr::Let& node, Span span, Type* expected, const Scope* scope);
  const Expr* check(const ast::expr::LetOperator& node, Span span, Type* expected, const Scope* scope);
  Bound check_bindings(bool is_recursive, const std::vector<ast::Binding>& bindings, bool is_item,
                       std::vector<Group>& groups, const Scope* scope);
  Type* declared_type(const ast::Binding& binding, const Scope* scope);
  const Expr* bound_value(const ast::Binding& binding, Type* type, const Scope* scope);
  Type* approximate(const ast::Expr& expr, const Scope* scope);
  void require_general(const Types& quantified, Type* type, Span span);
  bool is_value(const Expr& expr) const;
  static void order_recursive(const std::vector<Binding>& bindings, std::vector<Group>& groups);
  static void apply_attributes(const std::vector<ast::Attribute>& attributes, Binder& binder);

  // formats.cpp
  class FormatWriter;
  const Expr* format_value(const std::string& format, Span span, Type* expected);
  std::optional<Typed> direct_print(const Binder& function, const std::string& format, Span span);

  // structures.cpp
  Module* structure(const ast::Items& items, const Scope* scope);
  void define(const ast::Item& item, Body& body);
  void define_values(const ast::item::Let& item, Body& body);
  void define_modules(const ast::item::Modules& item, Body& body);
  void define_recursive_modules(const ast::item::Modules& item, Body& body);
  std::vector<Module*> specify_recursive_modules(const ast::item::Modules& item, Body& body);
  void open(Body& body, Module* module, Span span);
  void include(Body& body, Module* module);

  // modules.cpp
  Module* evaluate(const ast::Module& module, const Scope* scope);
  Module* evaluate_dry(const std::function<Module*()>& work);
  Module* apply(Module* functor, Module* argument, Span span);
  Module* parameter_of(const Functor& functor);
  void share_types(Module* earlier, Module* later);
  /// The values and extensions of a module and of those in it, in an order that depends on names alone.
  std::vector<Member*> runtime_members(Module* module);
  Module* package_signature(Type* package, Span span);
  const Expr* check(const ast::expr::Pack& node, Span span, Type* expected, const Scope* scope);
  std::pair<Module*, Pattern*> unpack(Type* package, Span span);

  // signatures.cpp
  Module* elaborate(const ast::ModuleType& type, const Scope* scope);
  Module* elaborate(const NamedSignature& named);
  bool is_through_alias(const ast::Path& path, const Scope* scope);
  Module* signature(const ast::Items& items, const Scope* scope);
  void specify(const ast::Item& item, Body& body);
  void constrain(Module* module, const ast::Constraint& constraint, const Scope* scope);
  Member& constrained(Module*& module, const ast::Path& path, Space space);
  /// A signature that the module has, whose types are new unless `is_kept` says that they stay equal.
  Module* signature_of(Module* module, const std::function<bool(const TypeDefinition*)>& is_kept);

  // inclusion.cpp
  class Inclusion;
  /// Fills the signature in with the module's values, and returns it.
  Module* ascribe(Module* module, Module* signature, Ascription how, Span span);

  // skipping.cpp
  void define_or_skip(const ast::Item& item, Body& body);
  void skip(const ast::Item& item, Body& body, const Obstacle& obstacle);
  void add_class(Body& body, const ast::Name& name);
  void skip_values(const ast::item::Let& item, Span span, Body& body, Skipped& skipped);
  void note_skipped(Skipped skipped);
  const Expr* unmodelled(Span span, const Scope* scope);
  /// Code that proofs know nothing of, and that runs pass over.
  void hide(const Expr* code);
  /// The user's values in it, at any depth.
  void reach_of(Module* module, Span span, Exprs& reach);

  // units.cpp
  class Units;
  Module* unit(int implementation, int interface, const std::string& qualifier, const Scope* scope);
  void assume(Module* module, const std::string& qualifier);
  /// For proofs alone: a run that reads it gives up.
  void give_any_value(const Binder* forward);
  void prune_library();

  // woven.cpp
  /// Adds the file to the program, with the code of its contracts. Its interface, if any, must come next.
  int add_file(const std::shared_ptr<const Source>& source, Parser::Unit kind, Parser& parser);
  /// The clause or logical definition that the span lies within, or null.
  [[nodiscard]] const Span* clause_around(Span span) const;
  void note_woven(const ast::Binding& binding, Binder& binder, const Scope* scope);
  /// A handler that passes a broken contract on.
  Case passing_broken_contracts(Span span);
  std::optional<Typed> test_for_stand_in(const ast::expr::Apply& node, Span span, const Scope* scope);
  /// Lets a client come in behind the check of the precondition, which binds it.
  void admit_clients(Entry& entry) const;

  // domains.cpp, entries.cpp, exports.cpp
  class Domains;
  class Exports;
  void choose_entries(Module* top, const std::optional<std::string>& requested);
  void choose_exports(const std::vector<std::pair<std::string, Module*>>& modules);
  /// The functions of the functors that have contracts and are never applied.
  std::vector<Entry> entries_in_functors(Module* top, Domains& domains);

  /// What the code of contracts says about a name.
  struct WovenName {
    const Binder* entrance = nullptr;  ///< what clients call in its place
    std::optional<std::vector<std::string>> raises;
    bool is_hidden = false;  ///< from clients
    bool is_lemma = false;
  };

  Program& program_;
  const contracts::Weaving* weaving_;
  const Builtins& builtins_;
  Unifier types_;
  Parser parser_;
  Place place_;
  std::deque<Module> modules_;
  std::deque<Scope> scopes_;
  std::deque<NamedSignature> signatures_;
  std::deque<LibraryFile> library_files_;
  std::map<std::string, Module*> library_;
  const Scope* predefined_ = nullptr;
  const Scope* standard_ = nullptr;  ///< with Stdlib open
  Member local_;                     ///< what search() gives for a local value
  std::map<std::pair<Span, CheckKind>, SiteId> sites_;
  std::map<std::pair<std::string, bool>, const Constructor*> tags_;
  std::map<const TypeDefinition*, const NamedSignature*> packages_;
  std::unordered_map<const Pattern*, Type*> pattern_types_;
  std::set<const Pattern*> annotated_;
  std::map<const Binder*, std::string> shown_;                       ///< [@@verify.shown]
  std::map<const TypeDefinition*, Module*> homes_;                   ///< of the library's abstract types
  std::vector<std::pair<const Binder*, const Binder*>> references_;  ///< definitions, and what they use
  std::map<std::pair<const Module*, const Module*>, Module*>
      results_;  ///< equal applications have equal types
  std::set<Span> clauses_;
  std::map<const Binder*, WovenName> woven_;
  std::set<const Binder*> stand_ins_;                ///< the values of a functor's arbitrary argument
  std::map<const Binder*, const Binder*> on_words_;  ///< primitives, as the user's code means them
  bool checks_library_ = false;                      ///< its functors too, before they are applied
  bool names_scanf_ = false;                         ///< so that formats need their readers
  bool approximates_ = false;  ///< signatures give only their types' names, for recursive modules
};

}  // namespace verify::frontend::typing
