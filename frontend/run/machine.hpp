// The machine that runs instructions. It has its own stack, so OCaml's calls and exceptions are not C++'s.
#pragma once

#include "frontend/run/compiler.hpp"
#include "frontend/run/tracer.hpp"

namespace verify::frontend {

/// What a run asks of its caller and of the world.
class Outside {
 public:
  virtual ~Outside() = default;
  /// For the primitives from ChooseInt to WorldBelow.
  virtual Value choose(Primitive primitive, const Value* arguments) = 0;
  /// For a function with the code of Compiler::answering().
  virtual Value answer(Value function, std::vector<Value> arguments) = 0;
};

class Machine {
 public:
  enum class Status : std::uint8_t { Running, Raised, Exited, GaveUp };

  // machine.cpp
  /// The tracer may be null. `tape` is the one that the run is writing.
  Machine(const Program& program, Outside& outside, const Tape& tape, Tracer* tracer);
  void start(const RunOptions& options);
  /// Once the run has stopped, the values that these give are junk.
  Value call(Value function, std::span<const Value> arguments);
  Value raise(Value raised, SiteId site, bool is_again = false);
  Value give_up(Outcome::Cause why);
  Value exit();
  /// Each returns whether the run goes on.
  bool spend(std::size_t steps) {
    return ((fuel_ -= static_cast<std::int64_t>(steps)) >= 0 || refuel()) && is_running();
  }
  bool has_room_for(std::int64_t count, std::size_t each);

  [[nodiscard]] bool is_running() const { return status == Status::Running; }
  [[nodiscard]] std::size_t steps() const { return fuel_given_ - fuel_; }
  [[nodiscard]] Value boolean(bool truth) const {
    return Value::of(program.builtins.boolean->constructors[truth ? 1 : 0]);
  }
  [[nodiscard]] Value unit() const { return Value::of(program.builtins.unit->constructors[0]); }
  /// Of the primitive that is running.
  [[nodiscard]] SiteId site() const { return now_->site != 0 ? now_->site : frame_[kSelf].tag; }

  // compare.cpp
  /// As `compare`, or as `<` and the others, of which `=` and `<>` need not know which way values differ.
  enum class Comparing : std::uint8_t { Totally, ForOrder, ForEquality };
  Order compare(Value left, Value right, Comparing how, std::int32_t test);
  bool is_same(Value left, Value right);

  const Program& program;
  Outside& outside;
  Compiler compiler;
  Heap heap;
  Status status = Status::Running;
  Value exception = Value::blank();  ///< its tag is the site to blame
  Outcome::Cause cause = Outcome::Cause::None;
  SiteId site_given_up = 0;
  Span span_given_up;
  bool was_deep = false;  ///< whether the stack of `ocaml` might have overflowed
  std::vector<bool> reached;

 private:
  struct Handler {
    std::ptrdiff_t frame;
    const Instruction* instruction;
  };

  // execute.cpp
  template <bool kIsObserved>
  void execute();

  // machine.cpp. These work on `now_` and `frame_`.
  bool refuel();
  void make_room(std::ptrdiff_t registers);
  void apply(int count);
  void apply_rest();
  void leave(Value result);
  bool unwind(std::size_t outer_handlers);
  void run_rare();
  void run_native();
  void fail(const Constructor& constructor, Value explanation);
  void patch(Value reserved, Value built);
  [[nodiscard]] Value& at(Operand operand) const {
    return (operand < 0 ? compiler.statics() : frame_)[operand];
  }
  [[nodiscard]] std::ptrdiff_t depth() const { return frame_ - stack_.get(); }

  // compare.cpp
  Order compare_heads(Value left, Value right, Comparing how);
  Order compare_exceptions(Value left, Value right, Comparing how);

  const Tape& tape_;
  Tracer* tracer_;
  Feedback* feedback_ = nullptr;
  std::size_t most_fuel_ = 0;
  std::size_t most_memory_ = 0;
  std::size_t fuel_given_ = 0;
  std::int64_t fuel_ = 0;  ///< given a little at a time, so that memory is looked at now and then

  std::unique_ptr<Value[]> stack_;
  std::ptrdiff_t stack_size_ = 0;
  Value* stack_limit_ = nullptr;  ///< a frame that passes it calls for make_room()
  const Instruction* now_ = nullptr;
  std::vector<Handler> handlers_;
  /// Not beside `now_`, or GCC keeps the pair in one vector register all through the inner loop.
  Value* frame_ = nullptr;
  Code partial_{.arity = kPartial};
  std::uint32_t identities_ = 0;
  std::vector<std::pair<Value, Value>> uncompared_;
};

}  // namespace verify::frontend
