// The library's primitives, as proofs see them.
#include "backend/vectors.hpp"
#include "frontend/core/lowerer.hpp"
#include "frontend/core/numbers.hpp"

namespace verify::frontend::core {

using enum Primitive;

Operand Lowerer::use_primitive(const Binder& binder, const Ground* type, SiteId site,
                               const Operands& arguments) {
  const auto arity = static_cast<std::size_t>(binder.arity);
  if (arguments.size() >= arity)
    return apply_rest(primitive(binder, type, sliced(arguments, 0, arity), site), arguments, arity);
  const int function = builder_.declare(binder.name, arity);
  builder_.define(function, [&](const Operands& all) { return primitive(binder, type, all, site); });
  return builder_.close(function, arguments);
}

Operand Lowerer::relate(Primitive primitive, Operand a, Operand b, SiteId site, bool may_be_boxed) {
  Flows& flows = core_.flows;
  const auto is_constant = [&](const Operand& value) {
    const Constructor* known = builder_.constructor_of(value);
    return known != nullptr && known->kind != Constructor::Kind::Record && known->fields.empty();
  };
  const bool is_equality = primitive == Equal || primitive == NotEqual || primitive == Same;
  // Where one side shows what both are, nothing need wait.
  for (const Operand& side : {a, b}) {
    const bool is_scalar = (side.flow == Flows::kInteger && !may_be_boxed) || side.flow == Flows::kBoolean;
    if (!is_scalar && !(is_equality && is_constant(side))) continue;
    const Operand holds = builder_.compute_as_they_are(
        is_equality ? Equal : primitive, {builder_.as(a, side.flow), builder_.as(b, side.flow)});
    return primitive == NotEqual ? builder_.compute(Not, {holds}) : holds;
  }
  const Flow slot = flows.slot();
  return builder_.emit({.op = Op::Relate,
                        .operands = {builder_.into(a, slot), builder_.into(b, slot)},
                        .index = may_be_boxed ? 1 : 0,
                        .primitive = primitive,
                        .check = site,
                        .built = globals_[program_.builtins.invalid_argument->extension->id].extension},
                       primitive == Compare ? Flows::kInteger : Flows::kBoolean);
}

Operand Lowerer::primitive(const Binder& binder, const Ground* type, const Operands& arguments, SiteId site) {
  Flows& flows = core_.flows;
  const Operand& a = arguments[0];
  const Operand& b = arguments.back();
  const auto below = [&](const Operand& bound) {
    return builder_.emit({Op::Choose, {builder_.as(bound, Flows::kInteger)}}, Flows::kInteger);
  };
  if (program_.wraps && binder.is_on_words()) {
    const TypeDefinition* operand = type->parts.empty() ? nullptr : type->parts[0]->definition;
    if (binder.primitive < Less) return word_operation(builder_, binder.primitive, arguments);
    if (operand == program_.builtins.integer) {
      for (const Operand& each : arguments) limited(builder_, each, kWordBits);
    }
  }
  const auto sized = [&](const Operand& size, std::int64_t most) {
    if (program_.wraps) builder_.assume(builder_.compute(LessEqual, {size, Builder::integer(most)}));
    return size;
  };
  switch (binder.primitive) {
    case Add:
    case Subtract:
    case Multiply:
    case Negate:
    case Divide:
    case Modulo:
    case Not:
    case And:
    case Or: return builder_.compute(binder.primitive, arguments);
    case Equal:
    case NotEqual:
    case Less:
    case LessEqual:
    case Greater:
    case GreaterEqual:
    case Compare: return relate(binder.primitive, a, b, site);
    case Same: {
      using Kind = TypeDefinition::Kind;
      const TypeDefinition* compared = type->parts.empty() ? nullptr : type->parts[0]->definition;
      const bool is_unboxed =
          compared != nullptr &&
          has(std::array{Kind::Integer, Kind::Character, Kind::Boolean, Kind::Variant}, compared->kind);
      return relate(Same, a, b, site, !is_unboxed);
    }
    case Apply: return builder_.apply(a, b);
    case ReverseApply: return builder_.apply(b, a);
    case CharCode:
      // Summaries lose the range of a character that comes out of a string.
      if (core_.model == Model::Coarse && !a.constant.exists())
        builder_.assume(builder_.compute(And, {builder_.compute(LessEqual, {Builder::integer(0), a}),
                                               builder_.compute(Less, {a, Builder::integer(256)})}));
      return a;
    case Identity:
    case CharChr:
    case Explode:
    case Implode: return a;
    case Running:
      core_.is_exact = core_.is_exact && core_.model == Model::Exact;
      return Builder::boolean(false);
    case Exact: return Builder::boolean(core_.model == Model::Exact);
    case Coarse: return Builder::boolean(core_.model == Model::Coarse && !a.constant.exists());
    case Wraps: return Builder::boolean(program_.wraps);
    case Raise: return builder_.raise(a, site);
    case Exit: return builder_.stop();
    case Any: return builder_.unknown(flows.slot());
    case Assume: builder_.assume(a); return Builder::unit();
    case Size:
      return sized(builder_.emit({Op::Size, {builder_.as(a, program_.builtins.list->constructors[0])}},
                                 Flows::kInteger),
                   kLongestString);
    case ArrayMake: return builder_.new_array(a, b);
    case BytesMake: return builder_.new_bytes(a, b);
    case ArrayBlank: return builder_.new_array(a);
    case ArrayLength: return sized(builder_.length(a), kLongestArray);
    case BytesLength: return sized(builder_.length(a), kLongestString);
    case ArrayGet:
    case BytesGet: return builder_.load(a, b);
    case ArraySet:
    case BytesSet: return builder_.store(a, arguments[1], b);
    case Float: return float_operation(builder_, binder.detail, arguments);
    case FloatOfInt:
      return a.constant.exists() && a.constant->constant.is_small()
                 ? float_constant(builder_, static_cast<double>(a.constant->constant.small()))
                 : builder_.unknown(Flows::kFloat);
    case IntOfFloat: return builder_.unknown(Flows::kInteger);
    case Fixed: return fixed_operation(builder_, binder.detail, arguments);
    case Convert: return converted(builder_, binder.detail, a);
    case ChooseInt: return inputs_.any_integer();
    case ChooseBool: return builder_.emit({Op::Choose}, Flows::kBoolean);
    case ChooseBelow:
    case WorldBelow: return below(b);
    case WorldText: return inputs_.any_text();
    case Nothing: return Builder::unit();
    case Native: return builder_.unknown(flows.slot());
    case None:
    case GiveUp:
    case BitAnd:
    case BitOr:
    case BitXor:
    case ShiftLeft:
    case ShiftRight:
    case ShiftRightSigned:
    case BytesBlit:
    case BytesToString:
    case BytesOfString:
    case StringLength:
    case StringGet: break;
  }
  return builder_.unmodelled(site != 0 ? site : kNowhere, arguments);
}

}  // namespace verify::frontend::core
