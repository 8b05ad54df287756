// Expressions and definitions.
#include <utility>

#include "backend/vectors.hpp"
#include "frontend/core/lowerer.hpp"

namespace verify::frontend::core {

using Kind = Expr::Kind;

Lowerer::Lowerer(Core& core) : core_(core), program_(core.program), builder_(core) {}

void Lowerer::run() {
  core_.exception = core_.flows.of(program_.builtins.exception);
  const Flow unit = builder_.unit().flow;
  builder_.define(builder_.declare("run", {}, unit), [&](const Operands&) {
    Context context{nullptr, &assignments_.emplace_back(), 0};
    for_each_definition(program_.items, [&](const Item& item) { define_all(item.bindings, context); });
    if (program_.entries.size() <= 1)
      return program_.entries.empty() ? builder_.unit() : run_entry(program_.entries[0]);
    Statement choice{Op::Select};
    for (const Entry& entry : program_.entries)
      choice.blocks.push_back(builder_.block({}, unit, [&](const Operands&) { return run_entry(entry); }));
    return builder_.emit(std::move(choice), unit);
  });
}

Operand Lowerer::run_entry(const Entry& entry) {
  builder_.span = entry.binder->span.known() ? entry.binder->span : program_.items[0].span;
  try {
    const Ground* type = core_.grounds.of(entry.binder->type);
    Operands arguments;
    for (const Ground* rest = type; rest->is_arrow(); rest = rest->parts[1])
      arguments.push_back(builder_.any(core_.flows.fresh(rest->parts[0])));
    use(entry.binder, type, {}, arguments, true);
  } catch (InputError& error) {
    if (!error.span.known()) error.span = builder_.span;
    throw;
  }
  return builder_.unit();
}

void Lowerer::bind(const Binder* binder, const Meaning& meaning, Context& context) {
  builder_.name(meaning.value, binder->name);
  // A top-level function that is being copied means that copy only within it.
  if (binder->global >= 0 && meaning.function < 0) {
    globals_[binder] = meaning;
  } else {
    context.locals = &locals_.emplace_back(Local{binder, meaning, context.locals});
  }
}

void Lowerer::define_all(const std::vector<Binding>& bindings, Context& context) {
  std::vector<Definition*> group;
  for (const Binding& binding : bindings) {
    const Binder* binder = binding.pattern.binder;
    if (binding.pattern.kind == Pattern::Kind::Variable && binder->group != nullptr) {
      bind(binder, {.definition = group.emplace_back(&definitions_.emplace_back())}, context);
    } else {
      destructure(binding.pattern, lower(*binding.value, context), context);
    }
  }
  for (Definition* definition : group) definition->context = context;
}

Operand Lowerer::fail(const Constructor* exception, int check, Flow result) {
  return builder_.emit({.op = Op::Raise,
                        .operands = {builder_.build(core_.exception, exception->index, {})},
                        .index = exception->index,
                        .check = check},
                       result);
}

Operand Lowerer::lower(const Expr& expr, const Context& context) {
  const Span outer = builder_.span;
  if (!expr.in_library && expr.span.known()) builder_.span = expr.span;
  try {
    const Operand value = lower_unlocated(expr, context);
    builder_.span = outer;
    return value;
  } catch (InputError& error) {
    if (!error.span.known()) error.span = builder_.span;
    throw;
  }
}

Operand Lowerer::lower_unlocated(const Expr& expr, Context context) {
  const auto part = [&](std::size_t position) { return lower(*expr.parts[position], context); };
  switch (expr.kind) {
    case Kind::Integer:
    case Kind::Character: return builder_.integer(expr.number);
    case Kind::String: return builder_.emit({.op = Op::Text, .text = expr.text}, fresh(expr.type, context));
    case Kind::Name:
    case Kind::Apply: return lower_application(expr, context);
    case Kind::Match: return lower_match(expr, context);
    case Kind::Assert: return lower_assertion(expr, context);
    case Kind::While:
    case Kind::For: return lower_loop(expr, context);
    case Kind::Field: return builder_.get(part(0), expr.number);
    case Kind::Fun: {
      const int function = declare(expr, context);
      builder_.define(function, [&](const Operands& parameters) { return enter(expr, context, parameters); });
      return builder_.close(function, {});
    }
    case Kind::SetField: {
      const Operand value = part(1);
      const Operand record = part(0);
      core_.flows.unify(core_.flows[record.flow].fields()[expr.number], value.flow);
      builder_.emit({.op = Op::Set, .operands = {record, value}, .index = static_cast<int>(expr.number)},
                    builder_.unit().flow);
      return builder_.unit();
    }
    case Kind::If: {
      const Operand condition = part(0);
      return builder_.branch(
          condition, fresh(expr.type, context), [&] { return part(1); }, [&] { return part(2); });
    }
    case Kind::Let: define_all(expr.bindings, context); [[fallthrough]];
    case Kind::Sequence:
      for (std::size_t i = 0; i + 1 < expr.parts.size(); ++i) part(i);
      return part(expr.parts.size() - 1);
    default: return lower_data(expr, context);
  }
}

Operand Lowerer::lower_data(const Expr& expr, const Context& context) {
  const bool is_update = expr.kind == Kind::Record && expr.flag;
  const Operand original = is_update ? lower(*expr.parts.back(), context) : Operand();
  Operands fields(expr.parts.size() - (is_update ? 1 : 0));
  for (std::size_t done = 0; done < fields.size(); ++done) {
    const std::size_t i = expr.kind == Kind::Tuple && expr.flag ? done : fields.size() - 1 - done;
    fields[i] = expr.parts[i] ? lower(*expr.parts[i], context) : builder_.get(original, i);
  }
  const Flow flow = fresh(expr.type, context);
  if (expr.kind != Kind::Array)
    return builder_.build(flow, expr.constructor != nullptr ? expr.constructor->index : 0, fields);
  const Operand array = builder_.emit({Op::NewArray, {builder_.integer(std::ssize(fields))}}, flow);
  for (int i = 0; i < std::ssize(fields); ++i) builder_.store(array, builder_.integer(i), fields[i]);
  return array;
}

Operand Lowerer::lower_loop(const Expr& expr, const Context& context) {
  if (expr.kind == Kind::For) {
    const Operand first = lower(*expr.parts[0], context);
    return builder_.count(first, lower(*expr.parts[1], context), expr.flag ? -1 : 1, "for",
                          [&](const Operands& index) {
                            Context inner = context;
                            destructure(expr.patterns[0], index[0], inner);
                            return lower(*expr.parts[2], inner);
                          });
  }
  const Operand unit = builder_.unit();
  const int loop = builder_.declare("while", {}, unit.flow);
  builder_.define(loop, [&](const Operands&) {
    return builder_.branch(
        lower(*expr.parts[0], context), unit.flow,
        [&] {
          lower(*expr.parts[1], context);
          return builder_.call(loop, {});
        },
        [&] { return unit; });
  });
  return builder_.call(loop, {});
}

Operand Lowerer::lower_assertion(const Expr& expr, const Context& context) {
  const Flow result = fresh(expr.type, context);
  builder_.emit({.op = Op::Reach, .check = expr.id}, builder_.unit().flow);
  return builder_.branch(
      lower(*expr.parts[0], context), result, [&] { return builder_.unit(); },
      [&] { return fail(program_.builtins.assert_failure, expr.id, result); });
}

std::unique_ptr<Core> lower(const Program& program) {
  auto core = std::make_unique<Core>(program);
  Lowerer(*core).run();
  return core;
}

}  // namespace verify::frontend::core
