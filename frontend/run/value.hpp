// The interpreter's values. Each knows what it is, so that it prints without its type.
#pragma once

#include <array>
#include <span>

#include "frontend/typing/ground.hpp"

namespace verify::frontend {

struct Block;
struct Closure;

struct Value {
  enum class Kind : std::uint8_t { Integer, Character, String, Array, Tuple, Constructed, Function };
  Kind kind = Kind::Integer;
  /// Of a library function, the user's mention of it. Of an exception, where it was raised.
  std::int32_t site = 0;
  union {
    std::int64_t number = 0;
    Block* block;
    const Closure* closure;
  };

  static Value of(Kind kind, std::int64_t number) {
    Value value{kind};
    value.number = number;
    return value;
  }
  static Value integer(std::int64_t number) { return of(Kind::Integer, number); }
  [[nodiscard]] bool is_scalar() const { return kind == Kind::Integer || kind == Kind::Character; }
};

struct Block {
  const Constructor* constructor = nullptr;
  std::span<Value> fields;
  int assertion = 0;  ///< in an Assert_failure, the site that it names
};

struct Environment {
  const Binder* binder;
  Value value;
  const Environment* outer;
};

/// One of `function`, `primitive` and `arbitrary` is set.
struct Closure {
  const Expr* function = nullptr;
  const Environment* environment = nullptr;
  const Binder* primitive = nullptr;
  const Ground* arbitrary = nullptr;  ///< the type of an entry's argument, which returns anything
  std::size_t arity = 0;
  std::span<const Value> given;
};

/// Memory for one run, freed all at once.
class Heap {
 public:
  explicit Heap(const Builtins& builtins);

  template <typename T>
  T* make(const T& contents) {
    return new (allocate(sizeof(T))) T(contents);
  }
  std::span<Value> values(std::size_t count) {
    return {new (allocate(count * sizeof(Value))) Value[count], count};
  }
  Value block(Value::Kind kind, const Constructor* constructor, std::span<Value> fields);
  Value function(const Closure& closure);
  Value string(std::string_view text);
  Value boolean(bool truth) { return constants_[truth ? 1 : 0]; }
  Value unit() { return constants_[2]; }

  [[nodiscard]] std::size_t bytes_used() const { return used_; }
  /// Frees what was made since the last call of keep(), or the start.
  void clear();
  void keep();

 private:
  void* allocate(std::size_t bytes);

  std::vector<std::unique_ptr<std::byte[]>> chunks_;
  std::vector<std::unique_ptr<std::byte[]>> kept_;
  std::span<std::byte> free_;
  std::size_t used_ = 0;
  std::array<Value, 3> constants_;
};

inline bool is_true(Value value) { return value.block->constructor->index == 1; }

/// In OCaml's syntax, cut short after about `limit` characters. An argument gets parentheses if it needs
/// them.
std::string show(Value value, Grounds& grounds, bool is_argument, std::size_t limit);
/// An OCaml expression that draws a value of the type from `read_int` and `Random.bool`, as draw() does.
std::string drawing_expression(const Ground* type, Grounds& grounds);
std::string quoted_string(std::string_view bytes);

}  // namespace verify::frontend
