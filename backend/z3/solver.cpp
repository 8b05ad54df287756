#include "backend/solver.hpp"

#include <optional>

#include "backend/traversal.hpp"
#include "backend/vectors.hpp"
#include "backend/z3/bridge.hpp"

namespace verify::backend {

namespace {

z3::expr_vector universe(const z3::model& model, const z3::sort& sort) {
  for (unsigned i = 0; i < Z3_model_get_num_sorts(model.ctx(), model); ++i) {
    if (Z3_model_get_sort(model.ctx(), model, i) == sort)
      return {model.ctx(), Z3_model_get_sort_universe(model.ctx(), model, sort)};
  }
  return {model.ctx()};
}

bool is_presburger(Term formula) {
  bool fits = true;
  for_each_subterm({formula}, [&](Term term) {
    const bool is_scalar = term->sort.is_integer() || term->sort.is_boolean();
    const bool divides = (term.is(Op::Quotient) || term.is(Op::Remainder)) &&
                         (!term[1].is_numeral() || term[1]->constant == 0);
    fits = fits && is_scalar && !divides && !term.is(Op::Product) &&
           !(term.is(Op::Apply) && term->has_variables);
  });
  return fits;
}

z3::expr without_quantifiers(const z3::expr& formula) {
  z3::goal goal(formula.ctx());
  goal.add(formula);
  const z3::apply_result result = z3::tactic(formula.ctx(), "qe")(goal);
  return result.size() == 1 ? result[0].as_expr() : formula;
}

/// Reads a model's values, numbering the elements of uninterpreted sorts.
class ValueImporter : public Importer {
 public:
  explicit ValueImporter(const z3::model& model) : model_(model) {}
  void bind(const z3::expr& constant, Term term) { bound_[constant.id()] = term; }

 private:
  Term uninterpreted(const z3::expr& expression, const Terms& arguments) override {
    if (const auto found = bound_.find(expression.id()); found != bound_.end()) return found->second;
    if (!arguments.empty() || expression.get_sort().sort_kind() != Z3_UNINTERPRETED_SORT)
      return Importer::uninterpreted(expression, arguments);
    int position = 0;
    for (const z3::expr& element : universe(model_, expression.get_sort())) {
      if (z3::eq(element, expression)) return numeral(position);
      ++position;
    }
    return numeral(0);
  }

  const z3::model& model_;
  std::unordered_map<unsigned, Term> bound_;
};

}  // namespace

struct Solver::State {
  Bridge& bridge = Bridge::get();
  z3::solver solver{bridge.context(), z3::solver::simple()};
  std::optional<z3::model> cached_model;
  Terms assumptions;

  z3::model& model() {
    if (!cached_model) cached_model = solver.get_model();
    return *cached_model;
  }
};

Solver::Solver(unsigned effort, bool is_linear) : state_(std::make_unique<State>()) {
  z3::params parameters(state_->bridge.context());
  if (effort != 0) parameters.set("rlimit", effort);
  if (is_linear) parameters.set("arith.solver", 2U);
  state_->solver.set(parameters);
}

Solver::~Solver() = default;

void Solver::add(Term formula) {
  if (!formula.is_true()) state_->solver.add(state_->bridge.to_z3(formula));
}

void Solver::add_universal(Term formula) {
  const Terms variables = variables_of({formula});
  const z3::expr body = state_->bridge.to_z3(formula);
  const z3::expr closed = variables.empty() ? body : z3::forall(state_->bridge.to_z3(variables), body);
  // Instantiation gives up on linear arithmetic, where elimination always succeeds.
  state_->solver.add(!variables.empty() && is_presburger(formula) ? without_quantifiers(closed) : closed);
}

void Solver::push() { state_->solver.push(); }
void Solver::pop(unsigned levels) { state_->solver.pop(levels); }

Answer Solver::check(const Terms& assumptions) {
  state_->cached_model.reset();
  state_->assumptions = assumptions;
  switch (state_->solver.check(state_->bridge.to_z3(assumptions))) {
    case z3::sat: return Answer::Satisfiable;
    case z3::unsat: return Answer::Unsatisfiable;
    default: return Answer::Unknown;
  }
}

Answer Solver::check_with(Term formula) {
  if (formula.is_false()) return Answer::Unsatisfiable;
  push();
  add(formula);
  const Answer answer = check();
  pop();
  return answer;
}

Term Solver::value(Term term) {
  // Models are partial: completion gives a value to what the solver did not need.
  return ValueImporter(state_->model())(state_->model().eval(state_->bridge.to_z3(term), true));
}

Term Solver::definition(const Function* function, const Terms& parameters) {
  const z3::func_decl declaration = state_->bridge.to_z3(function);
  if (parameters.empty()) return value(backend::apply(function, {}));
  if (!state_->model().has_interp(declaration)) {
    return function->range.kind() == Sort::Kind::Uninterpreted ? numeral(0) : default_value(function->range);
  }
  ValueImporter importer(state_->model());
  Terms arguments;
  for (const Sort sort : function->domain) {
    const Term parameter = parameters[arguments.size()];
    importer.bind(state_->bridge.to_z3(arguments.emplace_back(variable("x", sort))), parameter);
  }
  try {
    return importer(state_->model().eval(state_->bridge.to_z3(backend::apply(function, arguments)), false));
  } catch (const Inexpressible&) {
    return {};
  }
}

Term Solver::projection(Term formula, const Terms& variables) {
  Bridge& bridge = state_->bridge;
  ValueImporter importer(state_->model());
  std::vector<Z3_app> bound;
  for (const Term each : variables_of({formula})) {
    const z3::expr constant = bridge.to_z3(each);
    state_->model().eval(constant, true);  // completes the model
    if (has(variables, each)) {
      bound.push_back(Z3_to_app(bridge.context(), constant));
    } else {
      importer.bind(constant, each);
    }
  }
  try {
    Z3_ast found = Z3_qe_model_project(bridge.context(), state_->model(), static_cast<unsigned>(bound.size()),
                                       bound.data(), bridge.to_z3(formula));
    bridge.context().check_error();
    return importer(z3::expr(bridge.context(), found));
  } catch (const Inexpressible&) {
    return {};
  } catch (const z3::exception&) {
    return {};
  }
}

int Solver::size_of(Sort sort) {
  return std::max(1, static_cast<int>(universe(state_->model(), state_->bridge.to_z3(sort)).size()));
}

Terms Solver::core() {
  std::unordered_map<unsigned, Term> by_id;
  for (const Term assumption : state_->assumptions) by_id[state_->bridge.to_z3(assumption).id()] = assumption;
  Terms core;
  for (const z3::expr& member : state_->solver.unsat_core()) core.push_back(by_id.at(member.id()));
  return core;
}

void prepare_solver() { Bridge::get(); }

std::string solver_version() { return Z3_get_full_version(); }

}  // namespace verify::backend
