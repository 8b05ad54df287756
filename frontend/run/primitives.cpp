// The primitives that have no instruction, bar those on floats and fixed widths. docs/library.md has their
// meanings.
#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "frontend/run/machine.hpp"

namespace verify::frontend {
namespace {

using Cause = Outcome::Cause;
using Kind = Value::Kind;
using Arguments = const Value*;

/// Natives carry no number of their own, so they are told apart by their site alone.
constexpr std::int32_t kCompareTest = 1;

Value compare(Machine& machine, Arguments a) {
  const Order order = machine.compare(a[0], a[1], Machine::Comparing::Totally, kCompareTest);
  return Value::integer(order == kLess ? -1 : order == kEqual ? 0 : 1);
}

/// Processors take the count modulo 64.
int shift_count(Value count) { return static_cast<int>(count.number & 63); }

Value shift_left(Machine& machine, Arguments a) {
  const std::int64_t doubled = 2 * a[0].number;
  const std::int64_t shifted = doubled << shift_count(a[1]);
  return machine.program.wraps || shifted >> shift_count(a[1]) == doubled ? Value::integer(shifted >> 1)
                                                                          : machine.give_up(Cause::Overflow);
}

Value shift_right(Machine&, Arguments a) {
  return Value::integer(
      static_cast<std::int64_t>(static_cast<std::uint64_t>(2 * a[0].number) >> shift_count(a[1])) >> 1);
}

Value make_array(Machine& machine, std::int64_t size, Value element) {
  if (!machine.has_room_for(size, sizeof(Value))) return Value::blank();
  Block* block = machine.heap.block(nullptr, size);
  std::ranges::fill(block->values(), element);
  return Value::of(Kind::Array, block);
}

Value make_bytes(Machine& machine, Arguments a) {
  if (!machine.has_room_for(a[0].number, 1)) return Value::blank();
  const Value bytes = machine.heap.text(Kind::Bytes, a[0].number);
  std::memset(bytes.block->bytes(), static_cast<int>(a[1].number), a[0].number);
  return bytes;
}

Value blit(Machine& machine, Arguments a) {
  const std::int64_t count = a[4].number;
  const auto holds = [&](Value text, Value start) {
    return start.number >= 0 && count <= text.block->size - start.number;
  };
  if (count == 0) return machine.unit();
  if (count < 0 || !holds(a[0], a[1]) || !holds(a[2], a[3]) || a[2].block->mark != 0)
    return machine.give_up(Cause::WrongKind);
  std::memmove(a[2].block->bytes() + a[3].number, a[0].block->bytes() + a[1].number, count);
  machine.spend(count / 64);
  return machine.unit();
}

Value explode(Machine& machine, Arguments a) {
  const auto& list = machine.program.builtins.list->constructors;
  Value letters = Value::of(list[0]);
  if (!machine.has_room_for(a[0].block->size, 3 * sizeof(Value))) return letters;
  for (std::size_t i = a[0].block->size; i-- > 0;) {
    const Value letter = Value::of(Kind::Character, static_cast<unsigned char>(a[0].block->bytes()[i]));
    letters = machine.heap.make(Kind::Constructed, &list[1], std::array{letter, letters});
  }
  return letters;
}

Value implode(Machine& machine, Arguments a) {
  std::string text;
  for (Value cell = a[0]; cell.kind != Kind::Constant; cell = cell.block->fields()[1]) {
    if (cell.kind != Kind::Constructed || cell.block->size != 2) return machine.give_up(Cause::WrongKind);
    if (text.size() > machine.heap.bytes_used() + (1U << 20)) return machine.give_up(Cause::Memory);
    text += static_cast<char>(cell.block->fields()[0].number);
  }
  machine.spend(text.size());
  return machine.heap.string(text);
}

/// As the runtime prints an exception's argument, knowing only how it is kept.
std::string argument_text(Value value) {
  if (value.kind == Kind::Constant) {
    const Constructor& constant = *value.constructor;
    return std::to_string(constant.kind == Constructor::Kind::Tag ? constant.index : constant.rank);
  }
  if (value.is_scalar()) return std::to_string(value.number);
  if (value.is_text()) return quoted_string(value.block->text());
  if (value.kind != Kind::Float) return "_";
  const std::string text = fmt::format("{:.12g}", value.real);
  return text.find_first_not_of("-0123456789") == std::string::npos ? text + "." : text;
}

std::string runtime_name(Value exception) {
  const Constructor& constructor = *exception.block->constructor;
  const bool is_library = constructor.extension != nullptr && constructor.extension->in_library;
  return (is_library && (!constructor.qualifier.empty() || constructor.name == "Exit") ? "Stdlib." : "") +
         exception_name(exception);
}

std::string located_failure_text(const Program& program, Value exception) {
  const Span span = program.sites[exception.block->mark].span;
  const bool is_assertion = exception.block->constructor->name == program.builtins.assert_failure->name;
  return fmt::format("File \"{}\", line {}, characters {}-{}: {} failed",
                     program.files[span.file].source->path(), span.line, span.column,
                     span.column + (is_assertion ? 6 : 5), is_assertion ? "Assertion" : "Pattern matching");
}

/// The toplevel and the compilers qualify a user's exception differently, and we follow the toplevel.
Value exception_text(Machine& machine, Arguments a) {
  if (a[0].kind != Kind::Exception) return machine.give_up(Cause::WrongKind);
  if (a[0].block->size > 0 && a[0].block->mark != 0)
    return machine.heap.string(located_failure_text(machine.program, a[0]));
  std::string text = runtime_name(a[0]);
  if (text == "Out_of_memory" || text == "Stack_overflow")
    text = text[0] == 'O' ? "Out of memory" : "Stack overflow";
  std::span<const Value> fields = a[0].block->values();
  if (fields.size() == 1 && fields[0].kind == Kind::Constructed &&
      fields[0].block->constructor->owner != nullptr && fields[0].block->constructor->owner->is_inline)
    fields = fields[0].block->values();
  for (std::size_t i = 0; i < fields.size(); ++i) text += (i == 0 ? "(" : ", ") + argument_text(fields[i]);
  return machine.heap.string(fields.empty() ? text : text + ")");
}

template <Primitive kPrimitive>
Value choose(Machine& machine, Arguments a) {
  return machine.outside.choose(kPrimitive, a);
}

}  // namespace

const Native* find_native(const Binder& primitive) {
  using enum Primitive;
  static const std::map<std::pair<Primitive, std::string>, frontend::Native> kNatives{
      {{Compare, ""}, {"__", compare}},
      {{Same, ""}, {"__", [](Machine& m, Arguments a) { return m.boolean(m.is_same(a[0], a[1])); }}},
      {{And, ""}, {"__", [](Machine&, Arguments a) { return a[a[0].tag != 0 ? 1 : 0]; }}},
      {{Or, ""}, {"__", [](Machine&, Arguments a) { return a[a[0].tag != 0 ? 0 : 1]; }}},
      {{Exit, ""}, {"", [](Machine& m, Arguments) { return m.exit(); }}},
      {{ShiftLeft, ""}, {"ii", shift_left}},
      {{ShiftRight, ""}, {"ii", shift_right}},
      {{ShiftRightSigned, ""},
       {"ii", [](Machine&, Arguments a) { return Value::integer(a[0].number >> shift_count(a[1])); }}},
      {{Explode, ""}, {"t", explode}},
      {{Implode, ""}, {"_", implode}},
      {{ArrayMake, ""}, {"i_", [](Machine& m, Arguments a) { return make_array(m, a[0].number, a[1]); }}},
      {{ArrayBlank, ""},
       {"i", [](Machine& m, Arguments a) { return make_array(m, a[0].number, Value::blank()); }}},
      {{BytesMake, ""}, {"ii", make_bytes}},
      {{BytesBlit, ""}, {"titii", blit}},
      {{BytesToString, ""}, {"t", [](Machine&, Arguments a) { return Value::of(Kind::String, a[0].block); }}},
      {{BytesOfString, ""}, {"t", [](Machine&, Arguments a) { return Value::of(Kind::Bytes, a[0].block); }}},
      {{ChooseInt, ""}, {"", choose<ChooseInt>}},
      {{ChooseBool, ""}, {"", choose<ChooseBool>}},
      {{ChooseBelow, ""}, {"i", choose<ChooseBelow>}},
      {{WorldText, ""}, {"t", choose<WorldText>}},
      {{WorldBelow, ""}, {"ti", choose<WorldBelow>}},
      {{Primitive::Native, "exception_text"}, {"_", exception_text}},
      {{Primitive::Native, "exception_name"},
       {"_",
        [](Machine& m, Arguments a) {
          return a[0].kind == Kind::Exception ? m.heap.string(runtime_name(a[0]))
                                              : m.give_up(Cause::WrongKind);
        }}},
      {{Primitive::Native, "hash"},
       {"iii_",
        [](Machine& m, Arguments a) {
          const std::optional<std::int64_t> hash = hash_value(a[0].number, a[1].number, a[2].number, a[3]);
          m.spend(4 + (a[3].is_text() ? a[3].block->size / 8 : 0));
          return hash ? Value::integer(*hash) : m.give_up(Cause::Unmodelled);
        }}},
  };
  const auto found =
      kNatives.find({primitive.primitive, primitive.primitive == Primitive::Native ? primitive.detail : ""});
  return found != kNatives.end() ? &found->second
                                 : find_numeric_native(primitive.primitive, primitive.detail);
}

}  // namespace verify::frontend
