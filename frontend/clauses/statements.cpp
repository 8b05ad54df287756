// Blocks and statements. Routes that part are merged or joined again before the next statement, so that the
// clauses grow linearly with the program.
#include <utility>

#include "backend/vectors.hpp"
#include "frontend/clauses/translator.hpp"
#include "tuning.hpp"

namespace verify::frontend {

using core::Op;
using core::Statement;

std::string Translator::name_of(int variable) const {
  const std::string& name = core_.variables[variable].name;
  return name.empty() ? "v" : name;
}

hochc::Terms Translator::new_value(int variable) {
  return variables_for(layout_.leaves(core_.variables[variable].flow), name_of(variable));
}

hochc::Terms Translator::value(const core::Operand& operand) {
  return operand.variable >= 0       ? values_[operand.variable]
         : operand.constant.exists() ? Terms{operand.constant}
                                     : Terms{};
}

hochc::Terms Translator::values(const core::Operands& operands) {
  return flattened(mapped(operands, [&](const core::Operand& operand) { return value(operand); }));
}

hochc::Terms Translator::captured(int function) {
  return flattened(mapped(analysis_.captures(function), [&](int variable) { return values_[variable]; }));
}

void Translator::number(const core::Block& block, int& position) {
  const auto use = [&](int variable) {
    if (variable >= 0) last_use_[variable] = position;
  };
  for (const Statement& statement : block.statements) {
    ++position;
    for (const core::Operand& operand : statement.operands) use(operand.variable);
    if (statement.op == Op::Call || statement.op == Op::Close)
      std::ranges::for_each(analysis_.captures(statement.index), use);
    for (const core::Block& inner : statement.blocks) number(inner, position);
    ends_[&statement] = position;
  }
  ++position;
  use(block.result.variable);
  ends_[&block] = position;
}

Arrivals Translator::joined_at(int position, Arrivals arrivals) {
  Terms live;
  for (const int variable : scope_) {
    if (last_use_[variable] > position) append(live, values_[variable]);
  }
  std::optional<Arrival> one = routes_.join(arrivals, inputs_, live, name_ + "_join", result_.problem, span_);
  return one ? Arrivals{std::move(*one)} : std::move(arrivals);
}

Arrivals Translator::run(const core::Block& block, std::size_t from, Route route, bool is_tail) {
  const std::size_t outer_scope = scope_.size();
  Arrivals finished;
  for (std::size_t i = from;; ++i) {
    if (i == block.statements.size()) {
      finished.push_back({std::move(route), value(block.result)});
      break;
    }
    const Statement& statement = block.statements[i];
    const bool is_last = i + 1 == block.statements.size() && block.result.variable == statement.target;
    const Link* fork = route.tip;
    Arrivals arrivals = execute(statement, std::move(route), is_tail && is_last);
    span_ = statement.span;
    if (auto merged =
            is_tail && is_last ? std::nullopt : routes_.merge(fork, arrivals, name_of(statement.target)))
      arrivals = {std::move(*merged)};
    if (is_last || arrivals.empty()) {
      finished = std::move(arrivals);
      break;
    }
    const Route& first = arrivals[0].route;
    const bool is_long = first.atoms >= tuning::lowering::kMostAtoms ||
                         first.exits >= tuning::lowering::kMostExits ||
                         first.conditions >= tuning::lowering::kMostConditions;
    if ((arrivals.size() > 1 || is_long) && i + 1 < block.statements.size())
      arrivals = joined_at(ends_[&statement], std::move(arrivals));
    scope_.push_back(statement.target);
    for (std::size_t j = 0; j + 1 < arrivals.size(); ++j) {
      values_[statement.target] = arrivals[j].value;
      append(finished, run(block, i + 1, arrivals[j].route, is_tail));
    }
    values_[statement.target] = std::move(arrivals.back().value);
    if (arrivals.size() > 1) {
      append(finished, run(block, i + 1, arrivals.back().route, is_tail));
      break;
    }
    route = std::move(arrivals[0].route);
  }
  scope_.resize(outer_scope);
  return finished;
}

Arrivals Translator::enter(const core::Block& block, Route route, const Terms& parameters, bool is_tail) {
  auto next = parameters.begin();
  for (const int variable : block.parameters) {
    const auto count = std::ssize(layout_.leaves(core_.variables[variable].flow));
    values_[variable].assign(next, next + count);
    next += count;
    scope_.push_back(variable);
  }
  Arrivals arrivals = run(block, 0, std::move(route), is_tail);
  scope_.resize(scope_.size() - block.parameters.size());
  return arrivals;
}

void Translator::escape(Route route, Terms value) {
  escapes_.push_back({{std::move(route), std::move(value)}, span_});
}

Arrivals Translator::branch(const Statement& statement, const Route& route, bool is_tail) {
  const backend::Term subject =
      statement.op == Op::Select ? backend::Term() : value(statement.operands[0])[0].individual();
  const std::size_t escaped = escapes_.size();
  Arrivals arrivals;
  backend::Terms not_earlier;
  for (const core::Block& block : statement.blocks) {
    const auto position = &block - statement.blocks.data();
    if (statement.target == core_.entry_choice && !analysis_.matters(block)) continue;
    Route taken = route;
    Terms fields = flattened(mapped(block.parameters, [&](int variable) { return new_value(variable); }));
    backend::Term condition = backend::all_of(not_earlier);
    if (statement.op == Op::Select) routes_.observe(taken, {backend::numeral(position)});
    if (statement.op == Op::If) condition = position == 0 ? subject : !subject;
    if (block.constructor >= 0) {
      const int index = block.constructor;
      if (subject.is(backend::Op::Construct) && subject->index == index)
        fields = hochc::as_terms(subject->arguments);
      condition = backend::equal(
          subject, backend::construct(subject->sort, index, mapped(fields, std::mem_fn(&Term::individual))));
      not_earlier.push_back(!backend::is_built_by(index, subject));
    }
    if (routes_.assume(taken, condition)) append(arrivals, enter(block, std::move(taken), fields, is_tail));
  }
  for (Arrival& arrival : arrivals) arrival.route.exits += escapes_.size() > escaped ? 1 : 0;
  return arrivals;
}

Arrivals Translator::attempt(const Statement& statement, Route route, bool is_tail) {
  const core::Block& body = statement.blocks[0];
  std::vector<Escape> outer = std::exchange(escapes_, {});
  Arrivals returned = run(body, 0, std::move(route), false);
  Arrivals raised;
  for (Escape& each : std::exchange(escapes_, std::move(outer))) {
    if (each.arrival.value.empty()) {
      escapes_.push_back(std::move(each));
    } else {
      raised.push_back(std::move(each.arrival));
    }
  }
  Arrivals arrivals;
  for (const std::size_t side : {1, 2}) {
    Arrivals& entering = side == 1 ? returned : raised;
    if (entering.size() > 1 && !statement.blocks[side].statements.empty())
      entering = joined_at(ends_[&body], std::move(entering));
    for (Arrival& each : entering)
      append(arrivals, enter(statement.blocks[side], std::move(each.route), each.value, is_tail));
  }
  return arrivals;
}

Arrivals Translator::apply(const Statement& statement, Route route) {
  const Flow flow = statement.operands[0].flow;
  const std::vector<Member>& members = analysis_.members(flow);
  if (members.empty()) return {};
  const Terms operands = values(statement.operands);
  const bool is_data = analysis_.is_data(flow);
  const Term callee = is_data ? applier(flow)(operands) : operands[0](sliced(operands, 1, operands.size()));
  if (!is_data && !analysis_.is_final(members[0])) return {{std::move(route), {callee}}};
  return call(std::move(route), callee, layout_.signature(flow), core_.flows[flow].fields()[1],
              result_name(statement));
}

std::string Translator::result_name(const Statement& call) const {
  return core_.variables[call.target].name.empty() ? "r" : name_of(call.target);
}

hochc::Terms Translator::compute(const Statement& statement, Route& route) {
  const Flow flow = core_.variables[statement.target].flow;
  const auto individuals = [&](const Terms& terms) { return mapped(terms, std::mem_fn(&Term::individual)); };
  const auto named = [&](backend::Term term) {
    return Terms{routes_.abbreviate(route, term, name_of(statement.target))};
  };
  const core::Operands& operands = statement.operands;
  switch (statement.op) {
    case Op::Compute:
      if (statement.primitive == Primitive::Equal)
        return named(backend::all_equal(individuals(value(operands[0])), individuals(value(operands[1]))));
      // A remainder stays whole, so that a test of it can be seen as a congruence.
      if (statement.primitive == Primitive::Modulo && value(operands[0])[0].individual()->size < 8)
        return {core::compute(statement.primitive, individuals(values(operands)))};
      return named(core::compute(statement.primitive, individuals(values(operands))));
    case Op::Text: {
      const backend::Sort sort = layout_.datatype(flow);
      backend::Term letters = backend::construct(sort, 0, {});
      // Characters are boxed if they share a slot with values of another shape.
      const Flow element = core_.flows[flow].parts[1][0];
      const std::vector<std::vector<Flow>>& boxes = core_.flows[element].parts;
      const auto is_number = [&](const std::vector<Flow>& box) {
        return core_.flows.find(box[0]) == Flows::kInteger;
      };
      const int box = static_cast<int>(std::ranges::find_if(boxes, is_number) - boxes.begin());
      for (auto letter = statement.text.rbegin(); letter != statement.text.rend(); ++letter) {
        const backend::Term code = backend::numeral(static_cast<unsigned char>(*letter));
        letters = backend::construct(
            sort, 1,
            {boxes.empty() ? code : backend::construct(layout_.datatype(element), box, {code}), letters});
      }
      return {letters};
    }
    case Op::Construct:
      return named(
          backend::construct(layout_.datatype(flow), statement.index, individuals(values(operands))));
    case Op::Same:
      return {analysis_.is_heap(operands[0].flow)
                  ? backend::equal(value(operands[0])[0].individual(), value(operands[1])[0].individual())
                  : backend::boolean(true)};
    case Op::Unknown: return new_value(statement.target);
    case Op::Choose: {
      Terms chosen = new_value(statement.target);
      for (const Term& leaf : chosen) routes_.observe(route, {leaf});
      if (operands.empty()) return chosen;
      const backend::Term number = chosen[0].individual();
      routes_.assume(route, backend::at_most(backend::numeral(0), number) &&
                                backend::less(number, value(operands[0])[0].individual()));
      return chosen;
    }
    case Op::Close:
      return {
          closure({statement.index, operands.size()}, joined(captured(statement.index), values(operands)))};
    case Op::Length: return {value(operands[0]).back()};
    case Op::Build: return build(statement, route);
    case Op::NewArray:
    case Op::AnyArray: return new_array(statement, route);
    case Op::Get:
    case Op::Load: return read(statement, route);
    case Op::Set:
    case Op::Store: write(statement, route); return {};
    default: return {};
  }
}

Arrivals Translator::execute(const Statement& statement, Route route, bool is_tail) {
  span_ = statement.span;
  switch (statement.op) {
    case Op::If:
    case Op::Switch:
    case Op::Select: return branch(statement, route, is_tail);
    case Op::Try: return attempt(statement, std::move(route), is_tail);
    case Op::Apply: return apply(statement, std::move(route));
    case Op::Call:
      return call_function(std::move(route), statement.index,
                           joined(captured(statement.index), values(statement.operands)),
                           result_name(statement));
    case Op::Raise:
      if (analysis_.may_be_caught(statement)) {
        Terms raised = values(statement.operands);
        if (raised.size() == 1) raised.emplace_back(backend::boolean(analysis_.is_asked(statement)));
        escape(std::move(route), raised);
        return {};
      }
      [[fallthrough]];
    case Op::Reach:
      if (analysis_.is_asked(statement)) escape(route, {});
      if (analysis_.is_asked(statement) || statement.op == Op::Raise) return {};
      break;
    case Op::Unmodelled: escape(std::move(route), {}); return {};
    case Op::Stop: return {};
    default: break;
  }
  Terms result = compute(statement, route);
  Arrivals one;
  one.push_back({std::move(route), std::move(result)});
  return one;
}

}  // namespace verify::frontend
