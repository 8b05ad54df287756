#include "app/lsp/document.hpp"

#include <charconv>
#include <filesystem>

#include "app/jobs/loading.hpp"

namespace verify::app::lsp {
namespace {

std::string path_of(std::string_view uri) {
  if (!uri.starts_with("file://")) return {};
  uri.remove_prefix(std::min(uri.size(), uri.find('/', 7)));
  std::string path;
  for (std::size_t at = 0; at < uri.size(); ++at) {
    unsigned code = 0;
    const bool is_escape = uri[at] == '%' && at + 2 < uri.size() &&
                           std::from_chars(&uri[at + 1], &uri[at + 1] + 2, code, 16).ptr == &uri[at + 1] + 2;
    path += is_escape ? static_cast<char>(code) : uri[at];
    at += is_escape ? 2 : 0;
  }
  return std::filesystem::path(path).lexically_normal();
}

int units_of(unsigned char byte) { return (byte & 0xC0) == 0x80 ? 0 : byte >= 0xF0 ? 2 : 1; }

}  // namespace

Document::Document(std::string uri, const Options& options, Buffers& buffers)
    : uri_(std::move(uri)),
      path_(path_of(uri_)),
      options_(options),
      buffers_(buffers),
      subject_("", options) {
  options_.all = options_.contracts = options_.invariants = options_.tests = true;
  options_.memory = &memory_;
}

void Document::index_lines() {
  line_starts_ = {0};
  for (std::size_t at = 0; at < text_.size(); ++at) {
    if (text_[at] == '\n' || (text_[at] == '\r' && text_[at + 1] != '\n')) line_starts_.push_back(at + 1);
  }
}

std::size_t Document::offset(const Json& position) const {
  const auto line = position.at("line").get<std::size_t>();
  if (line >= line_starts_.size()) return text_.size();
  std::size_t at = line_starts_[line];
  for (auto left = position.at("character").get<std::int64_t>();
       at < text_.size() && text_[at] != '\r' && text_[at] != '\n'; ++at) {
    if (left <= 0 && units_of(text_[at]) > 0) break;
    left -= units_of(text_[at]);
  }
  return at;
}

std::size_t Document::offset(int line, int column) const {
  if (!source_ || line < 1) return 0;
  return source_->offset(line, column) +
         (text_.size() - source_->text().size());  // the source lacks a byte-order mark
}

Json Document::position(std::size_t offset) const {
  const auto line = std::ranges::upper_bound(line_starts_, offset) - 1;
  int character = 0;
  for (std::size_t at = *line; at < std::min(offset, text_.size()); ++at) character += units_of(text_[at]);
  return {{"line", line - line_starts_.begin()}, {"character", character}};
}

Json Document::range(Span span) const {
  return {{"start", position(offset(span.line, span.column))},
          {"end", position(offset(span.end_line, span.end_column))}};
}

bool Document::overlaps(Span span, const Json& range) const {
  return span.known() && offset(span.line, span.column) <= offset(range.at("end")) &&
         offset(range.at("start")) <= offset(span.end_line, span.end_column);
}

void Document::split_pair_at(const Json& where) {
  const std::size_t at = offset(where);
  const bool follows_pair = at >= 4 && units_of(text_[at - 4]) == 2;
  if (!follows_pair || position(at).at("line") != where.at("line") ||
      position(at).at("character") <= where.at("character"))
    return;
  text_.replace(at - 4, 4, "\xEF\xBF\xBD\xEF\xBF\xBD");
  index_lines();
}

void Document::apply(const Json& changes) {
  const std::string before = text_;
  try {
    for (const Json& change : changes.get_ref<const Json::array_t&>()) {
      const bool is_whole = !change.contains("range") || change.at("range").is_null();
      if (!is_whole) {
        split_pair_at(change.at("range").at("start"));
        split_pair_at(change.at("range").at("end"));
      }
      const std::size_t begin = is_whole ? 0 : offset(change.at("range").at("start"));
      const std::size_t end = is_whole ? text_.size() : std::max(begin, offset(change.at("range").at("end")));
      text_.replace(begin, end - begin, change.at("text").get<std::string>());
      index_lines();
    }
  } catch (const Json::exception&) {
    text_ = before;
    index_lines();
    throw;
  }
}

void Document::forget() {
  job_.reset();
  program_.reset();
  source_.reset();
  due_.reset();
  report_ = {name(), language_of(name())};
}

void Document::edit(const Json& changes, const Json& version, double due) {
  version_ = version;
  forget();
  apply(changes);
  if (!path_.empty()) buffers_[path_] = text_;
  refresh(due);
}

void Document::survey() {
  options_.buffers = buffers_;
  subject_ = Subject(path_, options_);
  options_.raises = subject_.has_clients();
}

void Document::load() {
  try {
    source_.emplace(name(), text_);
    if (report_.language == Language::Ocaml) program_ = subject_.load(*source_, options_, &parser_);
  } catch (const hochc::InputError& error) {
    report_ = unreadable(name(), error);
    if (subject_.kind() == Subject::Kind::Library)
      report_.files = files_for(std::filesystem::path(path_).replace_extension(".mli"), options_);
  }
}

void Document::refresh(double due) {
  forget();
  // A project is too large to read and type at every key, so that waits for the search.
  if (subject_.kind() != Subject::Kind::Project) survey();
  if (subject_.kind() != Subject::Kind::Project) load();
  if (!report_.is_final && subject_.kind() != Subject::Kind::Nothing) due_ = due;
}

void Document::start() {
  due_.reset();
  if (subject_.kind() == Subject::Kind::Project) {
    survey();
    load();
  }
  try {
    if (source_ && !report_.is_final) job_ = subject_.start(*source_, options_);
  } catch (const hochc::InputError& error) {
    report_ = unreadable(name(), error);
  }
}

bool Document::update() {
  if (!job_ || !job_->update()) return false;
  memory_.learn(job_->report());
  report_ = subject_.kind() == Subject::Kind::Project ? narrowed(job_->report(), path_) : job_->report();
  if (subject_.is_piecemeal() && !report_.is_final)
    std::erase_if(report_.checks, [](const Check& each) { return each.status != Status::Fails; });
  if (job_->is_done()) job_.reset();
  return true;
}

bool Document::owns(Span span) const {
  return !span.known() || report_.files.empty() || is_same_path(report_.file_of(span), name());
}

Json Document::location(Span span) const {
  if (owns(span)) return {{"uri", uri_}, {"range", range(span)}};
  const std::string& path = report_.file_of(span);
  std::shared_ptr<const Source> other;
  try {
    other = read_source(path, options_);
  } catch (const hochc::InputError&) {
    other = nullptr;  // it has gone since, and bytes must do for columns
  }
  const auto point = [&](int line, int column) {
    return Json{{"line", line - 1}, {"character", other ? utf16_column(*other, line, column) : column}};
  };
  return {
      {"uri", "file://" + percent_encoded(path)},
      {"range", {{"start", point(span.line, span.column)}, {"end", point(span.end_line, span.end_column)}}}};
}

}  // namespace verify::app::lsp
