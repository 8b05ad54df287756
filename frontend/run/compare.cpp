// OCaml's polymorphic comparison and physical equality.
#include <algorithm>
#include <cmath>

#include "frontend/run/feedback.hpp"
#include "frontend/run/machine.hpp"

namespace verify::frontend {
namespace {

using Cause = Outcome::Cause;
using Kind = Value::Kind;

/// OCaml raises Out_of_memory when about a million pairs are waiting.
constexpr std::size_t kMostWaiting = 500'000;
/// Tells the place of how far two structures agree from that of their order.
constexpr std::int32_t kAgreement = 1 << 30;

template <typename T>
Order order_of(const T& left, const T& right) {
  return left < right ? kLess : left == right ? kEqual : left > right ? kGreater : kUnordered;
}

/// The runtime's own exceptions are older than all others, and have a fixed order.
std::int64_t age_of(const Block& identity) {
  static constexpr std::array<std::string_view, 12> kPredefined{"Undefined_recursive_module",
                                                                "Assert_failure",
                                                                "Sys_blocked_io",
                                                                "Stack_overflow",
                                                                "Match_failure",
                                                                "Not_found",
                                                                "Division_by_zero",
                                                                "End_of_file",
                                                                "Invalid_argument",
                                                                "Failure",
                                                                "Sys_error",
                                                                "Out_of_memory"};
  const Binder* binder = identity.constructor->extension;
  if (binder == nullptr || !binder->in_library) return identity.mark;
  return std::ranges::find(kPredefined, identity.constructor->name) - kPredefined.end();
}

}  // namespace

/// One with arguments is a block that starts with its identity, and comes before any that has none.
Order Machine::compare_exceptions(Value left, Value right, Comparing how) {
  const auto shape = [](Value value) { return value.block->size == 0 ? UINT32_MAX : value.block->size; };
  const Block* first = left.block->identity();
  const Block* second = right.block->identity();
  if (first == second) return kEqual;
  if (how == Comparing::ForEquality) return kLess;
  const Order order =
      order_of(std::pair(shape(left), age_of(*first)), std::pair(shape(right), age_of(*second)));
  if (order == kEqual) give_up(Cause::Unmodelled);
  return order;
}

/// If it gives kEqual for two blocks, they have as many fields as each other.
Order Machine::compare_heads(Value left, Value right, Comparing how) {
  if (left.is_scalar() && right.is_scalar()) return order_of(left.number, right.number);
  if (left.is_text() && right.is_text()) {
    spend(std::min(left.block->size, right.block->size) / 64);
    return order_of(left.block->text().compare(right.block->text()), 0);
  }
  if (left.kind != right.kind && left.is_variant() && right.is_variant())
    return order_of(left.kind, right.kind);
  if (left.kind != right.kind || left.kind == Kind::Blank) {
    give_up(Cause::WrongKind);
    return kUnordered;
  }
  switch (left.kind) {
    case Kind::Float: {
      const Order order = order_of(left.real, right.real);
      return order == kUnordered && how == Comparing::Totally
                 ? order_of(std::isnan(right.real), std::isnan(left.real))
                 : order;
    }
    case Kind::Function: {
      if (how == Comparing::Totally && is_same(left, right)) return kEqual;
      if (!is_running()) return kUnordered;
      const std::array message{heap.string("compare: functional value")};
      raise(heap.exception(compiler.identity_of(*program.builtins.invalid_argument), message), site());
      return kUnordered;
    }
    case Kind::Constant: return order_of(left.tag, right.tag);
    case Kind::Constructed:
      if (left.tag != right.tag) return order_of(left.tag, right.tag);
      [[fallthrough]];
    case Kind::Array:
    case Kind::Tuple: return order_of(left.block->size, right.block->size);
    case Kind::Exception: return compare_exceptions(left, right, how);
    default: return order_of(left.number, right.number);
  }
}

Order Machine::compare(Value left, Value right, Comparing how, std::int32_t test) {
  const auto has_parts = [](Value value) { return value.has_fields() || value.kind == Kind::Array; };
  const bool is_structure = has_parts(left) && has_parts(right);
  uncompared_.clear();
  spend(4);
  Order order = kEqual;
  std::int64_t agreed = 0;
  for (; (order = compare_heads(left, right, how)) == kEqual && spend(1); ++agreed) {
    if (has_parts(left) && (how != Comparing::Totally || left.block != right.block)) {
      for (std::size_t i = left.block->size; i-- > 0;)
        uncompared_.emplace_back(left.block->fields()[i], right.block->fields()[i]);
    }
    if (uncompared_.size() > std::max<std::size_t>(kMostWaiting, heap.bytes_used() / sizeof(Value)))
      give_up(Cause::Memory);
    if (uncompared_.empty()) break;
    std::tie(left, right) = uncompared_.back();
    uncompared_.pop_back();
  }
  if (feedback_ == nullptr || !is_running()) return order;
  // The last two values are those that decided.
  const SiteId where = (test & 1) != 0 ? site() : 0;
  if (is_structure && order != kEqual)
    feedback_->observe(test + kAgreement, where, {0, agreed, tape_.size()});
  if (left.is_text() && right.is_text()) {
    feedback_->observe(test, where, left.block->text(), right.block->text(), tape_.size());
  } else if (left.kind == Kind::Float) {
    feedback_->observe(test, where, left.real, right.real, tape_.size());
  } else if (left.is_scalar() || left.is_fixed()) {
    const auto near = [](Value value) { return std::clamp(value.number, -kLargestInteger, kLargestInteger); };
    feedback_->observe(test, where, {near(left), near(left) - near(right), tape_.size()});
  } else {
    feedback_->observe(test, where, {0, order == kEqual ? 0 : order == kLess ? -1 : 1, tape_.size()});
  }
  return order;
}

bool Machine::is_same(Value left, Value right) {
  if (left.is_scalar() && right.is_scalar()) return left.number == right.number;
  if (left.is_text() && right.is_text()) return left.block == right.block;
  if (left.kind != right.kind) return false;
  if (left.kind == Kind::Constant) return left.tag == right.tag;
  if (left.kind == Kind::Array && left.block->size == 0) return right.block->size == 0;
  // OCaml boxes these numbers and we do not. Within the library, the answer only decides what is shared.
  const bool is_boxed = left.kind == Kind::Float || left.is_fixed();
  const Code* code = frame_[kSelf].kind == Kind::Function ? frame_[kSelf].block->code : nullptr;
  const bool in_library = code != nullptr && code->source != nullptr && code->source->in_library;
  if (is_boxed && left.number == right.number && !in_library) give_up(Cause::Unmodelled);
  return left.number == right.number;
}

}  // namespace verify::frontend
