#include "frontend/core/decisions.hpp"

#include <fmt/core.h>

#include <bit>
#include <set>

#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::frontend::core {
namespace {

constexpr std::size_t kMostWork = 5'000'000;

/// What a case still asks of the value.
struct Demands {
  int index = 0;
  bool has_guard = false;
  std::vector<std::pair<int, const Pattern*>> tests;
  std::vector<std::pair<const Binder*, int>> bound;

  void add(int subject, const Pattern* pattern) {
    while (const auto* alias = pattern != nullptr ? std::get_if<pattern::Bind>(&pattern->node) : nullptr) {
      bound.emplace_back(alias->binder, subject);
      pattern = alias->inner;
    }
    if (pattern != nullptr && !std::holds_alternative<pattern::Any>(pattern->node))
      tests.emplace_back(subject, pattern);
  }

  [[nodiscard]] const Pattern* on(int subject) const {
    const auto found = std::ranges::find(tests, subject, &std::pair<int, const Pattern*>::first);
    return found == tests.end() ? nullptr : found->second;
  }

  [[nodiscard]] Demands without(int subject) const {
    Demands rest = *this;
    std::erase_if(rest.tests, [&](const auto& test) { return test.first == subject; });
    return rest;
  }
};

using Matrix = std::vector<Demands>;
using Range = std::pair<std::int64_t, std::int64_t>;

void add_alternatives(const Demands& row, int subject, Matrix& rows) {
  const Pattern* pattern = row.on(subject);
  const auto* either = pattern != nullptr ? std::get_if<pattern::Or>(&pattern->node) : nullptr;
  if (either == nullptr) return rows.push_back(row);
  for (const Pattern* side : {either->left, either->right}) {
    Demands alternative = row.without(subject);
    alternative.add(subject, side);
    add_alternatives(alternative, subject, rows);
  }
}

std::optional<Range> range_of(const Pattern& pattern) {
  if (const auto* range = std::get_if<pattern::Range>(&pattern.node)) return Range(range->first, range->last);
  const auto* constant = std::get_if<Constant>(&pattern.node);
  if (constant == nullptr || constant->kind >= Constant::Kind::Float) return std::nullopt;
  return Range(constant->number, constant->number);
}

bool is_extension(const Pattern& pattern) {
  return constructor_of(pattern) != nullptr && constructor_of(pattern)->kind == Constructor::Kind::Extension;
}

/// With a GADT, the patterns of one column can be of different types.
bool is_of_same_type(const Pattern& a, const Pattern& b) {
  if (range_of(a) && range_of(b)) return true;
  if (a.node.index() != b.node.index()) return false;
  if (const auto* constant = std::get_if<Constant>(&a.node))
    return constant->kind == std::get<Constant>(b.node).kind;
  if (!std::holds_alternative<pattern::Data>(a.node)) return true;
  const Constructor* first = constructor_of(a);
  const Constructor* second = constructor_of(b);
  if (first == nullptr || second == nullptr)
    return first == second && parts_of(a).size() == parts_of(b).size();
  if (first->kind != second->kind) return false;
  if (first->kind == Constructor::Kind::Tag || first->kind == Constructor::Kind::Extension ||
      first->owner == second->owner)
    return true;
  const auto outline = [](const Constructor& each) {
    return std::tuple(each.kind == Constructor::Kind::Record ? "" : each.name, each.fields.size(),
                      each.labels);
  };
  return std::ranges::equal(first->owner->constructors, second->owner->constructors, {}, outline, outline);
}

/// Whether every value with the head of `inner` has that of `outer`.
bool covers(const Pattern& outer, const Pattern& inner) {
  if (!is_of_same_type(outer, inner) || parts_of(outer).size() != parts_of(inner).size()) return false;
  const std::optional<Range> wide = range_of(outer);
  const std::optional<Range> narrow = range_of(inner);
  if (wide && narrow) return wide->first <= narrow->first && narrow->second <= wide->second;
  if (const auto* constant = std::get_if<Constant>(&outer.node))
    return constant->text == std::get<Constant>(inner.node).text &&
           constant->real == std::get<Constant>(inner.node).real;
  const Constructor* first = constructor_of(outer);
  return first == nullptr || (first->index == constructor_of(inner)->index &&
                              first->extension == constructor_of(inner)->extension);
}

/// Two extensions may be one under different names.
bool overlaps(const Pattern& a, const Pattern& b) {
  const std::optional<Range> first = range_of(a);
  const std::optional<Range> second = range_of(b);
  return first && second ? first->first <= second->second && second->first <= first->second
                         : is_extension(a) || !is_of_same_type(a, b);
}

class Decider {
 public:
  Decision decide(const Matrix& given) {
    work_ += given.size() + 1;
    if (work_ > kMostWork)
      throw InputError({},
                       fmt::format("This match needs more than the limit of {} steps to compile", kMostWork),
                       InputError::Kind::Unsupported);
    if (given.empty()) return {};
    if (given[0].tests.empty()) return succeed(given);
    // From left to right, so that a GADT's witness is seen before what it describes.
    const int subject = given[0].tests[0].first;
    Matrix rows;
    for (const Demands& row : given) add_alternatives(row, subject, rows);
    const Pattern* head = rows[0].on(subject);
    if (head == nullptr) return decide(rows);
    if (std::optional<Decision> halves = range_of(*head) ? halve(rows, subject) : std::nullopt)
      return std::move(*halves);
    const Constructor* constructor = constructor_of(*head);
    const bool is_switch = constructor != nullptr && (constructor->kind == Constructor::Kind::Variant ||
                                                      constructor->kind == Constructor::Kind::Tag);
    const bool is_whole = !is_switch && !is_extension(*head) &&
                          (std::holds_alternative<pattern::Data>(head->node) ||
                           std::holds_alternative<pattern::Lazy>(head->node));
    Decision decision{is_switch  ? Decision::Kind::Switch
                      : is_whole ? Decision::Kind::Unpack
                                 : Decision::Kind::Test,
                      subject, 0, head};
    Patterns heads{head};
    std::set<std::pair<int, std::size_t>> seen;
    for (const Demands& row : is_switch ? rows : Matrix()) {
      const Pattern* other = row.on(subject);
      if (other != nullptr && is_of_same_type(*head, *other) &&
          seen.emplace(constructor_of(*other)->index, parts_of(*other).size()).second && other != head)
        heads.push_back(other);
    }
    for (const Pattern* each : heads) decision.branches.push_back(given_head(rows, subject, *each));
    if (is_whole || (is_switch && constructor->owner != nullptr &&
                     constructor->owner->constructors.size() == heads.size()))
      return decision;
    std::erase_if(rows, [&](const Demands& row) {
      return row.on(subject) != nullptr &&
             (is_switch ? is_of_same_type(*head, *row.on(subject)) : covers(*head, *row.on(subject)));
    });
    decision.branches.push_back(decide(rows));
    return decision;
  }

 private:
  Decision succeed(Matrix rows) {
    Decision decision{.kind = Decision::Kind::Succeed, .index = rows[0].index, .bound = rows[0].bound};
    if (!rows[0].has_guard) return decision;
    // A false guard goes on to the next case, not to the other side of an or-pattern.
    std::erase_if(rows, [&](const Demands& row) { return row.index == decision.index; });
    decision.branches.push_back(decide(rows));
    return decision;
  }

  std::optional<Decision> halve(const Matrix& rows, int subject) {
    std::set<std::int64_t> numbers;
    for (const Demands& row : rows) {
      const std::optional<Range> range =
          row.on(subject) != nullptr ? range_of(*row.on(subject)) : std::nullopt;
      if (range && range->first == range->second) numbers.insert(range->first);
    }
    if (numbers.size() <= tuning::lowering::kLongestChain) return std::nullopt;
    Decision decision{.kind = Decision::Kind::Halve,
                      .subject = subject,
                      .pivot = *std::next(numbers.begin(), std::ssize(numbers) / 2)};
    for (const bool is_below : {true, false}) {
      Matrix half;
      std::ranges::copy_if(rows, std::back_inserter(half), [&](const Demands& row) {
        const std::optional<Range> range =
            row.on(subject) != nullptr ? range_of(*row.on(subject)) : std::nullopt;
        return !range || (is_below ? range->first < decision.pivot : range->second >= decision.pivot);
      });
      decision.branches.push_back(decide(half));
    }
    return decision;
  }

  Decision given_head(const Matrix& rows, int subject, const Pattern& head) {
    const int first = parts_;
    parts_ += static_cast<int>(parts_of(head).size());
    Matrix kept;
    for (const Demands& row : rows) {
      const Pattern* pattern = row.on(subject);
      if (pattern != nullptr && covers(*pattern, head)) {
        Demands& rest = kept.emplace_back(row.without(subject));
        const Patterns parts = parts_of(*pattern);
        const auto place =
            std::ranges::find(row.tests, subject, &std::pair<int, const Pattern*>::first) - row.tests.begin();
        const auto others = std::ssize(rest.tests);
        for (int i = 0; i < std::ssize(parts); ++i) rest.add(first + i, parts[i]);
        std::rotate(rest.tests.begin() + place, rest.tests.begin() + others, rest.tests.end());
      } else if (pattern == nullptr || overlaps(*pattern, head)) {
        kept.push_back(row);
      }
    }
    Decision branch = decide(kept);
    branch.constructor = constructor_of(head);
    branch.first_part = first;
    return branch;
  }

  int parts_ = 1;
  std::size_t work_ = 0;
};

}  // namespace

Patterns parts_of(const Pattern& pattern) {
  if (const auto* data = std::get_if<pattern::Data>(&pattern.node)) return data->parts;
  if (const auto* array = std::get_if<pattern::Array>(&pattern.node)) return array->parts;
  if (const auto* lazy = std::get_if<pattern::Lazy>(&pattern.node)) return {lazy->inner};
  return {};
}

const Constructor* constructor_of(const Pattern& pattern) {
  const auto* data = std::get_if<pattern::Data>(&pattern.node);
  return data != nullptr ? data->constructor : nullptr;
}

Decision decide(const std::vector<Row>& rows) {
  Matrix matrix;
  for (const Row& row : rows)
    matrix.emplace_back(Demands{static_cast<int>(matrix.size()), row.has_guard}).add(0, row.pattern);
  return Decider().decide(matrix);
}

}  // namespace verify::frontend::core
