// A number that is out of range stands for the nearest that is not, so that every tape is a run.
#include "frontend/run/reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace verify::frontend {
namespace {

constexpr Request kLetter{Request::Kind::Character, 256, 'a'};
constexpr Request kHasLetter{Request::Kind::Constructor, 2};
constexpr std::size_t kLongestText = 1 << 20;
constexpr int kTries = 40;

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr std::array kNotable{
    0.0,  1.0,   2.0,    0.5, -0.5, std::numeric_limits<double>::quiet_NaN(), kInfinity, -kInfinity,
    -0.0, 1e300, 1e-300, 0.1, 1.5,  std::numeric_limits<double>::max()};
/// Below it, a number that is not notable stands for a whole float.
constexpr std::int64_t kWhole = 1 << 20;
constexpr std::int64_t kExponents = 64;
constexpr std::int64_t kLeastExponent = -40;
constexpr std::int64_t kFirstWhole = 3;

Request clamping(Request request) {
  if (request.bound <= 0) request.bound = kLargestInteger + 1;
  return request;
}

}  // namespace

void Reader::start(const Tape& tape, const RunOptions& options) {
  tape_ = &tape;
  options_ = &options;
  next_ = 0;
  hole_.reset();
  twin_ = {};
  outcome = {};
  const std::size_t likely = tape.size() + 32;
  outcome.tape.reserve(likely);
  outcome.requests.reserve(likely);
  outcome.pieces.reserve(likely);
}

std::int64_t Reader::improvise(const Request& request) const {
  return options_->improvise ? options_->improvise(request) : request.simplest;
}

std::int64_t Reader::take(const Request& request) {
  if (twin_.begin < twin_.end) return outcome.tape[twin_.begin++];
  if (!is_improvising()) return (*tape_)[next_++];
  if (!hole_ && next_ < tape_->size() && (*tape_)[next_] >= kHole) ++next_;
  return improvise(request);
}

std::int64_t Reader::write(const Request& request, std::int64_t number) {
  outcome.tape.push_back(number);
  outcome.requests.push_back(request);
  return number;
}

std::int64_t Reader::draw(const Request& request) {
  const bool is_signed = request.kind == Request::Kind::Integer || request.kind == Request::Kind::Float;
  return write(request,
               std::clamp(take(request), is_signed ? -kLargestInteger - 1 : 0, clamping(request).bound - 1));
}

std::int64_t Reader::draw(const Request& request, const std::function<bool(std::int64_t)>& is_allowed,
                          bool insists) {
  const bool is_free = is_improvising();
  const auto within = [&](std::int64_t number) {
    return std::clamp<std::int64_t>(number, 0, request.bound - 1);
  };
  std::int64_t number = within(take(request));
  if ((!is_free && !insists) || is_allowed(number)) return write(request, number);
  for (int tries = 0; is_free && options_->improvise && tries < kTries; ++tries) {
    if (is_allowed(number = within(improvise(request)))) return write(request, number);
  }
  for (std::int64_t i = 0; i < request.bound; ++i) {
    if (is_allowed(number = (request.simplest + i) % request.bound)) break;
  }
  return write(request, number);
}

std::optional<std::string> Reader::draw_text(bool is_counted) {
  if (is_improvising() && options_->improvise_text) {
    std::string text = options_->improvise_text();
    if (is_counted) write({Request::Kind::Length}, std::ssize(text));
    for (const unsigned char letter : text) {
      if (!is_counted) write(kHasLetter, 1);
      write(kLetter, letter);
    }
    if (!is_counted) write(kHasLetter, 0);
    return text;
  }
  const std::size_t length = is_counted ? draw({Request::Kind::Length}) : 0;
  if (length > kLongestText) return std::nullopt;
  std::string text;
  while (is_counted ? text.size() < length : draw(kHasLetter) == 1) text += static_cast<char>(draw(kLetter));
  return text;
}

std::size_t Reader::open(const Domain* domain) {
  while (domain == nullptr && next_ < tape_->size() && (*tape_)[next_] == kEndOfUse) ++next_;
  if (!hole_ && next_ < tape_->size() && (*tape_)[next_] >= kHole) {
    hole_ = outcome.pieces.size();
    const bool is_twin = (*tape_)[next_++] == kTwin && domain != nullptr;
    for (std::size_t i = 0; is_twin && i < outcome.pieces.size(); ++i) {
      if (outcome.pieces[i].domain == domain && outcome.pieces[i].end > twin_.end) twin_ = outcome.pieces[i];
    }
  }
  outcome.pieces.push_back({domain, outcome.tape.size()});
  return outcome.pieces.size() - 1;
}

void Reader::close(std::size_t piece) {
  outcome.pieces[piece].end = outcome.tape.size();
  if (hole_ != piece) return;
  hole_.reset();
  twin_ = {};
}

void Reader::end_use() {
  while (!hole_ && next_ < tape_->size() && (*tape_)[next_++] != kEndOfUse) {
  }
  write({Request::Kind::End}, kEndOfUse);
}

double float_of_draw(std::int64_t number) {
  if (number >= 0 && number < std::ssize(kNotable)) return kNotable.at(number);
  if (std::abs(number) < kWhole)
    return static_cast<double>(number < 0 ? number : number - std::ssize(kNotable) + kFirstWhole);
  const std::int64_t code = std::abs(number) - kWhole;
  const std::string text = fmt::format("{}e{}", code / kExponents, code % kExponents + kLeastExponent);
  return std::copysign(std::strtod(text.c_str(), nullptr), static_cast<double>(number));
}

std::int64_t draw_of_float(double real) {
  const auto* const notable = std::ranges::find_if(
      kNotable, [&](double each) { return each == real || (std::isnan(each) && std::isnan(real)); });
  if (notable != kNotable.end()) return notable - kNotable.begin();
  if (real == std::trunc(real) && std::abs(real) < kWhole - kNotable.size())
    return static_cast<std::int64_t>(real) + (real < 0 ? 0 : std::ssize(kNotable) - kFirstWhole);
  // As in 1.234567890123456e+02.
  std::string text = fmt::format("{:.15e}", std::abs(real)).erase(1, 1);
  std::int64_t digits = std::stoll(text);
  std::int64_t exponent = std::stoll(text.substr(text.find('e') + 1)) - 15;
  for (; digits % 10 == 0 && exponent < kLeastExponent + kExponents - 1; digits /= 10) ++exponent;
  const std::int64_t code =
      digits * kExponents + std::clamp<std::int64_t>(exponent - kLeastExponent, 0, kExponents - 1);
  return real < 0 ? -code - kWhole : code + kWhole;
}

Tape tape_of_text(std::string_view text, bool is_counted) {
  Tape tape;
  if (is_counted) tape.push_back(std::ssize(text));
  for (const unsigned char letter : text) {
    if (!is_counted) tape.push_back(1);
    tape.push_back(letter);
  }
  if (!is_counted) tape.push_back(0);
  return tape;
}

}  // namespace verify::frontend
