// The most general client: a loop that uses any exported value, and keeps whatever it is given.
#include "backend/vectors.hpp"
#include "frontend/core/inputs.hpp"

namespace verify::frontend::core {

const Domain& Inputs::after(const Domain& function, std::size_t count) {
  if (count + 1 == function.parts.size()) return *function.parts.back();
  return suffixes_
      .try_emplace({&function, count},
                   Domain{Kind::Function, sliced(function.parts, count, function.parts.size())})
      .first->second;
}

/// Abstract and mutable values are kept so that they can be passed again, and functions so that they can be
/// called.
void Inputs::make_pools(const Domain& domain, bool is_result,
                        std::set<std::pair<const Domain*, bool>>& seen) {
  if (!seen.emplace(&domain, is_result).second) return;
  const bool is_callable = domain.kind == Kind::Function && is_result;
  if (is_callable) callable_.push_back(&domain);
  if ((domain.kind == Kind::Abstract || is_mutable(domain) || is_callable) && !pools_.contains(&domain)) {
    pools_[&domain] = builder_.new_cell(builder_.build(&program_.builtins.list->constructors[0], {}));
    builder_.name(pools_[&domain], "the client's values");
  }
  const bool is_readable =
      domain.kind != Kind::Abstract ||
      (!domain.parts[0]->choices.empty() && domain.parts[0]->choices[0].constructor->owner != nullptr &&
       domain.parts[0]->choices[0].constructor->owner->is_private);
  for (std::size_t i = 0; i < domain.parts.size() && is_readable; ++i)
    make_pools(*domain.parts[i],
               domain.kind == Kind::Function && i + 1 < domain.parts.size() ? !is_result : is_result, seen);
  for (const Domain::Choice& choice : domain.choices) {
    for (const Domain* field : choice.fields) make_pools(*field, is_result, seen);
  }
}

Operand Inputs::take(const Domain& domain) {
  const auto& list = program_.builtins.list->constructors;
  const std::function<Operand(const Operand&)> pick = [&](const Operand& values) {
    return generated(takers_, domain, "pick", {values}, [&](const Operands& all) {
      const Builder::Body either = [&](const Operands& cell) {
        return builder_.select({[&] { return cell[0]; }, [&] { return pick(cell[1]); }});
      };
      return builder_.switch_on(
          builder_.as(all[0], list[0]),
          {{&list[1], either}, {&list[0], [&](const Operands&) { return builder_.stop(); }}});
    });
  };
  return pick(builder_.get(pools_.at(&domain), 0));
}

void Inputs::offer_parts(const Operand& value, const Domain& domain) {
  const auto offer_fields = [&](const Operand& whole, const std::vector<const Domain*>& fields) {
    for (std::size_t i = 0; i < fields.size(); ++i) offer(builder_.get(whole, i), *fields[i]);
  };
  if (domain.kind == Kind::Tuple)
    offer_fields(builder_.as(value, flows_.tuple(domain.parts.size())), domain.parts);
  if (domain.kind == Kind::Record)
    offer_fields(builder_.as(value, *domain.choices[0].constructor), domain.choices[0].fields);
  if (domain.kind == Kind::Sampled) offer(value, *domain.parts[1]);
  if (domain.kind == Kind::Array) {
    builder_.count(Builder::integer(0),
                   builder_.compute(Primitive::Subtract, {builder_.length(value), Builder::integer(1)}), 1,
                   "keep", [&](const Operands& index) {
                     offer(builder_.load(value, index[0]), *domain.parts[0]);
                     return Builder::unit();
                   });
  }
  if (domain.kind != Kind::Variant || domain.choices[0].constructor->kind == Constructor::Kind::Extension)
    return;
  Builder::Arms arms = mapped(domain.choices, [&](const Domain::Choice& choice) {
    return Builder::Arms::value_type(choice.constructor, [&](const Operands& fields) {
      for (std::size_t i = 0; i < fields.size(); ++i) offer(fields[i], *choice.fields[i]);
      return Builder::unit();
    });
  });
  arms.emplace_back(nullptr, [](const Operands&) { return Builder::unit(); });
  builder_.switch_on(builder_.as(value, *domain.choices[0].constructor), arms);
}

void Inputs::offer(const Operand& value, const Domain& domain) {
  if (const auto pool = pools_.find(&domain); pool != pools_.end())
    builder_.set(
        pool->second, 0,
        builder_.build(&program_.builtins.list->constructors[1], {value, builder_.get(pool->second, 0)}));
  const Domain* inside = &domain;
  if (domain.kind == Kind::Abstract) {
    inside = domain.parts[0];
    const TypeDefinition* owner = inside->choices.empty() ? nullptr : inside->choices[0].constructor->owner;
    if (owner == nullptr || !owner->is_private) return;
  }
  if (domain.kind == Kind::Function || !holds(*inside, [&](const Domain& part) {
        return (&part != inside || inside->kind == Kind::Variant) && pools_.contains(&part);
      }))
    return;
  generated(offerers_, *inside, "keep", {value}, [&](const Operands& given) {
    offer_parts(given[0], *inside);
    return Builder::unit();
  });
}

/// No check is to blame for it.
Operand Inputs::raise_own() {
  if (own_exception_ == nullptr)
    own_exception_ = &builder_.core.constructors.emplace_back(
        Constructor{.kind = Constructor::Kind::Extension, .name = "Client"});
  const Operand exception = builder_.build(own_exception_, {});
  return builder_.emit({.op = Op::Raise,
                        .operands = {exception, Builder::boolean(false)},
                        .index = flows_.position(Flows::kException, *own_exception_)},
                       flows_.slot());
}

/// The client goes on after any exception. One that is a failure may also end the run.
void Inputs::attempt(const Builder::Branch& call, const Domain& result, const Entry* blamed) {
  const Flow value = flows_.slot();
  const Flow nothing = flows_.slot();
  const Builder::Body go_on = [](const Operands&) { return Builder::unit(); };
  Statement statement{Op::Try};
  statement.blocks.push_back(builder_.block({}, value, [&](const Operands&) { return call(); }));
  statement.blocks.push_back(builder_.block({value}, nothing, [&](const Operands& returned) {
    offer(returned[0], result);
    return Builder::unit();
  }));
  statement.blocks.push_back(
      builder_.block({Flows::kException, Flows::kBoolean}, nothing, [&](const Operands& raised) {
        if (blamed == nullptr) return Builder::unit();
        const Builder::Body may_end = [&](const Operands&) {
          return builder_.select({Builder::unit, [&] {
                                    return builder_.emit({Op::Raise, raised}, flows_.slot());
                                  }});
        };
        Builder::Arms arms;
        for (const Constructor* each : flows_[Flows::kException].constructors) {
          if (has(blamed->documented, each->name)) arms.emplace_back(each, go_on);
        }
        arms.emplace_back(nullptr, may_end);
        return arms.size() == 1 ? may_end({}) : builder_.switch_on(raised[0], arms);
      }));
  builder_.core.handled.insert(-1);
  builder_.emit(std::move(statement), nothing);
}

void Inputs::act_as_client(const std::vector<Entry>& entries, const Use& use, bool minds_failures) {
  builder_.core.is_exact = false;
  // A function that does some work before its last argument may be given that one many times.
  const auto arity_of = [](const Entry& entry) {
    const std::size_t all = entry.domain->kind == Kind::Function ? entry.domain->parts.size() - 1 : 0;
    const auto* function = entry.binder->value != nullptr ? entry.binder->value->as<expr::Fun>() : nullptr;
    return function != nullptr ? std::min(all, function->parameters.size()) : all;
  };
  const auto result_of = [&](const Entry& entry) -> const Domain& {
    return arity_of(entry) == 0 ? *entry.domain : after(*entry.domain, arity_of(entry));
  };
  std::set<std::pair<const Domain*, bool>> seen;
  for (const Entry& entry : minds_failures ? entries : joined(entries, program_.entries)) {
    for (std::size_t i = 0; i < arity_of(entry); ++i) make_pools(*entry.domain->parts[i], false, seen);
    make_pools(result_of(entry), true, seen);
  }
  choosers_.clear();
  const Entry undocumented;
  std::vector<Builder::Branch> ways = mapped(entries, [&](const Entry& entry) -> Builder::Branch {
    return [&] {
      builder_.span = entry.binder->span;
      const Operands arguments = arguments_for(*entry.domain, arity_of(entry));
      attempt([&] { return use(entry, arguments); }, result_of(entry), minds_failures ? &entry : nullptr);
      return Builder::unit();
    };
  });
  for (const Domain* function : callable_) {
    ways.emplace_back([&, function] {
      Operand value = take(*function);
      const Operands arguments = arguments_for(*function, function->parts.size() - 1);
      const auto call = [&] {
        for (const Operand& argument : arguments) value = builder_.apply(value, argument);
        return value;
      };
      attempt(call, *function->parts.back(), minds_failures ? &undocumented : nullptr);
      return Builder::unit();
    });
  }
  if (ways.empty()) return;
  const int loop = builder_.declare("client", 0);
  builder_.define(loop, [&](const Operands&) {
    return builder_.select({Builder::unit, [&] {
                              builder_.select(ways);
                              return builder_.call(loop, {});
                            }});
  });
  builder_.call(loop, {});
}

}  // namespace verify::frontend::core
