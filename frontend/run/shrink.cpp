// Shrinking works on the tape, and so on inputs of every type at once (as in MacIver's Hypothesis).
#include <algorithm>
#include <bit>
#include <map>

#include "backend/vectors.hpp"
#include "frontend/run/edits.hpp"
#include "tuning.hpp"

namespace verify::frontend {
namespace {

using Kind = Request::Kind;

/// Letters come first, then digits, then the rest of what is printable.
std::uint64_t letter_rank(std::int64_t code) {
  if (code >= 'a' && code <= 'z') return code - 'a';
  if (code >= '0' && code <= '9') return 100 + code;
  if (code >= 'A' && code <= 'Z') return 200 + code;
  return (code >= ' ' && code < 127 ? 300 : 500) + code;
}

std::uint64_t complexity(std::int64_t value, const Request& request) {
  if (request.kind == Kind::Character) return letter_rank(value);
  return value < 0 ? 2 * static_cast<std::uint64_t>(-value) + 1 : 2 * static_cast<std::uint64_t>(value);
}

/// A client with fewer uses is simpler, and then one with fewer callbacks that raise and shared arguments.
bool is_simpler(const Outcome& a, const Outcome& b) {
  const auto size = [](const Outcome& run) {
    std::size_t oddities = 0;
    for (std::size_t i = 0; i < run.tape.size(); ++i)
      oddities += run.requests[i].kind == Kind::Rarely ? run.tape[i] : 0;
    return std::tuple(std::ranges::count(run.tape, kEndOfUse), oddities, run.tape.size());
  };
  if (size(a) != size(b)) return size(a) < size(b);
  const std::size_t at = std::ranges::mismatch(a.tape, b.tape).in1 - a.tape.begin();
  return at < a.tape.size() &&
         complexity(a.tape[at], a.requests[at]) < complexity(b.tape[at], b.requests[at]);
}

class Shrinker {
 public:
  Shrinker(Interpreter& interpreter, Outcome failure)
      : interpreter_(interpreter),
        best_(std::move(failure)),
        budget_(std::clamp(tuning::runs::kRunsOfShrinking * best_.steps, tuning::runs::kLeastShrinking,
                           tuning::runs::kMostShrinking)) {}

  Tape run() && {
    for (Tape before; before != best_.tape && has_budget();) {
      before = best_.tape;
      shorten_client();
      for (std::size_t i = 0; i < best_.pieces.size() && has_budget(); ++i) simplify(i);
      reduce_equals();
      for (std::size_t i = 0; i < best_.tape.size() && has_budget(); ++i) reduce({i});
      for (std::size_t length = best_.tape.size(); length > 0; length = length > 8 ? length / 2 : length - 1)
        cut(length);
      // Two numbers may have to keep their distance.
      for (std::size_t i = 0; i < best_.tape.size() && has_budget(); ++i) {
        for (std::size_t j = i + 1; j < std::min(best_.tape.size(), i + 5); ++j) reduce({i, j});
      }
      shorten_with_numbers();
    }
    return std::move(best_.tape);
  }

 private:
  [[nodiscard]] bool has_budget() const { return spent_ < budget_; }

  bool attempt(const Tape& tape) {
    if (!has_budget()) return false;
    Outcome outcome = interpreter_.run(tape, {.fuel = 2 * best_.steps + 4000});
    spent_ += outcome.steps + 4 * tape.size() + 150;
    if (outcome.kind != Outcome::Kind::Raises || outcome.check != best_.check || !is_simpler(outcome, best_))
      return false;
    best_ = std::move(outcome);
    return true;
  }

  /// Tries `edit(first, end)` on ever shorter stretches of `count()` things. An edit that works may remove
  /// them.
  template <typename Count, typename Edit>
  void in_stretches(const Count& count, const Edit& edit) {
    for (std::size_t length = count(); length > 0; length /= 2) {
      for (std::size_t first = 0; first + length <= count() && has_budget();) {
        if (!attempt(edit(first, first + length))) first += length;
      }
    }
  }

  void shorten_client() {
    const auto count = [&] { return uses_of(best_).size(); };
    in_stretches(count, [&](std::size_t first, std::size_t end) {
      const std::vector<Piece> uses = uses_of(best_);
      return replaced(best_.tape, uses[first].begin, uses[end - 1].end, {});
    });
    // With nothing after its number, a use has the simplest arguments.
    in_stretches(count, [&](std::size_t first, std::size_t end) {
      const std::vector<Piece> uses = uses_of(best_);
      Tape plain;
      for (std::size_t i = first; i < end; ++i) append(plain, {best_.tape[uses[i].begin], kEndOfUse});
      return replaced(best_.tape, uses[first].begin, uses[end - 1].end, plain);
    });
    for (std::size_t i = count(); i-- > 0 && has_budget();) {
      if (i < count()) drop_use(uses_of(best_)[i]);
    }
  }

  /// Without its result, the values before it are one nearer to each later use that reaches past it.
  void drop_use(Piece use) {
    for (std::int64_t newer = 0; newer < 3; ++newer) {
      Tape tape = best_.tape;
      for (std::size_t i = use.end; i < tape.size(); ++i)
        tape[i] -= best_.requests[i].kind == Kind::Earlier && tape[i] > newer ? 1 : 0;
      if (tape == best_.tape || attempt(replaced(tape, use.begin, use.end, {}))) return;
    }
  }

  /// The piece at the position stays there through these changes, unless the run now ends before it.
  void simplify(std::size_t position) {
    const Domain* domain = best_.pieces[position].domain;
    const auto is_there = [&] {
      return position < best_.pieces.size() && best_.pieces[position].domain == domain;
    };
    const auto piece = [&] { return best_.pieces[position]; };
    if (domain == nullptr || piece().end - piece().begin < 2 ||
        attempt(replaced(best_.tape, piece().begin, piece().end, {kHole})))
      return;
    if (is_text(piece())) {
      const auto count = [&] { return is_there() ? text_of(best_, piece()).size() : 0; };
      in_stretches(count, [&](std::size_t first, std::size_t end) {
        return with_text(best_, piece(), text_of(best_, piece()).erase(first, end - first));
      });
      in_stretches(count, [&](std::size_t first, std::size_t end) {
        return with_text(best_, piece(),
                         text_of(best_, piece()).replace(first, end - first, end - first, 'a'));
      });
    } else if (domain->kind == Domain::Kind::Array) {
      in_stretches([&] { return is_there() ? parts_of(best_, position).size() : 0; },
                   [&](std::size_t first, std::size_t end) {
                     const std::vector<Piece> elements = parts_of(best_, position);
                     Tape tape = replaced(best_.tape, elements[first].begin, elements[end - 1].end, {});
                     tape[elements[0].begin - 1] -= static_cast<std::int64_t>(end - first);
                     return tape;
                   });
    } else {
      while (is_there() && lift(position)) {
      }
    }
  }

  /// Replaces a value by one within it: the nearest few, and ever fewer of those further down.
  bool lift(std::size_t position) {
    const Piece whole = best_.pieces[position];
    std::vector<Piece> within;
    for (std::size_t i = position + 1, found = 0;
         i < best_.pieces.size() && best_.pieces[i].begin < whole.end; ++i) {
      if (best_.pieces[i].domain == whole.domain && (++found <= 12 || std::has_single_bit(found)))
        within.push_back(best_.pieces[i]);
    }
    return std::any_of(within.rbegin(), within.rend(), [&](const Piece& part) {
      return attempt(replaced(best_.tape, whole.begin, whole.end, tape_of(best_, part)));
    });
  }

  bool shift(const std::vector<std::size_t>& positions, std::int64_t amount) {
    Tape tape = best_.tape;
    if (amount == 0 || positions.back() >= tape.size()) return false;
    for (const std::size_t position : positions) {
      if (tape[position] == kEndOfUse) return false;
      tape[position] = std::clamp(tape[position] + amount, -kLargestInteger - 1, kLargestInteger);
    }
    return attempt(tape);
  }

  void reduce(const std::vector<std::size_t>& positions) {
    if (positions.back() >= best_.tape.size()) return;
    const Request request = best_.requests[positions[0]];
    if (request.kind == Kind::End || best_.requests[positions.back()].kind != request.kind) return;
    const auto value = [&] {
      return positions[0] < best_.tape.size() && best_.tape[positions[0]] != kEndOfUse
                 ? best_.tape[positions[0]]
                 : 0;
    };
    const Tape smallest = request.kind == Kind::Character
                              ? Tape{'a', 'b', 'c', '0', '1', '2', '9', 'A', ' ', '!', 0, 128}
                          : request.kind == Kind::Float ? Tape{0, 1, -1, 2, 3, 4, 5, 6, 7}
                          : request.bound > 0           ? Tape{0, 1, 2, 3}
                                                        : Tape{0, 1, -1, 2, -2, 3};
    for (const std::int64_t small : smallest) {
      if (complexity(small, request) >= complexity(value(), request) || shift(positions, small - value()))
        return;
    }
    if (request.kind == Kind::Use) return;
    if (value() < 0) shift(positions, -2 * std::max(value(), -(std::int64_t{1} << 60)));
    for (std::int64_t step = value() / 2; step != 0 && has_budget();) {
      if (!shift(positions, -step)) step /= 2;
    }
    for (const std::int64_t step : {2, 3}) shift(positions, value() > 0 ? -step : step);
  }

  /// Equal numbers or letters may have to stay equal.
  void reduce_equals() {
    std::map<std::pair<Kind, std::int64_t>, std::vector<std::size_t>> groups;
    for (std::size_t i = 0; i < best_.tape.size(); ++i) {
      const Kind kind = best_.requests[i].kind;
      if (kind == Kind::Integer || kind == Kind::Character || kind == Kind::Float)
        groups[{kind, best_.tape[i]}].push_back(i);
    }
    for (const auto& [value, positions] : groups) {
      if (positions.size() > 1) reduce(positions);
    }
  }

  /// Also tries lowering an earlier number, which may be the length of what is cut.
  void cut(std::size_t length) {
    for (std::size_t start = 0; start + length <= best_.tape.size() && has_budget();) {
      const Tape tape = replaced(best_.tape, start, start + length, {});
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

  /// A use or a letter may be needed only to reach an index or a capacity, which can then come down with it.
  void shorten_with_numbers() {
    for (std::size_t position = best_.pieces.size(); position-- > 0;) {
      for (std::size_t i = 0; i < best_.tape.size() && position < best_.pieces.size() && has_budget(); ++i) {
        const Piece piece = best_.pieces[position];
        if (piece.domain != nullptr && (!is_text(piece) || text_of(best_, piece).empty())) break;
        if (best_.requests[i].kind != Kind::Integer || best_.tape[i] <= 0 ||
            (i >= piece.begin && i < piece.end))
          continue;
        Outcome lowered = best_;
        --lowered.tape[i];
        attempt(piece.domain == nullptr ? replaced(lowered.tape, piece.begin, piece.end, {})
                                        : with_text(lowered, piece, text_of(lowered, piece).substr(1)));
      }
    }
  }

  Interpreter& interpreter_;
  Outcome best_;
  std::size_t budget_;
  std::size_t spent_ = 0;
};

}  // namespace

Tape shrink(Interpreter& interpreter, const Outcome& failure) { return Shrinker(interpreter, failure).run(); }

}  // namespace verify::frontend
