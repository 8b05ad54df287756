// The interpreter's state. Private to frontend/run.
#pragma once

#include "frontend/run/run.hpp"
#include "frontend/run/value.hpp"

namespace verify::frontend {

class Machine {
 public:
  // machine.cpp
  explicit Machine(const Program& program);
  /// Fills in `record`, if there is one; `calls` is then how many an earlier run of the tape made.
  Outcome run(const Tape& tape, const RunOptions& options, Counterexample* record = nullptr,
              std::size_t calls = 0);

  std::vector<bool> reached;

 private:
  enum class Status { Running, Raised, Exited, GaveUp };
  using Arguments = std::span<const Value>;

  /// Where evaluation stands. In the library, `site` is the user's mention that led there.
  struct Frame {
    const Expr* expr;
    const Environment* environment;
    int site;
  };

  // machine.cpp
  void define(const std::vector<Item>& items);
  void run_entry();
  std::int64_t draw(const Request& request, bool is_boolean = false);
  Value draw(const Ground* type);
  Value draw_string();

  // evaluate.cpp. A step either gives a value, or moves the frame on to an expression in tail position.
  Value evaluate(Frame frame);
  Value evaluate(const Frame& frame, const ExprPtr& part) {
    return evaluate({part.get(), frame.environment, frame.site});
  }
  std::optional<Value> step(Frame& frame);
  std::optional<Value> step_apply(Frame& frame);
  std::optional<Value> step_match(Frame& frame);
  std::optional<Value> enter(Frame& frame, Value function, Arguments arguments, const Expr* call);
  Value call(Value function, Arguments arguments, const Expr* call);
  Value build(const Frame& frame);
  Value loop(const Frame& frame);
  Value name(const Frame& frame);
  Value closure(const Frame& frame);
  bool choose_case(Frame& frame, const std::vector<Case>& cases, Value value);
  bool matches(const Pattern& pattern, Value value, const Environment*& environment);
  void bind(const Binder* binder, Value value, const Environment*& environment);
  void bind_all(const std::vector<Binding>& bindings, bool recursive, Frame& frame);

  // primitives.cpp
  Value primitive(const Binder& binder, Arguments arguments, int site, const Expr* call);
  Value arithmetic(Primitive operation, std::int64_t a, std::int64_t b);
  Value array_primitive(Primitive operation, Arguments arguments);
  int compare(Value a, Value b);
  void note_comparison(const void* place, int site, std::int64_t a, std::int64_t b);
  Value raise(Value exception, int site);
  Value fail(const Constructor* exception, int site);

  // trace.cpp
  /// Returns whether this call goes in the trace.
  bool count_call(Value function, const Expr* call);
  Value traced_call(Frame body, Value function, Arguments arguments, const Expr* call);
  Value check_assertion(const Frame& frame);
  Value explain(const Frame& frame, std::string& text);
  void describe_failure();

  [[nodiscard]] bool is_running() const { return status_ == Status::Running; }
  /// Spends fuel. Returns whether the run goes on.
  bool spend(std::size_t steps);

  const Program& program_;
  Grounds grounds_;
  Heap heap_;
  std::vector<Value> globals_;
  std::vector<const Ground*> entry_types_;

  const Tape* tape_ = nullptr;
  const RunOptions* options_ = nullptr;
  Outcome outcome_;
  Status status_ = Status::Running;
  Value exception_;
  int depth_ = 0;

  Counterexample* record_ = nullptr;
  std::size_t expected_calls_ = 0;
  std::size_t last_traced_ = 0;
  int trace_depth_ = 0;
  bool draws_choices_ = true;
  std::map<const Block*, std::string> reasons_;  ///< for each Assert_failure
};

}  // namespace verify::frontend
