#include <algorithm>

#include "frontend/run/machine.hpp"

namespace verify::frontend {

using enum Primitive;

Value Machine::raise(Value exception, int site) {
  status_ = Status::Raised;
  exception_ = exception;
  exception_.site = site;
  return {};
}

Value Machine::fail(const Constructor* exception, int site) {
  const Value value = heap_.block(Value::Kind::Constructed, exception, {});
  value.block->assertion = site;
  return raise(value, site);
}

void Machine::note_comparison(const void* place, int site, std::int64_t a, std::int64_t b) {
  if (options_->on_comparison)
    options_->on_comparison({std::hash<const void*>()(place) + 0x9E3779B1U * static_cast<std::size_t>(site),
                             a, a - b, outcome_.tape.size()});
}

Value Machine::arithmetic(Primitive operation, std::int64_t a, std::int64_t b) {
  std::int64_t result = 0;
  bool overflows = false;
  switch (operation) {
    case Add: result = a + b; break;
    case Subtract: result = a - b; break;
    case Multiply: overflows = __builtin_mul_overflow(a, b, &result); break;
    case Divide: result = a / b; break;
    default: result = a % b;
  }
  // Real OCaml would wrap around here, and the clauses would not.
  if (overflows || result < -kLargestInteger - 1 || result > kLargestInteger) status_ = Status::GaveUp;
  return Value::integer(result);
}

int Machine::compare(Value a, Value b) {
  const auto order = [](auto x, auto y) { return x < y ? -1 : x > y ? 1 : 0; };
  if (a.is_scalar()) return order(a.number, b.number);
  if (a.kind == Value::Kind::Function) status_ = Status::GaveUp;
  if (!spend(1)) return 0;
  const Block& left = *a.block;
  const Block& right = *b.block;
  if (left.constructor != right.constructor)
    return order(left.constructor->rank(), right.constructor->rank());
  const int by_length = order(left.fields.size(), right.fields.size());
  int result = a.kind == Value::Kind::Array ? by_length : 0;
  ++depth_;
  for (std::size_t i = 0; result == 0 && i < std::min(left.fields.size(), right.fields.size()); ++i)
    result = compare(left.fields[i], right.fields[i]);
  --depth_;
  return result != 0 ? result : by_length;
}

Value Machine::array_primitive(Primitive operation, Arguments arguments) {
  if (operation == ArrayMake || operation == ArrayBlank) {
    constexpr std::int64_t kLongest = 1 << 22;
    if (arguments[0].number > kLongest) status_ = Status::GaveUp;
    if (!is_running() || !spend(arguments[0].number / 4)) return {};
    const std::span<Value> elements = heap_.values(arguments[0].number);
    if (operation == ArrayMake) std::ranges::fill(elements, arguments[1]);
    return heap_.block(Value::Kind::Array, nullptr, elements);
  }
  const std::span<Value> elements = arguments[0].block->fields;
  if (operation == ArrayLength) return Value::integer(std::ssize(elements));
  if (arguments[1].number < 0 || arguments[1].number >= std::ssize(elements))
    throw std::logic_error("the library left an array's bounds");
  if (operation == ArrayGet) return elements[arguments[1].number];
  elements[arguments[1].number] = arguments[2];
  return heap_.unit();
}

Value Machine::primitive(const Binder& binder, Arguments arguments, int site, const Expr* call) {
  const Value a = arguments[0];
  const Value b = arguments.back();
  const auto order = [&] {
    if (a.is_scalar()) note_comparison(call, site, a.number, b.number);
    return compare(a, b);
  };
  const auto& list = program_.builtins.list->constructors;
  switch (binder.primitive) {
    case Add:
    case Subtract:
    case Multiply:
    case Divide:
    case Modulo: return arithmetic(binder.primitive, a.number, b.number);
    case Negate: return arithmetic(Subtract, 0, a.number);
    case Not: return heap_.boolean(!is_true(a));
    case And: return heap_.boolean(is_true(a) && is_true(b));
    case Or: return heap_.boolean(is_true(a) || is_true(b));
    case Equal: return heap_.boolean(order() == 0);
    case NotEqual: return heap_.boolean(order() != 0);
    case Less: return heap_.boolean(order() < 0);
    case LessEqual: return heap_.boolean(order() <= 0);
    case Greater: return heap_.boolean(order() > 0);
    case GreaterEqual: return heap_.boolean(order() >= 0);
    case Compare: return Value::integer(order());
    case Same: {
      const bool is_constant = a.kind == Value::Kind::Constructed && a.block->fields.empty();
      return heap_.boolean(a.is_scalar() || is_constant ? order() == 0 : a.block == b.block);
    }
    case Apply: return this->call(a, arguments.last(1), nullptr);
    case ReverseApply: return this->call(b, arguments.first(1), nullptr);
    case Identity:
      return Value::of(a.kind == Value::Kind::Integer ? Value::Kind::Character : Value::Kind::Integer,
                       a.number);
    case Explode: {
      Value letters = heap_.block(Value::Kind::Constructed, &list[0], {});
      for (std::size_t i = a.block->fields.size(); i-- > 0 && spend(1);) {
        const std::span<Value> cell = heap_.values(2);
        cell[0] = a.block->fields[i];
        cell[1] = letters;
        letters = heap_.block(Value::Kind::Constructed, &list[1], cell);
      }
      return letters;
    }
    case Implode: {
      std::string text;
      for (const Block* cell = a.block; !cell->fields.empty() && spend(1); cell = cell->fields[1].block)
        text += static_cast<char>(cell->fields[0].number);
      return heap_.string(text);
    }
    case Raise: {
      const Binder* raised =
          call != nullptr && call->parts[1]->kind == Expr::Kind::Name ? call->parts[1]->binder : nullptr;
      return raise(a, raised != nullptr && raised->is_handled_exception ? a.site : site);
    }
    case Exit: status_ = Status::Exited; return {};
    case Choose: {
      Type* result = resolved(binder.type);
      while (is_arrow(result)) result = resolved(result->parts[1]);
      return draw(grounds_.named(result->definition));
    }
    case ChooseBelow: return Value::integer(draw({Request::Kind::Below, a.number}));
    default: return array_primitive(binder.primitive, arguments);
  }
}

}  // namespace verify::frontend
