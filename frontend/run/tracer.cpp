// A trace has the first and last calls of a run, and those that were under way when it failed.
#include "frontend/run/tracer.hpp"

#include <fmt/format.h>

#include <utility>

#include "backend/vectors.hpp"
#include "frontend/contracts/woven.hpp"

namespace verify::frontend {
namespace {

using Kind = Value::Kind;

constexpr std::size_t kCallsAtEachEnd = 100;
constexpr std::size_t kCallsUnderWay = 4;
constexpr std::size_t kLongestValue = 60;
/// A handler may raise and catch others before it raises its own again.
constexpr std::size_t kExceptionsRemembered = 32;

std::string brief(Value value) { return show(value, false, kLongestValue); }

std::string call_text(std::string name, std::span<const Value> arguments,
                      const std::vector<Label>& labels = {}) {
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Label label = i < labels.size() ? labels[i] : Label();
    if (label.kind == Label::Kind::Optional && arguments[i].kind == Kind::Constant) continue;
    name += " " + label_prefix(label) + show(arguments[i], true, kLongestValue);
  }
  return name;
}

/// Of what Compiler::explain() builds. Empty if there is nothing to say.
std::string reason_text(Value reason) {
  if (reason.kind != Kind::Tuple) return "";
  const std::string name(reason.block->fields()[1].block->text());
  const std::span<const Value> parts = reason.block->values().subspan(2);
  switch (static_cast<Reason>(reason.block->fields()[0].number)) {
    case Reason::Comparison: return fmt::format("{} {} {}", brief(parts[0]), name, brief(parts[1]));
    case Reason::Call: return call_text(name, parts);
    default: break;
  }
  const std::vector<std::string> texts = mapped(parts, reason_text);
  if (has(texts, "")) return "";
  return texts.size() == 1 ? fmt::format("{} ({})", name, texts[0])
                           : fmt::format("{} {} {}", texts[0], name, texts[1]);
}

std::string assertion_text(Value explanation) {
  if (explanation.kind != Kind::Tuple) return "";
  const std::span<const Value> parts = explanation.block->values();
  if (const std::string reason = reason_text(parts[0]); !reason.empty()) return reason + " is false";
  std::vector<std::string> values;
  for (std::size_t i = 1; i < parts.size(); i += 2) {
    if (parts[i + 1].kind != Kind::Function && !parts[i].block->text().starts_with("verify'"))
      values.push_back(fmt::format("{} = {}", parts[i].block->text(), brief(parts[i + 1])));
  }
  return fmt::format("{}", fmt::join(values, ", "));
}

const char* const kUnmatched = "the value is ";

}  // namespace

void Tracer::start_writing(Value exception) {
  if (const Raised* failure = find(exception)) wanted_ = failure->under_way;
  is_writing_ = true;
  expected_calls_ = std::exchange(calls_, 0);
  open_.clear();
  raised_.clear();
  library_call_ = {};
  last_parsed_.reset();
  call_ = nullptr;
}

void Tracer::start_entry() {
  lines_.clear();
  last_written_ = calls_;
  skips_next_ = true;
}

void Tracer::enter(const Code& code, const Value* arguments, std::ptrdiff_t frame) {
  const Expr* call = std::exchange(call_, nullptr);
  const std::span<const Value> given(arguments, code.arity);
  if (is_writing_ && code.name != nullptr && code.name->is_parser)
    last_parsed_ = given[0].is_text() ? given[0].block->text() : "";
  // What a contract puts around a function is no call of the user's.
  if (code.source->in_library && code.name != nullptr && !code.name->in_library) {
    wrapped_call_ = call != nullptr ? call : wrapped_call_;
    return;
  }
  if (const Expr* wrapped = std::exchange(wrapped_call_, nullptr)) call = wrapped;
  if (std::exchange(skips_next_, false)) return;
  // Of the library, only the user's calls into its modules show.
  const bool in_library = code.source->in_library;
  if (in_library && (call == nullptr || code.name == nullptr || !code.name->takes_site ||
                     code.name->qualifier.empty() || code.name->qualifier == contracts::kQualifier))
    return;
  // A tail call takes its caller's place, unless the caller has a line to finish.
  if (!open_.empty() && open_.back().frame == frame && !open_.back().line) open_.pop_back();
  Open& open = open_.emplace_back(Open{++calls_, frame, {}});
  if (!is_writing_) return;
  if (in_library) library_call_ = {calls_, code.name, {given.begin(), given.end()}};
  const bool is_wanted = has(wanted_, calls_);
  if (lines_.size() >= kCallsAtEachEnd && calls_ + kCallsAtEachEnd <= expected_calls_ && !is_wanted) return;
  open.line = lines_.size();
  const bool is_named = code.name != nullptr && !code.name->name.empty();
  lines_.push_back({++depth_,
                    call_text(is_named ? code.name->qualified_name() : "<fun>", given,
                              std::get<expr::Fun>(code.source->node).labels),
                    {},
                    call != nullptr ? call->span : code.source->span,
                    calls_ - std::exchange(last_written_, calls_) - 1,
                    is_wanted});
}

void Tracer::leave(std::ptrdiff_t frame, Value result) {
  for (; !open_.empty() && open_.back().frame >= frame; open_.pop_back()) {
    const std::optional<std::size_t> line = open_.back().line;
    if (!line) continue;
    lines_[*line].result = brief(result);
    --depth_;
  }
}

void Tracer::unwind(std::ptrdiff_t frame) {
  for (; !open_.empty() && open_.back().frame > frame; open_.pop_back()) depth_ -= open_.back().line ? 1 : 0;
}

Tracer::Raised* Tracer::find(Value exception) {
  const auto found = std::ranges::find_if(raised_, [&](const Raised& each) {
    return each.exception.block == exception.block && each.exception.tag == exception.tag;
  });
  return found != raised_.end() ? &*found : nullptr;
}

std::string Tracer::blame_library(SiteId site) const {
  if (open_.empty() || open_.back().number != library_call_.number) return "";
  const std::string& name = library_call_.name->name;
  const std::vector<Value>& given = library_call_.arguments;
  const bool is_access = name.ends_with("get") || name.ends_with("set");
  if (program_.sites[site].kind == CheckKind::Index && is_access && given.size() > 1 &&
      (given[0].is_text() || given[0].kind == Kind::Array))
    return fmt::format("the index is {} and the length {}", given[1].number, given[0].block->size);
  return "the call is " + call_text(library_call_.name->qualified_name(), given);
}

void Tracer::raised(Value exception) {
  // One that is stored and raised later has a new site, and its old reason.
  const auto earlier =
      std::ranges::find(raised_, exception.block, [](const Raised& each) { return each.exception.block; });
  if (earlier != raised_.end() && exception.block->size > 0 && exception.block->mark != 0) {
    earlier->exception = exception;
    return;
  }
  if (raised_.size() == kExceptionsRemembered) raised_.pop_back();
  Raised& latest = raised_.emplace_front(Raised{exception});
  for (std::size_t i = open_.size() - std::min(open_.size(), kCallsUnderWay); i < open_.size(); ++i)
    latest.under_way.push_back(open_[i].number);
  if (!is_writing_) return;
  latest.reason = blame_library(exception.tag);
  latest.parsed = last_parsed_;
}

void Tracer::explain(Value explanation, bool is_assertion) {
  if (is_writing_)
    raised_.front().reason = is_assertion ? assertion_text(explanation) : kUnmatched + brief(explanation);
}

void Tracer::describe(Value exception, Counterexample& counterexample) {
  counterexample.trace = std::move(lines_);
  const Raised* failure = find(exception);
  if (failure == nullptr) return;
  const auto repeats = [&](const std::string& argument) { return failure->reason == kUnmatched + argument; };
  if (std::ranges::none_of(counterexample.arguments, repeats)) counterexample.reason = failure->reason;
  const auto is_parser = [&](const Expr& expr) {
    const auto* variable = expr.as<expr::Variable>();
    return variable != nullptr && variable->site == exception.tag && variable->binder->is_parser;
  };
  const auto is_source = [&](const Event& event) {
    return event.is_text && event.value.find(failure->parsed.value_or("")) != std::string::npos;
  };
  counterexample.is_malformed_input =
      std::ranges::any_of(counterexample.events, is_source) && std::ranges::any_of(program_.exprs, is_parser);
}

}  // namespace verify::frontend
