// All that is known about one file, and the forms in which it is shown.
#pragma once

#include <iosfwd>

#include "frontend/run/run.hpp"
#include "frontend/summaries/summaries.hpp"

namespace verify::app {

using frontend::Span;
using hochc::Source;

/// Each is also its exit code.
enum class Verdict { Safe, Unsafe, Error, Unknown, Fault };
enum class Status { Proved, Fails, Unreachable, Unknown };
enum class Language { Ocaml, Clauses, SmtLib };

struct Check {
  std::string kind;
  Status status = Status::Unknown;
  Span span;
  std::string key;     ///< names it without a position: its definition, its kind and its text
  std::string reason;  ///< of an unknown one: what too little is known about; may be empty
  bool is_in_baseline = false;
};

struct Skipped {
  std::string name;
  std::string reason;
  Span span;
};

/// An exception that can leave an exported value.
struct Escape {
  std::string value;
  Span name;              ///< where the value's name is bound
  std::string exception;  ///< empty if it can be any
  Span span;              ///< where it starts
  std::string condition;  ///< in the source's words; may be empty
  bool is_documented = false;
  bool is_seen = false;  ///< in a run; otherwise it was only not ruled out
};

struct Diagnostic {
  std::string severity;  ///< "error", "warning" or "note"
  std::string message;
  Span span;
};

struct Failure {
  frontend::Counterexample run;
  std::string kind;       ///< of its check
  std::string test;       ///< the OCaml program, if asked for
  std::string test_path;  ///< where that has been saved
};

struct Invariant {
  std::string text;
  Span span;
  Span name;  ///< where its function's name is bound
};

/// What was inferred about a function, as a Gospel comment.
struct Offer {
  std::string text;
  Span name;        ///< where the function's name is bound
  Span definition;  ///< which the comment follows
};

/// A question about one check that has had its search.
struct Answered {
  std::string clauses;
  bool is_satisfiable = false;  ///< otherwise no proof was found
  std::vector<Invariant> invariants;
};

struct Report {
  std::string file;
  Language language = Language::Ocaml;
  Verdict verdict = Verdict::Unknown;
  double seconds = 0;
  std::string reason;
  std::vector<Failure> failures;
  std::vector<Check> checks;
  std::vector<Diagnostic> diagnostics;
  std::vector<std::string> files;  ///< the paths that Span::file counts; empty if there is only `file`
  std::vector<Skipped> skipped;
  std::vector<std::string> assumes;  ///< each completes "assuming that"
  std::vector<Escape> escapes;
  bool is_unsupported = false;  ///< the error is about our subset or limits

  std::vector<Invariant> invariants;
  std::vector<Offer> offers;
  std::string proof;
  std::string fragment;
  std::vector<std::string> interpretation;
  std::string certificate;

  std::vector<std::pair<std::string, double>> phases;
  std::vector<std::pair<std::string, double>> strategies;  ///< with their seconds on a core
  std::vector<std::string> winners;
  std::vector<Answered> answers;     ///< for a Memory
  frontend::summaries::Facts facts;  ///< for a Memory or a cache
  bool is_final = false;
  std::optional<Verdict> since_baseline;  ///< the verdict without what a baseline holds

  [[nodiscard]] const std::string& file_of(Span span) const {
    return files.empty() ? file : files.at(span.file);
  }
  [[nodiscard]] std::size_t count(Status status) const;
  [[nodiscard]] bool is_in_baseline(const Failure& failure) const;
  /// By their places, with those of the kind `input` last.
  void put_in_order();
  void reject(const hochc::InputError& error);
  void fault(const std::string& message);
};

Language language_of(const std::string& path);
std::string to_string(Verdict verdict);
std::string to_string(Status status);
/// "This assertion fails for main 1, where 2 > 2 is false"
std::string headline(const Failure& failure);
std::string describe(const frontend::Call& call);
/// "Not_found when i < 0 (documented)"
std::string describe(const Escape& escape);
/// The first that occurs of fault, error, unsafe, unknown and safe.
Verdict worst(Verdict a, Verdict b);

struct Style {
  bool colour = false;
  bool all = false;
  bool stats = false;
};

/// `source` is null for a project, or if the file could not be read.
std::string to_text(const Report& report, const Source* source, const Style& style);
/// One line.
std::string to_json(const Report& report, bool with_stats);

class SarifLog {
 public:
  SarifLog();
  ~SarifLog();
  SarifLog(const SarifLog&) = delete;
  SarifLog& operator=(const SarifLog&) = delete;

  void add(const Report& report, const Source* source);
  [[nodiscard]] std::string text() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// A column in bytes as one in UTF-16 code units, which editors and SARIF count in.
int utf16_column(const Source& source, int line, int column);
/// Escapes what a URI's path cannot hold.
std::string percent_encoded(std::string_view path);

}  // namespace verify::app
