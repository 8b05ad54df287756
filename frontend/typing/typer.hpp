// Name resolution and type inference for one file: the user's, or a module of the library. Private to
// frontend/typing.
#pragma once

#include <functional>

#include "frontend/typing/scope.hpp"

namespace verify::frontend {

/// What the typers of one program share.
struct Modules {
  Module predefined;
  std::map<std::string, Module> library;
  std::deque<Module> users;
};

/// The built-in types and exceptions.
Module predefine(Program& program);

/// A function of the arguments that a format string asks for, as an untyped expression.
ExprPtr expand_format(Primitive primitive, const Expr& format);

class Typer {
 public:
  /// `library_name` is empty for the user's file.
  Typer(Program& program, Modules& modules, const std::string& library_name);

  // items.cpp
  Module structure(std::vector<Item>& items);
  // entries.cpp
  void choose_entries(const std::optional<std::string>& requested);

 private:
  using Binders = std::vector<Binder*>;

  // entries.cpp
  [[nodiscard]] Binders unused_definitions() const;

  // names.cpp
  const Module* library_module(const std::string& name);
  const Module* module(const std::vector<std::string>& names, Span span);
  std::vector<Meaning> lookup(Namespace space, const Path& path);
  void open(const Path& path);
  /// Prefers one of the expected type, then the latest that has all of `labels`, and if `are_all`, no others.
  const Constructor* constructor(Namespace space, const Path& path, Type* expected,
                                 const std::vector<Path>& labels = {}, bool are_all = false);
  const Constructor* record(const std::vector<Path>& labels, Type* expected, bool are_all = false);
  static std::size_t position_of(const Path& label, const Constructor& record);

  // items.cpp
  void item(Item& item, Module& exported);
  void define(Module& exported, const Key& key, Meaning meaning);
  void declare_types(Item& item, Module& exported);
  void declare_members(const TypeDeclaration& declaration, TypeDefinition& definition, Module& exported);
  void declare_external(Item& item, Module& exported);
  Type* annotation(const TypeExpr& written);

  // patterns.cpp
  void pattern(Pattern& pattern, Type* expected, Binders& bound);
  void variable_pattern(Pattern& pattern, Type* type, Binders& bound);
  /// The most general type of the values that a typed pattern matches: `None` is an option of any type.
  Type* type_of_matches(const Pattern& pattern);
  void construct_pattern(Pattern& pattern, Binders& bound);
  void record_pattern(Pattern& pattern, Binders& bound);
  void enter(const Binders& bound);
  void cases(std::vector<Case>& cases, Type* scrutinee, Type* result, bool are_handlers);
  Binders bindings(std::vector<Binding>& bindings, bool recursive);
  void generalise(std::vector<Binding>& bindings, bool recursive);

  // expressions.cpp
  void check(ExprPtr& expr, Type* expected);
  Type* infer(ExprPtr& expr);
  void rewrite_sugar(ExprPtr& expr);
  void rewrite_call(ExprPtr& expr);
  void check_control(Expr& expr);
  void name(Expr& expr);
  void apply(ExprPtr& expr, Type* expected);
  void function(Expr& expr);
  void construct(Expr& expr);
  void build_record(Expr& expr);
  void field(Expr& expr);
  void expect(Span span, Type* found, Type* expected, const char* what = "expression");
  /// The types of the constructor's fields, in a value of the expected type.
  std::vector<Type*> instance(const Constructor& constructor, Span span, Type* expected, const char* what);
  int new_site(Span span, CheckKind kind);

  Type* fresh() { return program_.types.variable(level_); }
  Type* simple(const TypeDefinition* definition) { return program_.types.named(definition); }

  Program& program_;
  const Builtins& builtins_;
  Modules& modules_;
  bool in_library_;
  Scope scope_;
  std::vector<std::string> opened_{"Stdlib"};  ///< the library's modules, for messages
  std::string qualifier_;
  int level_ = 0;
  std::map<std::string, Type*> type_variables_;
  bool declares_types_ = false;  ///< so that type_variables_ cannot grow
  std::map<const TypeDefinition*, std::function<void()>> pending_aliases_;
  std::vector<const Pattern*> being_defined_;  ///< by `let`s that lack `rec`
  const Binder* current_definition_ = nullptr;
  const Binders* alternative_ = nullptr;  ///< in the right side of an or-pattern: the left side's
  Binders top_level_;
  /// Each use of a name of the user's, after the top-level definition that it is in, if that has a name.
  std::vector<std::pair<const Binder*, const Binder*>> references_;

  /// Where OCaml gives a name a more general type than we do, a clash may be no mistake of the user's.
  struct MoreGeneral {
    std::string feature;
    int harmless_uses = 0;
  };
  std::map<const Binder*, MoreGeneral> more_general_;
  std::string doubt_;  ///< the feature that this top-level item may rely on
};

}  // namespace verify::frontend
