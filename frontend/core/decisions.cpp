#include "frontend/core/decisions.hpp"

#include <fmt/core.h>

#include "backend/vectors.hpp"

namespace verify::frontend::core {
namespace {

using Kind = Pattern::Kind;

constexpr std::size_t kMostWork = 5'000'000;

/// What a case still asks of the value.
struct Demands {
  int index = 0;
  bool has_guard = false;
  std::vector<std::pair<int, const Pattern*>> tests;
  std::vector<std::pair<const Pattern*, int>> bound;

  void add(int subject, const Pattern* pattern) {
    for (; pattern->kind == Kind::Alias; pattern = pattern->parts.data())
      bound.emplace_back(pattern, subject);
    if (pattern->kind == Kind::Variable) bound.emplace_back(pattern, subject);
    if (pattern->kind != Kind::Variable && pattern->kind != Kind::Any) tests.emplace_back(subject, pattern);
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

void add_alternatives(const Demands& row, int subject, Matrix& rows) {
  const Pattern* pattern = row.on(subject);
  if (pattern == nullptr || pattern->kind != Kind::Or) return rows.push_back(row);
  for (const Pattern& side : pattern->parts) {
    Demands alternative = row.without(subject);
    alternative.add(subject, &side);
    add_alternatives(alternative, subject, rows);
  }
}

std::pair<std::int64_t, std::int64_t> range_of(const Pattern& pattern) {
  return std::minmax(pattern.number, pattern.kind == Kind::Character ? pattern.last : pattern.number);
}

/// Whether every value with the head of `inner` has that of `outer`.
bool covers(const Pattern& outer, const Pattern& inner) {
  return outer.constructor == inner.constructor && outer.text == inner.text &&
         outer.parts.size() == inner.parts.size() && range_of(outer).first <= range_of(inner).first &&
         range_of(inner).second <= range_of(outer).second;
}

bool overlaps(const Pattern& a, const Pattern& b) {
  return a.kind == Kind::Character && range_of(a).first <= range_of(b).second &&
         range_of(b).first <= range_of(a).second;
}

class Decider {
 public:
  Decision decide(const Matrix& given) {
    work_ += 1 + given.size();
    if (work_ > kMostWork)
      throw InputError({},
                       fmt::format("Compiling this match takes more than the limit of {} steps", kMostWork),
                       InputError::Kind::Unsupported);
    if (given.empty()) return {};
    if (given[0].tests.empty()) return succeed(given);
    const int subject = given[0].tests[0].first;
    Matrix rows;
    for (const Demands& row : given) add_alternatives(row, subject, rows);
    const Pattern* head = rows[0].on(subject);
    if (head == nullptr) return decide(rows);
    Decision decision{Decision::Kind::Test, subject, 0, head};
    std::vector<const Pattern*> heads{head};
    if (head->kind == Kind::Tuple || head->kind == Kind::Record) decision.kind = Decision::Kind::Unpack;
    if (head->kind == Kind::Construct) {
      decision.kind = Decision::Kind::Switch;
      for (const Demands& row : rows) {
        const Pattern* other = row.on(subject);
        if (other != nullptr && std::ranges::count(heads, other->constructor, &Pattern::constructor) == 0)
          heads.push_back(other);
      }
    }
    for (const Pattern* each : heads) decision.branches.push_back(given_head(rows, subject, *each));
    const TypeDefinition* owner = head->constructor != nullptr ? head->constructor->owner : nullptr;
    const bool is_complete = owner != nullptr && owner->kind != TypeDefinition::Kind::Exception &&
                             owner->constructors.size() == heads.size();
    if (is_complete || head->kind == Kind::Tuple) return decision;
    std::erase_if(rows, [&](const Demands& row) {
      return row.on(subject) != nullptr && (head->kind == Kind::Construct || covers(*head, *row.on(subject)));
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

  Decision given_head(const Matrix& rows, int subject, const Pattern& head) {
    const int first = parts_;
    parts_ += static_cast<int>(head.parts.size());
    Matrix kept;
    for (const Demands& row : rows) {
      const Pattern* pattern = row.on(subject);
      if (pattern != nullptr && covers(*pattern, head)) {
        Demands& rest = kept.emplace_back(row.without(subject));
        for (std::size_t i = 0; i < pattern->parts.size(); ++i)
          rest.add(first + static_cast<int>(i), &pattern->parts[i]);
      } else if (pattern == nullptr || overlaps(*pattern, head)) {
        kept.push_back(row);
      }
    }
    Decision branch = decide(kept);
    branch.constructor = head.constructor != nullptr ? head.constructor->index : 0;
    branch.first_part = first;
    return branch;
  }

  int parts_ = 1;
  std::size_t work_ = 0;
};

}  // namespace

Decision decide(const std::vector<Row>& rows) {
  Matrix matrix;
  for (const Row& row : rows)
    matrix.emplace_back(Demands{static_cast<int>(matrix.size()), row.has_guard}).add(0, row.pattern);
  return Decider().decide(matrix);
}

}  // namespace verify::frontend::core
