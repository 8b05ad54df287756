#include "frontend/core/builder.hpp"

#include <fmt/core.h>

#include <utility>

#include "backend/vectors.hpp"

namespace verify::frontend::core {

backend::Term compute(Primitive primitive, const backend::Terms& operands) {
  using enum Primitive;
  const backend::Term a = operands[0];
  const backend::Term b = operands.back();
  const auto less = [](backend::Term x, backend::Term y) {
    return x->sort.is_boolean() ? !x && y : backend::less(x, y);
  };
  switch (primitive) {
    case Add: return a + b;
    case Subtract: return a - b;
    case Multiply: return a * b;
    case Negate: return -a;
    case Divide: return backend::truncated_quotient(a, b);
    case Modulo: return backend::truncated_remainder(a, b);
    case Not: return !a;
    case And: return a && b;
    case Or: return a || b;
    case Equal: return backend::equal(a, b);
    case Less: return less(a, b);
    case LessEqual: return !less(b, a);
    case Greater: return less(b, a);
    case GreaterEqual: return !less(a, b);
    case Compare:
      return backend::ite(less(a, b), backend::numeral(-1),
                          backend::ite(less(b, a), backend::numeral(1), backend::numeral(0)));
    default: throw std::logic_error("not a primitive on scalars");
  }
}

Builder::Builder(Core& core)
    : core_(core),
      flows_(core.flows),
      integer_(flows_.of(core.program.builtins.integer)),
      boolean_(flows_.of(core.program.builtins.boolean)),
      unit_(flows_.of(core.program.builtins.unit)) {}

Operand Builder::new_variable(Flow flow) {
  core_.variables.push_back({"", flow, function_});
  return {static_cast<int>(core_.variables.size()) - 1, {}, flow};
}

Operands Builder::as_operands(const std::vector<int>& variables) {
  return mapped(variables, [&](int variable) {
    return Operand{variable, {}, core_.variables[variable].flow};
  });
}

Operand Builder::emit(Statement statement, Flow flow) {
  if (++size_ > kMaxStatements) {
    throw InputError(span,
                     fmt::format("With a copy of each polymorphic definition for each use, the program grows "
                                 "past the limit of {} steps",
                                 kMaxStatements),
                     InputError::Kind::Unsupported);
  }
  const Operand result = new_variable(flow);
  statement.target = result.variable;
  statement.span = span;
  if (statement.check != 0) core_.checks.insert(statement.check);
  block_->statements.push_back(std::move(statement));
  return result;
}

Block Builder::block(const std::vector<Flow>& parameters, Flow result, const Body& body) {
  Block made{.parameters = mapped(parameters, [&](Flow flow) { return new_variable(flow).variable; })};
  Block* outer = std::exchange(block_, &made);
  made.result = body(as_operands(made.parameters));
  block_ = outer;
  flows_.unify(made.result.flow, result);
  return made;
}

int Builder::declare(std::string name, const std::vector<Flow>& parameters, Flow result) {
  const int outer = std::exchange(function_, static_cast<int>(core_.functions.size()));
  Function& function =
      core_.functions.emplace_back(Function{.name = std::move(name), .span = span, .result = result});
  function.body.parameters = mapped(parameters, [&](Flow flow) { return new_variable(flow).variable; });
  return std::exchange(function_, outer);
}

void Builder::define(int function, const Body& body) {
  Function& defined = core_.functions[function];
  const int outer = std::exchange(function_, function);
  const std::vector<int> parameters = defined.body.parameters;
  defined.body = block({}, defined.result, [&](const Operands&) { return body(as_operands(parameters)); });
  defined.body.parameters = parameters;
  function_ = outer;
}

Operand Builder::compute(Primitive primitive, const Operands& operands) {
  const bool is_number = primitive <= Primitive::Modulo || primitive == Primitive::Compare;
  const Flow flow = is_number ? integer_ : boolean_;
  if (std::ranges::all_of(operands, [](const Operand& each) { return each.constant.exists(); })) {
    const backend::Term folded =
        core::compute(primitive, mapped(operands, [](const Operand& each) { return each.constant; }));
    if (folded->constant.is_small()) return {-1, folded, flow};
  }
  return emit({.op = Op::Compute, .operands = operands, .primitive = primitive}, flow);
}

Operand Builder::branch(const Operand& condition, Flow result, const Branch& then, const Branch& otherwise) {
  if (condition.constant.exists()) {
    const Operand value = condition.constant.is_true() ? then() : otherwise();
    flows_.unify(value.flow, result);
    return value;
  }
  Statement statement{Op::If, {condition}};
  for (const Branch* side : {&then, &otherwise})
    statement.blocks.push_back(block({}, result, [&](const Operands&) { return (*side)(); }));
  return emit(std::move(statement), result);
}

Operand Builder::call(int function, const Operands& arguments) {
  const Function& callee = core_.functions[function];
  for (std::size_t i = 0; i < arguments.size(); ++i)
    flows_.unify(arguments[i].flow, core_.variables[callee.body.parameters[i]].flow);
  return emit({.op = Op::Call, .operands = arguments, .index = function}, callee.result);
}

Operand Builder::close(int function, const Operands& arguments) {
  Function& closed = core_.functions[function];
  const Operands parameters = as_operands(closed.body.parameters);
  if (closed.stages.empty()) {
    closed.stages.assign(parameters.size() + 1, closed.result);
    for (std::size_t i = parameters.size(); i-- > 0;)
      closed.stages[i] = flows_.function(parameters[i].flow, closed.stages[i + 1]);
    closed.stages.pop_back();
  }
  closed.first_stage = std::min(closed.first_stage, arguments.size());
  for (std::size_t i = 0; i < arguments.size(); ++i) flows_.unify(arguments[i].flow, parameters[i].flow);
  return emit({.op = Op::Close, .operands = arguments, .index = function}, closed.stages[arguments.size()]);
}

Operand Builder::apply(const Operand& function, const Operand& argument) {
  const std::vector<Flow> signature = flows_[function.flow].fields();
  flows_.unify(signature[0], argument.flow);
  return emit({Op::Apply, {function, argument}}, signature[1]);
}

Operand Builder::build(Flow flow, int constructor, const Operands& fields) {
  const FlowNode& node = flows_[flow];
  if (node.shape == Shape::Boolean) return boolean(constructor == 1);
  if (flow == unit_) return unit();
  for (std::size_t i = 0; i < fields.size(); ++i) flows_.unify(fields[i].flow, node.parts[constructor][i]);
  if (node.shape != Shape::Variant) return emit({Op::Build, fields}, flow);
  if (flow == core_.exception) add_once(core_.exceptions, constructor);
  const Operand value = emit({.op = Op::Construct, .operands = fields, .index = constructor}, flow);
  constructors_[value.variable] = constructor;
  return value;
}

Operand Builder::get(const Operand& record, std::size_t field) {
  return emit({.op = Op::Get, .operands = {record}, .index = static_cast<int>(field)},
              flows_[record.flow].fields()[field]);
}

Operand Builder::load(const Operand& array, const Operand& index) {
  return emit({Op::Load, {array, index}}, flows_[array.flow].fields()[0]);
}

Operand Builder::store(const Operand& array, const Operand& index, const Operand& value) {
  flows_.unify(flows_[array.flow].fields()[0], value.flow);
  emit({Op::Store, {array, index, value}}, unit_);
  return unit();
}

Block Builder::arm(const Operand& value, int constructor, Flow result, const Body& body) {
  if (value.flow == core_.exception && constructor >= 0) add_once(core_.exceptions, constructor);
  Block made =
      block(constructor < 0 ? std::vector<Flow>() : flows_[value.flow].parts[constructor], result, body);
  made.constructor = constructor;
  return made;
}

Operand Builder::switch_on(const Operand& value, std::vector<Block> arms, Flow result) {
  return emit({Op::Switch, {value}, std::move(arms)}, result);
}

Operand Builder::count(const Operand& first, const Operand& last, int step, const std::string& name,
                       const Body& body) {
  const int loop = declare(name, {integer_}, unit_);
  define(loop, [&](const Operands& index) {
    const Operand goes_on =
        compute(step > 0 ? Primitive::LessEqual : Primitive::GreaterEqual, {index[0], last});
    return branch(
        goes_on, unit_,
        [&] {
          body(index);
          return call(loop, {compute(Primitive::Add, {index[0], integer(step)})});
        },
        [&] { return unit(); });
  });
  return call(loop, {first});
}

void Builder::name(const Operand& value, const std::string& name) {
  if (value.variable < 0 || !core_.variables[value.variable].name.empty()) return;
  core_.variables[value.variable].name = name.substr(name.starts_with(' ') ? 1 : 0);
}

int Builder::constructor_of(const Operand& value) const {
  const auto found = constructors_.find(value.variable);
  return found == constructors_.end() ? -1 : found->second;
}

}  // namespace verify::frontend::core
