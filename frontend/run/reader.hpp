// Reading a tape, and writing down what was read.
#pragma once

#include "frontend/run/run.hpp"

namespace verify::frontend {

class Reader {
 public:
  void start(const Tape& tape, const RunOptions& options);

  std::int64_t draw(const Request& request);
  /// An improvised answer is one that is allowed, if any is. With `insists`, so is one from the tape.
  std::int64_t draw(const Request& request, const std::function<bool(std::int64_t)>& is_allowed,
                    bool insists);
  /// A string, or with `is_counted` bytes. Empty if it is too long.
  std::optional<std::string> draw_text(bool is_counted);

  /// Gives what close() takes.
  std::size_t open(const Domain* domain);
  void close(std::size_t piece);
  /// Drops what is left of the tape's use.
  void end_use();

  Outcome outcome;

 private:
  [[nodiscard]] bool is_improvising() const {
    return twin_.begin == twin_.end && (hole_ || next_ == tape_->size() || (*tape_)[next_] >= kEndOfUse);
  }
  [[nodiscard]] std::int64_t improvise(const Request& request) const;
  std::int64_t take(const Request& request);
  std::int64_t write(const Request& request, std::int64_t number);

  const Tape* tape_ = nullptr;
  const RunOptions* options_ = nullptr;
  std::size_t next_ = 0;
  Piece twin_;                       ///< what is left to copy
  std::optional<std::size_t> hole_;  ///< the piece that is filling one
};

/// Small numbers give small and notable floats, and larger ones spell a float in decimal.
double float_of_draw(std::int64_t number);
/// Its inverse, to 16 digits.
std::int64_t draw_of_float(double real);

/// What a tape holds for the text.
Tape tape_of_text(std::string_view text, bool is_counted);

}  // namespace verify::frontend
