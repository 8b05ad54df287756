// What a failing run tells the user: its calls, and why its assertion was false.
#include <fmt/format.h>

#include <utility>

#include "backend/vectors.hpp"
#include "frontend/run/machine.hpp"

namespace verify::frontend {
namespace {

constexpr std::size_t kCallsAtEachEnd = 100;
constexpr std::size_t kLongestValue = 60;

bool is_comparison(const Binder* callee) {
  return callee != nullptr && callee->primitive >= Primitive::Equal &&
         callee->primitive <= Primitive::GreaterEqual;
}

void collect_variables(const Expr& expr, std::vector<const Expr*>& found) {
  const auto is_same = [&](const Expr* other) { return other->binder == expr.binder; };
  if (expr.kind == Expr::Kind::Name && !expr.binder->in_library && !is_arrow(expr.type) &&
      std::ranges::none_of(found, is_same))
    found.push_back(&expr);
  // Below these, names may be bound that are not in scope at the assertion.
  if (expr.kind == Expr::Kind::Fun || expr.kind == Expr::Kind::Let || expr.kind == Expr::Kind::For) return;
  for (const ExprPtr& part : expr.parts) {
    if (part) collect_variables(*part, found);
  }
}

}  // namespace

bool Machine::count_call(Value function, const Expr* call) {
  const Expr& code = *function.closure->function;
  // The entry has a line of its own. Of the library, only the user's calls into its modules show.
  if (call == nullptr && depth_ == 0) return false;
  if (code.in_library &&
      (call == nullptr || call->in_library || code.binder == nullptr || code.binder->qualifier.empty()))
    return false;
  const std::size_t number = ++outcome_.calls;
  return record_ != nullptr &&
         (record_->trace.size() < kCallsAtEachEnd || number + kCallsAtEachEnd > expected_calls_);
}

Value Machine::traced_call(Frame body, Value function, Arguments arguments, const Expr* call) {
  const Expr& code = *function.closure->function;
  Call line{++trace_depth_,
            code.binder != nullptr ? code.binder->qualified_name() : "<fun>",
            {},
            call != nullptr && !call->in_library ? call->span : code.span};
  line.omitted_before = outcome_.calls - std::exchange(last_traced_, outcome_.calls) - 1;
  for (const Value argument : arguments) line.text += " " + show(argument, grounds_, true, kLongestValue);
  const std::size_t position = record_->trace.size();
  record_->trace.push_back(std::move(line));
  const Value result = evaluate(body);
  if (is_running()) record_->trace[position].result = show(result, grounds_, false, kLongestValue);
  if (status_ == Status::Raised && code.in_library &&
      program_.sites[exception_.site].kind == CheckKind::Index && code.binder != nullptr &&
      (code.binder->name == "get" || code.binder->name == "set"))
    reasons_[exception_.block] = fmt::format("the index is {} and the length {}", arguments[1].number,
                                             arguments[0].block->fields.size());
  --trace_depth_;
  return result;
}

Value Machine::explain(const Frame& frame, std::string& text) {
  const Expr& expr = *frame.expr;
  const auto part = [&](std::size_t position, std::string& into) {
    return explain({expr.parts[position].get(), frame.environment, frame.site}, into);
  };
  const Binder* callee = expr.kind == Expr::Kind::Apply && expr.parts[0]->kind == Expr::Kind::Name
                             ? expr.parts[0]->binder
                             : nullptr;
  if (is_comparison(callee) && expr.parts.size() == 3) {
    const Value right = evaluate(frame, expr.parts[2]);
    const Value left = evaluate(frame, expr.parts[1]);
    if (!is_running()) return {};
    text = fmt::format("{} {} {}", show(left, grounds_, false, kLongestValue), callee->name,
                       show(right, grounds_, false, kLongestValue));
    return primitive(*callee, std::array{left, right}, frame.site, &expr);
  }
  if (callee != nullptr && callee->primitive == Primitive::Not) {
    const Value inner = part(1, text);
    if (!text.empty()) text = "not (" + text + ")";
    return is_running() ? heap_.boolean(!is_true(inner)) : Value();
  }
  if (expr.kind != Expr::Kind::If || !expr.flag) return evaluate(frame);
  // Of `&&` and `||`, show the operands that decided.
  const bool is_and = expr.parts[2]->kind == Expr::Kind::Construct && expr.parts[2]->span == expr.span;
  const Value first = part(0, text);
  if (!is_running() || is_true(first) != is_and) return first;
  std::string later;
  const Value second = part(is_and ? 1 : 2, later);
  const bool second_decides = is_running() && is_true(second) != is_and;
  text = second_decides                  ? later
         : text.empty() || later.empty() ? ""
                                         : text + (is_and ? " && " : " || ") + later;
  return second;
}

Value Machine::check_assertion(const Frame& frame) {
  const Expr& expr = *frame.expr;
  const Frame condition{expr.parts[0].get(), frame.environment, frame.site};
  reached[expr.id] = true;
  std::string reason;
  const Value truth = record_ != nullptr ? explain(condition, reason) : evaluate(condition);
  if (!is_running() || is_true(truth)) return heap_.unit();
  fail(program_.builtins.assert_failure, expr.id);
  if (record_ == nullptr) return {};
  std::vector<const Expr*> variables;
  collect_variables(*condition.expr, variables);
  const auto values = mapped(variables, [&](const Expr* each) {
    return each->binder->name + " = " +
           show(name({each, frame.environment, 0}), grounds_, false, kLongestValue);
  });
  reasons_[exception_.block] =
      reason.empty() ? fmt::format("{}", fmt::join(values, ", ")) : reason + " is false";
  return {};
}

void Machine::describe_failure() {
  const Block& exception = *exception_.block;
  record_->check = exception_.site;
  record_->span = program_.sites[exception.assertion != 0 ? exception.assertion : exception_.site].span;
  record_->exception = exception.constructor->qualifier + exception.constructor->name;
  record_->exception_value = show(exception_, grounds_, false, kLongestValue);
  record_->reason = reasons_[&exception];
}

}  // namespace verify::frontend
