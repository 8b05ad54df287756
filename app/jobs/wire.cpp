#include "app/jobs/wire.hpp"

#include <cstring>

namespace verify::app {
namespace {

/// Reading and writing are one traversal, so that they cannot disagree.
class Wire {
 public:
  Wire() = default;
  explicit Wire(std::string_view bytes) : unread_(bytes), is_reading_(true) {}

  template <typename... Fields>
  void all(Fields&... fields) {
    (pass(fields), ...);
  }

  std::string bytes() && { return std::move(written_); }

 private:
  void raw(void* start, std::size_t size) {
    if (!is_reading_) {
      written_.append(static_cast<const char*>(start), size);
      return;
    }
    if (size > unread_.size()) throw std::logic_error("a message was cut short");
    std::memcpy(start, unread_.data(), size);
    unread_.remove_prefix(size);
  }

  template <typename T>
  requires std::is_trivially_copyable_v<T>
  void pass(T& value) { raw(&value, sizeof value); }

  template <typename Sequence>
  void pass_size(Sequence& sequence) {
    std::size_t size = sequence.size();
    pass(size);
    sequence.resize(size);
  }

  void pass(std::string& text) {
    pass_size(text);
    raw(text.data(), text.size());
  }

  template <typename T>
  void pass(std::vector<T>& items) {
    pass_size(items);
    for (T& item : items) pass(item);
  }

  template <typename T>
  void pass(std::optional<T>& maybe) {
    bool is_there = maybe.has_value();
    pass(is_there);
    if (is_there) pass(maybe ? *maybe : maybe.emplace());
  }

  template <typename T>
  void pass(std::pair<std::string, T>& pair) {
    all(pair.first, pair.second);
  }

  void pass(Check& x) { all(x.kind, x.status, x.span, x.key, x.reason); }
  void pass(Skipped& x) { all(x.name, x.reason, x.span); }
  void pass(Escape& x) { all(x.value, x.name, x.exception, x.span, x.condition, x.is_documented, x.is_seen); }
  void pass(frontend::Event& x) { all(x.what, x.value, x.is_text); }
  void pass(frontend::summaries::Fact& x) { all(x.subject, x.formula); }
  void pass(Diagnostic& x) { all(x.severity, x.message, x.span); }
  void pass(Invariant& x) { all(x.text, x.span, x.name); }
  void pass(Answered& x) { all(x.clauses, x.is_satisfiable, x.invariants); }
  void pass(Failure& x) { all(x.run, x.kind, x.test); }
  void pass(frontend::Call& x) {
    all(x.depth, x.text, x.result, x.span, x.omitted_before, x.leads_to_failure);
  }
  void pass(hochc::Interpretation& x) { all(x.sizes, x.definitions); }
  void pass(hochc::Witness& x) {
    all(x.kind, x.derivations, x.recipe, x.invariants, x.exhaustion, x.interpretation, x.lemmas);
  }
  void pass(Offer& x) { all(x.text, x.name, x.definition); }
  void pass(Finding& x) {
    all(x.kind, x.checks, x.witness, x.tape, x.text, x.invariants, x.facts, x.texts, x.escapes, x.span);
  }

  void pass(frontend::Counterexample& x) {
    all(x.check, x.span, x.exception, x.exception_value, x.entry, x.entry_span, x.arguments, x.call,
        x.choices, x.reason, x.trace, x.tape, x.client, x.events, x.is_malformed_input);
  }

  void pass(Report& x) {
    all(x.file, x.language, x.verdict, x.seconds, x.reason, x.failures, x.checks, x.diagnostics,
        x.is_unsupported, x.invariants, x.proof, x.fragment, x.interpretation, x.certificate, x.phases,
        x.strategies, x.winners, x.answers, x.is_final, x.files, x.skipped, x.assumes, x.escapes, x.facts,
        x.offers);
  }

  std::string written_;
  std::string_view unread_;
  bool is_reading_ = false;
};

template <typename T>
std::string encoded(T value) {
  Wire wire;
  wire.all(value);
  return std::move(wire).bytes();
}

template <typename T>
T decoded(std::string_view bytes) {
  T value;
  Wire(bytes).all(value);
  return value;
}

}  // namespace

std::string encode(const Finding& finding) { return encoded(finding); }
std::string encode(const Report& report) { return encoded(report); }
Finding decode_finding(std::string_view bytes) { return decoded<Finding>(bytes); }
Report decode_report(std::string_view bytes) { return decoded<Report>(bytes); }

}  // namespace verify::app
