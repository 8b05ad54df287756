// Hashtbl.hash: Appleby's MurmurHash3, over the words that OCaml would keep for a value, breadth first.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "frontend/run/value.hpp"

namespace verify::frontend {
namespace {

using Kind = Value::Kind;

constexpr std::int64_t kLongestQueue = 256;
constexpr std::size_t kLongestText = std::size_t{16} << 20;

bool is_float(Type* type) {
  const TypeDefinition* definition = resolved(type)->definition;
  if (definition == nullptr) return false;
  return definition->kind == TypeDefinition::Kind::Float ||
         (definition->manifest != nullptr && is_float(definition->manifest));
}

bool is_inline_record(Value value) {
  return value.kind == Kind::Constructed && value.block->constructor->owner != nullptr &&
         value.block->constructor->owner->is_inline;
}

/// OCaml keeps these floats flat, with no header.
bool is_flat(Value value) {
  if (value.kind == Kind::Array) return value.block->size > 0 && value.block->fields()[0].kind == Kind::Float;
  const Constructor* constructor = value.block->constructor;
  return constructor != nullptr && constructor->kind == Constructor::Kind::Record &&
         std::ranges::all_of(constructor->fields, is_float);
}

class Hasher {
 public:
  Hasher(std::int64_t count, std::int64_t limit, std::int64_t seed)
      : count_(count), limit_(limit < 0 || limit > kLongestQueue ? kLongestQueue : limit), state_(seed) {}

  std::optional<std::int64_t> run(Value root) && {
    queue_[size_++] = root;
    for (std::int64_t next = 0; next < size_ && count_ > 0; ++next) {
      if (!add(queue_[next])) return std::nullopt;
    }
    state_ = (state_ ^ state_ >> 16) * 0x85ebca6bU;
    state_ = (state_ ^ state_ >> 13) * 0xc2b2ae35U;
    return (state_ ^ state_ >> 16) & 0x3fffffffU;
  }

 private:
  void mix(std::uint32_t word) {
    state_ = std::rotl(state_ ^ std::rotl(word * 0xcc9e2d51U, 15) * 0x1b873593U, 13) * 5 + 0xe6546b64U;
  }
  void mix_word(std::int64_t word) { mix(word >> 32 ^ word >> 63 ^ word); }

  void mix_float(double real) {
    const std::uint64_t bits = std::isnan(real) ? 0x7ff0000000000001U
                               : real == 0      ? 0
                                                : std::bit_cast<std::uint64_t>(real);
    mix(bits);
    mix(bits >> 32);
  }

  void mix_text(std::string_view text) {
    text = text.substr(0, kLongestText);
    for (std::size_t start = 0; start < text.size(); start += 4) {
      std::uint32_t word = 0;
      for (std::size_t i = std::min(start + 4, text.size()); i-- > start;)
        word = word << 8 | static_cast<unsigned char>(text[i]);
      mix(word);
    }
    state_ ^= text.size();
  }

  void add_block(Value value) {
    if (is_flat(value)) {
      for (std::size_t i = 0; i < value.block->size && count_ > 0; ++i, --count_)
        mix_float(value.block->fields()[i].real);
      return;
    }
    const Constructor* constructor = value.block->constructor;
    const bool is_tag = constructor != nullptr && constructor->kind == Constructor::Kind::Tag;
    const bool is_variant = constructor != nullptr && constructor->kind == Constructor::Kind::Variant;
    std::span<const Value> fields = value.block->values();
    if (is_variant && is_inline_record(fields[0])) fields = fields[0].block->values();
    mix((fields.size() + (is_tag ? 1 : 0)) << 10 | (is_variant ? constructor->rank : 0));
    if (is_tag && size_ < limit_) queue_[size_++] = Value::integer(constructor->index);
    for (std::size_t i = 0; i < fields.size() && size_ < limit_; ++i) queue_[size_++] = fields[i];
  }

  bool add(Value value) {
    if (value.kind == Kind::Constant) {
      const Constructor& constant = *value.constructor;
      value = Value::integer(constant.kind == Constructor::Kind::Tag ? constant.index : constant.rank);
    }
    switch (value.kind) {
      case Kind::Integer:
      case Kind::Character: mix_word(2 * value.number + 1); break;
      case Kind::Float: mix_float(value.real); break;
      case Kind::Int32: mix(value.number); break;
      case Kind::Int64: mix(value.number ^ value.number >> 32); break;
      case Kind::Nativeint: mix_word(value.number); break;
      case Kind::String:
      case Kind::Bytes: mix_text(value.block->text()); break;
      case Kind::Array:
      case Kind::Constructed:
      case Kind::Tuple: add_block(value); return true;
      default: return false;
    }
    --count_;
    return true;
  }

  std::int64_t count_;
  std::int64_t limit_;
  std::uint32_t state_;
  std::array<Value, kLongestQueue> queue_;
  std::int64_t size_ = 0;
};

}  // namespace

std::optional<std::int64_t> hash_value(std::int64_t count, std::int64_t limit, std::int64_t seed,
                                       Value value) {
  return Hasher(count, limit, seed).run(value);
}

}  // namespace verify::frontend
