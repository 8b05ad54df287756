// A library's client: uses of its values, one after another, and the results that it holds for later ones.
#include <algorithm>

#include "frontend/run/driver.hpp"

namespace verify::frontend {
namespace {

using Kind = Value::Kind;
using Node = Script::Node;
using Status = Machine::Status;

/// Of one result.
constexpr std::size_t kMostParts = 6;
constexpr int kDeepestPart = 6;
constexpr std::size_t kMostElements = 3;

/// How many arguments it takes before it does anything.
std::size_t arity_of(Value function) {
  if (function.kind != Kind::Function || function.block->code == nullptr) return 0;
  const int arity = function.block->code->arity;
  return arity == kPartial ? arity_of(function.block->fields()[0]) + 1 - function.block->size : arity;
}

/// A library's own exception may be hidden by its interface.
std::string pattern_for(Value exception) {
  const Constructor& constructor = *exception.block->constructor;
  const bool has_name = constructor.extension == nullptr ||
                        (constructor.extension->in_library && constructor.qualifier.empty());
  return has_name ? constructor.name + (exception.block->size > 0 ? " _" : "") : "_";
}

}  // namespace

bool Driver::is_reusable(const Domain& domain) {
  switch (domain.kind) {
    case Domain::Kind::Abstract:
    case Domain::Kind::Array:
    case Domain::Kind::Bytes:
    case Domain::Kind::Sampled: return true;
    case Domain::Kind::Record:
      return domain.choices[0].constructor->has_mutable_field() &&
             !domain.choices[0].constructor->owner->is_inline;
    default: return false;
  }
}

bool Driver::is_held(const Domain& domain) const { return is_client_ && is_reusable(domain); }

/// A callback is written before the call that it is given to, so it cannot name a later result.
bool Driver::is_visible(const Held& held) const {
  return !answering_ || held.birth < answering_->birth || held.birth > answering_->started;
}

void Driver::run_client() {
  is_client_ = true;
  if (!reader_.outcome.tape.empty()) reader_.end_use();
  const std::size_t count = program_.entries.size();
  const std::function<bool(std::int64_t)> is_allowed = [this](std::int64_t use) { return is_usable(use); };
  for (std::uint32_t position = 0; machine_.spend(20); ++position) {
    const std::size_t piece = reader_.open(nullptr);
    const std::size_t use = reader_.draw(
        {Request::Kind::Use, static_cast<std::int64_t>(count) + 2, 0, position}, is_allowed, false);
    if (use == 0) {
      reader_.close(piece);
      reader_.outcome.pieces.pop_back();
      return;
    }
    const std::size_t before = machine_.steps();
    if (is_usable(static_cast<std::int64_t>(use))) {
      if (use <= count) {
        use_entry(use - 1);
      } else {
        const Held function = functions_[functions_.size() - 1 -
                                         reader_.draw({Request::Kind::Earlier, std::ssize(functions_)})];
        use_function(function, record_ != nullptr ? Script::argument(Script::reference(function.node)) : "");
      }
      reader_.outcome.uses.push_back({entry_, machine_.steps() - before});
    }
    reader_.end_use();
    reader_.close(piece);
  }
}

bool Driver::is_usable(std::int64_t use) {
  if (use == 0) return true;
  if (use > std::ssize(program_.entries)) return !functions_.empty();
  if (!program_.entries[use - 1].is_writable) return false;
  const Domain& domain = *program_.entries[use - 1].domain;
  if (domain.kind != Domain::Kind::Function) return info(domain).is_gathered;
  return std::all_of(domain.parts.begin(), domain.parts.end() - 1,
                     [&](const Domain* part) { return can_build(*part); });
}

void Driver::use_entry(std::size_t entry) {
  const Entry& used = program_.entries[entry_ = entry];
  const Value value = machine_.compiler.global(*used.binder);
  if (used.domain->kind == Domain::Kind::Function)
    return use_function({value, used.domain, 0, 0, entry}, used.name);
  hold_result(value, *used.domain,
              record_ != nullptr ? script_.add({Node::Kind::Name, used.name, nullptr, &used}) : 0);
}

void Driver::use_function(const Held& function, const std::string& text) {
  const Domain& domain = *function.domain;
  const Entry& entry = program_.entries[entry_ = function.entry];
  const std::size_t all = domain.parts.size() - 1;
  if (!std::all_of(domain.parts.begin() + function.given, domain.parts.end() - 1,
                   [&](const Domain* part) { return can_build(*part); }))
    return;
  // A function that works between its arguments may have state, which only a partial application shows twice.
  const std::size_t stage = function.given + arity_of(function.value);
  const bool can_stop = stage > function.given && stage < all && domain.labels.size() == all &&
                        domain.labels[stage - 1].kind != Label::Kind::Optional;
  const std::size_t end = can_stop && reader_.draw({Request::Kind::Below, 2}) == 1 ? stage : all;
  const Arguments arguments = draw_arguments(domain, function.given, end);
  if (!is_running()) return;
  const Script::Id node =
      record_ == nullptr
          ? 0
          : script_.add({Node::Kind::Call, spell_call(text, domain, function.given, arguments.texts),
                         end == all ? domain.parts.back() : nullptr, &entry});
  const Value result = machine_.call(function.value, arguments.values);
  if (is_running())
    return end == all ? hold_result(result, *domain.parts.back(), node)
                      : hold({result, &domain, end, 0, entry_, node});
  if (machine_.status != Status::Raised) return;
  const Value exception = machine_.exception;
  if (exception.block->constructor != &callback_exception_) {
    note_escape(entry_);
    if (exception.tag != 0 && program_.is_failure(exception.tag, entry, exception_name(exception))) return;
  }
  machine_.status = Status::Running;
  if (tracer_) tracer_->unwind(0);
  if (record_ != nullptr) script_[node].handler = pattern_for(exception);
}

void Driver::gather(Value value, const Domain& domain, const std::string& text, int depth,
                    std::vector<Part>& parts) {
  if (domain.kind < Domain::Kind::Bytes || depth > kDeepestPart || parts.size() >= kMostParts ||
      !info(domain).is_gathered)
    return;
  if (domain.kind == Domain::Kind::Function || is_reusable(domain)) parts.push_back({value, &domain, text});
  const auto descend = [&](Value part, const Domain& inner, const Domain::Choice* choice,
                           std::size_t position, std::size_t field = 0) {
    gather(part, inner, record_ != nullptr ? spell_part(text, domain, choice, position, field) : "",
           depth + 1, parts);
  };
  if (domain.kind == Domain::Kind::Array && value.kind == Kind::Array) {
    for (std::size_t i = 0; i < std::min<std::size_t>(value.block->size, kMostElements); ++i)
      descend(value.block->fields()[i], *domain.parts[0], nullptr, i);
  }
  if (!value.has_fields()) return;
  if (domain.kind == Domain::Kind::Tuple && value.block->size == domain.parts.size()) {
    for (std::size_t i = 0; i < domain.parts.size(); ++i)
      descend(value.block->fields()[i], *domain.parts[i], nullptr, i);
  }
  const Domain::Choice* choice = choice_of(value, domain);
  if (choice == nullptr || value.block->size != choice->fields.size()) return;
  for (std::size_t i = 0; i < choice->fields.size(); ++i) {
    const Domain& field = *choice->fields[i];
    const Value part = value.block->fields()[i];
    if (field.kind != Domain::Kind::Record || !field.choices[0].constructor->owner->is_inline) {
      descend(part, field, choice, i);
      continue;
    }
    for (std::size_t j = 0; j < part.block->size; ++j)
      descend(part.block->fields()[j], *field.choices[0].fields[j], choice, i, j);
  }
}

void Driver::hold(const Held& held) {
  DomainInfo& known = info(*held.domain);
  const bool is_function = held.domain->kind == Domain::Kind::Function;
  if (!is_function && known.held.empty()) holding_.push_back(&known);
  (is_function ? functions_ : known.held).emplace_back(held).birth = ++clock_;
}

void Driver::hold_result(Value value, const Domain& domain, Script::Id node) {
  const std::string whole = record_ != nullptr ? Script::reference(node) : "";
  std::vector<Part> parts;
  gather(value, domain, whole, 0, parts);
  for (const Part& part : parts)
    hold({part.value, part.domain, 0, 0, entry_,
          part.text == whole ? node : script_.add({Node::Kind::Part, part.text})});
}

std::vector<Script::Id> Driver::hold_arguments(const Domain& function, const std::vector<Value>& arguments) {
  std::vector<Part> parts;
  for (std::size_t i = 0; i < arguments.size(); ++i)
    gather(arguments[i], *function.parts[i], record_ != nullptr ? Script::parameter(i) : "", 0, parts);
  std::vector<Script::Id> nodes;
  for (const Part& part : parts) {
    if (record_ != nullptr) nodes.push_back(script_.add({Node::Kind::Kept, part.text}));
    hold({part.value, part.domain, 0, 0, entry_, record_ != nullptr ? nodes.back() : 0});
  }
  return nodes;
}

/// What the client can build by itself is new unless the tape says otherwise.
Value Driver::draw_held(const Domain& domain) {
  const std::vector<Held>& all = info(domain).held;
  // The visible ones are those before some point and those after a later one.
  const auto hidden = std::ranges::partition_point(
      all, [&](const Held& each) { return !answering_ || each.birth < answering_->birth; });
  const auto recent =
      std::partition_point(hidden, all.end(), [&](const Held& each) { return !is_visible(each); });
  const std::int64_t count = (hidden - all.begin()) + (all.end() - recent);
  const bool is_abstract = domain.kind == Domain::Kind::Abstract;
  if (is_abstract && count == 0) return machine_.give_up(Outcome::Cause::NoArgument);
  if (is_abstract || reader_.draw({Request::Kind::Rarely, count > 0 ? 2 : 1}) == 1) {
    const std::int64_t age = reader_.draw({Request::Kind::Earlier, count});
    const bool is_parameter = age < all.end() - recent;
    const Held& held = is_parameter ? all.end()[-1 - age] : hidden[(all.end() - recent) - 1 - age];
    if (record_ != nullptr)
      texts_.push_back(is_parameter ? script_[held.node].text : Script::reference(held.node));
    return held.value;
  }
  const std::size_t first = texts_.size();
  const Value value = draw_fresh(domain);
  Script::Id node = 0;
  if (record_ != nullptr && is_running()) {
    std::size_t next = first;
    const std::string text = spell_fresh(value, domain, next);
    texts_.resize(first);
    if (!answering_) node = script_.add({Node::Kind::Literal, text});
    texts_.push_back(answering_ ? text : Script::reference(node));
  }
  if (!answering_) hold({value, &domain, 0, 0, entry_, node});
  return value;
}

}  // namespace verify::frontend
