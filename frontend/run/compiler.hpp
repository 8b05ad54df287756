// From the typed tree to instructions. A top-level function is compiled when it is first called.
#pragma once

#include <array>
#include <map>
#include <unordered_map>
#include <utility>

#include "frontend/run/code.hpp"
#include "frontend/run/run.hpp"

namespace verify::frontend {

class Compiler {
 public:
  /// Code that `is_traced` tells the tracer of its calls, and gathers what explains a failure.
  Compiler(const Program& program, bool is_traced);

  /// A function of one argument, which it ignores.
  Value top_level();
  /// Compiles a function whose body is Op::Compile.
  void complete(Code& code);
  /// The code of a caller's function.
  Code& answering(int arity);
  /// Once the top level has run.
  Value global(const Binder& binder);
  Value identity_of(const Constructor& exception);
  /// Negative operands count from here.
  [[nodiscard]] Value* statics() const { return statics_end_; }

 private:
  using LabelId = int;

  /// What is to become of an expression's value.
  struct Goal {
    enum class Kind : std::uint8_t { Into, Return, Ignore, Branch };
    Kind kind;
    int target = 0;      ///< a register, or where a Branch jumps
    bool sense = false;  ///< the truth for which it does
  };
  static Goal into(Operand target) { return {Goal::Kind::Into, target}; }
  static Goal jump_if(bool sense, LabelId target) { return {Goal::Kind::Branch, target, sense}; }

  struct Mismatch {
    LabelId label;
    SiteId site;
    Operand subject;
  };

  /// A function that is being compiled.
  struct Context {
    Code* code;
    Context* outer = nullptr;
    std::unordered_map<const Binder*, Operand> variables;
    std::vector<const Binder*> captured;
    std::vector<int> labels;
    std::vector<int> jumps;
    std::vector<Mismatch> mismatches;
    Operand top = kFirstArgument;  ///< the first register not in use
    SiteId site = 0;               ///< within a library function that is inlined
    const Expr* origin = nullptr;
  };

  /// For each variable of an or-pattern, where both sides put it.
  using Shared = std::map<const Binder*, Operand>;
  using Operands = std::vector<Operand>;

  // compiler.cpp
  Code& new_code(int arity, const Expr* source, const Binder* name);
  void begin(Context& context);
  void end();
  void compile_body(const Expr& function);
  Instruction& emit(Op op, Operand a = 0, Operand b = 0, Operand c = 0, std::int32_t d = 0);
  Instruction& emit_jump(Op op, LabelId target, Operand a = 0, Operand b = 0);
  LabelId new_label();
  void place(LabelId label);
  Operand reserve(int count = 1);
  Operand destination(Goal goal);
  void finish(Operand value, Goal goal);
  void give_up(Outcome::Cause cause, SiteId site = 0);
  [[nodiscard]] SiteId site_or_inlined(SiteId site) const { return site != 0 ? site : context_->site; }
  Operand add_static(Value value);
  Operand integer(std::int64_t number);
  Operand literal(std::string_view text);
  Operand constant(const Constant& constant);
  std::optional<Operand> constant(const Expr& expr);
  [[nodiscard]] bool is_global(const Binder& binder) const { return binder.is_global || is_top_[binder.id]; }
  [[nodiscard]] bool is_static_function(const Binder& binder) const;
  Operand slot(const Binder& binder);
  Operand lookup(const Binder& binder);
  Operand identity(const Constructor& exception);
  void bind(const Binder& binder, Operand value);

  // compile_expression.cpp
  void compile(const Expr& expr, Goal goal);
  Operand operand(const Expr& expr);
  Operand variable(const expr::Variable& variable);
  void compile_group(const Group& group);
  void compile_recursive(const Group& group);
  void compile_closure(const Expr& function, const Binder* self, Goal goal);
  void compile_if(const Expr& condition, const Expr* then, const Expr* otherwise, Goal goal);
  void compile_data(const expr::Data& data, Goal goal);
  void compile_for(const expr::For& loop);
  Operand window(const Exprs& parts);
  Operand window_of(const Operands& values);
  Operands operands(const Exprs& parts, bool left_to_right = false);

  // compile_call.cpp
  [[nodiscard]] static std::optional<bool> known_truth(const Expr& expr);
  [[nodiscard]] static const Binder* callee_of(const Expr& function);
  void skip_index_tests(const Expr& condition, LabelId target);
  void compile_apply(const Expr& function, const Exprs& arguments, Goal goal);
  void compile_call(const Expr& function, Operand frame, int count, Goal goal);
  bool compile_untupled(const Binder& callee, const Exprs& arguments, Goal goal);
  bool is_worth_inlining(const Binder& callee, std::size_t count);
  void compile_inlined(const Binder& callee, SiteId site, const Exprs& arguments, Goal goal);
  void apply_primitive(const Binder& callee, SiteId site, const Exprs& arguments, Goal goal);
  void compile_primitive(const Binder& callee, SiteId site, const Operands& arguments, Goal goal);
  void compile_comparison(std::uint8_t orders, Operand left, Operand right, SiteId site, Goal goal);

  // compile_match.cpp
  void compile_match(const expr::Match& match, Goal goal);
  void compile_cases(const std::vector<Case>& cases, const Operands& subjects, Goal goal, LabelId done);
  void match(const Pattern& pattern, const Operands& subjects, LabelId otherwise, Shared& shared);
  void match_parts(const Patterns& parts, Operand subject, Op read, LabelId otherwise, Shared& shared);
  void match_or_fail(const Pattern& pattern, Operand subject) {
    match_or_fail(pattern, subject, pattern.site);
  }
  void match_or_fail(const Pattern& pattern, Operand subject, SiteId site);
  void compile_assert(const expr::Assert& assertion);
  void explain(const Expr& condition, Operand truth, Operand reason);
  void make_tuple(Operand target, const Operands& parts);

  const Program& program_;
  bool is_traced_;
  Heap heap_;
  std::unique_ptr<Value[]> statics_;
  Value* statics_end_ = nullptr;
  int static_count_ = 0;
  Operand unit_ = 0;
  std::array<Operand, 2> booleans_{};
  std::vector<Operand> slots_;  ///< for each binder; 0 until it has one
  std::vector<bool> is_top_;    ///< for each binder, whether the top level binds it
  std::unordered_map<std::int64_t, Operand> integers_;
  std::unordered_map<const void*, std::optional<Operand>> constants_;
  std::unordered_map<const Binder*, bool> is_small_;
  std::unordered_map<const Binder*, Operand> untupled_;
  std::unordered_map<const Expr*, int> closure_sizes_;
  std::vector<const Binder*> inlining_;
  std::deque<Code> codes_;
  std::map<int, Code*> answering_;
  Context* context_ = nullptr;
  int places_ = 0;
};

}  // namespace verify::frontend
