// Code that is written from a type: arbitrary values, and structural comparison.
#include "backend/vectors.hpp"
#include "frontend/core/builder.hpp"

namespace verify::frontend::core {
namespace {

using enum Primitive;

InputError unsupported(Span span, const char* message) {
  return {span, message, InputError::Kind::Unsupported};
}

}  // namespace

int Builder::generated(std::map<Flow, int>& known, Flow flow, const char* name,
                       const std::vector<Flow>& parameters, Flow result, const Body& body) {
  const auto [found, is_new] = known.try_emplace(flows_.find(flow));
  if (is_new) define(found->second = declare(name, parameters, result), body);
  return found->second;
}

bool Builder::is_unconstrained(Flow flow) const {
  const FlowNode& node = flows_[flow];
  if (node.shape == Shape::Function || !node.type->is_plain() || node.type->has_character) return false;
  return !core_.program.depends_on_width || node.shape == Shape::Boolean || flow == unit_;
}

Operand Builder::any_machine_integer() {
  const Operand value = emit({Op::Choose}, integer_);
  const Operand fits = compute(And, {compute(GreaterEqual, {value, integer(-kLargestInteger - 1)}),
                                     compute(LessEqual, {value, integer(kLargestInteger)})});
  branch(
      fits, unit_, [&] { return unit(); }, [&] { return emit({Op::Stop}, unit_); });
  return value;
}

// Choices are made in the order that Machine::draw takes them from a tape.
Operand Builder::any(Flow flow) {
  const FlowNode& node = flows_[flow];
  if (flow == core_.exception)
    throw unsupported(span, "Entries that take exceptions are not supported: choose another with --entry");
  if (is_unconstrained(flow)) return emit({Op::Choose}, flow);
  switch (node.shape) {
    case Shape::Integer:
      return node.type->has_character ? emit({Op::Choose, {integer(256)}}, flow) : any_machine_integer();
    case Shape::Array: return any_array(flow);
    case Shape::Variant:
      return call(
          generated(choosers_, flow, "any", {}, flow, [&](const Operands&) { return any_variant(flow); }),
          {});
    case Shape::Function: {
      std::vector<Flow> parameters;
      Flow result = flow;
      for (; flows_[result].shape == Shape::Function; result = flows_[result].fields()[1])
        parameters.push_back(flows_[result].fields()[0]);
      // It could return what it was given, or had returned before.
      const Ground& returned = *flows_[result].type;
      const auto holds_function = [&](Flow each) {
        return flows_[each].shape == Shape::Function || flows_[each].type->has_function;
      };
      if (returned.has_state || (returned.has_function && std::ranges::any_of(parameters, holds_function)))
        throw unsupported(span,
                          "Entries are not supported if they take a function that can return mutable data, "
                          "or pass on a function: choose another with --entry");
      const Operand value = close(
          generated(choosers_, flow, "any", parameters, result, [&](const Operands&) { return any(result); }),
          {});
      flows_.unify(value.flow, flow);
      return value;
    }
    default: return build(flow, 0, mapped(node.fields(), [&](Flow field) { return any(field); }));
  }
}

Operand Builder::any_variant(Flow flow) {
  Statement choice{Op::Select};
  for (const std::vector<Flow>& fields : flows_[flow].parts) {
    choice.blocks.push_back(block({}, flow, [&](const Operands&) {
      return build(flow, static_cast<int>(choice.blocks.size()),
                   mapped(fields, [&](Flow field) { return any(field); }));
    }));
  }
  return emit(std::move(choice), flow);
}

Operand Builder::any_array(Flow flow) {
  const Flow element = flows_[flow].fields()[0];
  if (is_unconstrained(element)) return emit({Op::AnyArray}, flow);
  const Operand length = emit({Op::Choose}, integer_);
  branch(
      compute(Less, {length, integer(0)}), unit_, [&] { return emit({Op::Stop}, unit_); },
      [&] { return unit(); });
  const Operand array = emit({Op::NewArray, {length}}, flow);
  count(integer(0), compute(Subtract, {length, integer(1)}), 1, "any",
        [&](const Operands& index) { return store(array, index[0], any(element)); });
  return array;
}

Operand Builder::unless_zero(const Operand& order, const Branch& otherwise) {
  return branch(compute(Equal, {order, integer(0)}), integer_, otherwise, [&] { return order; });
}

Operand Builder::compare_all(const Operands& a, const Operands& b, std::size_t from) {
  if (from == a.size()) return integer(0);
  const Operand first = compare(a[from], b[from]);
  return from + 1 == a.size() ? first : unless_zero(first, [&] { return compare_all(a, b, from + 1); });
}

Operand Builder::compare_variants(const Operand& a, const Operand& b) {
  const auto& constructors = flows_[a.flow].type->definition->constructors;
  const auto for_each_constructor = [&](const Operand& value, const auto& body) {
    return switch_on(value,
                     mapped(constructors,
                            [&](const Constructor& each) {
                              return arm(value, each.index, integer_,
                                         [&](const Operands& fields) { return body(each, fields); });
                            }),
                     integer_);
  };
  const auto rank = [&](const Operand& value) {
    return for_each_constructor(
        value, [&](const Constructor& each, const Operands&) { return integer(each.rank()); });
  };
  return for_each_constructor(a, [&](const Constructor& each, const Operands& left) {
    std::vector<Block> arms;
    arms.push_back(
        arm(b, each.index, integer_, [&](const Operands& right) { return compare_all(left, right, 0); }));
    if (constructors.size() > 1)
      arms.push_back(arm(b, -1, integer_, [&](const Operands&) {
        return compute(Compare,
                       {integer(each.rank()),
                        constructors.size() == 2 ? integer(constructors[1 - each.index].rank()) : rank(b)});
      }));
    return switch_on(b, std::move(arms), integer_);
  });
}

Operand Builder::compare_arrays(const Operand& a, const Operand& b) {
  const Operand length = emit({Op::Length, {a}}, integer_);
  return unless_zero(compute(Compare, {length, emit({Op::Length, {b}}, integer_)}), [&] {
    const int from = declare("compare_from", {integer_}, integer_);
    define(from, [&](const Operands& index) {
      return branch(
          compute(Less, {index[0], length}), integer_,
          [&] {
            const Operand left = load(a, index[0]);
            return unless_zero(compare(left, load(b, index[0])), [&] {
              return call(from, {compute(Add, {index[0], integer(1)})});
            });
          },
          [&] { return integer(0); });
    });
    return call(from, {integer(0)});
  });
}

Operand Builder::compare(const Operand& a, const Operand& b) {
  const FlowNode& node = flows_[a.flow];
  if (node.shape == Shape::Integer || node.shape == Shape::Boolean) return compute(Compare, {a, b});
  if (node.shape == Shape::Function || node.type->has_function)
    throw unsupported(span, "Comparing values that may hold functions is not supported");
  if (node.type->has_exception)
    throw unsupported(span, "Comparing exceptions is not supported: match on them");
  if (node.shape == Shape::Array) return compare_arrays(a, b);
  if (node.shape == Shape::Variant) {
    const int comparer = generated(comparers_, a.flow, "compare", {a.flow, b.flow}, integer_,
                                   [&](const Operands& both) { return compare_variants(both[0], both[1]); });
    return call(comparer, {a, b});
  }
  Operands left;
  Operands right;
  for (std::size_t i = 0; i < node.fields().size(); ++i) {
    left.push_back(get(a, i));
    right.push_back(get(b, i));
  }
  return compare_all(left, right, 0);
}

Operand Builder::test(Primitive primitive, const Operand& a, const Operand& b) {
  if (primitive == NotEqual) return compute(Not, {test(Equal, a, b)});
  const FlowNode& node = flows_[a.flow];
  if (node.shape == Shape::Integer || node.shape == Shape::Boolean)
    return compute(primitive == Same ? Equal : primitive, {a, b});
  if (primitive != Equal && primitive != Same) return compute(primitive, {compare(a, b), integer(0)});
  const auto is_constant = [&](const Operand& value) {
    return constructor_of(value) >= 0 && node.parts[constructor_of(value)].empty();
  };
  if (is_constant(a) || is_constant(b)) {
    flows_.unify(a.flow, b.flow);
    return compute(Equal, {a, b});
  }
  if (primitive == Same && node.shape == Shape::Cell) {
    flows_.unify(a.flow, b.flow);
    return emit({Op::Same, {a, b}}, boolean_);
  }
  if (primitive == Same && !std::ranges::all_of(node.parts, &std::vector<Flow>::empty)) {
    throw unsupported(span,
                      "Physical equality is not supported on this type: only on integers, constants, "
                      "references and mutable records");
  }
  if (node.shape != Shape::Function && node.type->is_plain()) return compute(Equal, {a, b});
  return compute(Equal, {compare(a, b), integer(0)});
}

}  // namespace verify::frontend::core
