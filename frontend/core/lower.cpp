// Expressions and definitions.
#include <utility>

#include "backend/vectors.hpp"
#include "frontend/core/lowerer.hpp"
#include "frontend/core/numbers.hpp"
#include "frontend/core/passes.hpp"

namespace verify::frontend::core {
namespace {

bool has_variables(Type* type, int depth = 0) {
  constexpr int kDeepest = 8;
  if (type == nullptr || depth > kDeepest) return false;
  type = resolved(type);
  return type->level == kGeneric ||
         std::ranges::any_of(type->parts, [&](Type* part) { return has_variables(part, depth + 1); });
}

/// Whether it can be built again at each use, with nothing to tell the copies apart.
bool is_repeatable(const Expr& value) {
  if (const auto* branch = value.as<expr::If>(); branch != nullptr && value.in_library) {
    const auto* test = branch->condition->as<expr::Apply>();
    const auto* mode = test != nullptr ? test->function->as<expr::Variable>() : nullptr;
    return mode != nullptr && mode->binder->primitive == Primitive::Running &&
           is_repeatable(*branch->otherwise);
  }
  if (const auto* variable = value.as<expr::Variable>()) return !variable->binder->is_forward;
  const auto* data = value.as<expr::Data>();
  if (data == nullptr) return value.as<expr::Fun>() != nullptr || value.as<Constant>() != nullptr;
  return data->original == nullptr &&
         (data->constructor == nullptr || !data->constructor->has_mutable_field()) &&
         std::ranges::all_of(data->parts, [](const Expr* part) { return is_repeatable(*part); });
}

}  // namespace

Lowerer::Lowerer(Builder& builder)
    : builder_(builder),
      core_(builder.core),
      program_(core_.program),
      grounds_(program_),
      inputs_(builder),
      globals_(program_.binders.size()) {}

void Lowerer::run() {
  builder_.define(builder_.declare("run", 0), [&](const Operands&) {
    Context context{nullptr, &assignments_.emplace_back()};
    for (const std::vector<Group>* groups : {&program_.library, &program_.items}) {
      for (const Group& group : *groups) define(group, context);
    }
    inputs_.run([&](const Entry& entry, const Operands& arguments) {
      Grounds::Assignment none;
      return use(entry.binder, grounds_.of(entry.binder->type, none), context, arguments,
                 !program_.is_library);
    });
    return Builder::unit();
  });
}

void Lowerer::bind(const Binder* binder, const Meaning& meaning, Context& context) {
  builder_.name(meaning.value, binder->name);
  // A top-level function that is being copied means that copy only within it.
  if (binder->is_global && meaning.kind != Meaning::Kind::Function) {
    globals_[binder->id] = meaning;
  } else {
    context.locals = &locals_.emplace_back(Local{binder, meaning, context.locals});
  }
}

/// One that can be made twice carries a cell, whose address tells its instances apart.
void Lowerer::define_extension(const Binder* binder, const Constructor& declared, Context& context) {
  Constructor& own = core_.constructors.emplace_back(declared);
  const Builtins& builtins = program_.builtins;
  Meaning meaning{.kind = Meaning::Kind::Extension, .extension = &own};
  if (!builder_.runs_once()) {
    own.fields.push_back(builtins.unit->constructors[0].result);
    meaning.value = builder_.new_cell(Builder::integer(0));
  }
  bind(binder, meaning, context);
}

void Lowerer::define(const Group& group, Context& context) {
  if (group.is_recursive) return define_recursive(group, context);
  for (const Binding& binding : group.bindings) {
    const auto* whole = std::get_if<pattern::Bind>(&binding.pattern->node);
    const Binder* binder = whole != nullptr && whole->inner == nullptr ? whole->binder : nullptr;
    const Expr& value = *binding.value;
    const bool is_data = value.as<expr::Data>() != nullptr || value.as<expr::If>() != nullptr;
    const bool is_copied = binder != nullptr && value.as<Constant>() == nullptr && is_repeatable(value) &&
                           (!is_data || has_variables(binder->type));
    if (const auto* extension = value.as<expr::NewExtension>()) {
      define_extension(binder, *extension->constructor, context);
    } else if (is_copied || value.as<expr::Forward>() != nullptr) {
      Definition* definition = &definitions_.emplace_back(Definition{is_copied ? &value : nullptr, context});
      bind(binder, {.kind = Meaning::Kind::Definition, .definition = definition}, context);
    } else {
      destructure(*binding.pattern, lower(value, context), context);
    }
  }
}

void Lowerer::define_recursive(const Group& group, Context& context) {
  const auto& option = program_.builtins.option->constructors;
  std::vector<Definition*> functions;
  std::vector<std::pair<const Binding*, Operand>> values;
  for (const Binding& binding : group.bindings) {
    const Binder* binder = std::get<pattern::Bind>(binding.pattern->node).binder;
    if (binding.value->as<expr::Fun>() != nullptr) {
      functions.push_back(&definitions_.emplace_back(Definition{binding.value, {}, &group}));
      bind(binder, {.kind = Meaning::Kind::Definition, .definition = functions.back()}, context);
    } else {
      values.emplace_back(&binding, builder_.new_cell(builder_.build(&option[0], {})));
      context.locals = &locals_.emplace_back(
          Local{binder, {Meaning::Kind::Pending, values.back().second}, context.locals});
    }
  }
  for (Definition* definition : functions) definition->context = context;
  for (const auto& [binding, cell] : values) {
    const Operand value = lower(*binding->value, context);
    const Binder* binder = std::get<pattern::Bind>(binding->pattern->node).binder;
    builder_.set(cell, 0, builder_.build(&option[1], {value}));
    context.locals = &locals_.emplace_back(Local{binder, {Meaning::Kind::Value, value}, context.locals});
    bind(binder, value, context);
  }
}

Operand Lowerer::fulfil(const expr::Fulfil& node, const Context& context) {
  Definition& forward = *meaning_of(node.forward, context).definition;
  forward.value = node.value;
  forward.context = context;
  return Builder::unit();
}

Operand Lowerer::fail(const Constructor* exception, SiteId site) {
  // Its place is any, since it depends on how the file is named to the compiler.
  const Constructor* own = globals_[exception->extension->id].extension;
  const Operand place = builder_.emit({Op::Unknown}, core_.flows.slot());
  builder_.name(place, kPlaceName);
  return builder_.raise(builder_.build(own, {place}), site);
}

Operands Lowerer::lower_all(const Exprs& parts, const Expr& whole, const Context& context, bool is_forward) {
  Operands values(parts.size(), Builder::unit());
  Siblings siblings{whole.span};
  for (std::size_t done = 0; done < parts.size(); ++done) {
    const std::size_t i = is_forward ? done : parts.size() - 1 - done;
    const std::size_t before = builder_.statements().size();
    if (parts[i] != nullptr) values[i] = lower(*parts[i], context);
    std::vector<int> targets;
    for (std::size_t j = before; j < builder_.statements().size() && !whole.in_library; ++j) {
      const Statement& statement = builder_.statements()[j];
      const bool may_touch =
          !statement.blocks.empty() ||
          has(std::array{Op::Call, Op::Apply, Op::Get, Op::Set, Op::Load, Op::Store}, statement.op);
      if (may_touch) targets.push_back(statement.target);
    }
    if (!targets.empty()) siblings.parts.push_back(std::move(targets));
  }
  if (siblings.parts.size() > 1) core_.siblings.push_back(std::move(siblings));
  return values;
}

Operand Lowerer::lower_constant(const Constant& constant) {
  if (constant.kind == Constant::Kind::String) return builder_.text(constant.text);
  return constant.kind == Constant::Kind::Float ? float_constant(builder_, constant.real)
                                                : Builder::integer(constant.number);
}

Operand Lowerer::lower_data(const expr::Data& node, const Expr& whole, const Context& context) {
  const Constructor* constructor = node.constructor;
  const Operand original =
      node.original != nullptr ? builder_.as(lower(*node.original, context), *constructor) : Operand();
  const auto is_kept = [](const Expr* part) { return part == nullptr; };
  Operands fields;
  if (node.original != nullptr && constructor->has_mutable_field() &&
      std::ranges::any_of(node.parts, is_kept)) {
    // A field that is kept is read in its turn, after those to its right have run.
    fields.resize(node.parts.size());
    for (std::size_t i = fields.size(); i-- > 0;)
      fields[i] = is_kept(node.parts[i]) ? builder_.get(original, i) : lower(*node.parts[i], context);
    return builder_.build(constructor, fields);
  }
  fields = lower_all(node.parts, whole, context, node.runs_left_to_right);
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (is_kept(node.parts[i])) fields[i] = builder_.get(original, i);
  }
  if (constructor == nullptr || constructor->kind != Constructor::Kind::Extension)
    return builder_.build(constructor, fields);
  const Meaning meaning = meaning_of(constructor->extension, context);
  if (meaning.kind != Meaning::Kind::Extension) return builder_.unmodelled(kNowhere, fields);
  if (meaning.value.variable >= 0) fields.push_back(meaning.value);
  return builder_.build(meaning.extension, fields);
}

Operand Lowerer::lower_while(const expr::While& node, const Context& context) {
  const int loop = builder_.declare("while", 0);
  builder_.define(loop, [&](const Operands&) {
    return builder_.branch(
        lower(*node.condition, context),
        [&] {
          lower(*node.body, context);
          return builder_.call(loop, {});
        },
        Builder::unit);
  });
  return builder_.call(loop, {});
}

Operand Lowerer::lower_assertion(const expr::Assert& node, const Context& context) {
  const SiteId site = site_in(node.site, context);
  if (node.site != 0) builder_.emit({.op = Op::Reach, .check = site}, Flows::kUnit);
  return builder_.branch(lower(*node.condition, context), Builder::unit,
                         [&] { return fail(node.exception, site); });
}

Operand Lowerer::lower(const Expr& expr, const Context& context) {
  using namespace expr;
  const Span outer = builder_.span;
  if (!expr.in_library && expr.span.known()) builder_.span = expr.span;
  const auto part = [&](const Expr* each) { return lower(*each, context); };
  const Operand value = std::visit(
      Overloaded{
          [&](const Constant& node) { return lower_constant(node); },
          [&](const expr::Variable&) { return call(expr, {}, context); },
          [&](const Let& node) {
            Context inner = context;
            for (const Group& group : node.groups) define(group, inner);
            return lower(*node.body, inner);
          },
          [&](const Fun& node) {
            const int function = declare(expr);
            builder_.define(function,
                            [&](const Operands& parameters) { return enter(node, context, parameters); });
            return builder_.close(function, {});
          },
          [&](const Apply& node) { return lower_application(node, expr, context); },
          [&](const Match& node) { return lower_match(node, context); },
          [&](const Data& node) { return lower_data(node, expr, context); },
          [&](const Field& node) {
            return builder_.get(builder_.as(part(node.record), *node.constructor), node.index);
          },
          [&](const SetField& node) {
            const Operands both = lower_all({node.field.record, node.value}, expr, context);
            return builder_.set(builder_.as(both[0], *node.field.constructor), node.field.index, both[1]);
          },
          [&](const Array& node) {
            const Operands elements = lower_all(node.parts, expr, context);
            const Operand array = builder_.new_array(Builder::integer(std::ssize(elements)));
            for (int i = 0; i < std::ssize(elements); ++i)
              builder_.store(array, Builder::integer(i), elements[i]);
            return array;
          },
          [&](const If& node) {
            return builder_.branch(
                part(node.condition), [&] { return part(node.then); }, [&] { return part(node.otherwise); });
          },
          [&](const Sequence& node) { return mapped(node.parts, part).back(); },
          [&](const While& node) { return lower_while(node, context); },
          [&](const For& node) {
            const Operands bounds = lower_all({node.first, node.last}, expr, context, true);
            return builder_.count(bounds[0], bounds[1], node.is_downward ? -1 : 1, "for",
                                  [&](const Operands& index) {
                                    Context inner = context;
                                    destructure(*node.index, index[0], inner);
                                    return lower(*node.body, inner);
                                  });
          },
          [&](const Assert& node) { return lower_assertion(node, context); },
          [&](const Delay& node) { return part(node.application); },
          [&](const NewExtension&) -> Operand { throw std::logic_error("an extension without a name"); },
          [&](const Forward&) -> Operand { throw std::logic_error("a forward without a name"); },
          [&](const Fulfil& node) { return fulfil(node, context); },
          [&](const Unmodelled& node) { return builder_.unmodelled(node.site, mapped(node.reach, part)); }},
      expr.node);
  builder_.span = outer;
  return value;
}

std::unique_ptr<Core> lower(const Program& program, Model model) {
  auto core = std::make_unique<Core>(program, model);
  // A clause is not the same code in a run and in a proof.
  core->is_exact = program.builtins.broken_contract == nullptr;
  Builder builder(*core);
  try {
    Lowerer(builder).run();
    spell_out_comparisons(builder);
    settle_slots(builder);
  } catch (const InputError& error) {
    if (error.span.known()) throw;
    throw SourceError(builder.span, error.what(), error.kind);
  }
  return core;
}

}  // namespace verify::frontend::core
