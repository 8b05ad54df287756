// Follows the routes through each function that a goal needs. Private to frontend/clauses.
#pragma once

#include "frontend/clauses/route.hpp"

namespace verify::frontend {

class Translator {
 public:
  Translator(const core::Core& core, const Question& question);
  Translation run() &&;

 private:
  using Term = hochc::Term;
  using Terms = hochc::Terms;

  /// A route that has raised. Its value is the exception and its blame, or nothing if no handler can take it.
  struct Escape {
    Arrival arrival;
    Span span;
  };

  /// A function's relation, and one for each relation among the leaves of its result.
  struct Relations {
    Term whole;
    Terms results;
  };

  // relations.cpp
  Term declare(const std::string& name, hochc::Sort sort);
  const Relations& relations_of(int function);
  Term as_closure(int function);
  Term applier(Flow function);
  Terms new_arguments(int function, std::size_t count);
  Route begin(Terms arguments, const Signature& signature, const std::string& name, Span span);
  void finish(const Term& relation, const Signature& signature, Flow result, Arrivals& arrivals);
  void add_clause(const Route& route, const Term& relation, const Terms& outputs,
                  const std::vector<Leaf>& leaves, Span span);
  void define_function(int function);
  void define_applier(Flow function, const Term& relation);
  void describe(int function, const Term& relation);
  Arrivals call(Route route, const Term& callee, const Signature& signature, Flow result,
                const std::string& name);
  Arrivals call_function(Route route, int function, const Terms& arguments, const std::string& name);
  Term closure(Member member, const Terms& held);

  // statements.cpp
  void number(const core::Block& block, int& position);
  Arrivals run(const core::Block& block, std::size_t from, Route route, bool is_tail);
  Arrivals enter(const core::Block& block, Route route, const Terms& parameters, bool is_tail);
  Arrivals joined_at(int position, Arrivals arrivals);
  Arrivals execute(const core::Statement& statement, Route route, bool is_tail);
  Arrivals branch(const core::Statement& statement, const Route& route, bool is_tail);
  Arrivals attempt(const core::Statement& statement, Route route, bool is_tail);
  Arrivals apply(const core::Statement& statement, Route route);
  Terms compute(const core::Statement& statement, Route& route);
  void escape(Route route, Terms value);
  Terms value(const core::Operand& operand);
  Terms values(const core::Operands& operands);
  Terms captured(int function);
  [[nodiscard]] std::string name_of(int variable) const;
  [[nodiscard]] std::string result_name(const core::Statement& call) const;
  Terms new_value(int variable);

  // state.cpp
  Terms allocate(Route& route, Flow region, const Terms& contents);
  Terms build(const core::Statement& statement, Route& route);
  Terms new_array(const core::Statement& statement, Route& route);
  backend::Terms indices(const core::Statement& access);
  Terms read(const core::Statement& statement, Route& route);
  void write(const core::Statement& statement, Route& route);

  const core::Core& core_;
  Analysis analysis_;
  Layout layout_;
  Routes routes_;
  Translation result_;
  std::map<int, Relations> relations_;
  std::map<int, Term> closures_;
  std::map<Flow, Term> appliers_;
  std::deque<std::function<void()>> pending_;

  // The relation that is being defined.
  std::string name_;
  Span span_;
  Terms inputs_;
  std::vector<Escape> escapes_;
  std::vector<Terms> values_;
  std::vector<int> scope_;
  std::vector<int> last_use_;
  std::map<const void*, int> ends_;  ///< of statements and blocks, in the numbering of last_use_
};

}  // namespace verify::frontend
