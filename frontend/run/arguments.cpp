// Drawing values of a domain, and answering for the caller's functions.
#include <algorithm>

#include "backend/vectors.hpp"
#include "frontend/run/driver.hpp"

namespace verify::frontend {
namespace {

using Cause = Outcome::Cause;
using Kind = Value::Kind;
using enum Domain::Kind;

constexpr int kDeepestValue = 60'000;
constexpr int kDeepestProducer = 40;
/// How many domains can_build() looks at before it says no.
constexpr int kPatience = 200;

/// Calls `visit` on the domain and on each below it, once. An abstract one hides how it is built.
template <typename Visit>
void for_each_within(const Domain& root, bool enters_functions, const Visit& visit) {
  std::set<const Domain*> seen{&root};
  for (std::vector<const Domain*> waiting{&root}; !waiting.empty();) {
    const Domain& domain = *waiting.back();
    waiting.pop_back();
    visit(domain);
    std::vector<const Domain*> below = domain.parts;
    if (domain.kind == Sampled) below.resize(1);
    if (domain.kind == Abstract || (domain.kind == Function && !enters_functions)) below.clear();
    for (const Domain::Choice& choice : domain.choices) append(below, choice.fields);
    for (const Domain* part : below) {
      if (part != nullptr && seen.insert(part).second) waiting.push_back(part);
    }
  }
}

const Domain& result_of(const Entry& entry) {
  return entry.domain->kind == Function ? *entry.domain->parts.back() : *entry.domain;
}

bool gives(const Entry& entry, const Domain& wanted) {
  bool is_found = false;
  for_each_within(result_of(entry), false,
                  [&](const Domain& each) { is_found = is_found || &each == &wanted; });
  return is_found;
}

/// Which argument it might change, if it gives nothing.
std::optional<std::size_t> changed_by(const Entry& entry, const Domain& wanted) {
  const std::vector<const Domain*>& parts = entry.domain->parts;
  if (entry.domain->kind != Function || parts.back()->kind != Domain::Kind::Unit || !has(parts, &wanted))
    return std::nullopt;
  return std::ranges::find(parts, &wanted) - parts.begin();
}

}  // namespace

Driver::DomainInfo& Driver::info(const Domain& domain) {
  const auto [found, is_new] = infos_.try_emplace(&domain);
  DomainInfo& known = found->second;
  if (!is_new) return known;
  for_each_within(domain, true, [&](const Domain& each) {
    known.has_abstract = known.has_abstract || each.kind == Abstract;
    known.is_plain = known.is_plain && each.kind != Abstract && each.kind != Unknown;
    known.is_gathered = known.is_gathered || each.kind == Function || is_reusable(each);
  });
  return known;
}

bool Driver::can_build(const Domain& domain) {
  int patience = kPatience;
  return can_build(domain, 0, patience);
}

bool Driver::can_build(const Domain& domain, int depth, int& patience) {
  if (domain.kind < Tuple || domain.kind == Array || domain.kind == Function) return true;
  const DomainInfo& known = info(domain);
  if (known.is_plain) return true;
  if (--patience < 0 || depth > 8) return false;
  const auto can_build_all = [&](const std::vector<const Domain*>& parts) {
    return std::ranges::all_of(parts,
                               [&](const Domain* part) { return can_build(*part, depth + 1, patience); });
  };
  switch (domain.kind) {
    case Abstract:
      return is_client_ ? std::ranges::any_of(known.held, [&](const Held& each) { return is_visible(each); })
                        : !producers_of(domain).empty();
    case Tuple: return can_build_all(domain.parts);
    case Sampled: return can_build(*domain.parts[0], depth + 1, patience);
    case Record:
    case Variant:
      for (std::size_t i = 0; i < domain.choices.size(); ++i) {
        if (can_build_all(domain.choices[(domain.simplest + i) % domain.choices.size()].fields)) return true;
      }
      return false;
    default: return false;
  }
}

Value Driver::draw(const Domain& domain, std::string& text) {
  const std::size_t first = texts_.size();
  const Value value = draw(domain);
  std::size_t next = first;
  if (record_ != nullptr && is_running()) text = spell(value, domain, next);
  texts_.resize(first);
  return value;
}

Value Driver::draw(const Domain& domain) {
  if (depth_ > kDeepestValue) machine_.give_up(Cause::Memory);
  if (!machine_.spend(6)) return Value::blank();
  ++depth_;
  const std::size_t piece = reader_.open(&domain);
  const Value value = is_held(domain) ? draw_held(domain) : draw_fresh(domain);
  reader_.close(piece);
  --depth_;
  return value;
}

/// One part stands for all the elements of an array.
Value Driver::draw_block(Kind kind, const Constructor* constructor, std::size_t size,
                         const std::vector<const Domain*>& parts) {
  if (!machine_.has_room_for(static_cast<std::int64_t>(size), sizeof(Value))) return Value::blank();
  Block* block = machine_.heap.block(constructor, size);
  for (std::size_t done = 0; done < size && is_running(); ++done) {
    const std::size_t i = is_backward_ ? size - 1 - done : done;
    block->fields()[i] = draw(*parts[kind == Kind::Array ? 0 : i]);
  }
  return Value::of(kind, block, constructor != nullptr ? constructor->index : 0);
}

Value Driver::draw_variant(const Domain& domain) {
  if (domain.choices.empty()) return machine_.give_up(Cause::NoArgument);
  const Request request{Request::Kind::Constructor, std::ssize(domain.choices), domain.simplest};
  const auto is_allowed = [&](std::int64_t number) {
    return std::ranges::all_of(domain.choices[number].fields,
                               [&](const Domain* field) { return can_build(*field); });
  };
  const Domain::Choice& choice =
      domain.choices[domain.kind == Record   ? 0
                     : info(domain).is_plain ? reader_.draw(request)
                                             : reader_.draw(request, is_allowed, is_client_)];
  const Constructor& constructor = *choice.constructor;
  const bool is_extension = constructor.kind == Constructor::Kind::Extension;
  if (choice.fields.empty() && !is_extension) return Value::of(constructor);
  const Value built = draw_block(Kind::Constructed, &constructor, choice.fields.size(), choice.fields);
  if (!is_extension || !is_running()) return built;
  const Value identity = machine_.compiler.identity_of(constructor);
  if (identity.kind != Kind::Exception) return machine_.give_up(Cause::NoArgument);
  return choice.fields.empty() ? identity : machine_.heap.exception(identity, built.block->values());
}

Value Driver::draw_sampled(const Domain& domain) {
  const std::size_t before = reader_.outcome.tape.size();
  std::string seed_text;
  const Value seed = draw(*domain.parts[0], seed_text);
  // There are other values than the one that is made, so this must not pass for a program's only run.
  if (reader_.outcome.tape.size() == before) reader_.draw({Request::Kind::Rarely, 1});
  if (!is_running()) return seed;
  const Value value = machine_.call(machine_.compiler.global(*domain.sampler), std::array{seed});
  if (machine_.status == Machine::Status::Raised) return abandon_argument();
  if (record_ == nullptr) return value;
  std::string& text = texts_.emplace_back();
  for (const char letter : domain.text)
    text += letter == '%' ? Script::argument(seed_text) : std::string(1, letter);
  return value;
}

Value Driver::abandon_argument() {
  machine_.status = Machine::Status::Running;
  return machine_.give_up(Cause::NoArgument);
}

Value Driver::draw_function(const Domain& domain) {
  const Script::Id node = record_ != nullptr ? script_.add({Script::Node::Kind::Function, "", &domain}) : 0;
  if (record_ != nullptr) texts_.push_back(Script::reference(node));
  callbacks_.push_back({&domain, answering_ ? answering_->birth : ++clock_, node});
  return machine_.heap.function(machine_.compiler.answering(static_cast<int>(domain.parts.size()) - 1),
                                std::array{Value::integer(std::ssize(callbacks_) - 1)});
}

Value Driver::draw_fresh(const Domain& domain) {
  switch (domain.kind) {
    case Integer: return Value::integer(reader_.draw({}));
    case Character: return Value::of(Kind::Character, reader_.draw({Request::Kind::Character, 256, 'a'}));
    case Boolean: return machine_.boolean(reader_.draw({Request::Kind::Below, 2}) == 1);
    case Domain::Kind::Unit: return machine_.unit();
    case Float: return Value::of(float_of_draw(reader_.draw({Request::Kind::Float})));
    case Int32: return Value::of(Kind::Int32, std::int64_t{static_cast<std::int32_t>(reader_.draw({}))});
    case Int64: return Value::of(Kind::Int64, reader_.draw({}));
    case Nativeint: return Value::of(Kind::Nativeint, reader_.draw({}));
    case String:
    case Bytes: {
      const std::optional<std::string> text = reader_.draw_text(domain.kind == Bytes);
      if (!text) return machine_.give_up(Cause::Memory);
      machine_.spend(3 * text->size());
      return machine_.heap.string(*text, domain.kind == Bytes ? Kind::Bytes : Kind::String);
    }
    case Tuple: return draw_block(Kind::Tuple, nullptr, domain.parts.size(), domain.parts);
    case Record:
    case Variant: return draw_variant(domain);
    case Array: {
      const bool is_empty = is_client_ && !can_build(*domain.parts[0]);
      return draw_block(Kind::Array, nullptr, reader_.draw({Request::Kind::Length, is_empty ? 1 : 0}),
                        domain.parts);
    }
    case Function: return draw_function(domain);
    case Sampled: return draw_sampled(domain);
    case Abstract: return produce(domain);
    case Unknown: break;
  }
  return machine_.give_up(Cause::NoArgument);
}

Driver::Arguments Driver::draw_arguments(const Domain& function, std::size_t first, std::size_t end,
                                         std::optional<std::size_t> skipped) {
  const std::size_t count = end - first;
  Arguments arguments{std::vector(count, Value::blank()),
                      std::vector<std::string>(record_ != nullptr ? count : 0)};
  std::string unused;
  for (std::size_t done = 0; done < count; ++done) {
    const std::size_t i = is_backward_ ? count - 1 - done : done;
    if (i != skipped)
      arguments.values[i] =
          draw(*function.parts[first + i], record_ != nullptr ? arguments.texts[i] : unused);
  }
  return arguments;
}

Value Driver::answer(Value function, std::vector<Value> arguments) {
  const Callback callback = callbacks_[function.block->fields()[0].number];
  const Domain& result = *callback.domain->parts.back();
  const std::size_t position = record_ != nullptr ? script_.start_answer(callback.node) : 0;
  const std::optional<Answering> outer = std::exchange(answering_, Answering{callback.birth, ++clock_});
  Script::Node::Answer written;
  if (is_client_) written.kept = hold_arguments(*callback.domain, arguments);
  const bool raises = is_client_ && (reader_.draw({Request::Kind::Rarely, 2}) == 1 || !can_build(result));
  const Value value =
      raises ? machine_.raise(machine_.heap.identity(callback_exception_, 0), 0) : draw(result, written.text);
  answering_ = outer;
  if (record_ != nullptr) script_[callback.node].answers[position] = std::move(written);
  return value;
}

/// Those that need nothing abstract come first.
const std::vector<const Entry*>& Driver::producers_of(const Domain& domain) {
  std::optional<std::vector<const Entry*>>& known = info(domain).producers;
  if (known) return *known;
  std::vector<const Entry*> found;
  for (const Entry& entry : program_.producers) {
    if (gives(entry, domain)) found.push_back(&entry);
  }
  const auto needs = [&](const Entry* entry) {
    const std::vector<const Domain*>& parts = entry->domain->parts;
    if (entry->domain->kind != Function) return 0;
    const auto is_needy = [&](const Domain* part) { return !info(*part).is_plain; };
    return std::count(parts.begin(), parts.end() - 1, &domain) > 0 ? 3
           : std::any_of(parts.begin(), parts.end() - 1, is_needy) ? 2
           : parts.back() != &domain                               ? 1
                                                                   : 0;
  };
  std::ranges::stable_sort(found, {}, needs);
  for (const Entry& entry : program_.producers) {
    if (!found.empty() && changed_by(entry, domain)) found.push_back(&entry);
  }
  return known.emplace(std::move(found));
}

/// An abstract argument of an entry, as one expression.
Value Driver::produce(const Domain& domain) {
  const std::vector<const Entry*>& producers = producers_of(domain);
  if (producers.empty() || producing_ == kDeepestProducer) return machine_.give_up(Cause::NoArgument);
  const Entry& producer = *producers[reader_.draw({Request::Kind::Constructor, std::ssize(producers)})];
  const std::optional<std::size_t> changed = changed_by(producer, domain);
  ++producing_;
  std::string inner_text;
  const Value inner = changed ? draw(domain, inner_text) : Value::blank();
  Value result = machine_.compiler.global(*producer.binder);
  std::string text = producer.name;
  if (producer.domain->kind == Function) {
    Arguments arguments = draw_arguments(*producer.domain, 0, producer.domain->parts.size() - 1, changed);
    if (changed) arguments.values[*changed] = inner;
    if (changed && record_ != nullptr) arguments.texts[*changed] = "made";
    if (is_running()) result = machine_.call(result, arguments.values);
    if (record_ != nullptr) text = spell_call(text, *producer.domain, 0, arguments.texts);
  }
  --producing_;
  if (!is_running()) return machine_.status == Machine::Status::Raised ? abandon_argument() : result;
  if (!producer.setting.empty()) text = producer.setting + " " + text;
  std::vector<Part> parts;
  if (changed) parts.push_back({inner, &domain, "let made = " + inner_text + " in " + text + "; made"});
  gather(result, result_of(producer), text, 0, parts);
  const auto found = std::ranges::find(parts, &domain, &Part::domain);
  if (found == parts.end()) return machine_.give_up(Cause::NoArgument);
  if (record_ != nullptr)
    texts_.push_back(found->text.starts_with("let ") ? "(" + found->text + ")" : found->text);
  return found->value;
}

}  // namespace verify::frontend
