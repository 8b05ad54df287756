// Blocks, branches, scalars and exceptions.
#include <utility>

#include "backend/vectors.hpp"
#include "frontend/summaries/encoder.hpp"
#include "tuning.hpp"

namespace verify::frontend::summaries {

using backend::numeral;
using backend::Sort;
using core::Op;

std::string Encoder::name_of(int variable) const {
  const std::string& name = core_.variables[variable].name;
  return name.empty() ? "v" : name;
}

/// A variable has no value yet only on a route that no run takes.
const Value* Encoder::value(int variable) {
  return values_[variable] != nullptr ? values_[variable]
                                      : factory_.fresh(flow_of(variable), name_of(variable));
}

const Value* Encoder::value(const core::Operand& operand) {
  if (operand.variable < 0) return factory_.keep({operand.flow, operand.constant});
  const Value* held = value(operand.variable);
  const Shape shape = flows_[operand.flow].shape;
  const bool is_scalar = shape == Shape::Integer || shape == Shape::Boolean;
  if (is_scalar ? flows_[held->flow].shape == shape : held->flow == flows_.find(operand.flow)) return held;
  return factory_.fresh(operand.flow, name_of(operand.variable));
}

Values Encoder::values(const core::Operands& operands) {
  return mapped(operands, [&](const core::Operand& operand) { return value(operand); });
}

Term Encoder::number(const core::Operand& operand) {
  return factory_.term_of(value(operand), Sort::integer());
}

/// `name` is for the block's value.
Arrivals Encoder::run(const core::Block& block, Route route, const std::string& name) {
  for (const Statement& statement : block.statements) {
    const bool is_last = &statement == &block.statements.back();
    const bool is_result = is_last && passes_on(core_, block);
    const std::string own =
        is_result && core_.variables[statement.target].name.empty() ? name : name_of(statement.target);
    const Fork fork = fork_at(route);
    span_ = statement.span;
    Arrivals arrivals = execute(statement, is_last ? nullptr : &statement + 1, std::move(route), own);
    if (is_result || arrivals.empty()) return arrivals;
    span_ = statement.span;
    Arrival one = join(fork, std::move(arrivals), flow_of(statement.target), own);
    values_[statement.target] = one.value;
    route = std::move(one.route);
  }
  Arrivals one;
  one.push_back({std::move(route), value(block.result)});
  return one;
}

Arrivals Encoder::execute(const Statement& statement, const Statement* next, Route route,
                          const std::string& name) {
  switch (statement.op) {
    case Op::If:
    case Op::Switch:
    case Op::Select: return branch(statement, route, name);
    case Op::Try: return attempt(statement, std::move(route), name);
    case Op::Apply: return apply(statement, route, name);
    case Op::Call: {
      const Values captured =
          mapped(plan_[statement.index].captures, [&](int variable) { return value(variable); });
      return call(statement.index, joined(captured, values(statement.operands)), std::move(route), name);
    }
    case Op::Unmodelled:
      result_.blame.add(Blame::Source{statement.check, Blame::kAny, 0, add_goal(route)});
      return call_unknown_code(flow_of(statement.target), std::move(route), name);
    case Op::Raise: raise(statement, std::move(route)); return {};
    case Op::Stop: ++cuts_; return {};
    default: break;
  }
  const Value* result = evaluate(statement, next, route, name);
  Arrivals one;
  one.push_back({std::move(route), result});
  return one;
}

const Value* Encoder::compute(const Statement& statement, Route& route, const std::string& name) {
  const Values operands = values(statement.operands);
  const Shape shape = flows_[operands[0]->flow].shape;
  const Sort sort = shape == Shape::Boolean ? Sort::boolean() : Sort::integer();
  const bool is_scalar = shape == Shape::Integer || shape == Shape::Boolean;
  const Flow flow = flow_of(statement.target);
  if (!is_scalar && statement.primitive != Primitive::Equal) return factory_.fresh(flow, name);
  const Term term =
      is_scalar
          ? core::compute(statement.primitive,
                          mapped(operands, [&](const Value* each) { return factory_.term_of(each, sort); }))
          : factory_.are_equal(operands[0], operands[1]);
  // The order of floats is hardly ever of use, and its numbers are huge.
  const auto is_float = [&](const Value* each) { return each->flow == flows_.find(Flows::kFloat); };
  if (term->has_variables && std::ranges::any_of(operands, is_float)) return factory_.fresh(flow, name);
  if (term->size <= tuning::summaries::kLargestTerm) return factory_.keep({flow, term});
  const Term named = factory_.variable(name, term->sort);
  add_premise(route, {.formula = equal(named, term), .outputs = {named}, .constrains = false});
  return factory_.keep({flow, named});
}

/// A statement that always goes on.
const Value* Encoder::evaluate(const Statement& statement, const Statement* next, Route& route,
                               const std::string& name) {
  const Flow flow = flow_of(statement.target);
  const core::Operands& operands = statement.operands;
  switch (statement.op) {
    case Op::Compute: return compute(statement, route, name);
    case Op::Text: return text(route, flow, statement.text);
    case Op::Build: return build(route, flow, values(operands));
    case Op::Get: return get(route, operands[0], statement.index, name);
    case Op::Set: set(route, operands[0], statement.index, value(operands[1])); break;
    case Op::Construct: return construct(route, flow, statement.index, values(operands));
    case Op::NewArray: return new_array(statement, next, route);
    case Op::Length: return factory_.keep({flow, number(operands[0])});
    case Op::Load: return load(route, value(operands[0]), number(operands[1]), name);
    case Op::Store: store(route, value(operands[0]), number(operands[1]), value(operands[2])); break;
    case Op::Same:
      if (flows_[operands[0].flow].shape != Shape::Cell) break;
      return factory_.keep({flow, may_alias(route, value(operands[0]), value(operands[1]))});
    case Op::Size:
      if (layouts_.is_list(operands[0].flow) && layouts_.of(operands[0].flow).tag == Layout::Tag::Size)
        return factory_.keep({flow, number(operands[0])});
      return factory_.keep({flow, factory_.variable(name, Sort::integer(), backend::houdini::Range{0})});
    case Op::Close: {
      const Values captured =
          mapped(plan_[statement.index].captures, [&](int variable) { return value(variable); });
      return close(route, {statement.index, operands.size()}, joined(captured, values(operands)));
    }
    case Op::Choose: {
      if (operands.empty()) break;
      const Term chosen = factory_.variable(name, Sort::integer(), backend::houdini::Range{0});
      add_premise(route,
                  {.formula = less(chosen, number(operands[0])), .outputs = {chosen}, .constrains = false});
      return factory_.keep({flow, chosen});
    }
    case Op::AnyArray:
    case Op::Unknown:
    case Op::Reach: break;
    default: throw std::logic_error("a statement that lowering should have removed");
  }
  return factory_.fresh(flow, name);
}

/// Lowering puts the call of an entry at its binder: in a Try of a library's client, or in a block of a
/// Select.
void Encoder::note_exit(Span span, int place) {
  if (const auto exits = result_.exits.find(span); exits != result_.exits.end())
    exits->second.push_back(place);
}

/// The conditions of the blocks exclude each other.
Arrivals Encoder::branch(const Statement& statement, const Route& route, const std::string& name) {
  const Value* subject = statement.op == Op::Select ? nullptr : value(statement.operands[0]);
  const Term term = statement.op == Op::Select ? factory_.variable("choice", Sort::integer())
                    : statement.op == Op::If   ? factory_.term_of(subject, Sort::boolean())
                                               : Term();
  Arrivals arrivals;
  Terms not_earlier;
  for (const core::Block& block : statement.blocks) {
    const auto position = &block - statement.blocks.data();
    Term condition;
    if (statement.op == Op::Select) {
      condition = equal(term, numeral(position));
    } else if (statement.op == Op::If) {
      condition = position == 0 ? term : !term;
    } else if (block.constructor < 0) {
      condition = backend::all_of(not_earlier);
    } else {
      condition = factory_.is_built_by(subject, block.constructor);
      not_earlier.push_back(!condition);
    }
    Route taken = route;
    if (!assume(taken, condition)) continue;
    if (taken.tip != route.tip) anchor(taken);
    if (statement.op == Op::Switch && block.constructor >= 0) {
      const Values fields = take_apart(taken, subject, block.constructor, block.parameters);
      for (std::size_t i = 0; i < block.parameters.size(); ++i) values_[block.parameters[i]] = fields[i];
    }
    if (statement.op == Op::Switch) refinements_.push_back({subject, &statement, block.constructor});
    const Handler outer = handler_;
    if (statement.op == Op::Select && !core_.program.is_library && !block.statements.empty()) {
      handler_.place = result_.blame.add_place();
      result_.blame.add(Blame::Edge{handler_.place, outer.place});
      note_exit(block.statements[0].span, handler_.place);
    }
    for (Arrival& each : run(block, std::move(taken), name)) arrivals.push_back(std::move(each));
    handler_ = outer;
    if (statement.op == Op::Switch) refinements_.pop_back();
  }
  return arrivals;
}

Arrivals Encoder::attempt(const Statement& statement, Route route, const std::string& name) {
  Fork fork = fork_at(route);
  fork.cuts = -1;
  const core::Block& on_value = statement.blocks[1];
  const core::Block& on_exception = statement.blocks[2];
  const int place = result_.blame.add_place();
  note_exit(statement.span, place);
  Arrivals raised;
  const Handler outer = std::exchange(handler_, {place, &raised});
  Arrivals returned = run(statement.blocks[0], std::move(route), name);
  handler_ = outer;

  Arrivals arrivals;
  const int received = on_value.parameters[0];
  if (on_value.statements.empty() && on_value.result.variable == received) {
    arrivals = std::move(returned);
  } else if (!returned.empty()) {
    Arrival one = join(fork, std::move(returned), flow_of(received), name_of(received));
    if (one.route.tip != fork.tip) anchor(one.route);
    values_[received] = one.value;
    arrivals = run(on_value, std::move(one.route), name);
  }
  if (raised.empty()) return arrivals;

  const bool is_alone = raised.size() == 1;
  const int anchors = raised[0].route.anchors;
  Arrival one = join(fork, std::move(raised), core_.exception, "exception");
  if (is_alone) one.route.anchors = anchors;
  if (one.route.tip != fork.tip) anchor(one.route);
  const int blame = on_exception.parameters[1];
  values_[on_exception.parameters[0]] = one.value;
  values_[blame] = factory_.fresh(flow_of(blame), "blame");
  caught_[values_[blame]] = {place, one.value};
  if (!blame_places_.contains(blame)) blame_places_[blame] = result_.blame.add_place();
  result_.blame.add(Blame::Edge{place, blame_places_[blame]});
  result_.blame.add(Blame::Edge{place, blame_places_[-1]});
  for (Arrival& each : run(on_exception, std::move(one.route), name)) arrivals.push_back(std::move(each));
  return arrivals;
}

void Encoder::escape(Route route, const Value* exception) {
  ++cuts_;
  if (handler_.arrivals != nullptr) handler_.arrivals->push_back({std::move(route), exception});
}

void Encoder::raise_again(const Statement& statement, const Value* exception, int constructor, int goal) {
  const core::Operand& blame = statement.operands[1];
  if (blame.variable < 0) return;  // a client's own exception, for which no check is to blame
  Blame::Edge edge{.to = handler_.place, .goal = goal, .only = constructor, .converts = true};
  const auto caught = caught_.find(values_[blame.variable]);
  if (caught == caught_.end()) {
    edge.from = blame_places_[blame_places_.contains(blame.variable) ? blame.variable : -1];
  } else {
    edge.from = caught->second.first;
    edge.converts = caught->second.second != exception;
  }
  for (const Refinement& refinement : refinements_) {
    if (edge.converts || refinement.value != exception) continue;
    if (refinement.constructor >= 0) edge.only = refinement.constructor;
    for (const core::Block& block : refinement.statement->blocks) {
      if (refinement.constructor < 0 && block.constructor >= 0) edge.except.push_back(block.constructor);
    }
  }
  result_.blame.add(std::move(edge));
}

void Encoder::raise(const Statement& statement, Route route) {
  const Value* exception = value(statement.operands[0]);
  if (exception->flow != flows_.find(core_.exception))
    exception = factory_.fresh(core_.exception, "exception");
  const bool is_known = exception->term.exists() && exception->term.is_numeral();
  const int constructor = is_known ? static_cast<int>(exception->term->constant.small()) : Blame::kAny;
  const int goal = add_goal(route);
  if (statement.operands.size() > 1) raise_again(statement, exception, constructor, goal);
  if (statement.operands.size() == 1 || statement.check != 0)
    result_.blame.add(Blame::Source{statement.check, constructor, handler_.place, goal});
  escape(std::move(route), exception);
}

}  // namespace verify::frontend::summaries
