#include "backend/horn/spacer.hpp"

#include <fmt/core.h>

#include "backend/z3/bridge.hpp"

namespace verify::backend {
namespace {

/// Spacer generalises poorly over div and mod, and rejects a variable divisor.
Rule without_division(Rule rule) {
  Terms definitions;
  std::unordered_map<Term, std::pair<Term, Term>> named;
  Rewriter rewriter([&](Term term) {
    if (!term.is(Op::Quotient) && !term.is(Op::Remainder)) return term;
    const Term key = intern({.op = Op::Quotient, .sort = term->sort, .arguments = term->arguments});
    if (!named.contains(key)) {
      const Term whole = variable("q", Sort::integer());
      const Term rest = variable("r", Sort::integer());
      const Term zero = numeral(0);
      const Term divisor = term[1];
      const Term in_range = at_most(zero, rest) && less(rest, ite(less(divisor, zero), -divisor, divisor));
      definitions.push_back(equal(divisor, zero) || (equal(term[0], divisor * whole + rest) && in_range));
      named.emplace(key, std::pair(whole, rest));
    }
    return term.is(Op::Quotient) ? named.at(key).first : named.at(key).second;
  });
  rule.rewrite(rewriter);
  rule.constraint = rule.constraint && all_of(definitions);
  return rule;
}

z3::params parameters_for(z3::context& context) {
  z3::params parameters(context);
  parameters.set("engine", "spacer");
  // Several of Z3's wrong answers came from these passes, and its inliners put quantifiers in models.
  for (const char* pass :
       {"xform.slice", "xform.inline_linear", "xform.inline_eager", "xform.subsumption_checker",
        "xform.compress_unbound", "xform.tail_simplifier_pve"}) {
    parameters.set(pass, false);
  }
  parameters.set("spacer.global", true);
  parameters.set("spacer.expand_bnd", true);
  return parameters;
}

class Query {
 public:
  explicit Query(const System& system) : system_(system) {
    engine_.set(parameters_for(context_));
    engine_.register_relation(failure_);
  }

  void add(const Rule& rule) {
    z3::expr_vector body(context_);
    for (const Atom& atom : rule.body) body.push_back(convert(atom));
    body.push_back(bridge_.to_z3(rule.constraint));
    z3::expr formula = z3::implies(z3::mk_and(body), convert(rule.head));
    const Terms variables = variables_of(rule.terms());
    if (!variables.empty()) formula = z3::forall(bridge_.to_z3(variables), formula);
    engine_.add_rule(formula, context_.int_symbol(added_++));
  }

  SpacerResult solve(const Model& known) {
    z3::expr goal = failure_();
    const z3::check_result reached = engine_.query(goal);
    if (reached != z3::unsat) return {reached == z3::sat ? Answer::Unsatisfiable : Answer::Unknown, {}};
    SpacerResult result{Answer::Satisfiable, known};
    for (auto& [i, relation] : relations_) {
      const z3::expr invariant = engine_.get_cover_delta(-1, relation);
      result.model[i] = known[i] && Importer(system_.predicates[i].parameters)(invariant);
    }
    return result;
  }

 private:
  z3::expr convert(const Atom& atom) {
    if (atom.predicate < 0) return failure_();
    if (!relations_.contains(atom.predicate)) {
      z3::sort_vector domain(context_);
      for (const Term argument : atom.arguments) domain.push_back(bridge_.to_z3(argument->sort));
      z3::func_decl relation =
          context_.function(fmt::format("p{}", atom.predicate).c_str(), domain, context_.bool_sort());
      engine_.register_relation(relation);
      relations_.emplace(atom.predicate, relation);
    }
    return relations_.at(atom.predicate)(bridge_.to_z3(atom.arguments));
  }

  const System& system_;
  Bridge& bridge_ = Bridge::get();
  z3::context& context_ = bridge_.context();
  z3::fixedpoint engine_{context_};
  z3::func_decl failure_ = context_.function("failure", 0, nullptr, context_.bool_sort());
  std::map<int, z3::func_decl> relations_;
  int added_ = 0;
};

/// The fixedpoint engine takes its resource limit from the context.
struct EffortLimit {
  explicit EffortLimit(unsigned effort) {
    Bridge::get().context().set("rlimit", std::to_string(effort).c_str());
  }
  ~EffortLimit() { Z3_update_param_value(Bridge::get().context(), "rlimit", "0"); }
  EffortLimit(const EffortLimit&) = delete;
  EffortLimit& operator=(const EffortLimit&) = delete;
};

}  // namespace

SpacerResult solve_with_spacer(const System& system, const std::vector<Rule>& rules, const Model& lemmas,
                               unsigned effort) {
  try {
    const EffortLimit limit(effort);
    Query query(system);
    for (Rule rule : rules) {
      rule.constraint = premise(system, lemmas, rule);
      query.add(without_division(std::move(rule)));
    }
    return query.solve(lemmas);
  } catch (const z3::exception&) {  // how Spacer reports a spent limit, or a theory that it lacks
    return {};
  } catch (const Inexpressible&) {
    return {};
  }
}

}  // namespace verify::backend
