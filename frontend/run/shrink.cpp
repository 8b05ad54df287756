// Shrinking works on the tape, and so on inputs of every type at once (as in MacIver's Hypothesis).
#include <algorithm>

#include "frontend/run/run.hpp"

namespace verify::frontend {
namespace {

constexpr std::size_t kBudget = 3'000'000;

std::uint64_t complexity(std::int64_t value) {
  return value < 0 ? 2 * static_cast<std::uint64_t>(-value) + 1 : 2 * static_cast<std::uint64_t>(value);
}

bool is_simpler(const Tape& a, const Tape& b) {
  return a.size() != b.size() ? a.size() < b.size()
                              : std::ranges::lexicographical_compare(a, b, {}, complexity, complexity);
}

class Shrinker {
 public:
  Shrinker(Interpreter& interpreter, Outcome failure)
      : interpreter_(interpreter), best_(std::move(failure)) {}

  Tape run() && {
    for (Tape before; before != best_.tape && spent_ < kBudget;) {
      before = best_.tape;
      for (std::size_t i = 0; i < best_.tape.size() && spent_ < kBudget; ++i) reduce({i});
      for (std::size_t length = best_.tape.size(); length > 0; length = length > 8 ? length / 2 : length - 1)
        cut(length);
      // Two numbers may have to keep their distance.
      for (std::size_t i = 0; i < best_.tape.size() && spent_ < kBudget; ++i) {
        for (std::size_t j = i + 1; j < std::min(best_.tape.size(), i + 5); ++j) reduce({i, j});
      }
    }
    return std::move(best_.tape);
  }

 private:
  bool attempt(const Tape& tape) {
    if (spent_ >= kBudget) return false;
    Outcome outcome = interpreter_.run(tape, {.fuel = 2 * best_.steps + 2000});
    spent_ += outcome.steps + tape.size() + 50;
    if (outcome.kind != Outcome::Kind::Raises || outcome.check != best_.check ||
        !is_simpler(outcome.tape, best_.tape))
      return false;
    best_ = std::move(outcome);
    return true;
  }

  bool shift(const std::vector<std::size_t>& positions, std::int64_t amount) {
    Tape tape = best_.tape;
    if (amount == 0 || positions.back() >= tape.size()) return false;
    for (const std::size_t position : positions) tape[position] += amount;
    return attempt(tape);
  }

  void reduce(const std::vector<std::size_t>& positions) {
    const auto value = [&] { return positions[0] < best_.tape.size() ? best_.tape[positions[0]] : 0; };
    for (const std::int64_t small : {0, 1, -1, 2, -2, 3}) {
      if (complexity(small) >= complexity(value()) || shift(positions, small - value())) return;
    }
    if (value() < 0) shift(positions, -2 * std::max(value(), -(std::int64_t{1} << 60)));
    for (std::int64_t step = value() / 2; step != 0;) {
      if (!shift(positions, -step)) step /= 2;
    }
    for (const std::int64_t step : {2, 3}) shift(positions, value() > 0 ? -step : step);
  }

  /// Also tries lowering an earlier number, which may be the length of what is cut.
  void cut(std::size_t length) {
    for (std::size_t start = 0; start + length <= best_.tape.size() && spent_ < kBudget;) {
      Tape tape = best_.tape;
      tape.erase(tape.begin() + start, tape.begin() + start + length);
      bool is_shorter = attempt(tape);
      for (std::size_t count = 0; !is_shorter && length <= 2 && count < std::min<std::size_t>(start, 3);
           ++count) {
        Tape fewer = tape;
        --fewer[count];
        is_shorter = attempt(fewer);
      }
      if (!is_shorter) start += length > 8 ? length : 1;
    }
  }

  Interpreter& interpreter_;
  Outcome best_;
  std::size_t spent_ = 0;
};

}  // namespace

Tape shrink(Interpreter& interpreter, const Outcome& failure) { return Shrinker(interpreter, failure).run(); }

}  // namespace verify::frontend
