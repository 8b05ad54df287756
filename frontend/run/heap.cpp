#include <algorithm>

#include "frontend/run/value.hpp"

namespace verify::frontend {

namespace {
constexpr std::size_t kChunk = std::size_t{1} << 16;
}

Heap::Heap(const Builtins& builtins) {
  constants_ = {block(Value::Kind::Constructed, &builtins.boolean->constructors[0], {}),
                block(Value::Kind::Constructed, &builtins.boolean->constructors[1], {}),
                block(Value::Kind::Constructed, &builtins.unit->constructors[0], {})};
}

void* Heap::allocate(std::size_t bytes) {
  if (bytes > free_.size()) {
    const std::size_t size = std::max(bytes, kChunk);
    free_ = {chunks_.emplace_back(std::make_unique_for_overwrite<std::byte[]>(size)).get(), size};
  }
  void* start = free_.data();
  free_ = free_.subspan(bytes);
  used_ += bytes;
  return start;
}

void Heap::clear() {
  chunks_.resize(std::min<std::size_t>(chunks_.size(), 1));
  free_ = chunks_.empty() ? std::span<std::byte>() : std::span(chunks_[0].get(), kChunk);
  used_ = 0;
}

void Heap::keep() {
  std::ranges::move(chunks_, std::back_inserter(kept_));
  chunks_.clear();
  clear();
}

Value Heap::block(Value::Kind kind, const Constructor* constructor, std::span<Value> fields) {
  Value value{kind};
  value.block = make(Block{constructor, fields});
  return value;
}

Value Heap::function(const Closure& closure) {
  Value value{Value::Kind::Function};
  value.closure = make(closure);
  return value;
}

Value Heap::string(std::string_view text) {
  const std::span<Value> letters = values(text.size());
  std::ranges::transform(text, letters.begin(),
                         [](unsigned char letter) { return Value::of(Value::Kind::Character, letter); });
  return block(Value::Kind::String, nullptr, letters);
}

}  // namespace verify::frontend
