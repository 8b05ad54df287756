// The text of a proof. A line is a list of entries, each ended by ";". An entry is a word and numbers. Most
// define a term from earlier ones of the line, which are numbered from 0, so that shared parts stay shared.
#include <fmt/format.h>

#include <array>
#include <charconv>
#include <sstream>

#include "backend/vectors.hpp"
#include "hochc/induction/proof.hpp"

namespace verify::hochc::induction {
namespace {

/// By Op.
constexpr std::array<std::string_view, 19> kWords{"var",   "bool", "sum",  "mul", "div",  "mod", "le0",
                                                  "eq0",   "eq",   "not",  "and", "or",   "if",  "select",
                                                  "store", "fill", "make", "is",  "apply"};

/// By Step::Kind.
constexpr std::array<std::string_view, 5> kSteps{"unfold", "rule", "use", "assume", "close"};

template <typename T>
std::ptrdiff_t position_of(const std::vector<T>& items, const T& item) {
  return std::ranges::find(items, item) - items.begin();
}

class Writer {
 public:
  explicit Writer(const Theory& theory) : theory_(theory), given_(theory.variables()) {}

  void entry(std::string_view word, const std::vector<int>& numbers, const Terms& terms) {
    backend::for_each_subterm(terms, [&](Term term) { define(term); });
    finish(fmt::format("{} {}", word, fmt::join(numbers, " ")), terms);
  }

  std::string line() && { return std::move(line_); }

 private:
  void finish(const std::string& start, const Terms& terms) {
    line_ += start;
    for (const Term each : terms) line_ += fmt::format(" {}", numbers_.at(each));
    line_ += ";";
  }

  void define(Term term) {
    if (!numbers_.try_emplace(term, numbers_.size()).second) return;
    if (term.is(Op::Variable) && has(given_, term))
      return finish(fmt::format("given {}", position_of(given_, term)), {});
    std::string start(kWords.at(static_cast<std::size_t>(term->op)));
    if (term.is(Op::Variable) || term.is(Op::Construct))
      start += fmt::format(" {}", position_of(theory_.sorts(), term->sort));
    if (term.is(Op::Boolean) || term.is(Op::Construct) || term.is(Op::Is))
      start += fmt::format(" {}", term->index);
    if (term.is(Op::Apply)) start += fmt::format(" {}", theory_.symbol(term).number);
    if (!term.is(Op::Sum)) return finish(start, term->arguments);
    start += " " + term->constant.to_string();
    for (const auto& [part, factor] : backend::Linear::of(term).parts)
      start += fmt::format(" {} {}", factor.to_string(), numbers_.at(part));
    finish(start, {});
  }

  const Theory& theory_;
  Terms given_;
  std::unordered_map<Term, std::size_t> numbers_;
  std::string line_;
};

struct IllFormed {};

void expect(bool holds) {
  if (!holds) throw IllFormed();
}

class Reader {
 public:
  Reader(const Theory& theory, Proof& proof) : theory_(theory), given_(theory.variables()), proof_(proof) {}

  void read(const std::string& line) {
    terms_.clear();
    depths_.clear();
    Termination termination;
    std::optional<Lemma> lemma;
    std::istringstream entries(line);
    for (std::string entry; std::getline(entries, entry, ';');) {
      words_ = std::istringstream(entry);
      const std::string word = next();
      if (word == "total") {
        const int relation = index(theory_.relations().size());
        termination.emplace_back(relation, rest({Sort::integer()})[0]);
      } else if (word == "lemma") {
        const int group = index(std::numeric_limits<int>::max());
        const Terms parts = rest();
        expect(!lemma && parts.size() >= 2);
        lemma = {sliced(parts, 2, parts.size()), parts[0], parts[1], group};
      } else if (has(kSteps, word)) {
        const int subject = index(std::numeric_limits<int>::max());
        const int rule = word == "rule" ? index(std::numeric_limits<int>::max()) : 0;
        expect(lemma.has_value());
        lemma->steps.push_back({static_cast<Step::Kind>(std::ranges::find(kSteps, word) - kSteps.begin()),
                                subject, rest(), rule});
      } else {
        define(word);
      }
    }
    expect(lemma.has_value() == termination.empty());
    if (lemma) return proof_.lemmas.push_back(*lemma);
    proof_.terminations.push_back(termination);
  }

 private:
  void define(const std::string& word) {
    constexpr int kDeepest = 1000;  // terms are walked by recursion
    deepest_ = 0;
    terms_.push_back(word == "given" ? given_[index(given_.size())] : term(word));
    depths_.push_back(deepest_ + 1);
    expect(deepest_ < kDeepest && words_.eof());
  }

  std::string next() {
    std::string word;
    expect(static_cast<bool>(words_ >> word));
    return word;
  }

  int index(std::size_t limit) {
    const std::string word = next();
    std::size_t value = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    expect(error == std::errc() && end == word.data() + word.size() && value < limit);
    return static_cast<int>(value);
  }

  backend::Integer integer() {
    const std::string word = next();
    const std::size_t first = word[0] == '-' ? 1 : 0;
    expect(word.size() > first && word.find_first_not_of("0123456789", first) == std::string::npos);
    return backend::Integer::parse(word);
  }

  Term earlier() {
    const int number = index(terms_.size());
    deepest_ = std::max(deepest_, depths_[number]);
    return terms_[number];
  }

  Terms rest() {
    Terms terms;
    while (!words_.eof()) terms.push_back(earlier());
    return terms;
  }

  Terms rest(const std::vector<Sort>& sorts) {
    Terms terms = rest();
    expect(backend::sorts_of(terms) == sorts);
    return terms;
  }

  Sort sort() { return theory_.sorts()[index(theory_.sorts().size())]; }

  Term term(const std::string& word) {
    const auto* found = std::ranges::find(kWords, word);
    expect(found != kWords.end());
    const auto op = static_cast<Op>(found - kWords.begin());
    switch (op) {
      case Op::Variable: return backend::variable("x", sort());
      case Op::Boolean: return backend::boolean(index(2) == 1);
      case Op::Sum: {
        backend::Linear sum{{}, integer()};
        while (!words_.eof()) {
          const backend::Integer factor = integer();
          const Term part = earlier();
          expect(part->sort.is_integer());
          sum.add(part, factor);
        }
        return sum.term();
      }
      case Op::Construct: {
        const Sort made = sort();
        expect(made.is_datatype());
        const int constructor = index(made.constructors().size());
        return backend::construct(made, constructor, rest(made.constructors()[constructor].fields));
      }
      case Op::Is: {
        const int constructor = index(std::numeric_limits<int>::max());
        const Term value = earlier();
        expect(value->sort.is_datatype() && constructor < std::ssize(value->sort.constructors()));
        return backend::is_built_by(constructor, value);
      }
      case Op::Apply: {
        const backend::Function* function = theory_.functions()[index(theory_.functions().size())];
        return backend::apply(function, rest(function->domain));
      }
      default: return operation(op, rest());
    }
  }

  static Term operation(Op op, const Terms& parts) {
    expect(!parts.empty());
    const Sort number = Sort::integer();
    const Sort first = parts[0]->sort;
    const auto takes = [&](const std::vector<Sort>& sorts) { expect(backend::sorts_of(parts) == sorts); };
    if (op == Op::Select || op == Op::Store) expect(first.is_array());
    switch (op) {
      case Op::Product: return takes({number, number}), parts[0] * parts[1];
      case Op::Quotient: return takes({number, number}), backend::quotient(parts[0], parts[1]);
      case Op::Remainder: return takes({number, number}), backend::remainder(parts[0], parts[1]);
      case Op::AtMostZero: return takes({number}), backend::at_most(parts[0], backend::numeral(0));
      case Op::IsZero: return takes({number}), backend::is_zero(parts[0]);
      case Op::Equal: return takes({first, first}), backend::equal(parts[0], parts[1]);
      case Op::Not: return takes({Sort::boolean()}), !parts[0];
      case Op::And: return takes(std::vector<Sort>(parts.size())), backend::all_of(parts);
      case Op::Or: return takes(std::vector<Sort>(parts.size())), backend::any_of(parts);
      case Op::Select: return takes({first, number}), backend::select(parts[0], parts[1]);
      case Op::Store:
        return takes({first, number, first.element()}), backend::store(parts[0], parts[1], parts[2]);
      case Op::Fill: return takes({first}), backend::fill(parts[0]);
      default:
        takes({Sort::boolean(), parts.back()->sort, parts.back()->sort});
        return backend::ite(parts[0], parts[1], parts[2]);
    }
  }

  const Theory& theory_;
  Terms given_;
  Proof& proof_;
  Terms terms_;
  std::vector<int> depths_;
  int deepest_ = 0;
  std::istringstream words_;
};

}  // namespace

std::vector<std::string> write_proof(const Theory& theory, const Proof& proof) {
  std::vector<std::string> lines;
  for (const Termination& termination : proof.terminations) {
    Writer writer(theory);
    for (const auto& [relation, measure] : termination) writer.entry("total", {relation}, {measure});
    lines.push_back(std::move(writer).line());
  }
  for (const Lemma& lemma : proof.lemmas) {
    Writer writer(theory);
    writer.entry("lemma", {lemma.group}, joined({lemma.claim, lemma.measure}, lemma.variables));
    for (const Step& step : lemma.steps) {
      std::vector<int> numbers{step.subject};
      if (step.kind == Step::Kind::Rule) numbers.push_back(step.rule);
      writer.entry(kSteps.at(static_cast<std::size_t>(step.kind)), numbers, step.terms);
    }
    lines.push_back(std::move(writer).line());
  }
  return lines;
}

std::optional<Proof> read_proof(const Theory& theory, const std::vector<std::string>& lines) {
  Proof proof;
  Reader reader(theory, proof);
  try {
    for (const std::string& line : lines) reader.read(line);
  } catch (const IllFormed&) {
    return std::nullopt;
  }
  return proof;
}

}  // namespace verify::hochc::induction
