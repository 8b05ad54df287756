// Changes to a tape that respect the values and uses that it was read as.
#pragma once

#include "frontend/run/improviser.hpp"

namespace verify::frontend {

Tape replaced(const Tape& tape, std::size_t begin, std::size_t end, const Tape& with);
Tape tape_of(const Outcome& run, const Piece& piece);
bool is_text(const Piece& piece);
/// Of a piece that is a string or bytes.
std::string text_of(const Outcome& run, const Piece& piece);
Tape with_text(const Outcome& run, const Piece& piece, std::string_view text);
/// Those directly within the piece at a position.
std::vector<Piece> parts_of(const Outcome& run, std::size_t position);
std::vector<Piece> uses_of(const Outcome& run);

/// A random change to one value or to the client. It may take something from `other`.
Tape mutate_piece(const Outcome& run, const Outcome& other, Improviser& random);
/// Repeats a use, a letter or an element, since a number that the code tests may count them.
Tape grow(const Outcome& run, std::size_t times, Improviser& random);
/// A random change that knows nothing of the tape's meaning.
void mutate_numbers(Tape& tape, Improviser& random);

}  // namespace verify::frontend
