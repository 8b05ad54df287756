// Allocation, by moving a pointer through chunks that later runs use again.
#include <algorithm>

#include "frontend/run/value.hpp"

namespace verify::frontend {
namespace {

constexpr std::size_t kSmallestChunk = std::size_t{1} << 15;
constexpr std::size_t kLargestChunk = std::size_t{1} << 22;
constexpr std::size_t kBytesKeptForReuse = std::size_t{16} << 20;

}  // namespace

void Heap::add_chunk(std::size_t bytes) {
  if (chunks_in_use_ == chunks_.size() || chunks_[chunks_in_use_].size < bytes) {
    const std::size_t size = std::max(bytes, std::clamp(used_, kSmallestChunk, kLargestChunk));
    Chunk chunk{std::make_unique_for_overwrite<std::byte[]>(size), size};
    chunks_.resize(chunks_in_use_);
    chunks_.push_back(std::move(chunk));
  }
  const Chunk& chunk = chunks_[chunks_in_use_++];
  next_ = chunk.memory.get();
  end_ = next_ + chunk.size;
  used_ += chunk.size;
}

void Heap::clear() {
  std::size_t kept = 0;
  std::erase_if(chunks_, [&](const Chunk& chunk) { return (kept += chunk.size) > kBytesKeptForReuse; });
  next_ = end_ = nullptr;
  chunks_in_use_ = used_ = 0;
  for (const Saved& saved : saved_) std::ranges::copy(saved.contents, saved.memory.get());
}

void Heap::save() {
  for (std::size_t i = 0; i < chunks_in_use_; ++i) {
    std::byte* start = chunks_[i].memory.get();
    std::vector<std::byte> contents(start, i + 1 == chunks_in_use_ ? next_ : start + chunks_[i].size);
    saved_bytes_ += contents.size();
    saved_.push_back({std::move(chunks_[i].memory), std::move(contents)});
  }
  chunks_.clear();
  clear();
}

Value Heap::make(Value::Kind kind, const Constructor* constructor, std::span<const Value> fields) {
  Block* made = block(constructor, fields.size());
  std::ranges::copy(fields, made->fields());
  return Value::of(kind, made, constructor != nullptr ? constructor->index : 0);
}

Value Heap::function(Code& code, std::span<const Value> captured) {
  const Value made = make(Value::Kind::Function, nullptr, captured);
  made.block->code = &code;
  return made;
}

Value Heap::text(Value::Kind kind, std::size_t size) {
  Block* made = block(nullptr, (size + sizeof(Value) - 1) / sizeof(Value));
  made->size = size;
  return Value::of(kind, made);
}

Value Heap::string(std::string_view bytes, Value::Kind kind) {
  const Value made = text(kind, bytes.size());
  std::ranges::copy(bytes, made.block->bytes());
  return made;
}

Value Heap::identity(const Constructor& constructor, std::int32_t age) {
  Block* made = block(&constructor, 1);
  made->size = 0;
  made->mark = age;
  return made->fields()[0] = Value::of(Value::Kind::Exception, made);
}

Value Heap::exception(Value identity, std::span<const Value> fields) {
  Block* made = block(identity.block->constructor, fields.size() + 1);
  *std::ranges::copy(fields, made->fields()).out = identity;
  --made->size;
  return Value::of(Value::Kind::Exception, made);
}

}  // namespace verify::frontend
