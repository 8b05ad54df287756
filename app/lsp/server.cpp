// `verify lsp`: one loop over standard input and the jobs. Input is read first, so an edit always cancels a
// job before what that job has found can be published.
#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <utility>

#include "app/commands.hpp"
#include "app/files.hpp"
#include "app/lsp/capabilities.hpp"
#include "app/lsp/document.hpp"
#include "app/lsp/framing.hpp"

namespace verify::app {
namespace lsp {
namespace {

enum Code {
  kParseError = -32700,
  kInvalidRequest = -32600,
  kMethodNotFound = -32601,
  kInvalidParams = -32602,
  kNotInitialized = -32002,
  kRequestFailed = -32803,
  kContentModified = -32801
};

struct Refusal {
  Code code;
  std::string message;
};

constexpr double kProgressAfter = 0.5;

bool is_alive(int process) { return ::kill(process, 0) == 0 || errno != ESRCH; }

/// Editors send null for a setting that the user has not made.
double setting(const Json& settings, const char* name, double otherwise) {
  return settings.value(name, Json()).is_null() ? otherwise : settings.at(name).get<double>();
}

class Server {
 public:
  Server(Options options, int client) : options_(std::move(options)) { watch(client); }

  int run() {
    while (read_input() && !has_exited_ && (client_ == 0 || is_alive(client_))) {
      std::vector<int> descriptors{STDIN_FILENO};
      double patience = client_ == 0 ? 3600 : 1;
      for (auto& entry : open_) advance(entry.second);
      for (auto& entry : open_) {
        Document& document = *entry.second.document;
        const std::optional<double> due = document.due();
        const bool has_room = running() < std::max(2, options_.jobs);
        if (due && has_room && *due <= now()) start(entry.second);
        if (due && has_room) patience = std::min(patience, *due - now());
        if (document.job() == nullptr) continue;
        descriptors.push_back(document.job()->descriptor());
        patience = std::min(patience, Job::kPollSeconds);
      }
      wait_for_input(descriptors, patience);
      reap_orphans(0);
    }
    return is_shut_down_ ? 0 : 1;
  }

 private:
  struct Open {  // NOLINT(bugprone-exception-escape): a null Json is made without throwing
    std::unique_ptr<Document> document;
    Json published;
    std::string progress;   ///< the token, while progress is shown
    Json progress_request;  ///< until the client has accepted the token
    std::size_t shown_decided = SIZE_MAX;
    bool has_marks = false;  ///< lenses and hints, which the client keeps until it is told to refresh
  };

  [[nodiscard]] int running() const {
    return static_cast<int>(std::ranges::count_if(
        open_, [](const auto& entry) { return entry.second.document->job() != nullptr; }));
  }

  static void send(Json message) {
    message["jsonrpc"] = "2.0";
    print(framed(dumped(std::move(message))));
  }
  static void notify(const char* method, const Json& parameters) {
    send({{"method", method}, {"params", parameters}});
  }
  static void refuse(const Json& id, const Refusal& refusal) {
    send({{"id", id}, {"error", {{"code", refusal.code}, {"message", refusal.message}}}});
  }

  Json request(const char* method, const Json& parameters = {}) {
    Json message{{"id", ++requests_}, {"method", method}};
    if (!parameters.is_null()) message["params"] = parameters;
    send(message);
    return requests_;
  }

  /// A client in another container has a number that means nothing here, and is not watched.
  void watch(int process) {
    if (process > 0 && is_alive(process)) client_ = process;
  }

  /// Returns false at the end of the input.
  bool read_input() {
    std::array<char, 1 << 16> chunk;
    for (pollfd input{STDIN_FILENO, POLLIN, 0}; !has_exited_ && ::poll(&input, 1, 0) > 0;) {
      const ssize_t count = ::read(STDIN_FILENO, chunk.data(), chunk.size());
      if (count <= 0) return count < 0 && (errno == EINTR || errno == EAGAIN);
      frames_.feed({chunk.data(), static_cast<std::size_t>(count)});
      for (std::optional<Frame> frame; !has_exited_ && (frame = frames_.next());) receive(*frame);
    }
    return true;
  }

  void receive(const Frame& frame) {
    const Json message = parsed(without_lone_surrogates(frame.body));
    if (message.is_discarded())
      return refuse(nullptr, {kParseError, frame.error.empty() ? "The message is not JSON" : frame.error});
    const Json id = message.is_object() ? message.value("id", Json()) : Json();
    const bool is_request = id.is_string() || id.is_number();
    if (message.is_object() && !message.contains("method") &&
        (message.contains("result") || message.contains("error")))
      return accept_reply(id, message.contains("result"));
    if (!message.is_object() || !message.value("method", Json()).is_string() ||
        (!is_request && !id.is_null())) {
      return refuse(is_request ? id : Json(), {kInvalidRequest, "A message is an object with a method"});
    }
    const std::string method = message["method"];
    const Json parameters = message.value("params", Json::object());
    try {
      if (is_request) return send({{"id", id}, {"result", answer(method, parameters)}});
      take_notice(method, parameters);
    } catch (const Refusal& refusal) {
      if (is_request) refuse(id, refusal);
    } catch (const Json::exception& error) {
      // The library starts its message with its own name for the error, in brackets.
      const std::string_view whole = error.what();
      const std::string cause =
          fmt::format("The parameters of {} are malformed:{}", method, whole.substr(whole.find(']') + 1));
      if (is_request) return refuse(id, {kInvalidParams, cause});
      notify("window/logMessage", {{"type", 1}, {"message", cause}});
    }
  }

  Json initialize(const Json& parameters) {
    if (is_initialized_) throw Refusal{kInvalidRequest, "The server is initialized already"};
    capabilities_ = Capabilities(parameters.value("capabilities", Json::object()));
    if (const Json process = parameters.value("processId", Json()); process.is_number_integer())
      watch(process);
    if (const Json settings = parameters.value("initializationOptions", Json()); settings.is_object()) {
      debounce_ = std::clamp(setting(settings, "debounceMs", debounce_ * 1000) / 1000, 0.0, 60.0);
      options_.timeout = std::clamp(setting(settings, "timeout", options_.timeout), 0.01, 1e6);
    }
    warm_up();  // once, for all jobs
    is_initialized_ = true;
    return {{"capabilities",
             {{"positionEncoding", "utf-16"},
              {"textDocumentSync", {{"openClose", true}, {"change", 2}}},
              {"hoverProvider", true},
              {"codeLensProvider", Json::object({{"resolveProvider", false}})},
              {"inlayHintProvider", true},
              {"codeActionProvider", true},
              {"executeCommandProvider", Json::object({{"commands", Json::array({kSaveTest})}})}}},
            {"serverInfo", {{"name", "verify"}, {"version", VERIFY_VERSION}}}};
  }

  Open* find(const Json& uri) {
    const auto found = open_.find(uri.get<std::string>());
    return found == open_.end() ? nullptr : &found->second;
  }

  Json answer(const std::string& method, const Json& parameters) {
    if (method == "initialize") return initialize(parameters);
    if (!is_initialized_) throw Refusal{kNotInitialized, "The server is not initialized"};
    if (is_shut_down_) throw Refusal{kInvalidRequest, "The server is shut down"};
    if (method == "shutdown") {
      for (auto& entry : open_) end_progress(entry.second);
      open_.clear();
      is_shut_down_ = true;
      return nullptr;
    }
    if (method == "workspace/executeCommand") return save_test(parameters);
    const auto about = [&](const auto& view) -> Json {
      const Open* open = find(parameters.at("textDocument").at("uri"));
      return open == nullptr ? Json() : view(*open->document);
    };
    if (method == "textDocument/hover")
      return capabilities_.fitted_hover(
          about([&](const Document& document) { return hover(document, parameters.at("position")); }));
    if (method == "textDocument/codeLens") return about(code_lenses);
    if (method == "textDocument/inlayHint")
      return about([&](const Document& document) { return inlay_hints(document, parameters.at("range")); });
    if (method == "textDocument/codeAction")
      return capabilities_.fitted_actions(
          about([&](const Document& document) { return code_actions(document, parameters.at("range")); }));
    throw Refusal{kMethodNotFound, "There is no method " + method};
  }

  Json save_test(const Json& parameters) {
    if (parameters.at("command") != kSaveTest) throw Refusal{kInvalidParams, "There is no such command"};
    const Json& arguments = parameters.at("arguments");
    const Open* open = find(arguments.at(0));
    const std::vector<Failure> failures = open != nullptr && open->document->version() == arguments.at(1)
                                              ? open->document->report().failures
                                              : std::vector<Failure>();
    const auto failure = std::ranges::find(failures, arguments.at(2).get<int>(),
                                           [](const Failure& each) { return each.run.check; });
    if (failure == failures.end() || open->document->path().empty())
      throw Refusal{kContentModified, "The file has changed since this counterexample was found"};
    const std::string stem = std::filesystem::path(open->document->path()).replace_extension();
    // dune would take a file with a module's name into the project.
    const char separator = open->document->subject().kind() == Subject::Kind::Project ? '.' : '_';
    std::string path = stem + separator + "counterexample.ml";
    std::error_code unknown;
    for (int number = 2; exists(std::filesystem::symlink_status(path, unknown)); ++number)
      path = fmt::format("{}{}counterexample_{}.ml", stem, separator, number);
    try {
      write_file(path, failure->test);
    } catch (const FileError& error) {
      throw Refusal{kRequestFailed, error.what()};
    }
    notify("window/showMessage", {{"type", 3}, {"message", "Saved " + path}});
    return "file://" + percent_encoded(path);
  }

  void take_notice(const std::string& method, const Json& parameters) {
    has_exited_ = method == "exit";
    if (!is_initialized_ || is_shut_down_ || !method.starts_with("textDocument/did")) return;
    const Json& identifier = parameters.at("textDocument");
    const std::string uri = identifier.at("uri");
    const Json version = identifier.value("version", Json());
    Open* open = find(uri);
    if (method == "textDocument/didOpen") {
      const Json whole = Json::array({Json::object({{"text", identifier.at("text").get<std::string>()}})});
      if (open == nullptr)
        (open = &open_[uri])->document = std::make_unique<Document>(uri, options_, buffers_);
      edit(*open, whole, version, 0);
    } else if (open != nullptr && method == "textDocument/didChange") {
      edit(*open, parameters.value("contentChanges", Json()), version, debounce_);
    } else if (open != nullptr && method == "textDocument/didClose") {
      end_progress(*open);
      const std::string path = open->document->path();
      open_.erase(uri);
      refresh_readers_of(path, debounce_);
      notify("textDocument/publishDiagnostics", {{"uri", uri}, {"diagnostics", Json::array()}});
    }
  }

  void edit(Open& open, const Json& changes, const Json& version, double delay) {
    end_progress(open);
    open.published = nullptr;
    try {
      open.document->edit(changes, version, now() + delay);
    } catch (const Json::exception&) {
      publish(open);  // the client's text has changed, so the old results must go
      throw;
    }
    publish(open);
    refresh_readers_of(open.document->path(), delay);
  }

  void refresh_readers_of(const std::string& path, double delay) {
    for (auto& entry : open_) {
      Document& document = *entry.second.document;
      if (path.empty() || document.path() == path || !document.subject().reads(path)) continue;
      end_progress(entry.second);
      document.refresh(now() + delay);
      publish(entry.second);
    }
  }

  void start(Open& open) {
    open.document->start();
    if (open.document->job() == nullptr) publish(open);
  }

  void publish(Open& open) {
    const Document& document = *open.document;
    Json parameters{{"uri", document.uri()}};
    if (document.version().is_number_integer()) parameters["version"] = document.version();
    Json verdict = parameters;
    parameters["diagnostics"] = capabilities_.fitted_diagnostics(diagnostics(document));
    if (parameters != open.published || document.report().is_final)
      notify("textDocument/publishDiagnostics", open.published = parameters);
    const bool has_marks = document.report().is_final || document.report().count(Status::Proved) > 0;
    const bool is_stale = std::exchange(open.has_marks, has_marks) || has_marks;
    if (is_stale && capabilities_.has("/workspace/codeLens/refreshSupport"))
      request("workspace/codeLens/refresh");
    if (is_stale && capabilities_.has("/workspace/inlayHint/refreshSupport"))
      request("workspace/inlayHint/refresh");
    // Invariants for hovers take longer than the verdict, which does not wait for them.
    const Report& report = document.report();
    const bool is_partial = document.subject().is_piecemeal();
    if (!report.is_final &&
        (is_partial || report.verdict == Verdict::Unknown || report.count(Status::Unknown) > 0))
      return;
    verdict["final"] = document.report().is_final;
    verdict["verdict"] = to_string(document.report().verdict);
    verdict["strategies"] = document.report().winners;
    notify("$/verify/verdict", verdict);
  }

  void advance(Open& open) {
    if (open.document->update()) publish(open);
    const Job* job = open.document->job();
    if (job == nullptr) return end_progress(open);
    if (job->elapsed() < kProgressAfter || !capabilities_.has("/window/workDoneProgress") ||
        !open.progress_request.is_null())
      return;
    if (open.progress.empty()) {
      open.progress = fmt::format("verify-{}", requests_);
      open.progress_request = request("window/workDoneProgress/create", {{"token", open.progress}});
      return;
    }
    const std::size_t total = job->report().checks.size();
    const std::size_t decided = total - job->report().count(Status::Unknown);
    if (decided == open.shown_decided) return;
    Json value{{"kind", open.shown_decided == SIZE_MAX ? "begin" : "report"},
               {"message", fmt::format("{} of {} checks", decided, total)},
               {"percentage", 100 * decided / std::max<std::size_t>(total, 1)}};
    if (std::exchange(open.shown_decided, decided) == SIZE_MAX) value["title"] = "Verifying";
    notify("$/progress", {{"token", open.progress}, {"value", value}});
  }

  void accept_reply(const Json& id, bool is_success) {
    for (auto& entry : open_) {
      if (is_success && entry.second.progress_request == id) entry.second.progress_request = nullptr;
    }
  }

  static void end_progress(Open& open) {
    if (std::exchange(open.shown_decided, SIZE_MAX) != SIZE_MAX)
      notify("$/progress", {{"token", open.progress}, {"value", {{"kind", "end"}}}});
    open.progress.clear();
    open.progress_request = nullptr;
  }

  Options options_;
  FrameReader frames_;
  Capabilities capabilities_;
  int client_ = 0;  ///< the process with which the server ends
  double debounce_ = 0.15;
  Buffers buffers_;
  std::map<std::string, Open> open_;
  int requests_ = 0;
  bool is_initialized_ = false;
  bool is_shut_down_ = false;
  bool has_exited_ = false;
};

}  // namespace
}  // namespace lsp

int serve(const Options& options, int client) { return lsp::Server(options, client).run(); }

}  // namespace verify::app
