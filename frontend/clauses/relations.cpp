// The relations of a program, their clauses' heads, and calls to them.
#include <utility>

#include "backend/vectors.hpp"
#include "frontend/clauses/translator.hpp"

namespace verify::frontend {
namespace {

using backend::boolean;

std::vector<hochc::Sort> sorts_of(const hochc::Terms& terms) {
  return mapped(terms, std::mem_fn(&hochc::Term::sort));
}

std::string capitalised(std::string name) {
  if (std::ranges::none_of(name, [](unsigned char letter) { return std::isalnum(letter) != 0; }))
    return "Operator";
  name[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(name[0])));
  return name;
}

}  // namespace

Translator::Translator(const core::Core& core, const Question& question)
    : core_(core),
      analysis_(core, question),
      layout_(core, analysis_,
              question.kind == Question::Kind::Reaches || core.program.is_library ||
                  !std::ranges::includes(question.checks, core.checks)),
      routes_(layout_),
      values_(core.variables.size()),
      last_use_(core.variables.size()) {}

Translation Translator::run() && {
  const core::Block& whole = core_.functions[0].body;
  int position = 0;
  number(whole, position);
  run(whole, 0, begin({}, {}, "Run", {1, 0, 1, 0}), true);
  for (Escape& each : std::exchange(escapes_, {})) {
    if (!each.arrival.value.empty() &&
        !routes_.assume(each.arrival.route, each.arrival.value[1].individual()))
      continue;
    result_.problem.clauses.emplace_back(Routes::clause(each.arrival.route)).span = each.span;
  }
  for (; !pending_.empty(); pending_.pop_front()) pending_.front()();
  layout_.finish();
  result_.notations.resize(result_.problem.relations.size());
  std::ranges::stable_sort(result_.problem.clauses, {}, [](const hochc::Clause& clause) {
    return static_cast<unsigned>(clause.relation);
  });
  result_.problem = hochc::slice(std::move(result_.problem));
  return std::move(result_);
}

hochc::Term Translator::declare(const std::string& name, hochc::Sort sort) {
  return result_.problem.declare(capitalised(name), std::move(sort));
}

hochc::Terms Translator::new_arguments(int function, std::size_t count) {
  const std::vector<int> variables =
      joined(analysis_.captures(function), sliced(core_.functions[function].body.parameters, 0, count));
  return flattened(mapped(variables, [&](int variable) { return new_value(variable); }));
}

const Translator::Relations& Translator::relations_of(int function) {
  if (const auto found = relations_.find(function); found != relations_.end()) return found->second;
  const core::Function& code = core_.functions[function];
  const std::vector<hochc::Sort> arguments = sorts_of(new_arguments(function, code.body.parameters.size()));
  Relations made{declare(code.name, layout_.relation(arguments, Layout::signature(analysis_.effect(function)),
                                                     code.result)),
                 {}};
  for (const Leaf& leaf : layout_.leaves(code.result)) {
    if (!leaf.sort.is_relation()) continue;
    made.results.push_back(
        declare(code.name + "_result",
                hochc::Sort::relation(joined(arguments, leaf.sort.parameters), leaf.sort.outputs)));
  }
  describe(function, made.whole);
  pending_.emplace_back([this, function] { define_function(function); });
  return relations_[function] = made;
}

void Translator::describe(int function, const Term& relation) {
  const core::Function& code = core_.functions[function];
  Notation notation{code.binder != nullptr ? code.binder->qualified_name() : code.name, code.binder,
                    code.span};
  std::size_t next = new_arguments(function, 0).size();
  for (const int parameter : code.body.parameters) {
    const Flow flow = core_.variables[parameter].flow;
    const bool is_whole = core_.flows[flow].shape != Shape::Tuple
                              ? layout_.leaves(flow).size() != 1 || core_.flows[flow].shape == Shape::Array
                              : !core_.variables[parameter].name.empty();
    next += notation.parameters
                .emplace_back(
                    Notation::Slot{is_whole ? name_of(parameter) : "", next, layout_.leaves(flow).size()})
                .count;
  }
  Signature signature = Layout::signature(analysis_.effect(function));
  const hochc::Sort& sort = relation.head().sort;
  const std::size_t first_output = sort.parameters.size() - sort.outputs;
  const bool is_plain = core_.flows[code.result].shape != Shape::Array &&
                        core_.flows[code.result].shape != Shape::Cell &&
                        core_.flows[code.result].shape != Shape::Function;
  notation.result = {is_plain ? "" : "r", first_output, layout_.outputs({}, code.result).size()};
  if (signature.fails || signature.throws)
    notation.returns = first_output + layout_.outputs({.written = signature.written}, code.result).size();
  result_.notations.resize(result_.problem.relations.size());
  result_.notations[relation.symbol()] = std::move(notation);
}

Route Translator::begin(Terms arguments, const Signature& signature, const std::string& name, Span span) {
  name_ = capitalised(name);
  span_ = span;
  inputs_ = std::move(arguments);
  Route route;
  for (const Flow region : signature.regions)
    append(inputs_, route.state[region] = variables_for(layout_.state(region), ""));
  return route;
}

/// An output that is null does not matter.
void Translator::add_clause(const Route& route, const Term& relation, const Terms& outputs,
                            const std::vector<Leaf>& leaves, Span span) {
  hochc::Clause clause = Routes::clause(route);
  clause.relation = relation.symbol();
  clause.parameters = inputs_;
  clause.span = span;
  std::set<const void*> taken;
  for (const Term& input : inputs_) taken.insert(input.identity());
  const Terms named = variables_for(leaves, "r");
  for (std::size_t i = 0; i < named.size(); ++i) {
    const Term given = i < outputs.size() ? outputs[i] : Term();
    const bool is_usable = given && given.is_variable() && taken.insert(given.identity()).second;
    clause.parameters.push_back(is_usable ? given : named[i]);
    if (given && !is_usable)
      clause.constraint = clause.constraint && backend::equal(named[i].individual(), given.individual());
  }
  result_.problem.clauses.push_back(std::move(clause));
}

void Translator::finish(const Term& relation, const Signature& signature, Flow result, Arrivals& arrivals) {
  const std::vector<Leaf> leaves = layout_.outputs(signature, result);
  const auto add_state = [&](Route& route, Terms& outputs) {
    for (const Flow region : signature.written) append(outputs, routes_.state(route, region));
  };
  for (Arrival& arrival : arrivals) {
    Terms outputs = arrival.value;
    std::erase_if(outputs, [](const Term& leaf) { return !leaf.is_individual(); });
    add_state(arrival.route, outputs);
    if (signature.fails || signature.throws) outputs.emplace_back(boolean(true));
    add_clause(arrival.route, relation, outputs, leaves, span_);
  }
  for (auto& [arrival, span] : std::exchange(escapes_, {})) {
    const bool is_fatal = arrival.value.empty();
    if (!(is_fatal ? signature.fails : signature.throws))
      throw std::logic_error("an effect that the analysis missed");
    Terms outputs(layout_.outputs({}, result).size());
    add_state(arrival.route, outputs);
    if (is_fatal) std::ranges::fill(outputs, Term());
    outputs.emplace_back(boolean(false));
    if (signature.fails && signature.throws) outputs.emplace_back(boolean(is_fatal));
    if (!is_fatal && layout_.tracks_blame()) outputs.push_back(arrival.value[1]);
    if (!is_fatal) outputs.push_back(arrival.value[0]);
    add_clause(arrival.route, relation, outputs, leaves, span);
  }
}

Arrivals Translator::call(Route route, const Term& callee, const Signature& signature, Flow result,
                          const std::string& name) {
  Terms before;
  for (const Flow region : signature.regions) append(before, routes_.state(route, region));
  const Terms outputs = variables_for(layout_.outputs(signature, result), name);
  auto next = outputs.begin() + std::ssize(layout_.outputs({}, result));
  const Terms value(outputs.begin(), next);
  for (const Flow region : signature.written) {
    for (Term& leaf : route.state[region]) leaf = *next++;
  }
  const auto with_flags = [&](const std::vector<bool>& flags) {
    Terms chosen = outputs;
    std::ranges::transform(flags, chosen.begin() + (next - outputs.begin()),
                           [](bool flag) { return Term(boolean(flag)); });
    Route called = route;
    routes_.call(called, callee(before)(chosen));
    return called;
  };
  const bool has_both = signature.fails && signature.throws;
  if (signature.fails) escape(with_flags(has_both ? std::vector{false, true} : std::vector{false}), {});
  if (signature.throws) {
    const auto raised = next + (has_both ? 2 : 1);
    escape(with_flags(std::vector(has_both ? 2 : 1, false)),
           layout_.tracks_blame() ? Terms{raised[1], raised[0]} : Terms{raised[0], boolean(true)});
  }
  const bool may_raise = signature.fails || signature.throws;
  route.exits += may_raise ? 1 : 0;
  return {{with_flags(std::vector(may_raise ? 1 : 0, true)), value}};
}

Arrivals Translator::call_function(Route route, int function, const Terms& arguments,
                                   const std::string& name) {
  const Relations& relations = relations_of(function);
  const Flow result = core_.functions[function].result;
  Arrivals arrivals = call(std::move(route), relations.whole(arguments),
                           Layout::signature(analysis_.effect(function)), result, name);
  auto individual = arrivals[0].value.begin();
  auto relation = relations.results.begin();
  arrivals[0].value = mapped(layout_.leaves(result), [&](const Leaf& leaf) {
    return leaf.sort.is_relation() ? (*relation++)(arguments) : *individual++;
  });
  return arrivals;
}

void Translator::define_function(int function) {
  const core::Function& code = core_.functions[function];
  const Relations& relations = relations_of(function);
  Terms arguments;
  for (const int variable : joined(analysis_.captures(function), code.body.parameters))
    append(arguments, values_[variable] = new_value(variable));
  int position = 0;
  number(code.body, position);
  const Signature signature = Layout::signature(analysis_.effect(function));
  Arrivals arrivals = run(code.body, 0, begin(arguments, signature, code.name, code.span), true);
  span_ = code.span;
  finish(relations.whole, signature, code.result, arrivals);
  for (const Arrival& arrival : arrivals) {
    auto relation = relations.results.begin();
    for (const Term& leaf : arrival.value) {
      if (leaf.is_individual()) continue;
      const Terms rest = hochc::variables_for(leaf.sort(), "x");
      Route route = arrival.route;
      routes_.call(route, leaf(rest));
      add_clause(route, *relation++, rest, mapped(rest, [](const Term& each) { return Leaf{each.sort()}; }),
                 code.span);
    }
  }
}

/// All values of a flow have one sort, so a function with fewer effects than its fellows needs an adapter.
hochc::Term Translator::as_closure(int function) {
  const core::Function& code = core_.functions[function];
  const Signature wanted = layout_.signature(code.stages.back());
  if (wanted == Layout::signature(analysis_.effect(function))) return relations_of(function).whole;
  if (const auto found = closures_.find(function); found != closures_.end()) return found->second;
  const Terms arguments = new_arguments(function, code.stages.size());
  const Term adapter =
      declare(code.name + "_value", layout_.relation(sorts_of(arguments), wanted, code.result));
  result_.notations.resize(result_.problem.relations.size());
  result_.notations.back() = {code.name};
  pending_.emplace_back([=, this, &code] {
    Arrivals arrivals =
        call_function(begin(arguments, wanted, code.name, code.span), function, arguments, "r");
    finish(adapter, wanted, code.result, arrivals);
  });
  return closures_[function] = adapter;
}

hochc::Term Translator::closure(Member member, const Terms& held) {
  const Flow flow = core_.functions[member.function].stages[member.given];
  if (!analysis_.is_data(flow)) return as_closure(member.function)(held);
  const std::vector<Member>& members = analysis_.members(flow);
  return backend::construct(layout_.datatype(flow),
                            static_cast<int>(std::ranges::find(members, member) - members.begin()),
                            mapped(held, std::mem_fn(&Term::individual)));
}

hochc::Term Translator::applier(Flow function) {
  function = core_.flows.find(function);
  if (const auto found = appliers_.find(function); found != appliers_.end()) return found->second;
  const std::vector<Flow>& sides = core_.flows[function].fields();
  const auto arguments =
      mapped(joined(layout_.leaves(function), layout_.leaves(sides[0])), std::mem_fn(&Leaf::sort));
  const Term relation = declare("Apply", layout_.relation(arguments, layout_.signature(function), sides[1]));
  pending_.emplace_back([=, this] { define_applier(function, relation); });
  return appliers_[function] = relation;
}

void Translator::define_applier(Flow function, const Term& relation) {
  const std::vector<Flow>& sides = core_.flows[function].fields();
  const Signature signature = layout_.signature(function);
  for (const Member member : analysis_.members(function)) {
    const Terms applied = variables_for(layout_.leaves(function), "f");
    const Terms argument = variables_for(layout_.leaves(sides[0]), "x");
    const Terms held = new_arguments(member.function, member.given);
    Route route = begin(joined(applied, argument), signature, "Apply", core_.functions[member.function].span);
    routes_.assume(route, backend::equal(applied[0].individual(), closure(member, held).individual()));
    Arrivals arrivals =
        analysis_.is_final(member)
            ? call_function(route, member.function, joined(held, argument), "r")
            : Arrivals{{route, {closure({member.function, member.given + 1}, joined(held, argument))}}};
    finish(relation, signature, sides[1], arrivals);
  }
}

Translation translate(const core::Core& core, const Question& question) {
  return Translator(core, question).run();
}

}  // namespace verify::frontend
