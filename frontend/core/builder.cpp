#include "frontend/core/builder.hpp"

#include <fmt/core.h>

#include <utility>

#include "backend/vectors.hpp"

namespace verify::frontend::core {
namespace {

void collect_variables(Type* type, std::set<Type*>& seen, std::vector<Type*>& found) {
  if (type == nullptr || !seen.insert(type = resolved(type)).second) return;
  if (type->kind == Type::Kind::Variable) found.push_back(type);
  for (Type* part : type->parts) collect_variables(part, seen, found);
}

/// Whether its fields have a type variable that its result lacks.
bool has_existential(const Constructor& constructor) {
  if (!constructor.is_generalised) return false;
  std::set<Type*> seen;
  std::vector<Type*> found;
  collect_variables(constructor.result, seen, found);
  found.clear();
  for (Type* field : constructor.fields) collect_variables(field, seen, found);
  return !found.empty();
}

}  // namespace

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

Operand Builder::new_variable(Flow flow) {
  core.variables.push_back({"", flow, function_});
  return {static_cast<int>(core.variables.size()) - 1, {}, flow};
}

Operands Builder::as_operands(const std::vector<int>& variables) {
  return mapped(variables, [&](int variable) {
    return Operand{variable, {}, core.variables[variable].flow};
  });
}

Operand Builder::emit(Statement statement, Flow flow) {
  if (statement.op != Op::Inject && statement.op != Op::Project && ++size_ > kMaxStatements) {
    throw SourceError(span,
                      fmt::format("With a copy of each polymorphic definition for each use, the program "
                                  "grows past the limit of {} steps",
                                  kMaxStatements),
                      InputError::Kind::Unsupported);
  }
  const Operand result = new_variable(flow);
  statement.target = result.variable;
  statement.span = span;
  if (statement.check != 0 && statement.op != Op::Relate) core.checks.insert(statement.check);
  block_->statements.push_back(std::move(statement));
  return result;
}

Block Builder::block(const std::vector<Flow>& parameters, Flow result, const Body& body) {
  Block made{.parameters = mapped(parameters, [&](Flow flow) { return new_variable(flow).variable; })};
  Block* outer = std::exchange(block_, &made);
  made.result = into(body(as_operands(made.parameters)), result);
  block_ = outer;
  return made;
}

int Builder::declare(std::string name, std::size_t arity) {
  const int outer = std::exchange(function_, static_cast<int>(core.functions.size()));
  Function& function =
      core.functions.emplace_back(Function{.name = std::move(name), .span = span, .result = flows.slot()});
  for (std::size_t i = 0; i < arity; ++i)
    function.body.parameters.push_back(new_variable(flows.slot()).variable);
  return std::exchange(function_, outer);
}

void Builder::define(int function, const Body& body) {
  Function& defined = core.functions[function];
  const int outer = std::exchange(function_, function);
  const std::vector<int> parameters = defined.body.parameters;
  defined.body = block({}, defined.result, [&](const Operands&) { return body(as_operands(parameters)); });
  defined.body.parameters = parameters;
  function_ = outer;
}

void Builder::rewrite(Block& block, const std::function<bool(const Statement&)>& is_chosen,
                      const std::function<Operand(const Statement&)>& replace) {
  for (Statement& statement : block.statements) {
    for (Block& inner : statement.blocks) rewrite(inner, is_chosen, replace);
  }
  if (std::ranges::none_of(block.statements, is_chosen)) return;
  for (Statement& statement : std::exchange(block.statements, {})) {
    if (!is_chosen(statement)) {
      block.statements.push_back(std::move(statement));
      continue;
    }
    block_ = &block;
    span = statement.span;
    alias(statement.target, replace(statement));
  }
}

void Builder::rewrite(const std::function<bool(const Statement&)>& is_chosen,
                      const std::function<Operand(const Statement&)>& replace) {
  const int count = static_cast<int>(core.functions.size());
  for (function_ = 0; function_ < count; ++function_)
    rewrite(core.functions[function_].body, is_chosen, replace);
}

void Builder::alias(int variable, const Operand& value) {
  aliases_[variable] = value;
  name(value, core.variables[variable].name);
}

void Builder::apply_aliases(Block& block) {
  const auto resolve = [&](Operand& operand) {
    for (auto found = aliases_.find(operand.variable); found != aliases_.end();
         found = aliases_.find(operand.variable))
      operand = found->second;
  };
  resolve(block.result);
  for (Statement& statement : block.statements) {
    std::ranges::for_each(statement.operands, resolve);
    for (Block& inner : statement.blocks) apply_aliases(inner);
  }
}

void Builder::apply_aliases() {
  for (Function& function : core.functions) apply_aliases(function.body);
  for (Siblings& siblings : core.siblings) {
    for (std::vector<int>& part : siblings.parts)
      std::erase_if(part, [&](int target) { return aliases_.contains(target); });
  }
  aliases_.clear();
}

Operand Builder::into(const Operand& value, Flow slot) {
  if (flows[value.flow].shape == Shape::Slot) {
    flows.unify(value.flow, slot);
    return value;
  }
  flows.put(slot, value.flow);
  return emit({Op::Inject, {value}}, slot);
}

Operand Builder::as(const Operand& value, Flow flow) {
  if (flows[value.flow].shape == Shape::Slot)
    return emit({Op::Project, {value}}, flows.put(value.flow, flow));
  // Types rule this out, as in the case of a GADT that cannot be taken.
  if (!flows.is_like(value.flow, flow)) return emit({Op::Stop}, flow);
  flows.unify(value.flow, flow);
  return value;
}

Operand Builder::as(const Operand& value, const Constructor& constructor) {
  // Most values have their flow by now, and a new one would cost the whole type.
  const bool is_slot = flows[value.flow].shape == Shape::Slot;
  for (const Flow flow : is_slot ? flows[value.flow].fields() : std::vector{value.flow}) {
    const std::vector<const Constructor*>& own = flows[flow].constructors;
    if (constructor.owner != nullptr && !own.empty() && own[0]->owner == constructor.owner)
      return as(value, flow);
  }
  return as(value, flows.data(constructor));
}

Flow Builder::text_flow() {
  const Flow list = flows.data(core.program.builtins.list->constructors[0]);
  flows.put(flows[list].parts[1][0], Flows::kInteger);
  return list;
}

Operand Builder::text(const std::string& bytes) { return emit({.op = Op::Text, .text = bytes}, text_flow()); }

Operand Builder::compute_as_they_are(Primitive primitive, const Operands& operands) {
  const bool is_number = primitive <= Primitive::Modulo || primitive == Primitive::Compare;
  const Flow flow = is_number ? Flows::kInteger : Flows::kBoolean;
  if (std::ranges::all_of(operands, [](const Operand& each) { return each.constant.exists(); })) {
    const backend::Term folded =
        core::compute(primitive, mapped(operands, [](const Operand& each) { return each.constant; }));
    if ((folded.is_numeral() || !is_number) && folded->constant.is_small()) return {-1, folded, flow};
  }
  return emit({.op = Op::Compute, .operands = operands, .primitive = primitive}, flow);
}

Operand Builder::compute(Primitive primitive, Operands operands) {
  const bool is_logical =
      primitive == Primitive::Not || primitive == Primitive::And || primitive == Primitive::Or;
  for (Operand& operand : operands) operand = as(operand, is_logical ? Flows::kBoolean : Flows::kInteger);
  return compute_as_they_are(primitive, operands);
}

Operand Builder::branch(const Operand& condition, const Branch& then, const Branch& otherwise) {
  const Operand test = as(condition, Flows::kBoolean);
  if (test.constant.exists()) return test.constant.is_true() ? then() : otherwise();
  const Flow result = flows.slot();
  Statement statement{Op::If, {test}};
  for (const Branch* side : {&then, &otherwise})
    statement.blocks.push_back(block({}, result, [&](const Operands&) { return (*side)(); }));
  return emit(std::move(statement), result);
}

Operand Builder::select(const std::vector<Branch>& ways) {
  const Flow result = flows.slot();
  Statement choice{Op::Select};
  for (const Branch& way : ways)
    choice.blocks.push_back(block({}, result, [&](const Operands&) { return way(); }));
  return emit(std::move(choice), result);
}

void Builder::assume(const Operand& condition) {
  branch(condition, unit, [&] { return stop(); });
}

Operand Builder::unknown(Flow flow) {
  core.is_exact = false;
  return emit({Op::Unknown}, flow);
}

Operand Builder::unmodelled(SiteId site, const Operands& reach) {
  core.is_exact = false;
  return emit({.op = Op::Unmodelled, .operands = reach, .check = site}, flows.slot());
}

Operand Builder::raise(const Operand& exception, SiteId site) {
  if (site == 0) return unmodelled(kNowhere);
  const Constructor* known = constructor_of(exception);
  const bool is_extension = known != nullptr && known->kind == Constructor::Kind::Extension;
  return emit({.op = Op::Raise,
               .operands = {as(exception, Flows::kException)},
               .index = is_extension ? flows.position(Flows::kException, *known) : -1,
               .check = site},
              flows.slot());
}

Operand Builder::call(int function, const Operands& arguments) {
  const Function& callee = core.functions[function];
  Statement statement{.op = Op::Call, .index = function};
  for (std::size_t i = 0; i < arguments.size(); ++i)
    statement.operands.push_back(into(arguments[i], core.variables[callee.body.parameters[i]].flow));
  return emit(std::move(statement), callee.result);
}

Operand Builder::close(int function, const Operands& arguments) {
  Function& closed = core.functions[function];
  const Operands parameters = as_operands(closed.body.parameters);
  if (closed.stages.empty()) {
    closed.stages.resize(parameters.size());
    for (std::size_t i = parameters.size(); i-- > 0;)
      closed.stages[i] =
          flows.add({Shape::Function,
                     {{parameters[i].flow,
                       i + 1 == parameters.size() ? closed.result : flows.slot_of(closed.stages[i + 1])}}});
  }
  closed.first_stage = std::min(closed.first_stage, arguments.size());
  Statement statement{.op = Op::Close, .index = function};
  for (std::size_t i = 0; i < arguments.size(); ++i)
    statement.operands.push_back(into(arguments[i], parameters[i].flow));
  return emit(std::move(statement), closed.stages[arguments.size()]);
}

Operand Builder::apply(const Operand& function, const Operand& argument) {
  const Operand callee = as(function, flows.function());
  const std::vector<Flow> signature = flows[callee.flow].fields();
  return emit({Op::Apply, {callee, into(argument, signature[0])}}, signature[1]);
}

Operand Builder::build(const Constructor* constructor, const Operands& fields) {
  return build_in(constructor == nullptr ? flows.tuple(fields.size()) : flows.data(*constructor), constructor,
                  fields);
}

Operand Builder::build_in(Flow flow, const Constructor* constructor, Operands fields) {
  if (flow == Flows::kBoolean) return boolean(constructor->index == 1);
  if (flow == Flows::kUnit) return unit();
  if (constructor != nullptr && has_existential(*constructor)) origins.existentials.push_back(flow);
  const Shape shape = flows[flow].shape;
  const std::vector<Flow> slots =
      flows[flow].parts[shape == Shape::Variant ? flows.position(flow, *constructor) : 0];
  Statement statement{.op = shape == Shape::Variant ? Op::Construct : Op::Build,
                      .built = shape == Shape::Variant ? constructor : nullptr};
  for (std::size_t i = 0; i < fields.size(); ++i) statement.operands.push_back(into(fields[i], slots[i]));
  const Operand value = emit(std::move(statement), flow);
  if (shape != Shape::Cell) built_[value.variable] = {constructor, std::move(fields)};
  return value;
}

Operand Builder::get(const Operand& record, std::size_t field) {
  if (const auto known = built_.find(record.variable);
      known != built_.end() && core.variables[record.variable].owner == function_)
    return known->second.fields[field];
  return emit({.op = Op::Get, .operands = {record}, .index = static_cast<int>(field)},
              flows[record.flow].fields()[field]);
}

Operand Builder::set(const Operand& record, std::size_t field, const Operand& value) {
  emit({.op = Op::Set,
        .operands = {record, into(value, flows[record.flow].fields()[field])},
        .index = static_cast<int>(field)},
       Flows::kUnit);
  return unit();
}

Operand Builder::new_cell(const Operand& contents) {
  if (reference_ == nullptr)
    reference_ = &core.constructors.emplace_back(
        Constructor{.kind = Constructor::Kind::Record, .labels = {"contents"}, .is_mutable = {true}});
  return build_in(flows.add({Shape::Cell, {{flows.slot()}}, {reference_}}), reference_, {contents});
}

Operand Builder::new_bytes(const Operand& length, const std::optional<Operand>& element) {
  const Operand made = new_array(length, element);
  origins.arrays.pop_back();
  origins.bytes.push_back(made.flow);
  return made;
}

Operand Builder::new_array(const Operand& length, const std::optional<Operand>& element) {
  const Flow flow = origins.arrays.emplace_back(flows.array());
  Statement statement{Op::NewArray, {as(length, Flows::kInteger)}};
  if (element) statement.operands.push_back(into(*element, flows[flow].fields()[0]));
  return emit(std::move(statement), flow);
}

Operand Builder::length(const Operand& array) {
  return emit({Op::Length, {as(array, flows.array())}}, Flows::kInteger);
}

Operand Builder::load(const Operand& array, const Operand& index) {
  const Operand whole = as(array, flows.array());
  return emit({Op::Load, {whole, as(index, Flows::kInteger)}}, flows[whole.flow].fields()[0]);
}

Operand Builder::store(const Operand& array, const Operand& index, const Operand& value) {
  const Operand whole = as(array, flows.array());
  emit({Op::Store, {whole, as(index, Flows::kInteger), into(value, flows[whole.flow].fields()[0])}},
       Flows::kUnit);
  return unit();
}

Operand Builder::switch_on(const Operand& value, const Arms& arms) {
  if (const auto known = built_.find(value.variable); known != built_.end()) {
    const Built built = known->second;
    for (const auto& [constructor, body] : arms) {
      if (constructor == nullptr) return body({});
      if (flows.position(value.flow, *constructor) == flows.position(value.flow, *built.constructor))
        return body(built.fields);
    }
  }
  const Flow result = flows.slot();
  Statement statement{Op::Switch, {value}};
  for (const auto& [constructor, body] : arms) {
    const int position = constructor == nullptr ? -1 : flows.position(value.flow, *constructor);
    statement.blocks.push_back(block(
        position < 0 ? std::vector<Flow>() : std::vector(flows[value.flow].parts[position]), result, body));
    statement.blocks.back().matched = constructor;
  }
  return emit(std::move(statement), result);
}

Operand Builder::count(const Operand& first, const Operand& last, int step, const std::string& name,
                       const Body& body) {
  const int loop = declare(name, 1);
  define(loop, [&](const Operands& index) {
    return branch(
        compute(step > 0 ? Primitive::LessEqual : Primitive::GreaterEqual, {index[0], last}),
        [&] {
          body(index);
          return call(loop, {compute(Primitive::Add, {index[0], integer(step)})});
        },
        unit);
  });
  return call(loop, {first});
}

void Builder::name(const Operand& value, const std::string& name) {
  if (value.variable >= 0 && core.variables[value.variable].name.empty())
    core.variables[value.variable].name = name;
}

const Constructor* Builder::constructor_of(const Operand& value) const {
  const auto found = built_.find(value.variable);
  return found == built_.end() ? nullptr : found->second.constructor;
}

}  // namespace verify::frontend::core
