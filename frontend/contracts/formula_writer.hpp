// One Gospel term as an OCaml expression. Private to frontend/contracts.
#pragma once

#include "frontend/contracts/edits.hpp"
#include "frontend/contracts/gospel.hpp"
#include "frontend/contracts/lessons.hpp"

namespace verify::frontend::contracts {

/// The names of a file, as its contracts see them.
struct Dictionary {
  struct Function {
    std::string name;  ///< in OCaml
    const Logic* logic = nullptr;
    bool is_quantified = false;
    std::string uncallable;  ///< why OCaml has no such function, if so
  };
  std::map<std::string, Function> functions;
  Names identifiers;  ///< all that the file's code spells
  Names marked;       ///< its functions with [@logic]
  Names ghosts;       ///< models, and whatever some comment of the program declares
};

/// Where a clause stands.
struct Setting {
  std::string bindings;  ///< each `let ... in`, which give the clause its names
  Names locals;
  Names late;                                    ///< those that have no value when the function is entered
  std::map<std::string, std::string> forbidden;  ///< with the reason
  std::string entry_bindings;
  std::string* saved =
      nullptr;  ///< where to add a `let ... in` for each old value; null if there is no `old`
};

/// A quantifier cannot always be evaluated, so each purpose errs on its own safe side.
struct Purpose {
  enum class Reader : std::uint8_t { Typer, Run, Proof, Both };
  Reader reader = Reader::Both;
  bool is_check = true;  ///< otherwise the clause is assumed
  bool is_test = false;
  bool is_definition = false;  ///< what has no value raises, for the clause that calls it to catch
  bool wants_loops = false;    ///< besides some instances, a proof assumes all of them
};

class FormulaWriter {
 public:
  FormulaWriter(Edits& edits, const Dictionary& dictionary, const Lessons& lessons, const Setting& setting,
                Purpose purpose)
      : edits_(edits), dictionary_(dictionary), lessons_(lessons), setting_(setting), purpose_(purpose) {}

  /// These throw Unchecked.
  std::string formula(const Term& term) { return write(term, Sign::Positive); }
  std::string value(const Term& term) { return write(term, Sign::Exact); }
  std::string pattern(const Term& term);
  std::string parameters(const std::vector<Variable>& variables);

  [[nodiscard]] int witnesses() const { return most_witnesses_; }
  [[nodiscard]] bool is_approximate() const { return is_approximate_; }

 private:
  /// How the truth of a part bears on that of the whole.
  enum class Sign : std::uint8_t { Positive, Negative, Exact };
  static Sign opposite(Sign sign) {
    return sign == Sign::Exact ? sign : sign == Sign::Positive ? Sign::Negative : Sign::Positive;
  }

  // formula_writer.cpp
  std::string write(const Term& term, Sign sign);
  std::string unmarked(const Term& term, Sign sign);
  std::string within(const Names& names, const Term& body, Sign sign);
  std::string constructed(const Term& term, const std::vector<std::string>& parts) const;
  std::string record(const Term& term, bool is_pattern);
  std::string name(const std::string& text) const;
  std::string partial(const char* operation) const;
  std::string operation(const Term& term);
  std::string application(const Term& term, Sign sign);
  std::string cases(const Term& term, Sign sign);
  std::string old(const Term& term);
  std::string saved(const std::string& option);
  [[nodiscard]] const Dictionary::Function* defined(const Term& term) const;

  // quantifiers.cpp
  std::string connective(const Term& left, Sign left_sign, const Term& right, Sign sign, bool is_conjunction);
  std::string quantified(const Term& term, Sign sign);
  std::optional<std::string> loop(const Term& term, Sign sign);
  std::string instance(const Term& term, const std::string& value, bool is_known_early, Sign sign);
  std::optional<std::string> expanded(const Term& call, Sign sign);

  Edits& edits_;
  const Dictionary& dictionary_;
  const Lessons& lessons_;
  const Setting& setting_;
  Purpose purpose_;
  std::map<std::string, std::string>
      bound_;  ///< with its value, if that is known when the function is entered
  int witnesses_ = 0;
  int most_witnesses_ = 0;
  std::size_t written_ = 0;
  bool is_approximate_ = false;
  bool in_instance_ = false;  ///< at a value for which the clause may never have been evaluated
  bool in_expansion_ = false;
  bool in_old_ = false;
};

bool is_quantified(const Term& term, const Dictionary& dictionary);

}  // namespace verify::frontend::contracts
