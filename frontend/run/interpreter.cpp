// A run as a whole: the top level, then an entry or a client, and what is said of it afterwards.
#include <algorithm>

#include "backend/vectors.hpp"
#include "frontend/run/driver.hpp"

namespace verify::frontend {
namespace {

using Cause = Outcome::Cause;
using Status = Machine::Status;

constexpr std::size_t kLongestValue = 60;
constexpr std::size_t kMostBytesSaved = std::size_t{32} << 20;

const Domain& world_text() {
  static const Domain kText{Domain::Kind::String};
  return kText;
}

}  // namespace

std::string to_string(Cause cause) {
  switch (cause) {
    case Cause::None: return "ends";
    case Cause::Fuel: return "takes too long";
    case Cause::Memory: return "needs too much memory";
    case Cause::Stack: return "nests its calls so deeply that OCaml might overflow its stack";
    case Cause::Overflow: return "overflows a 63-bit integer";
    case Cause::Unmodelled: return "comes to something that is not modelled";
    case Cause::NoArgument: return "needs an argument that cannot be written";
    case Cause::WrongKind: return "uses a value at a type that it does not have";
  }
  return "";
}

Driver::Driver(const Program& program, bool is_traced)
    : escapes(program.entries.size()),
      program_(program),
      tracer_(is_traced ? std::make_unique<Tracer>(program) : nullptr),
      machine_(program, *this, reader_.outcome.tape, tracer_.get()),
      top_level_(machine_.compiler.top_level()) {}

Outcome Driver::run(const Tape& tape, const RunOptions& options, Counterexample* record) {
  record_ = record;
  if (record != nullptr) {
    tracer_->start_writing(machine_.exception);
    script_ = Script(!program_.is_library && !is_shadowed("read_int") && !is_shadowed("Random."));
  }
  reader_.start(tape, options);
  machine_.start(options);
  for (DomainInfo* each : holding_) each->held.clear();
  holding_.clear();
  functions_.clear();
  callbacks_.clear();
  answering_.reset();
  is_client_ = is_backward_ = false;
  depth_ = producing_ = 0;
  try {
    run_top_level();
    if (is_running() && !program_.entries.empty()) program_.is_library ? run_client() : run_entry();
  } catch (const std::bad_alloc&) {
    machine_.start(options);
    machine_.give_up(Cause::Memory);
  }
  finish(reader_.outcome);
  return std::move(reader_.outcome);
}

/// If it draws nothing, it is the same in every run, and later ones start from a copy of its memory.
void Driver::run_top_level() {
  if (is_top_level_saved_) {
    machine_.spend(machine_.heap.bytes_saved() / 128);
    return;
  }
  machine_.call(top_level_, std::array{machine_.unit()});
  is_top_level_saved_ = is_running() && !tracer_ && !program_.entries.empty() &&
                        reader_.outcome.tape.empty() && !machine_.was_deep &&
                        machine_.heap.bytes_used() <= kMostBytesSaved;
  if (is_top_level_saved_) machine_.heap.save();
}

void Driver::run_entry() {
  const std::size_t chosen =
      program_.entries.size() == 1 ? 0 : reader_.draw({Request::Kind::Entry, std::ssize(program_.entries)});
  const Entry& entry = program_.entries[chosen];
  const Domain& domain = *entry.domain;
  reader_.outcome.uses.push_back({chosen});
  if (domain.kind == Domain::Kind::Unknown) machine_.give_up(Cause::NoArgument);
  if (domain.kind != Domain::Kind::Function) return;
  const std::size_t count = domain.parts.size() - 1;
  is_backward_ = std::ranges::any_of(domain.parts.begin(), domain.parts.end() - 1,
                                     [&](const Domain* part) { return info(*part).has_abstract; });
  const Arguments arguments = draw_arguments(domain, 0, count);
  if (machine_.cause == Cause::NoArgument) machine_.span_given_up = entry.binder->span;
  if (is_running()) {
    if (tracer_) tracer_->start_entry();
    machine_.call(machine_.compiler.global(*entry.binder), arguments.values);
    if (machine_.status == Status::Raised) note_escape(chosen);
  }
  reader_.outcome.uses.back().steps = machine_.steps();
  if (record_ == nullptr) return;
  record_->entry = entry.name;
  record_->entry_span = entry.binder->span;
  const auto texts =
      mapped(arguments.texts, [&](const std::string& text) { return script_.expression(text); });
  record_->call = spell_call(entry.name, domain, 0, texts);
  for (std::size_t i = 0; i < texts.size(); ++i) {
    const std::string label = i < domain.labels.size() ? label_prefix(domain.labels[i]) : "";
    record_->arguments.push_back(label.empty() ? texts[i] : label + "(" + texts[i] + ")");
  }
}

void Driver::note_escape(std::size_t entry) {
  escapes[entry].emplace(machine_.exception.block->constructor, machine_.exception.tag);
}

void Driver::finish(Outcome& outcome) {
  outcome.steps = machine_.steps();
  if (machine_.status == Status::GaveUp) {
    outcome.kind = Outcome::Kind::GivesUp;
    outcome.cause = machine_.cause;
    outcome.check = machine_.site_given_up;
    outcome.span = machine_.span_given_up;
  }
  if (machine_.status != Status::Raised) return;
  outcome.check = machine_.exception.tag;
  // The traced code takes more room, and the other has already been measured.
  outcome.cause = outcome.check == 0              ? Cause::Unmodelled
                  : machine_.was_deep && !tracer_ ? Cause::Stack
                                                  : Cause::None;
  outcome.kind = outcome.cause == Cause::None ? Outcome::Kind::Raises : Outcome::Kind::GivesUp;
  outcome.span = program_.sites[outcome.check].span;
  if (record_ != nullptr) describe_failure();
}

void Driver::describe_failure() {
  const Value exception = machine_.exception;
  const bool names_site = exception.block->size > 0 && exception.block->mark != 0;
  record_->check = exception.tag;
  record_->span = program_.sites[names_site ? exception.block->mark : exception.tag].span;
  record_->exception = exception_name(exception);
  record_->exception_value =
      names_site || exception.block->size == 0 ? record_->exception : show(exception, false, kLongestValue);
  if (is_client_) {
    record_->entry = program_.entries[entry_].name;
    record_->entry_span = program_.entries[entry_].binder->span;
    record_->call = record_->client = script_.client();
  }
  record_->choices = script_.choices();
  tracer_->describe(exception, *record_);
}

Value Driver::choose(Primitive primitive, const Value* arguments) {
  machine_.spend(8);
  if (primitive == Primitive::WorldText) {
    const std::size_t piece = reader_.open(&world_text());
    const Value text = draw_fresh(world_text());
    reader_.close(piece);
    if (record_ != nullptr && is_running())
      record_->events.push_back(
          {std::string(arguments[0].block->text()), std::string(text.block->text()), true});
    return text;
  }
  const bool is_event = primitive == Primitive::WorldBelow;
  const bool is_boolean = primitive == Primitive::ChooseBool;
  const bool is_any = primitive == Primitive::ChooseInt;
  const std::int64_t bound = is_any ? 0 : is_boolean ? 2 : arguments[is_event ? 1 : 0].number;
  if (bound <= 0 && !is_any) return machine_.give_up(Cause::WrongKind);
  const std::int64_t number = reader_.draw({is_any ? Request::Kind::Integer : Request::Kind::Below, bound});
  if (record_ != nullptr && is_event) {
    record_->events.push_back({std::string(arguments[0].block->text()), std::to_string(number)});
  } else if (record_ != nullptr) {
    // Only code that is neither the user's nor mentioned by it has no site.
    const bool is_in_setting = program_.is_library && machine_.site() == 0;
    is_boolean ? script_.choose(number != 0, is_in_setting) : script_.choose(number, is_in_setting);
  }
  return is_boolean ? machine_.boolean(number != 0) : Value::integer(number);
}

Interpreter::Interpreter(const Program& program)
    : program_(program), driver_(std::make_unique<Driver>(program, false)) {}
Interpreter::~Interpreter() = default;

Outcome Interpreter::run(const Tape& tape, const RunOptions& options) { return driver_->run(tape, options); }

std::optional<Counterexample> Interpreter::confirm(const Tape& tape) {
  // A tape that fails was found with limited fuel, so a far longer run is not that one.
  RunOptions options = RunOptions::patient();
  if (!tape.empty()) options.fuel = 20 * RunOptions().fuel;
  const Outcome first = run(tape, options);
  if (first.kind != Outcome::Kind::Raises) return std::nullopt;
  options = RunOptions::patient();
  options.memory *= 2;
  Counterexample record;
  record.tape = first.tape;
  Driver traced(program_, true);
  const bool agrees = traced.run(first.tape, options).kind == Outcome::Kind::Raises &&
                      traced.run(first.tape, options, &record).kind == Outcome::Kind::Raises &&
                      record.check == first.check;
  return agrees ? std::optional(std::move(record)) : std::nullopt;
}

const std::vector<bool>& Interpreter::reached() const { return driver_->reached(); }

std::set<Escape> Interpreter::escapes(std::size_t entry) const {
  std::set<Escape> all;
  for (const auto& [constructor, site] : driver_->escapes[entry])
    all.insert({constructor->qualifier + constructor->name, site});
  return all;
}

}  // namespace verify::frontend
