// An open buffer, and what is known about its present text. An edit forgets all that could be stale.
#pragma once

#include "app/jobs/job.hpp"
#include "app/jobs/memory.hpp"
#include "app/json.hpp"
#include "app/project/subject.hpp"
#include "frontend/syntax/parser.hpp"

namespace verify::app::lsp {

/// The text of each open file, by its path.
using Buffers = std::map<std::string, std::string>;

class Document {
 public:
  /// It keeps its own entry of `buffers`, which must outlive it.
  Document(std::string uri, const Options& options, Buffers& buffers);
  ~Document() { buffers_.erase(path_); }
  Document(const Document&) = delete;
  Document& operator=(const Document&) = delete;

  /// Applies the protocol's content changes, stops any search, and looks for syntax and type errors.
  /// If they are malformed it throws, and nothing is known until the next edit.
  void edit(const Json& changes, const Json& version, double due);
  /// The same, for a change to another file that it reads.
  void refresh(double due);
  [[nodiscard]] const Subject& subject() const { return subject_; }
  /// When the search should start; empty if it has, or if there is an error.
  [[nodiscard]] std::optional<double> due() const { return due_; }
  void start();
  [[nodiscard]] const Job* job() const { return job_.get(); }
  /// Returns whether the search has news.
  bool update();

  [[nodiscard]] const std::string& uri() const { return uri_; }
  /// Empty unless the buffer is a local file.
  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const Json& version() const { return version_; }
  [[nodiscard]] const Report& report() const { return report_; }
  /// Null after an error.
  [[nodiscard]] const frontend::Program* program() const { return program_.get(); }

  /// Whether a span of the report lies in this buffer. One that is not known does.
  [[nodiscard]] bool owns(Span span) const;
  /// Of a span of the report, in whichever file it lies.
  [[nodiscard]] Json location(Span span) const;
  /// These take a span to be in this buffer.
  [[nodiscard]] Json range(Span span) const;
  [[nodiscard]] bool overlaps(Span span, const Json& range) const;

 private:
  /// The protocol ends a line at a lone carriage return too, and counts in UTF-16 code units.
  [[nodiscard]] std::size_t offset(const Json& position) const;
  [[nodiscard]] std::size_t offset(int line, int column) const;
  [[nodiscard]] Json position(std::size_t offset) const;
  /// An edit between the halves of a surrogate pair leaves two lone ones.
  void split_pair_at(const Json& where);
  /// All of the changes, or if one is malformed none.
  void apply(const Json& changes);
  void index_lines();
  void forget();
  /// Looks at the folders and the other buffers again.
  void survey();
  void load();
  [[nodiscard]] const std::string& name() const { return path_.empty() ? uri_ : path_; }

  std::string uri_;
  std::string path_;
  Options options_;
  Buffers& buffers_;
  Subject subject_;
  Json version_;
  std::string text_;
  std::vector<std::size_t> line_starts_{0};
  std::optional<Source> source_;
  frontend::Parser parser_;
  std::unique_ptr<frontend::Program> program_;
  Memory memory_;
  std::optional<double> due_;
  std::unique_ptr<Job> job_;
  Report report_;
};

// views.cpp: what the editor shows.
Json diagnostics(const Document& document);
Json hover(const Document& document, const Json& position);
Json code_lenses(const Document& document);
Json inlay_hints(const Document& document, const Json& range);
Json code_actions(const Document& document, const Json& range);

/// Where the buffer shows a failure: at its check, or else at the value that a client called. It may be
/// nowhere.
Span place_of(const Document& document, const Failure& failure);

inline constexpr const char* kSaveTest = "verify.saveTest";

}  // namespace verify::app::lsp
