// A run as a whole, and what it draws from its tape.
#include "frontend/run/machine.hpp"

#include <algorithm>

#include "backend/vectors.hpp"

namespace verify::frontend {
namespace {

constexpr std::size_t kMostBytes = std::size_t{96} << 20;
/// Real OCaml must not overflow its stack on a run that we report.
constexpr int kDeepest = 60'000;

std::size_t arity_of(const Ground* type) { return type->is_arrow() ? 1 + arity_of(type->parts[1]) : 0; }

}  // namespace

Machine::Machine(const Program& program)
    : reached(program.sites.size()),
      program_(program),
      grounds_(program),
      heap_(program.builtins),
      globals_(program.globals) {
  // The library's top level only builds constants and closures, so all runs can share it.
  const RunOptions options;
  options_ = &options;
  for (const std::vector<Item>& items : program.library) define(items);
  options_ = nullptr;
  heap_.keep();
  entry_types_ = mapped(program.entries, [&](const Entry& entry) { return grounds_.of(entry.binder->type); });
}

bool Machine::spend(std::size_t steps) {
  outcome_.steps += steps;
  if (outcome_.steps > options_->fuel || depth_ > kDeepest + 4 * trace_depth_ ||
      heap_.bytes_used() > kMostBytes)
    status_ = Status::GaveUp;
  return is_running();
}

void Machine::define(const std::vector<Item>& items) {
  for_each_definition(items, [&](const Item& item) {
    Frame frame{nullptr, nullptr, 0};
    if (is_running()) bind_all(item.bindings, item.recursive, frame);
  });
}

Outcome Machine::run(const Tape& tape, const RunOptions& options, Counterexample* record, std::size_t calls) {
  heap_.clear();
  reasons_.clear();
  tape_ = &tape;
  options_ = &options;
  record_ = record;
  expected_calls_ = calls;
  outcome_ = {};
  status_ = Status::Running;
  last_traced_ = 0;
  trace_depth_ = 0;
  define(program_.items);
  if (is_running() && !program_.entries.empty()) run_entry();
  outcome_.kind = status_ == Status::Raised   ? Outcome::Kind::Raises
                  : status_ == Status::GaveUp ? Outcome::Kind::GivesUp
                                              : Outcome::Kind::Returns;
  if (status_ == Status::Raised) outcome_.check = exception_.site;
  if (status_ == Status::Raised && record != nullptr) describe_failure();
  return std::move(outcome_);
}

void Machine::run_entry() {
  draws_choices_ = false;
  const std::size_t chosen =
      program_.entries.size() == 1 ? 0 : draw({Request::Kind::Below, std::ssize(program_.entries)});
  const Entry& entry = program_.entries[chosen];
  const Ground* type = entry_types_[chosen];
  const std::span<Value> arguments = heap_.values(arity_of(type));
  for (Value& argument : arguments) {
    argument = draw(type->parts[0]);
    type = type->parts[1];
  }
  draws_choices_ = true;
  if (!is_running()) return;
  if (record_ != nullptr) {
    record_->entry = record_->call = entry.name;
    record_->entry_span = entry.binder->span;
    record_->trace.clear();
    last_traced_ = outcome_.calls;
    for (const Value argument : arguments) {
      record_->arguments.push_back(show(argument, grounds_, false, SIZE_MAX));
      record_->call += " " + show(argument, grounds_, true, SIZE_MAX);
    }
  }
  call(globals_[entry.binder->global], arguments, nullptr);
}

std::int64_t Machine::draw(const Request& request, bool is_boolean) {
  const std::size_t next = outcome_.tape.size();
  std::int64_t value = next < tape_->size()  ? (*tape_)[next]
                       : options_->improvise ? options_->improvise(request)
                                             : request.simplest;
  const std::int64_t least = request.kind == Request::Kind::Integer ? -kLargestInteger - 1 : 0;
  value = std::clamp(value, least, request.bound > 0 ? request.bound - 1 : kLargestInteger);
  outcome_.tape.push_back(value);
  if (record_ != nullptr && draws_choices_) {
    record_->choices.emplace_back(value);
    if (is_boolean) record_->choices.back() = value != 0;
  }
  return value;
}

Value Machine::draw_string() {
  std::string text;
  while (spend(1) && draw({Request::Kind::Constructor, 2}) == 1)
    text += static_cast<char>(draw({Request::Kind::Below, 256, 'a'}));
  return heap_.string(text);
}

Value Machine::draw(const Ground* type) {
  using enum TypeDefinition::Kind;
  if (!spend(1)) return {};
  const auto block = [&](Value::Kind kind, const Constructor* constructor, std::size_t size,
                         const auto& type_at) {
    const std::span<Value> fields = heap_.values(spend(size) ? size : 0);
    ++depth_;
    for (std::size_t i = 0; i < fields.size(); ++i) fields[i] = draw(type_at(i));
    --depth_;
    return heap_.block(kind, constructor, fields);
  };
  if (type->is_arrow()) return heap_.function({.arbitrary = type, .arity = arity_of(type)});
  if (type->definition == nullptr)
    return block(Value::Kind::Tuple, nullptr, type->parts.size(),
                 [&](std::size_t i) { return type->parts[i]; });
  switch (type->definition->kind) {
    case Integer: return Value::integer(draw(Request()));
    case Character: return Value::of(Value::Kind::Character, draw({Request::Kind::Below, 256, 'a'}));
    case Boolean: return heap_.boolean(draw({Request::Kind::Below, 2}, true) == 1);
    case Unit: return heap_.unit();
    case String: return draw_string();
    case Array:
      return block(Value::Kind::Array, nullptr, draw({Request::Kind::Length}),
                   [&](std::size_t) { return type->parts[0]; });
    case Exception: status_ = Status::GaveUp; return {};
    default: break;
  }
  const auto& all = type->definition->constructors;
  const Constructor& chosen =
      all[type->is(Record)
              ? 0
              : draw({Request::Kind::Constructor, std::ssize(all), grounds_.base_constructor(type)})];
  const std::vector<const Ground*>& fields = grounds_.fields(type, chosen);
  return block(Value::Kind::Constructed, &chosen, fields.size(), [&](std::size_t i) { return fields[i]; });
}

Interpreter::Interpreter(const Program& program) : machine_(std::make_unique<Machine>(program)) {}
Interpreter::~Interpreter() = default;

Outcome Interpreter::run(const Tape& tape, const RunOptions& options) { return machine_->run(tape, options); }

std::optional<Counterexample> Interpreter::confirm(const Tape& tape) {
  const Outcome first = run(tape);
  if (first.kind != Outcome::Kind::Raises) return std::nullopt;
  Counterexample record;
  record.tape = first.tape;
  const Outcome second = machine_->run(first.tape, {.fuel = 2 * first.steps + 1000}, &record, first.calls);
  return second.kind == Outcome::Kind::Raises ? std::optional(std::move(record)) : std::nullopt;
}

const std::vector<bool>& Interpreter::reached() const { return machine_->reached; }

}  // namespace verify::frontend
