// OCaml's polymorphic comparisons, written out for one flow. An order is -1, 0 or 1, or kUnordered for a nan.
#include "backend/vectors.hpp"
#include "frontend/core/numbers.hpp"
#include "frontend/core/passes.hpp"

namespace verify::frontend::core {
namespace {

using enum Primitive;

constexpr int kUnordered = 2;

class Comparer {
 public:
  explicit Comparer(Builder& builder) : builder_(builder), flows_(builder.flows) {}

  Operand relate(const Statement& statement) {
    const Primitive primitive = statement.primitive;
    is_total_ = primitive == Compare;
    site_ = statement.check;
    const Operands& operands = statement.operands;
    failure_ = statement.built;
    Operand result = primitive == Compare ? compare(operands[0], operands[1])
                     : primitive == Same  ? same(operands[0], operands[1], statement.index != 0)
                                          : test(primitive, operands[0], operands[1]);
    return builder_.as(result, primitive == Compare ? Flows::kInteger : Flows::kBoolean);
  }

 private:
  struct Contents {
    bool has_function = false;
    bool has_float = false;
    bool has_cycle = false;        ///< of which the model has only a finite part
    bool has_existential = false;  ///< so that the order may depend on how OCaml represents values
    bool is_plain = true;
  };

  [[nodiscard]] bool is_among(Flow flow, const std::vector<Flow>& all) const {
    return std::ranges::any_of(all, [&](Flow each) { return flows_.find(each) == flows_.find(flow); });
  }

  const Contents& contents_of(Flow root) {
    const auto [found, is_new] = contents_.try_emplace(flows_.find(root));
    std::set<Flow> seen;
    for (std::vector<Flow> pending{root}; is_new && !pending.empty();) {
      const Flow flow = flows_.find(pending.back());
      pending.pop_back();
      if (!seen.insert(flow).second) continue;
      const FlowNode& node = flows_[flow];
      Contents& all = found->second;
      all.has_function = all.has_function || node.shape == Shape::Function;
      all.has_float = all.has_float || flow == Flows::kFloat;
      all.has_cycle = all.has_cycle || is_among(flow, builder_.origins.cycles);
      all.has_existential = all.has_existential || is_among(flow, builder_.origins.existentials);
      all.is_plain = all.is_plain && !all.has_cycle && !all.has_existential &&
                     node.shape != Shape::Function && node.shape != Shape::Cell &&
                     node.shape != Shape::Array && flow != Flows::kException;
      if (node.shape != Shape::Function) append(pending, flattened(node.parts));
    }
    return found->second;
  }

  /// The one flow that the slot holds, or -1.
  [[nodiscard]] Flow only_flow(const Operand& value) const {
    const FlowNode& node = flows_[value.flow];
    return node.shape != Shape::Slot   ? value.flow
           : node.fields().size() == 1 ? flows_.find(node.fields()[0])
                                       : -1;
  }

  Operand any_order(int most) {
    const Operand order = builder_.unknown(Flows::kInteger);
    builder_.assume(builder_.compute(And, {builder_.compute(GreaterEqual, {order, Builder::integer(-1)}),
                                           builder_.compute(LessEqual, {order, Builder::integer(most)})}));
    return order;
  }

  Operand refuse() {
    return builder_.raise(builder_.build(failure_, {builder_.text("compare: functional value")}), site_);
  }

  Operand unless_zero(const Operand& order, const Builder::Branch& otherwise) {
    return builder_.branch(builder_.compute(Equal, {order, Builder::integer(0)}), otherwise,
                           [&] { return order; });
  }

  Operand compare_all(const Operands& a, const Operands& b, std::size_t from = 0) {
    if (from == a.size()) return Builder::integer(0);
    const Operand first = compare(a[from], b[from]);
    return from + 1 == a.size() ? first : unless_zero(first, [&] { return compare_all(a, b, from + 1); });
  }

  Operand compare_floats(const Operand& a, const Operand& b) {
    const Operand first = is_nan(builder_, a);
    const Operand second = is_nan(builder_, b);
    return builder_.branch(
        builder_.compute(Or, {first, second}),
        [&] {
          return is_total_ ? builder_.compute_as_they_are(Compare, {second, first})
                           : Builder::integer(kUnordered);
        },
        [&] {
          return builder_.compute_as_they_are(Compare, {a, b});
        });
  }

  Operand for_each_constructor(const Operand& value,
                               const std::function<Operand(const Constructor&, const Operands&)>& body) {
    Builder::Arms arms;
    for (const Constructor* each : flows_[value.flow].constructors)
      arms.emplace_back(each, [each, &body](const Operands& fields) { return body(*each, fields); });
    return arms.empty() ? builder_.stop() : builder_.switch_on(value, arms);
  }

  Operand if_built_by(const Operand& value, const Constructor& constructor, const Builder::Body& then,
                      const Builder::Branch& otherwise) {
    Builder::Arms arms{{&constructor, then}};
    if (flows_[value.flow].constructors.size() > 1 || value.flow == Flows::kException)
      arms.emplace_back(nullptr, [&](const Operands&) { return otherwise(); });
    return builder_.switch_on(value, arms);
  }

  /// Constant constructors come before all others.
  static Operand rank_of(const Constructor& constructor) {
    return Builder::integer(constructor.rank + (constructor.fields.empty() ? 0 : std::int64_t{1} << 32));
  }

  Operand compare_variants(const Operand& a, const Operand& b) {
    const std::vector<const Constructor*> all = flows_[a.flow].constructors;
    const bool is_open = flows_.find(a.flow) == Flows::kException;
    const auto fields_or = [&](const std::function<Operand(const Constructor&)>& otherwise) {
      return for_each_constructor(a, [&](const Constructor& each, const Operands& left) {
        return if_built_by(
            b, each, [&](const Operands& right) { return compare_all(left, right); },
            [&] { return otherwise(each); });
      });
    };
    if (is_open)
      return fields_or([&](const Constructor&) {
        return builder_.branch(
            builder_.unknown(Flows::kBoolean), [] { return Builder::integer(1); },
            [] { return Builder::integer(-1); });
      });
    if (all.size() <= 2)
      return fields_or([&](const Constructor& each) {
        return builder_.compute(Compare, {rank_of(each), rank_of(*all[&each == all[0] ? 1 : 0])});
      });
    const auto rank = [&](const Operand& value) {
      return for_each_constructor(value,
                                  [](const Constructor& each, const Operands&) { return rank_of(each); });
    };
    const Operand first = rank(a);
    const Operand order = builder_.compute(Compare, {first, rank(b)});
    if (std::ranges::all_of(all, [](const Constructor* each) { return each->fields.empty(); })) return order;
    return unless_zero(order, [&] { return fields_or([&](const Constructor&) { return builder_.stop(); }); });
  }

  /// Of the first `length` elements.
  Operand compare_elements(const Operand& a, const Operand& b, const Operand& length) {
    const int from = builder_.declare("compare_from", 1);
    builder_.define(from, [&](const Operands& index) {
      return builder_.branch(
          builder_.compute(Less, {index[0], length}),
          [&] {
            const Operand left = builder_.load(a, index[0]);
            return unless_zero(compare(left, builder_.load(b, index[0])), [&] {
              return builder_.call(from, {builder_.compute(Add, {index[0], Builder::integer(1)})});
            });
          },
          [] { return Builder::integer(0); });
    });
    return builder_.call(from, {Builder::integer(0)});
  }

  /// Arrays go by their lengths first, and bytes by their lengths last.
  Operand compare_arrays(const Operand& a, const Operand& b) {
    const Operand left = builder_.length(a);
    const Operand right = builder_.length(b);
    const Operand by_length = builder_.compute(Compare, {left, right});
    const auto as_arrays = [&] {
      return unless_zero(by_length, [&] { return compare_elements(a, b, left); });
    };
    const auto as_bytes = [&] {
      const Operand shorter = builder_.branch(
          builder_.compute(Less, {left, right}), [&] { return left; }, [&] { return right; });
      return unless_zero(compare_elements(a, b, shorter), [&] { return by_length; });
    };
    if (!is_among(a.flow, builder_.origins.bytes)) return as_arrays();
    if (!is_among(a.flow, builder_.origins.arrays)) return as_bytes();
    return builder_.branch(builder_.unknown(Flows::kBoolean), as_arrays, as_bytes);
  }

  Operand compare_contents(const Operand& a, const Operand& b) {
    const Shape shape = flows_[a.flow].shape;
    if (shape == Shape::Variant) return compare_variants(a, b);
    if (shape == Shape::Array) return compare_arrays(a, b);
    Operands left;
    Operands right;
    for (std::size_t i = 0; i < flows_[a.flow].fields().size(); ++i) {
      left.push_back(builder_.get(a, i));
      right.push_back(builder_.get(b, i));
    }
    return compare_all(left, right);
  }

  Operand compare(const Operand& first, const Operand& second) {
    const Flow flow = only_flow(first);
    const Contents contents = contents_of(first.flow);
    const Shape shape = flow < 0 ? Shape::Slot : flows_[flow].shape;
    const bool is_scalar = shape == Shape::Integer || shape == Shape::Boolean;
    // OCaml compares what the library keeps inside, such as a buffer's spare room, and its model lacks that.
    const TypeDefinition* record = shape == Shape::Cell ? flows_[flow].constructors[0]->owner : nullptr;
    if (flow < 0 || shape == Shape::Function || (record != nullptr && record->is_opaque) ||
        contents.has_existential || (builder_.core.model == Model::Coarse && !is_scalar)) {
      const auto order = [&] {
        return any_order(!is_total_ && (contents.has_float || flow < 0) ? kUnordered : 1);
      };
      return contents.has_function ? builder_.branch(
                                         builder_.unknown(Flows::kBoolean), [&] { return refuse(); }, order)
                                   : order();
    }
    const Operand a = builder_.as(first, flow);
    const Operand b = builder_.as(second, flow);
    if (is_scalar)
      return flow == Flows::kFloat ? compare_floats(a, b) : builder_.compute_as_they_are(Compare, {a, b});
    if (shape == Shape::Tuple && std::ranges::count(inlining_, flow) == 0) {
      inlining_.push_back(flow);
      const Operand order = compare_contents(a, b);
      inlining_.pop_back();
      return order;
    }
    const bool is_shortcut = is_total_ && (shape == Shape::Cell || shape == Shape::Array);
    const auto [known, is_new] = comparers_.try_emplace(
        {flow, is_total_ && (contents.has_float || !contents.is_plain), contents.has_function ? site_ : 0});
    if (is_new) {
      builder_.define(known->second = builder_.declare("compare", 2), [&](const Operands& both) {
        const Operand left = builder_.as(both[0], flow);
        const Operand right = builder_.as(both[1], flow);
        // `compare` takes a value to equal itself without looking, which ends it on a cycle.
        const Operand is_same = is_shortcut ? builder_.emit({Op::Same, {left, right}}, Flows::kBoolean)
                                : is_total_ && contents.has_cycle ? builder_.unknown(Flows::kBoolean)
                                                                  : Builder::boolean(false);
        return builder_.branch(
            is_same, [] { return Builder::integer(0); }, [&] { return compare_contents(left, right); });
      });
    }
    return builder_.call(known->second, {a, b});
  }

  Operand test(Primitive primitive, const Operand& a, const Operand& b) {
    if (primitive == NotEqual) return builder_.compute(Not, {test(Equal, a, b)});
    const Flow flow = only_flow(a);
    const Contents contents = contents_of(a.flow);
    const bool is_scalar = flow == Flows::kInteger || flow == Flows::kBoolean;
    if (flow >= 0 && (is_scalar || (primitive == Equal && contents.is_plain && !contents.has_float)))
      return builder_.compute_as_they_are(primitive, {builder_.as(a, flow), builder_.as(b, flow)});
    const Operand order = compare(a, b);
    const Operand holds = builder_.compute(primitive, {order, Builder::integer(0)});
    if ((primitive != Greater && primitive != GreaterEqual) || (flow >= 0 && !contents.has_float))
      return holds;
    return builder_.compute(And, {holds, builder_.compute(Less, {order, Builder::integer(kUnordered)})});
  }

  /// Where OCaml may or may not share equal values, it can be either.
  Operand same(const Operand& first, const Operand& second, bool may_be_boxed) {
    const Flow flow = only_flow(first);
    const auto either = [&] { return builder_.unknown(Flows::kBoolean); };
    if (flow == Flows::kUnit) return Builder::boolean(true);
    if (flow < 0 || flow == Flows::kFloat || flows_[flow].shape == Shape::Function) return either();
    const Operand a = builder_.as(first, flow);
    const Operand b = builder_.as(second, flow);
    const Shape shape = flows_[flow].shape;
    const auto perhaps = [&] {
      const Contents& contents = contents_of(flow);
      return contents.is_plain
                 ? builder_.compute(And, {builder_.compute_as_they_are(Equal, {a, b}), either()})
                 : either();
    };
    if (shape == Shape::Integer || shape == Shape::Boolean)
      return may_be_boxed ? perhaps() : builder_.compute_as_they_are(Equal, {a, b});
    if (shape == Shape::Tuple) return perhaps();
    if (shape != Shape::Variant) {
      const Operand is_same = builder_.emit({Op::Same, {a, b}}, Flows::kBoolean);
      if (shape == Shape::Cell) return is_same;
      return builder_.branch(builder_.compute(Equal, {builder_.length(a), Builder::integer(0)}), either,
                             [&] { return is_same; });
    }
    return for_each_constructor(a, [&](const Constructor& each, const Operands& left) {
      const TypeDefinition* inside = left.size() == 1 ? resolved(each.fields[0])->definition : nullptr;
      const auto same_fields = [&](const Operands& right) {
        // An empty string is a list with no cells, but need not be shared as [] is.
        const bool may_be_text = each.owner == builder_.core.program.builtins.list && may_be_boxed;
        return inside != nullptr && inside->is_inline ? same(left[0], right[0], true)
               : left.empty() && !may_be_text         ? Builder::boolean(true)
                                                      : perhaps();
      };
      return if_built_by(b, each, same_fields, [] { return Builder::boolean(false); });
    });
  }

  Builder& builder_;
  Flows& flows_;
  bool is_total_ = false;
  SiteId site_ = 0;
  const Constructor* failure_ = nullptr;
  std::map<Flow, Contents> contents_;
  std::map<std::tuple<Flow, bool, SiteId>, int> comparers_;
  std::vector<Flow> inlining_;
};

}  // namespace

void spell_out_comparisons(Builder& builder) {
  Comparer comparer(builder);
  builder.rewrite([](const Statement& statement) { return statement.op == Op::Relate; },
                  [&](const Statement& statement) { return comparer.relate(statement); });
}

}  // namespace verify::frontend::core
