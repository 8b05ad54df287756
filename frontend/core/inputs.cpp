// Arbitrary values.
#include "frontend/core/inputs.hpp"

#include "backend/vectors.hpp"
#include "frontend/core/numbers.hpp"

namespace verify::frontend::core {

using enum Primitive;

bool Inputs::holds(const Domain& domain, const std::function<bool(const Domain&)>& is_wanted) {
  std::set<const Domain*> seen;
  for (std::vector<const Domain*> pending{&domain}; !pending.empty();) {
    const Domain* next = pending.back();
    pending.pop_back();
    if (!seen.insert(next).second) continue;
    if (is_wanted(*next)) return true;
    if (next->kind != Kind::Abstract) append(pending, next->parts);
    for (const Domain::Choice& choice : next->choices) append(pending, choice.fields);
  }
  return false;
}

bool Inputs::is_mutable(const Domain& domain) {
  return domain.kind == Kind::Array || domain.kind == Kind::Bytes ||
         (domain.kind == Kind::Record && domain.choices[0].constructor->has_mutable_field());
}

/// Whether a variable of its sorts ranges over its values, and over no others that matter.
bool Inputs::is_unconstrained(const Domain& domain) const {
  return !holds(domain, [&](const Domain& part) {
    if (part.kind == Kind::Integer) return program_.depends_on_width;
    if (part.kind != Kind::Variant)
      return !has(std::array{Kind::Boolean, Kind::Unit, Kind::Tuple, Kind::Record}, part.kind) ||
             is_mutable(part);
    const Constructor& first = *part.choices[0].constructor;
    return part.is_partial || first.kind != Constructor::Kind::Variant ||
           first.owner->constructors.size() != part.choices.size();
  });
}

Flow Inputs::flow_for(const Domain& domain, std::map<const Domain*, Flow>& started) {
  if (domain.kind == Kind::Integer) return Flows::kInteger;
  if (domain.kind == Kind::Boolean) return Flows::kBoolean;
  if (const auto found = started.find(&domain); found != started.end()) return found->second;
  const Flow flow = started[&domain] = domain.choices.empty() ? flows_.tuple(domain.parts.size())
                                                              : flows_.data(*domain.choices[0].constructor);
  for (std::size_t i = 0; i < std::max<std::size_t>(domain.choices.size(), 1); ++i) {
    const std::vector<const Domain*>& fields =
        domain.choices.empty() ? domain.parts : domain.choices[i].fields;
    for (std::size_t j = 0; j < fields.size(); ++j) {
      const Flow field = flow_for(*fields[j], started);
      flows_.put(flows_[flow].parts[i][j], field);
    }
  }
  return flow;
}

Operand Inputs::generated(Generated& known, const Domain& domain, const char* name, const Operands& arguments,
                          const Builder::Body& body) {
  const auto [found, is_new] = known.try_emplace(&domain);
  if (is_new) builder_.define(found->second = builder_.declare(name, arguments.size()), body);
  return builder_.call(found->second, arguments);
}

Operand Inputs::any_integer() {
  const Operand value = builder_.emit({Op::Choose}, Flows::kInteger);
  return program_.depends_on_width ? limited(builder_, value, kWordBits) : value;
}

Operand Inputs::any_text() {
  if (builder_.core.model == Model::Coarse) return builder_.emit({Op::Choose}, builder_.text_flow());
  const auto& list = program_.builtins.list->constructors;
  if (text_chooser_ < 0) {
    builder_.define(text_chooser_ = builder_.declare("any", 0), [&](const Operands&) {
      return builder_.select({[&] { return builder_.build(&list[0], {}); },
                              [&] {
                                const Operand first = any_new({Kind::Character});
                                return builder_.build(&list[1], {first, builder_.call(text_chooser_, {})});
                              }});
    });
  }
  return builder_.call(text_chooser_, {});
}

Operand Inputs::any_variant(const Domain& domain) {
  if (domain.is_partial && (domain.choices[0].constructor->kind != Constructor::Kind::Tag))
    return builder_.unknown(flows_.slot());
  const auto ways = mapped(domain.choices, [&](const Domain::Choice& choice) -> Builder::Branch {
    return [&] {
      return builder_.build(choice.constructor,
                            mapped(choice.fields, [&](const Domain* field) { return any(*field); }));
    };
  });
  if (domain.kind == Kind::Record) return ways[0]();
  // Any tag that the program does not name does as well as the one that stands for the others.
  return builder_.select(ways);
}

Operand Inputs::any_array(const Domain* element) {
  const Domain character{Kind::Character};
  if (std::map<const Domain*, Flow> started; element != nullptr && is_unconstrained(*element)) {
    const Flow flow = builder_.origins.arrays.emplace_back(flows_.array());
    flows_.put(flows_[flow].fields()[0], flow_for(*element, started));
    return builder_.emit({Op::AnyArray}, flow);
  }
  const Operand length = builder_.emit({Op::Choose}, Flows::kInteger);
  builder_.branch(
      builder_.compute(Less, {length, Builder::integer(0)}), [&] { return builder_.stop(); }, Builder::unit);
  const Operand array = element != nullptr ? builder_.new_array(length) : builder_.new_bytes(length);
  builder_.count(Builder::integer(0), builder_.compute(Subtract, {length, Builder::integer(1)}), 1, "any",
                 [&](const Operands& index) {
                   return builder_.store(array, index[0],
                                         element != nullptr ? any(*element) : any_new(character));
                 });
  return array;
}

Operand Inputs::any_function(const Domain& domain) {
  const Domain& result = *domain.parts.back();
  const auto is_function = [](const Domain& part) { return part.kind == Kind::Function; };
  // It could return what it was given, or had returned before. A client's lists already allow for that.
  const bool may_share =
      pools_.empty() && (holds(result, is_mutable) ||
                         (holds(result, is_function) &&
                          std::any_of(domain.parts.begin(), domain.parts.end() - 1,
                                      [&](const Domain* part) { return holds(*part, is_function); })));
  const auto [found, is_new] = choosers_.try_emplace(&domain);
  if (is_new) {
    builder_.define(
        found->second = builder_.declare("any", domain.parts.size() - 1), [&](const Operands& parameters) {
          for (std::size_t i = 0; i < parameters.size(); ++i) offer(parameters[i], *domain.parts[i]);
          const Builder::Branch answer = [&] {
            return may_share ? builder_.unmodelled(0, parameters) : any(result);
          };
          return program_.is_library ? builder_.select({answer, [&] { return raise_own(); }}) : answer();
        });
  }
  return builder_.close(found->second, {});
}

Operand Inputs::any_new(const Domain& domain) {
  constexpr int kCharacters = 256;
  if (std::map<const Domain*, Flow> started; domain.kind != Kind::Unit && is_unconstrained(domain))
    return builder_.emit({Op::Choose}, flow_for(domain, started));
  const auto fixed = [&](int bits) {
    return limited(builder_, builder_.emit({Op::Choose}, Flows::kInteger), bits);
  };
  switch (domain.kind) {
    case Kind::Integer: return any_integer();
    case Kind::Character:
      return builder_.emit({Op::Choose, {Builder::integer(kCharacters)}}, Flows::kInteger);
    case Kind::Boolean: return builder_.emit({Op::Choose}, Flows::kBoolean);
    case Kind::Unit: return Builder::unit();
    case Kind::Float: builder_.core.is_exact = false; return builder_.emit({Op::Choose}, Flows::kFloat);
    case Kind::Int32: return fixed(32);
    case Kind::Int64:
    case Kind::Nativeint: return fixed(64);
    case Kind::String: return any_text();
    case Kind::Bytes: return any_array(nullptr);
    case Kind::Array: return any_array(domain.parts[0]);
    case Kind::Tuple:
      return builder_.build(nullptr, mapped(domain.parts, [&](const Domain* part) { return any(*part); }));
    case Kind::Record:
      if (!holds(domain, [&](const Domain& part) {
            return &part != &domain && holds(part, [&](const Domain& inner) { return &inner == &domain; });
          }))
        return any_variant(domain);
      [[fallthrough]];
    case Kind::Variant:
      return generated(choosers_, domain, "any", {}, [&](const Operands&) { return any_variant(domain); });
    case Kind::Function: return any_function(domain);
    case Kind::Sampled: builder_.core.is_exact = false; return any(*domain.parts[1]);
    case Kind::Abstract:
    case Kind::Unknown: break;
  }
  return builder_.unknown(flows_.slot());
}

Operand Inputs::any(const Domain& domain) {
  if (!pools_.contains(&domain)) return any_new(domain);
  if (domain.kind == Kind::Abstract) return take(domain);
  return builder_.select({[&] {
                            const Operand value = any_new(domain);
                            if (domain.kind != Kind::Function) offer(value, domain);
                            return value;
                          },
                          [&] { return take(domain); }});
}

Operands Inputs::arguments_for(const Domain& function, std::size_t count) {
  return mapped(sliced(function.parts, 0, count), [&](const Domain* part) {
    // Each argument gets flows of its own.
    if (pools_.empty()) choosers_.clear();
    return any(*part);
  });
}

void Inputs::run(const Use& use) {
  if (program_.is_library) return act_as_client(program_.entries, use, true);
  const auto needs_producers = [](const Entry& entry) {
    return std::any_of(entry.domain->parts.begin(), entry.domain->parts.end() - 1, [](const Domain* part) {
      return holds(*part, [](const Domain& each) { return each.kind == Kind::Abstract; });
    });
  };
  std::array<std::vector<Builder::Branch>, 2> ways;
  for (const Entry& entry : program_.entries) {
    ways.at(needs_producers(entry) ? 1 : 0).emplace_back([&] {
      builder_.span = entry.binder->span;
      use(entry, arguments_for(*entry.domain, entry.domain->parts.size() - 1));
      return Builder::unit();
    });
  }
  if (!ways[1].empty()) {
    ways[0].emplace_back([&] {
      act_as_client(program_.producers, use, false);
      return builder_.select(ways[1]);
    });
  }
  if (ways[0].size() == 1) ways[0][0]();
  if (ways[0].size() > 1) builder_.core.entry_choice = builder_.select(ways[0]).variable;
}

}  // namespace verify::frontend::core
