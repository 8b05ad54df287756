// What a failing run tells the user: its calls, and why its check failed.
#pragma once

#include "frontend/run/code.hpp"
#include "frontend/run/run.hpp"

namespace verify::frontend {

/// It watches the same run twice. The first time it learns which calls matter, and the second it writes them.
class Tracer {
 public:
  explicit Tracer(const Program& program) : program_(program) {}

  /// After the first run, which ended in the exception.
  void start_writing(Value exception);
  /// Forgets the top level's calls. The entry's own call has a line elsewhere.
  void start_entry();

  void calling(const Expr* call) { call_ = call; }
  /// A frame is known by its depth in the stack.
  void enter(const Code& code, const Value* arguments, std::ptrdiff_t frame);
  void leave(std::ptrdiff_t frame, Value result);
  /// Ends the calls above the frame, with no result.
  void unwind(std::ptrdiff_t frame);
  /// Not for a handler's own exception, raised again.
  void raised(Value exception);
  /// Of the last exception, with what Op::Fail is given.
  void explain(Value explanation, bool is_assertion);

  /// Fills in the trace and the reason, once the arguments and events are there.
  void describe(Value exception, Counterexample& counterexample);

 private:
  struct Open {
    std::size_t number;
    std::ptrdiff_t frame;
    std::optional<std::size_t> line;
  };
  /// Of the innermost call into the library.
  struct LibraryCall {
    std::size_t number = 0;
    const Binder* name = nullptr;
    std::vector<Value> arguments;
  };
  struct Raised {
    Value exception = Value::blank();
    std::vector<std::size_t> under_way;  ///< the numbers of the innermost calls
    std::string reason;
    std::optional<std::string> parsed;
  };

  Raised* find(Value exception);
  [[nodiscard]] std::string blame_library(SiteId site) const;

  const Program& program_;
  const Expr* wrapped_call_ = nullptr;
  const Expr* call_ = nullptr;
  bool skips_next_ = false;
  std::size_t calls_ = 0;
  std::vector<Open> open_;
  std::deque<Raised> raised_;  ///< the latest
  LibraryCall library_call_;
  std::optional<std::string> last_parsed_;

  bool is_writing_ = false;
  std::size_t expected_calls_ = 0;
  std::vector<std::size_t> wanted_;
  std::vector<Call> lines_;
  std::size_t last_written_ = 0;
  int depth_ = 0;
};

}  // namespace verify::frontend
