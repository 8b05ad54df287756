// The primitives on floats and on integers of a fixed width, and numbers as text.
#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <cstdio>

#include "frontend/run/machine.hpp"

namespace verify::frontend {
namespace {

using Cause = Outcome::Cause;
using Kind = Value::Kind;
using Arguments = const Value*;
using Table = std::map<std::string, Native>;

/// A wider field would be text that no run has room for.
constexpr int kWidest = 1 << 24;

template <double (*kFunction)(double)>
constexpr Native kUnary{"f", [](Machine&, Arguments a) { return Value::of(kFunction(a[0].real)); }};
template <double (*kFunction)(double, double)>
constexpr Native kBinary{"ff",
                         [](Machine&, Arguments a) { return Value::of(kFunction(a[0].real, a[1].real)); }};

const Table& float_natives() {
  static const Table kTable{
      {"acos", kUnary<::acos>},
      {"acosh", kUnary<::acosh>},
      {"asin", kUnary<::asin>},
      {"asinh", kUnary<::asinh>},
      {"atan", kUnary<::atan>},
      {"atanh", kUnary<::atanh>},
      {"cbrt", kUnary<::cbrt>},
      {"ceil", kUnary<::ceil>},
      {"cos", kUnary<::cos>},
      {"cosh", kUnary<::cosh>},
      {"erf", kUnary<::erf>},
      {"erfc", kUnary<::erfc>},
      {"exp", kUnary<::exp>},
      {"exp2", kUnary<::exp2>},
      {"expm1", kUnary<::expm1>},
      {"fabs", kUnary<::fabs>},
      {"floor", kUnary<::floor>},
      {"log", kUnary<::log>},
      {"log10", kUnary<::log10>},
      {"log1p", kUnary<::log1p>},
      {"log2", kUnary<::log2>},
      {"round", kUnary<::round>},
      {"sin", kUnary<::sin>},
      {"sinh", kUnary<::sinh>},
      {"sqrt", kUnary<::sqrt>},
      {"tan", kUnary<::tan>},
      {"tanh", kUnary<::tanh>},
      {"trunc", kUnary<::trunc>},
      {"atan2", kBinary<::atan2>},
      {"copysign", kBinary<::copysign>},
      {"fmod", kBinary<::fmod>},
      {"hypot", kBinary<::hypot>},
      {"nextafter", kBinary<::nextafter>},
      {"pow", kBinary<::pow>},
      {"neg", {"f", [](Machine&, Arguments a) { return Value::of(-a[0].real); }}},
      {"fma",
       {"fff", [](Machine&, Arguments a) { return Value::of(std::fma(a[0].real, a[1].real, a[2].real)); }}},
      {"ldexp",
       {"fi", [](Machine&,
                 Arguments a) { return Value::of(std::ldexp(a[0].real, static_cast<int>(a[1].number))); }}},
  };
  return kTable;
}

Value wrapped(Kind kind, std::uint64_t bits) {
  if (kind == Kind::Int32) return Value::of(kind, std::int64_t{static_cast<std::int32_t>(bits)});
  return Value::of(kind, kind == Kind::Integer ? static_cast<std::int64_t>(bits << 1) >> 1
                                               : static_cast<std::int64_t>(bits));
}

std::uint64_t unsigned_bits(Value value) {
  const auto bits = static_cast<std::uint64_t>(value.number);
  return value.kind == Kind::Int32 ? bits & UINT32_MAX : value.is_scalar() ? bits << 1 >> 1 : bits;
}

template <typename Operation>
constexpr Native kWrapping{
    "ww", [](Machine&, Arguments a) { return wrapped(a[0].kind, Operation()(a[0].number, a[1].number)); }};

template <bool kIsRemainder>
Value divide(Machine& machine, Arguments a) {
  if (a[1].number == 0) return machine.give_up(Cause::WrongKind);
  if (a[1].number == -1) return wrapped(a[0].kind, kIsRemainder ? 0 : 0 - unsigned_bits(a[0]));
  return wrapped(a[0].kind, kIsRemainder ? a[0].number % a[1].number : a[0].number / a[1].number);
}

/// A count out of range is unspecified, and processors take it modulo the width.
int count_of(Arguments a) { return static_cast<int>(a[1].number & (a[0].kind == Kind::Int32 ? 31 : 63)); }

const Table& fixed_natives() {
  using Bits = std::uint64_t;
  static const Table kTable{
      {"add", kWrapping<std::plus<Bits>>},
      {"sub", kWrapping<std::minus<Bits>>},
      {"mul", kWrapping<std::multiplies<Bits>>},
      {"and", kWrapping<std::bit_and<Bits>>},
      {"or", kWrapping<std::bit_or<Bits>>},
      {"xor", kWrapping<std::bit_xor<Bits>>},
      {"div", {"ww", divide<false>}},
      {"rem", {"ww", divide<true>}},
      {"shl",
       {"wi", [](Machine&, Arguments a) { return wrapped(a[0].kind, unsigned_bits(a[0]) << count_of(a)); }}},
      {"shr",
       {"wi", [](Machine&, Arguments a) { return wrapped(a[0].kind, unsigned_bits(a[0]) >> count_of(a)); }}},
      {"sar", {"wi", [](Machine&, Arguments a) { return wrapped(a[0].kind, a[0].number >> count_of(a)); }}},
  };
  return kTable;
}

template <Kind kKind>
Value convert(Machine& machine, Arguments a) {
  return a[0].is_scalar() || a[0].is_fixed() ? wrapped(kKind, a[0].number)
                                             : machine.give_up(Cause::WrongKind);
}

/// Out of range, the result differs from one processor to another.
template <Kind kKind>
Value truncate(Machine& machine, Arguments a) {
  const double limit = kKind == Kind::Integer ? 0x1p62 : 0x1p63;
  return a[0].real >= -limit && a[0].real < limit ? Value::of(kKind, static_cast<std::int64_t>(a[0].real))
                                                  : machine.give_up(Cause::Overflow);
}

/// `%`, flags, a width, a precision and a letter.
struct Conversion {
  std::string flags;
  int width = 0;
  int precision = -1;
  char letter = 0;

  static std::optional<Conversion> read(std::string_view text, std::string_view letters) {
    Conversion read;
    std::size_t at = 1;
    const auto number = [&](int& value) {
      for (value = 0; at < text.size() && text[at] >= '0' && text[at] <= '9' && value < kWidest; ++at)
        value = 10 * value + (text[at] - '0');
    };
    while (at < text.size() && std::string_view("-+ #0").find(text[at]) != std::string_view::npos)
      read.flags += text[at++];
    number(read.width);
    if (at < text.size() && text[at] == '.') {
      ++at;
      number(read.precision);
    }
    if (at + 1 != text.size() || letters.find(read.letter = text[at]) == std::string_view::npos)
      return std::nullopt;
    return read;
  }

  [[nodiscard]] bool has(char flag) const { return flags.find(flag) != std::string::npos; }

  /// The format is put together here from checked parts, so it is never the user's text.
  template <typename Number>
  [[nodiscard]] std::string print(const char* size, Number number) const {
    const std::string format = "%" + flags + "*.*" + size + letter;
    std::string text(std::snprintf(nullptr, 0, format.c_str(), width, precision, number), '\0');
    std::snprintf(text.data(), text.size() + 1, format.c_str(), width, precision, number);
    return text;
  }
};

Value format_int(Machine& machine, Arguments a) {
  const std::optional<Conversion> conversion = Conversion::read(a[0].block->text(), "diuxXo");
  if (!conversion || !(a[1].is_scalar() || a[1].is_fixed())) return machine.give_up(Cause::Unmodelled);
  const bool is_signed = conversion->letter == 'd' || conversion->letter == 'i';
  machine.spend(30);
  return machine.heap.string(
      conversion->print("j", is_signed ? a[1].number : static_cast<std::intmax_t>(unsigned_bits(a[1]))));
}

Value format_float(Machine& machine, Arguments a) {
  std::optional<Conversion> conversion = Conversion::read(a[0].block->text(), "eEfgGhH");
  if (!conversion) return machine.give_up(Cause::Unmodelled);
  machine.spend(60);
  if (conversion->letter != 'h' && conversion->letter != 'H')
    return machine.heap.string(conversion->print("", a[1].real));
  const bool is_upper = conversion->letter == 'H';
  conversion->letter = is_upper ? 'A' : 'a';
  if (std::isfinite(a[1].real)) return machine.heap.string(conversion->print("", a[1].real));
  const char* sign = std::signbit(a[1].real) ? "-"
                     : conversion->has('+')  ? "+"
                     : conversion->has(' ')  ? " "
                                             : "";
  const std::string word = std::string(sign) + (std::isnan(a[1].real) ? (is_upper ? "NAN" : "nan")
                                                : is_upper            ? "INFINITY"
                                                                      : "infinity");
  return machine.heap.string(conversion->has('-') ? fmt::format("{:<{}}", word, conversion->width)
                                                  : fmt::format("{:>{}}", word, conversion->width));
}

Value parse_float(Machine& machine, Arguments a) {
  const auto& option = machine.program.builtins.option->constructors;
  std::string text(a[0].block->text());
  std::erase(text, '_');
  char* end = nullptr;
  const double real = std::strtod(text.c_str(), &end);
  machine.spend(20 + text.size());
  if (text.empty() || end != text.data() + text.size()) return Value::of(option[0]);
  return machine.heap.make(Kind::Constructed, &option[1], std::array{Value::of(real)});
}

const Table& other_natives() {
  static const Table kTable{
      {"int", {"_", convert<Kind::Integer>}},
      {"int32", {"_", convert<Kind::Int32>}},
      {"int64", {"_", convert<Kind::Int64>}},
      {"nativeint", {"_", convert<Kind::Nativeint>}},
      {"format_int", {"t_", format_int}},
      {"format_float", {"tf", format_float}},
      {"parse_float", {"t", parse_float}},
      {"int64_of_float", {"f", truncate<Kind::Int64>}},
      {"float_of_int64",
       {"w", [](Machine&, Arguments a) { return Value::of(static_cast<double>(a[0].number)); }}},
      {"bits_of_float",
       {"f",
        [](Machine&, Arguments a) { return wrapped(Kind::Int64, std::bit_cast<std::uint64_t>(a[0].real)); }}},
      {"float_of_bits",
       {"w", [](Machine&, Arguments a) { return Value::of(std::bit_cast<double>(a[0].number)); }}},
      {"bits_of_float32",
       {"f",
        [](Machine&, Arguments a) {
          return wrapped(Kind::Int32, std::bit_cast<std::uint32_t>(static_cast<float>(a[0].real)));
        }}},
      {"float_of_bits32",
       {"w",
        [](Machine&, Arguments a) {
          return Value::of(std::bit_cast<float>(static_cast<std::int32_t>(a[0].number)));
        }}},
  };
  return kTable;
}

const Native* find_in(const Table& table, const std::string& name) {
  const auto found = table.find(name);
  return found != table.end() ? &found->second : nullptr;
}

}  // namespace

const Native* find_numeric_native(Primitive primitive, const std::string& detail) {
  static constexpr Native kFloatOfInt{
      "i", [](Machine&, Arguments a) { return Value::of(static_cast<double>(a[0].number)); }};
  static constexpr Native kIntOfFloat{"f", truncate<Kind::Integer>};
  switch (primitive) {
    case Primitive::FloatOfInt: return &kFloatOfInt;
    case Primitive::IntOfFloat: return &kIntOfFloat;
    case Primitive::Float: return find_in(float_natives(), detail);
    case Primitive::Fixed: return find_in(fixed_natives(), detail.substr(0, detail.find(':')));
    case Primitive::Convert:
    case Primitive::Native: return find_in(other_natives(), detail);
    default: return nullptr;
  }
}

}  // namespace verify::frontend
