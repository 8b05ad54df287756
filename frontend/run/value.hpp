// The interpreter's values and their memory. Each knows what it is, so it prints and compares without a type.
#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "frontend/typed.hpp"

namespace verify::frontend {

struct Block;
struct Code;
struct Instruction;

struct Value {
  /// The order makes the common tests one comparison each.
  enum class Kind : std::uint32_t {
    Integer,
    Character,
    Float,
    Int32,
    Int64,
    Nativeint,
    Blank,  ///< not yet set
    String,
    Bytes,
    Function,
    Array,
    Constant,     ///< a constructor with no arguments
    Constructed,  ///< one with some, or a record
    Tuple,
    Exception,  ///< or any other extension
  };
  Kind kind;
  /// A constructor's index. Of a library function, the user's mention of it. Of an exception, where it was
  /// raised.
  std::int32_t tag;
  union {
    std::int64_t number;
    double real;
    Block* block;
    const Constructor* constructor;  ///< of a Constant
    const Instruction* resume;       ///< in the first register of a frame
  };

  static Value of(Kind kind, std::int64_t number) { return {kind, 0, {number}}; }
  static Value of(Kind kind, Block* block, std::int32_t tag = 0) { return {kind, tag, {.block = block}}; }
  static Value of(double real) { return {Kind::Float, 0, {.real = real}}; }
  static Value of(const Constructor& constant) {
    return {Kind::Constant, constant.index, {.constructor = &constant}};
  }
  static Value integer(std::int64_t number) { return of(Kind::Integer, number); }
  static Value blank() { return {Kind::Blank, 0, {0}}; }

  [[nodiscard]] bool is_scalar() const { return kind <= Kind::Character; }
  [[nodiscard]] bool is_fixed() const { return kind >= Kind::Int32 && kind <= Kind::Nativeint; }
  [[nodiscard]] bool is_text() const { return kind == Kind::String || kind == Kind::Bytes; }
  [[nodiscard]] bool is_variant() const { return kind == Kind::Constant || kind == Kind::Constructed; }
  [[nodiscard]] bool has_fields() const { return kind >= Kind::Constructed; }
};

/// Its fields or bytes follow it. An exception has one more field than its size, which is its identity: the
/// exception that its declaration made. A function's fields are the variables that it captured.
struct Block {
  union {
    const Constructor* constructor;
    Code* code;
  };
  std::uint32_t size;
  /// Of an identity, its age. Of an Assert_failure or Match_failure, the site that it names. Of a string,
  /// whether it is a literal.
  std::int32_t mark;

  Value* fields() { return reinterpret_cast<Value*>(this + 1); }
  char* bytes() { return reinterpret_cast<char*>(this + 1); }
  std::span<Value> values() { return {fields(), size}; }
  std::string_view text() { return {bytes(), size}; }
  Block* identity() { return fields()[size].block; }
};

/// Memory that is freed all at once.
class Heap {
 public:
  Block* block(const Constructor* constructor, std::size_t size) {
    return new (allocate(sizeof(Block) + size * sizeof(Value)))
        Block{{constructor}, static_cast<std::uint32_t>(size), 0};
  }
  Value make(Value::Kind kind, const Constructor* constructor, std::span<const Value> fields);
  Value function(Code& code, std::span<const Value> captured = {});
  /// Its bytes are not set.
  Value text(Value::Kind kind, std::size_t size);
  Value string(std::string_view bytes, Value::Kind kind = Value::Kind::String);
  Value identity(const Constructor& constructor, std::int32_t age);
  Value exception(Value identity, std::span<const Value> fields);

  [[nodiscard]] std::size_t bytes_used() const { return used_; }
  /// Frees what was made since save(), or the start, and puts back what save() saw.
  void clear();
  void save();
  [[nodiscard]] std::size_t bytes_saved() const { return saved_bytes_; }

 private:
  using Memory = std::unique_ptr<std::byte[]>;
  struct Chunk {
    Memory memory;
    std::size_t size;
  };
  struct Saved {
    Memory memory;
    std::vector<std::byte> contents;
  };

  void* allocate(std::size_t bytes) {
    if (bytes > static_cast<std::size_t>(end_ - next_)) [[unlikely]]
      add_chunk(bytes);
    next_ += bytes;
    return next_ - bytes;
  }
  void add_chunk(std::size_t bytes);

  std::byte* next_ = nullptr;
  std::byte* end_ = nullptr;
  std::vector<Chunk> chunks_;
  std::size_t chunks_in_use_ = 0;
  std::size_t used_ = 0;
  std::vector<Saved> saved_;
  std::size_t saved_bytes_ = 0;
};

/// With the modules that it was declared in.
std::string exception_name(Value exception);

/// In OCaml's syntax, cut short after about `limit` characters. An argument gets parentheses if it needs
/// them.
std::string show(Value value, bool is_argument, std::size_t limit);
std::string quoted_string(std::string_view bytes);
/// `~size:`, `?size:` or nothing.
std::string label_prefix(const Label& label);

/// As `Hashtbl.seeded_hash_param`. Empty for a value whose hash differs from one run to another.
std::optional<std::int64_t> hash_value(std::int64_t count, std::int64_t limit, std::int64_t seed,
                                       Value value);

}  // namespace verify::frontend
