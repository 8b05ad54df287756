// Values are mostly tiny, or near a constant of the program, a power of two, or a number already given.
#include "frontend/run/improviser.hpp"

#include <array>

#include "backend/vectors.hpp"
#include "frontend/run/edits.hpp"
#include "frontend/run/reader.hpp"
#include "tuning.hpp"

namespace verify::frontend {
namespace {

constexpr std::array<std::int64_t, 8> kMagnitudes{1, 2, 3, 6, 12, 40, 200, 3000};
constexpr std::array<std::size_t, 8> kPercents{50, 50, 50, 80, 20, 97, 3, 99};
constexpr std::array<std::size_t, 6> kPercentsNegative{33, 33, 33, 0, 10, 90};
constexpr std::array<std::size_t, 4> kPercentsRare{0, 0, 5, 40};
constexpr std::array<std::size_t, 8> kUses{2, 3, 3, 4, 6, 10, 16, 40};
constexpr std::array<int, 16> kPowers{3, 3, 4, 4, 5, 5, 6, 6, 7, 8, 8, 10, 16, 30, 31, 32};
constexpr std::array<std::int64_t, 8> kDivisors{1, 1, 1, 1, 2, 3, 256, std::int64_t{1} << 31};

template <typename Items>
void sort_uniquely(Items& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

}  // namespace

Improviser::Improviser(const Program& program)
    : constants_(program.constants),
      words_(program.texts),
      letters_("a 0"),
      spent_(program.entries.size()),
      is_favoured_(program.entries.size(), true) {
  tries_extremes_ = program.wraps;
  constants_.push_back(0);
  sort_uniquely(constants_);
  std::erase_if(words_, [](const std::string& word) {
    return word.empty() || word.size() > 4 * tuning::runs::kLongestWord;
  });
  sort_uniquely(words_);
  for (const std::int64_t constant : constants_) {
    if (constant == '\n' || constant == '\t' || constant == '\r' || (constant > ' ' && constant < 256))
      letters_ += static_cast<char>(constant);
  }
  // A long text is more often a message than something to look for.
  for (const std::string& word : words_) letters_ += word.size() <= 4 ? word : "";
  sort_uniquely(letters_);
}

void Improviser::learn(const std::string& word) {
  if (!word.empty() && word.size() <= tuning::runs::kLongestWord && words_.size() < tuning::runs::kMostWords)
    add_once(words_, word);
}

void Improviser::start_run(std::size_t runs_so_far) {
  const std::size_t variety = std::min<std::size_t>(kMagnitudes.size(), 1 + runs_so_far / 6);
  is_plain_ = runs_so_far <= 8 || one_in(4);
  scale_ = below(variety);
  if (const std::size_t other = below(variety);
      spent_by_magnitude_.at(other) < spent_by_magnitude_.at(scale_))
    scale_ = other;
  magnitude_ = kMagnitudes.at(scale_);
  percent_true_ = kPercents.at(below(variety));
  percent_negative_ = spent_by_sign_[1] > spent_by_sign_[0] ? 0 : any_of(kPercentsNegative);
  percent_rare_ = any_of(kPercentsRare);
  percent_repeated_ = one_in(4) ? 50 : 0;
  constructors_left_ = constructors_in_use_ =
      kMagnitudes.at(below(std::min<std::size_t>(variety + 1, 6))) + 1;
  shunned_ = one_in(3) ? random_() : 0;
  uses_ = kUses.at(below(variety));
  first_use_.reset();
  alphabet_ = static_cast<Alphabet>(below(static_cast<int>(Alphabet::Mixed) + 1));
  if (one_in(3)) alphabet_ = Alphabet::Known;
  numbers_.clear();
  texts_.clear();
  favourites_.clear();
  std::vector<std::size_t> favourites(spent_.size() > 2 && !one_in(3) ? 1 + below(5) : 0);
  for (std::size_t& favourite : favourites) favourite = entry();
  favourites_ = std::move(favourites);
}

void Improviser::end_run(std::size_t steps) {
  spent_by_magnitude_.at(scale_) += steps;
  spent_by_sign_.at(percent_negative_ > 0 ? 1 : 0) += steps;
}

void Improviser::imitate(const Outcome& run) {
  std::int64_t least = 0;
  std::int64_t most = 0;
  for (std::size_t i = 0; i < run.requests.size(); ++i) {
    if (run.requests[i].kind != Request::Kind::Integer) continue;
    least = std::min(least, run.tape[i]);
    most = std::max(most, run.tape[i]);
    remembered(run.tape[i]);
  }
  for (const Piece& piece : run.pieces) {
    if (is_text(piece) && texts_.size() < tuning::runs::kTextsRemembered / 2)
      texts_.push_back(text_of(run, piece));
  }
  percent_repeated_ = one_in(2) ? 70 : 30;
  magnitude_ = std::min(std::max(most, -least) + 1, kMagnitudes.back());
  percent_negative_ = least == 0 ? 0 : 33;
  constructors_left_ = constructors_in_use_ = 1 + below(4);
}

std::int64_t Improviser::fresh_number() {
  const auto nudge = [&] { return static_cast<std::int64_t>(below(3)) - 1; };
  if (!numbers_.empty() && below(100) < percent_repeated_) return any_of(numbers_);
  if (tries_extremes_ && !is_plain_ && one_in(4)) {
    const std::int64_t large = kLargestInteger / any_of(kDivisors);
    return (one_in(3) ? -large - 1 : large) + (one_in(2) ? 0 : nudge());
  }
  const std::size_t way = is_plain_ ? 99 : below(100);
  if (way < 15) {
    const std::int64_t near = any_of(constants_) + nudge();
    return one_in(6) ? -near : near;
  }
  if (way < 27 && !numbers_.empty()) return any_of(numbers_) + (one_in(2) ? 0 : nudge());
  if (way < 30 && magnitude_ > 6) return (std::int64_t{1} << any_of(kPowers)) + nudge();
  if (way == 30 && magnitude_ > 200) return one_in(2) ? kLargestInteger : -kLargestInteger - 1;
  const auto size = static_cast<std::int64_t>(below(magnitude_ + 1));
  return below(100) < percent_negative_ ? -size : size;
}

std::int64_t Improviser::remembered(std::int64_t number) {
  if (numbers_.size() < tuning::runs::kNumbersRemembered) numbers_.push_back(number);
  return number;
}

std::int64_t Improviser::number() {
  const std::int64_t made = fresh_number();
  return remembered(
      std::clamp(percent_negative_ == 0 ? std::abs(made) : made, -kLargestInteger - 1, kLargestInteger));
}

std::int64_t Improviser::length() {
  const std::int64_t wanted = std::abs(fresh_number());
  const std::int64_t most = one_in(40) ? tuning::runs::kLongestDrawn : one_in(8) ? 70 : 12;
  return remembered(wanted <= most ? wanted
                                   : static_cast<std::int64_t>(below(std::min<std::int64_t>(most, 40) + 1)));
}

std::int64_t Improviser::constructor(const Request& request) {
  const bool is_spent = constructors_left_ == 0;
  constructors_left_ -= is_spent ? 0 : 1;
  const auto any = [&] { return static_cast<std::int64_t>(below(request.bound)); };
  if (is_spent) return one_in(request.bound > 2 ? 3 : 8) ? any() : request.simplest;
  std::int64_t chosen = any();
  for (int tries = 0; tries < 4 && request.bound > 2 && (shunned_ >> chosen % 64 & 1) != 0; ++tries)
    chosen = any();
  // A mood that is strongly for `true` makes long lists.
  for (int tries = percent_true_ > 90 ? 4 : 1;
       tries > 0 && chosen == request.simplest && below(100) < percent_true_; --tries)
    chosen = any();
  return chosen;
}

std::int64_t Improviser::real() {
  switch (below(4)) {
    case 0: return static_cast<std::int64_t>(below(16));
    case 1: return draw_of_float(static_cast<double>(number()) / (one_in(2) ? 4 : 10));
    default: return draw_of_float(static_cast<double>(number()));
  }
}

std::size_t Improviser::entry() {
  if (!favourites_.empty() && !one_in(6)) return any_of(favourites_);
  const std::size_t first = below(spent_.size());
  const std::size_t second = below(spent_.size());
  return spent_[first] <= spent_[second] ? first : second;
}

std::int64_t Improviser::use(const Request& request) {
  if (!first_use_) {
    first_use_ = request.position;
    // A client that is already long gets a short ending.
    if (request.position > 0) uses_ = 1 + below(uses_);
  }
  if (request.position >= *first_use_ + uses_) return 0;
  constructors_left_ = constructors_in_use_;
  return one_in(6) ? request.bound - 1 : static_cast<std::int64_t>(entry()) + 1;
}

std::int64_t Improviser::answer(const Request& request) {
  switch (request.kind) {
    case Request::Kind::Integer: return number();
    case Request::Kind::Length: return length();
    case Request::Kind::Below:
      if (request.bound == 2) return below(100) < percent_true_ ? 1 : 0;
      return one_in(3)   ? number()
             : one_in(8) ? request.bound - 1
                         : static_cast<std::int64_t>(below(request.bound));
    case Request::Kind::Constructor: return constructor(request);
    case Request::Kind::Character: return static_cast<unsigned char>(letter());
    case Request::Kind::Float: return real();
    case Request::Kind::Entry: return static_cast<std::int64_t>(entry());
    case Request::Kind::Use: return use(request);
    case Request::Kind::Earlier: return one_in(2) ? 0 : static_cast<std::int64_t>(below(request.bound));
    case Request::Kind::Rarely: return below(100) < percent_rare_ ? 1 : 0;
    case Request::Kind::End: break;
  }
  return 0;
}

char Improviser::letter() {
  constexpr std::array<char, 6> kEdges{'\0', '\n', '\x7f', '\x80', '\xc3', '\xff'};
  switch (alphabet_ == Alphabet::Mixed || one_in(12) ? static_cast<Alphabet>(below(5)) : alphabet_) {
    case Alphabet::Two: return one_in(2) ? 'a' : 'b';
    case Alphabet::Known: return any_of(letters_);
    case Alphabet::Digits: return one_in(4) ? any_of(letters_) : static_cast<char>('0' + below(10));
    case Alphabet::Printable: return static_cast<char>(' ' + below(95));
    default: return one_in(3) ? any_of(kEdges) : static_cast<char>(below(256));
  }
}

std::string Improviser::numeral() { return std::to_string(number()) + (one_in(12) ? ".5" : ""); }

std::string Improviser::token() {
  if (!words_.empty() && one_in(3)) return any_of(words_);
  return one_in(6) ? numeral() : std::string(1, letter());
}

std::string Improviser::fresh_text() {
  std::string made;
  const std::size_t way = is_plain_ ? 99 : below(100);
  if (!texts_.empty() && (way < 15 || below(100) < percent_repeated_)) return any_of(texts_);
  if (way < 25 && !words_.empty()) return any_of(words_);
  if (way < 32 || (alphabet_ == Alphabet::Digits && way < 70)) {
    // Input is often numbers, on one line or several.
    const char separator = one_in(2) ? '\n' : one_in(2) ? ' ' : any_of(letters_);
    for (made = numeral(); one_in(2) && made.size() < tuning::runs::kLongestWord;)
      made += separator + numeral();
    return made;
  }
  const std::int64_t size = length();
  for (std::int64_t i = 0; i < size; ++i) made += way < 50 && size <= 12 ? token() : std::string(1, letter());
  return made;
}

std::string Improviser::text() {
  std::string made = fresh_text();
  remembered(std::ssize(made));
  if (texts_.size() < tuning::runs::kTextsRemembered) texts_.push_back(made);
  return made;
}

}  // namespace verify::frontend
