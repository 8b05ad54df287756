// Attaches the comments of one implementation and its interface to the code, and writes their code into it.
// Private to frontend/contracts.
#pragma once

#include <array>
#include <functional>

#include "frontend/contracts/statements.hpp"
#include "frontend/syntax/tokens.hpp"

namespace verify::frontend::contracts {

/// A compilation unit of the program as it is typed without contracts.
struct Annotated {
  const Program* plain = nullptr;
  int file = 0;  ///< of the implementation; the interface, if any, is next
  bool has_interface = false;
  std::array<std::vector<Comment>, 2> comments;
  Names ghosts;
};

class Weaver {
 public:
  Weaver(const Annotated& unit, Phase phase, const Lessons& lessons);
  Woven run();

  /// The names of the functions that have a variant.
  [[nodiscard]] const std::set<Span>& with_variants() const { return with_variants_; }
  [[nodiscard]] int witnesses() const { return statements_.witnesses(); }

 private:
  /// The items of the signatures that a structure has, with includes spelt out.
  using Outline = std::vector<const ast::Item*>;

  struct Parameter {
    ast::Label label;
    std::string name;
    const ast::Pattern* pattern = nullptr;  ///< if the definition takes it apart
    bool has_default = false;
    Type* type = nullptr;  ///< may be null
  };

  /// Who answers for a function's postconditions.
  enum class Trust : std::uint8_t { None, Always, IfArbitrary };

  struct Function {
    std::string name;
    Span span;  ///< of the name
    const Comment* comment = nullptr;
    std::vector<Clause> clauses;
    std::vector<Parameter> parameters;
    const Binder* binder = nullptr;  ///< in the plain program; may be null
    Type* result_type = nullptr;
    std::string annotation;  ///< " : t" if the source gives the result a type
    const ast::Expr* body = nullptr;
    Span extent;
    bool is_expanded = false;  ///< its body is a function, of all the parameters
    bool is_recursive = false;
    bool is_item = false;
    bool is_public = false;
    Trust trust = Trust::None;
    Setting setting;
    std::map<std::string, std::size_t> positions;  ///< of the parameters, by the contract's names
  };

  struct Invariant {
    Span declaration;  ///< in the plain program
    const Comment* comment = nullptr;
    std::string checker;  ///< empty where it has no name
    std::string assumer;
    bool is_mutable = false;
    bool is_forgeable = false;       ///< a client can build a value
    bool binds_runs = false;         ///< a run can tell whether a client's value keeps it
    std::vector<Span> restatements;  ///< of the declaration, in signatures
  };

  // weaver.cpp
  [[nodiscard]] std::size_t begin_of(Span span) const;
  [[nodiscard]] std::size_t end_of(Span span) const;
  [[nodiscard]] Span relative(Span span) const { return {span, span.file - unit_.file}; }
  [[nodiscard]] const syntax::Token& token_from(std::size_t offset, std::string_view texts = "") const;
  [[nodiscard]] std::string text_between(std::size_t begin, std::size_t end) const;
  [[nodiscard]] const Comment* comment_after(int file, std::size_t offset) const;
  const Comment* claim(int file, std::size_t offset);
  const Comment* claim(Span span) { return claim(relative(span).file, end_of(span)); }
  void refuse_others(const Comment& comment, std::initializer_list<Clause::Kind> kinds, const char* what);
  void visit(const ast::Expr& expr);
  void visit_parts(const ast::Expr& expr);
  void visit(const ast::Module& module, const Outline& outline, const std::string& prefix = "");
  void visit(const ast::Items& items, std::size_t begin, std::size_t end, const Outline& outline);
  void visit(const ast::Item& item, const ast::Items& all, const Outline& outline);
  void visit(const ast::expr::Pack& packed, const ast::Type& type);
  /// Lists the contract as skipped, with a check that no proof passes.
  void leave_open(const Comment& comment, const std::string& reason);
  void list_unclaimed();

  // signatures.cpp
  [[nodiscard]] Outline outline_of(const ast::ModuleType* type) const;
  [[nodiscard]] Outline outline_of(const ast::Items& items) const;
  /// Empty if the type is a functor's and the module does not spell one out.
  Outline fitting(const ast::Module& module, const ast::ModuleType* type);
  Outline outline_within(const Outline& outline, const ast::ModuleBinding& binding);
  [[nodiscard]] const ast::ModuleType* named_type(const ast::Path& path) const;
  [[nodiscard]] bool is_functor(const ast::ModuleType* type) const;
  [[nodiscard]] std::vector<const Comment*> contracts_in(const Outline& outline) const;
  void note_module_type(const ast::Item& item);
  const Comment* specified_early(const ast::Binding& binding, const ast::Items& all, const Outline& outline);
  /// Definitions of the same names again, which have the signatures' contracts.
  std::string specified(const Outline& outline, Trust trust);
  std::string specified_within(const ast::Item& item, Trust trust);
  std::string redefined(const ast::Item& item, const Comment& comment, Trust trust);

  // parameters.cpp
  Function function_of(const ast::Binding& binding, const Comment* comment, bool is_item);
  void name_parameters(Function& function);
  void add_frame(Function& function);
  void separate(std::vector<Function>& group, bool is_recursive);
  static void refuse(Function& function, const std::string& reason);
  [[nodiscard]] static std::string parameter_list(const Function& function);
  [[nodiscard]] std::string unpacking(const Function& function) const;

  // functions.cpp
  /// Returns the definitions that must follow it.
  std::vector<std::string> visit_group(std::vector<Function> group, const std::vector<ast::Binding>& bindings,
                                       bool is_recursive);
  void visit_body(const Function& function, const std::vector<Function>& recursion);
  std::pair<std::string, std::string> around(const Function& function,
                                             const std::vector<Function>& recursion);
  std::string studied(const Function& function);
  std::string handlers(const Function& function, const Setting& setting, const std::vector<Clause>& checks);
  std::string unlisted(const Function& function, const std::vector<std::string>& listed);
  Setting after_return(const Function& function, std::string& saved);
  std::string wrapper(const Function& function, const std::string& decrease);
  std::vector<std::string> wrappers(const Function& function);
  [[nodiscard]] static std::vector<std::string> listed_exceptions(const Function& function);

  // loops.cpp
  void visit_loop(const ast::expr::While& node, Span span);
  void visit_loop(const ast::expr::For& node, Span span);
  std::string all(const Comment& comment, const Setting& setting,
                  std::string (Statements::*write)(const Clause&, const Setting&));
  [[nodiscard]] bool is_plain(const ast::Expr& condition, bool may_fail) const;

  // variants.cpp
  /// A `let ... in` that keeps the variant's value, and the check that it has since fallen.
  std::pair<std::string, std::string> variant(const Clause& before, const Setting& then, Clause after,
                                              const Setting& now);
  std::string recursion_wrappers(const Function& caller, const std::vector<Function>& group);

  // declarations.cpp
  /// Of the comments in that part of a file that nothing has claimed.
  std::string declarations(int file, std::size_t begin, std::size_t end);
  std::string define(const Logic& logic);
  std::string state(const Logic& logic);

  // invariants.cpp
  std::string invariant_of(const ast::TypeDeclaration& type, const Comment& comment);
  /// Applies one function of each invariant that `is_wanted` to the parts of the value that have it.
  std::optional<std::string> invariants_on(Type* type, const std::string& value,
                                           const std::function<std::string(const Invariant&)>& action) const;
  /// Renames those from that position on, whose structure has ended. With no path they are out of reach.
  void export_invariants(std::size_t first, const std::string& path);
  /// These leave open each invariant that a value can escape: through a function's type, or anywhere else.
  void check_reach(const Function& function);
  void check_reach();

  const Annotated& unit_;
  const Program& plain_;
  const Source& source_;
  Phase phase_;
  const Lessons& lessons_;
  std::vector<syntax::Token> tokens_;
  Dictionary dictionary_;
  Edits edits_;
  Woven woven_;
  Statements statements_;
  std::map<Span, const Binder*> binders_;  ///< the user's, by their names
  std::map<Span, Span> constructions_;     ///< expressions that build data, and its type's declaration
  std::array<std::map<std::size_t, const Comment*>, 2> followers_;
  std::set<const Comment*> claimed_;
  /// The values, types and modules of an outline whose contracts are on their definitions.
  std::set<const void*> specified_early_;
  std::set<Span> checked_constructions_;
  std::string left_open_;  ///< code for the end of the file
  std::vector<std::pair<std::string, const ast::ModuleType*>> module_types_;
  std::vector<Invariant> invariants_;
  std::vector<std::string> exceptions_;  ///< those in scope
  std::set<Span> with_variants_;
  int depth_ = 0;  ///< of structures
};

/// The clauses of one kind.
std::vector<Clause> clauses_of(const std::vector<Clause>& clauses, Clause::Kind kind);

}  // namespace verify::frontend::contracts
