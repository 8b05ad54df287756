// Mutations of values by their domains, as in Padhye and others' Zest (2019), and of a client by its uses.
#include "frontend/run/edits.hpp"

#include "backend/vectors.hpp"
#include "frontend/run/reader.hpp"
#include "tuning.hpp"

namespace verify::frontend {
namespace {

std::size_t some_times(Improviser& random) {
  return random.one_in(2) ? 1 : random.one_in(2) ? 1 + random.below(8) : std::size_t{1} << random.below(9);
}

/// Fewer times, if the tape would be too long.
Tape repeated(const Tape& once, std::size_t times) {
  Tape all;
  for (; times > 0 && all.size() < tuning::runs::kLongestRepetition; --times) append(all, once);
  return all;
}

Tape mutate_client(const Outcome& run, const std::vector<Piece>& uses, const Outcome& other,
                   Improviser& random) {
  const Piece& use = random.any_of(uses);
  switch (random.below(8)) {
    case 0: return replaced(run.tape, use.begin, use.begin, {kHole});
    case 1: return replaced(run.tape, use.begin, use.end, random.one_in(2) ? Tape() : Tape{kHole});
    case 2: return replaced(run.tape, use.begin + 1, use.end, {kEndOfUse});
    case 3: return replaced(run.tape, use.begin, use.begin, repeated(tape_of(run, use), some_times(random)));
    case 4: {
      // A few uses together, with their arguments as they were or all new.
      Tape once;
      const bool is_renewed = random.one_in(2);
      for (const Piece* each = &use; each <= &uses.back() && (each == &use || random.one_in(2)); ++each)
        append(once, is_renewed ? Tape{run.tape[each->begin], kEndOfUse} : tape_of(run, *each));
      return replaced(run.tape, use.end, use.end, repeated(once, some_times(random)));
    }
    case 5: {
      const std::vector<Piece> others = uses_of(other);
      if (!others.empty()) return replaced(run.tape, use.end, use.end, tape_of(other, random.any_of(others)));
      [[fallthrough]];
    }
    default: return sliced(run.tape, 0, uses.back().end);
  }
}

std::string mutate_text(std::string text, Improviser& random) {
  const std::size_t at = random.one_in(3) ? text.size() : random.below(text.size() + 1);
  switch (random.below(8)) {
    case 0: return text.erase(at - (at == text.size() && at > 0 ? 1 : 0), 1 + random.below(2));
    case 1: return text.substr(0, at);
    case 2: return text.insert(at, text.substr(random.below(at + 1), 1 + random.below(text.size() + 1)));
    case 3:
    case 4: return text.replace(at, 1, random.token());
    default: return text.insert(at, random.token());
  }
}

/// Adds elements, or with none to add removes one.
Tape resize_array(const Outcome& run, std::size_t position, std::size_t added, Improviser& random) {
  const Piece& array = run.pieces[position];
  const std::vector<Piece> elements = parts_of(run, position);
  const Piece element = elements.empty() ? Piece{nullptr, array.end, array.end} : random.any_of(elements);
  const bool removes = !elements.empty() && added == 0;
  const Tape once = element.begin == element.end || random.one_in(2) ? Tape{kHole} : tape_of(run, element);
  const Tape more = repeated(once, added);
  Tape tape = removes ? replaced(run.tape, element.begin, element.end, {})
                      : replaced(run.tape, element.end, element.end, more);
  for (std::size_t i = array.begin; i < element.begin; ++i) {
    if (run.requests[i].kind != Request::Kind::Length) continue;
    tape[i] += removes ? -1 : std::ssize(more) / std::ssize(once);
    break;
  }
  return tape;
}

/// Puts the value under a new constructor, such as `::`, whose other fields are new.
Tape wrap(const Outcome& run, const Piece& piece, Improviser& random) {
  const std::vector<Domain::Choice>& choices = piece.domain->choices;
  std::size_t chosen = random.below(choices.size());
  for (std::size_t tries = 0; tries < choices.size() && !has(choices[chosen].fields, piece.domain); ++tries)
    chosen = (chosen + 1) % choices.size();
  const std::vector<const Domain*>& fields = choices[chosen].fields;
  Tape wrapped(1 + fields.size(), kHole);
  wrapped[0] = static_cast<std::int64_t>(chosen);
  for (std::size_t i = 0, start = random.below(fields.size() + 1); i < fields.size(); ++i) {
    const std::size_t field = (start + i) % fields.size();
    if (fields[field] != piece.domain) continue;
    wrapped = replaced(wrapped, 1 + field, 2 + field, tape_of(run, piece));
    break;
  }
  return replaced(run.tape, piece.begin, piece.end, wrapped);
}

/// Repeats what lies between the value and one of the same domain within it, such as some elements of a list.
Tape deepen(const Outcome& run, std::size_t position, std::size_t times, Improviser& random) {
  const Piece& outer = run.pieces[position];
  for (std::size_t i = position + 1; i < run.pieces.size() && run.pieces[i].begin < outer.end; ++i) {
    const Piece& inner = run.pieces[i];
    if (inner.domain != outer.domain || random.one_in(3)) continue;
    times = std::min(times, 1 + tuning::runs::kLongestRepetition /
                                    (1 + (inner.begin - outer.begin) + (outer.end - inner.end)));
    Tape tape = repeated(sliced(run.tape, outer.begin, inner.begin), times);
    append(tape, tape_of(run, outer));
    append(tape, repeated(sliced(run.tape, inner.end, outer.end), times));
    return replaced(run.tape, outer.begin, outer.end, tape);
  }
  return wrap(run, outer, random);
}

/// A value that was equal to an earlier one, which has been changed, follows it.
void keep_twins(const Outcome& run, const Piece& changed, Tape& tape) {
  const auto around = std::ranges::find_if(
      run.pieces, [&](const Piece& each) { return each.domain != nullptr && each.end >= changed.end; });
  for (auto later = around; later != run.pieces.end(); ++later) {
    if (later->begin < around->end || later->domain != around->domain ||
        tape_of(run, *later) != tape_of(run, *around))
      continue;
    const std::size_t from_end = run.tape.size() - later->begin;
    if (from_end <= tape.size())
      tape =
          replaced(tape, tape.size() - from_end, tape.size() - from_end + later->end - later->begin, {kTwin});
    return;
  }
}

/// Takes a value of the same domain, which may be within this one or around it.
Tape transplant(const Outcome& run, const Piece& piece, const Outcome& donor, Improviser& random) {
  for (int tries = 0; tries < 12 && !donor.pieces.empty(); ++tries) {
    const Piece& taken = random.any_of(donor.pieces);
    if (taken.domain != piece.domain || &taken == &piece) continue;
    const Tape changed = replaced(run.tape, piece.begin, piece.end, tape_of(donor, taken));
    const bool swaps = &donor == &run && taken.end <= piece.begin && random.one_in(2);
    return swaps ? replaced(changed, taken.begin, taken.end, tape_of(run, piece)) : changed;
  }
  return replaced(run.tape, piece.begin, piece.end, {kHole});
}

Tape mutate_value(const Outcome& run, std::size_t position, const Outcome& other, Improviser& random) {
  const Piece& piece = run.pieces[position];
  const auto renewed = [&] {
    return replaced(run.tape, piece.begin, piece.end, {random.one_in(5) ? kTwin : kHole});
  };
  const std::size_t way = random.below(16);
  if (way < 2 || piece.begin == piece.end) return renewed();
  if (way < 4) return transplant(run, piece, random.one_in(2) ? run : other, random);
  if (is_text(piece)) return with_text(run, piece, mutate_text(text_of(run, piece), random));
  if (piece.domain->kind == Domain::Kind::Array)
    return resize_array(run, position, random.one_in(3) ? 0 : some_times(random), random);
  if (piece.domain->kind == Domain::Kind::Variant && way < 12)
    return way < 8   ? wrap(run, piece, random)
           : way < 9 ? deepen(run, position, some_times(random), random)
                     : transplant(run, piece, run, random);
  if (piece.end - piece.begin > 1 && way < 15) return renewed();
  Tape tape = run.tape;
  const Request& request = run.requests[piece.begin];
  const bool is_nudged = request.kind != Request::Kind::Constructor && way < 10;
  tape[piece.begin] = is_nudged ? std::min(tape[piece.begin] + (random.one_in(2) ? 1 : -1), kLargestInteger)
                                : random.answer(request);
  return tape;
}

}  // namespace

Tape replaced(const Tape& tape, std::size_t begin, std::size_t end, const Tape& with) {
  Tape result;
  result.reserve(tape.size() + with.size());
  result.insert(result.end(), tape.begin(), tape.begin() + begin);
  append(result, with);
  result.insert(result.end(), tape.begin() + end, tape.end());
  return result;
}

Tape tape_of(const Outcome& run, const Piece& piece) { return sliced(run.tape, piece.begin, piece.end); }

bool is_text(const Piece& piece) {
  return piece.domain != nullptr &&
         (piece.domain->kind == Domain::Kind::String || piece.domain->kind == Domain::Kind::Bytes);
}

std::string text_of(const Outcome& run, const Piece& piece) {
  std::string text;
  for (std::size_t i = piece.begin; i < piece.end; ++i) {
    if (run.requests[i].kind == Request::Kind::Character) text += static_cast<char>(run.tape[i]);
  }
  return text;
}

Tape with_text(const Outcome& run, const Piece& piece, std::string_view text) {
  Tape spelt = tape_of_text(text, piece.domain->kind == Domain::Kind::Bytes);
  // A client's bytes start by saying that they are new.
  if (piece.begin < piece.end && run.requests[piece.begin].kind == Request::Kind::Rarely)
    spelt.insert(spelt.begin(), 0);
  return replaced(run.tape, piece.begin, piece.end, spelt);
}

std::vector<Piece> parts_of(const Outcome& run, std::size_t position) {
  std::vector<Piece> parts;
  for (std::size_t i = position + 1; i < run.pieces.size() && run.pieces[i].begin < run.pieces[position].end;
       ++i) {
    if (parts.empty() || run.pieces[i].begin >= parts.back().end) parts.push_back(run.pieces[i]);
  }
  return parts;
}

std::vector<Piece> uses_of(const Outcome& run) {
  std::vector<Piece> uses;
  std::ranges::copy_if(run.pieces, std::back_inserter(uses),
                       [](const Piece& piece) { return piece.domain == nullptr; });
  return uses;
}

Tape mutate_piece(const Outcome& run, const Outcome& other, Improviser& random) {
  std::size_t position = random.below(run.pieces.size());
  if (random.one_in(4)) position = std::max(position, random.below(run.pieces.size()));
  const Piece& piece = run.pieces[position];
  if (piece.domain == nullptr || (run.pieces[0].domain == nullptr && random.one_in(3)))
    return mutate_client(run, uses_of(run), other, random);
  Tape tape = mutate_value(run, position, other, random);
  if (random.one_in(2)) keep_twins(run, piece, tape);
  return tape;
}

Tape grow(const Outcome& run, std::size_t times, Improviser& random) {
  for (int tries = 0; tries < 8; ++tries) {
    const std::size_t position = random.below(run.pieces.size());
    const Piece& piece = run.pieces[position];
    if (piece.domain == nullptr)
      return replaced(run.tape, piece.begin, piece.begin, repeated(tape_of(run, piece), times));
    if (piece.domain->kind == Domain::Kind::Array) return resize_array(run, position, times, random);
    if (piece.domain->kind == Domain::Kind::Variant && piece.end - piece.begin > 1)
      return deepen(run, position, times, random);
    if (!is_text(piece)) continue;
    std::string text = text_of(run, piece);
    const std::size_t at = random.below(text.size() + 1);
    return with_text(run, piece, text.insert(at, times, at < text.size() ? text[at] : 'a'));
  }
  return mutate_piece(run, run, random);
}

void mutate_numbers(Tape& tape, Improviser& random) {
  if (tape.empty()) return;
  // Arguments come first, and matter most.
  const std::size_t at = random.below(random.one_in(2) ? std::min<std::size_t>(tape.size(), 4) : tape.size());
  const std::size_t length = 1 + random.below(std::min<std::size_t>(tape.size() - at, 8));
  if (tape[at] > kLargestInteger) return;
  switch (random.below(9)) {
    case 0: tape[at] = random.number(); break;
    case 1: tape[at] = random.any_of(tape); break;
    case 2: tape[at] = std::clamp(tape[at], -kLargestInteger / 2, kLargestInteger / 2) * 2; break;
    case 3: tape.resize(at); break;
    case 4: tape.erase(tape.begin() + at, tape.begin() + at + length); break;
    case 5: {
      const Tape once = sliced(tape, at, at + length);
      for (std::size_t times = 1U << random.below(4); times > 0; --times)
        tape.insert(tape.begin() + at, once.begin(), once.end());
      break;
    }
    case 6: tape.resize(tape.size() - 1 - random.below(std::min<std::size_t>(tape.size(), 4))); break;
    default:
      tape[at] = std::clamp(tape[at] + static_cast<std::int64_t>(random.below(7)) - 3, -kLargestInteger - 1,
                            kLargestInteger);
  }
}

}  // namespace verify::frontend
