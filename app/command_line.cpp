// The commands and options, and the checks on their use.
#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <csignal>
#include <filesystem>
#include <regex>

#include "app/commands.hpp"
#include "app/files.hpp"
#include "app/jobs/process.hpp"
#include "app/platform.hpp"
#include "app/report/report.hpp"
#include "backend/solver.hpp"
#include "backend/vectors.hpp"

namespace verify::app {
namespace {

constexpr const char* kExitCodes =
    "Exit codes: 0 safe, 1 unsafe, 2 error in the input or the usage, 3 unknown, 4 a fault in verify.";

template <typename Enum>
CLI::Option* add_choice(CLI::App& command, const char* name, Enum& chosen,
                        const std::map<std::string, Enum>& choices, const char* help) {
  return command
      .add_option_function<std::string>(
          name, [&chosen, choices](const std::string& word) { chosen = choices.at(word); }, help)
      ->check(CLI::IsMember(choices));
}

class CommandLine {
 public:
  CommandLine() {
    options_.jobs = usable_cores();
    options_.memory_mb = default_memory_mb();
    app_.footer(kExitCodes);
    app_.set_version_flag("--version", [] {
      return fmt::format("verify {} (Z3 {})", VERIFY_VERSION, backend::solver_version());
    });
    app_.add_option("PATH", paths_,
                    "Programs (.ml), libraries (.mli), projects (folders) or clauses (.hochc, .inp, .smt2)");
    add_shared_options();
    app_.require_subcommand(0, 1);
    app_.fallthrough();

    test_ = app_.add_subcommand("test", "Compare each file's verdict with its `expect:` comment");
    test_->add_option("PATH", paths_, "Files and folders")->required();
    test_->add_option("--junit", test_options_.junit, "Write the results as JUnit XML")->type_name("FILE");
    test_->add_flag("--promote", test_options_.promote, "Rewrite the expectations that differ");
    test_
        ->add_option_function<std::string>(
            "--shard", [&](const std::string& text) { read_shard(text); },
            "Run only part I of N, counting from 1")
        ->type_name("I/N");

    emit_ = app_.add_subcommand("emit", "Print the clauses");
    add_choice(*emit_, "--to", form_,
               {{"hochc", Form::Hochc},
                {"lifted", Form::Lifted},
                {"first-order", Form::FirstOrder},
                {"smt2", Form::SmtLib}},
               "The form")
        ->required();
    emit_->add_option("FILE", path_, "A program or clauses")->required();

    check_ = app_.add_subcommand("check", "Check a saved proof or refutation, with no search");
    check_->add_option("FILE", path_, "A program or clauses")->required();
    check_->add_option("CERTIFICATE", certificate_, "As saved by --certificate")->required();

    lsp_ = app_.add_subcommand("lsp", "Serve an editor on standard input and output");
    lsp_->add_flag("--stdio")->description("Accepted for the editors that pass it");
    lsp_->add_option("--clientProcessId", client_, "End when this process does")->type_name("PID");
    for (CLI::App* command : {test_, emit_, check_, lsp_})
      command->footer("The options of `verify --help` apply here too.");
  }

  int run(int argc, const char* const* argv) {
    try {
      app_.parse(argc, argv);
      validate();
    } catch (const CLI::ParseError& error) {
      return app_.exit(error) == 0 ? 0 : static_cast<int>(Verdict::Error);
    }
    test_options_.format = outputs_.format;
    test_options_.cache = outputs_.cache;
    if (*test_) return run_tests(paths_, options_, test_options_);
    if (*emit_) return emit(path_, form_, options_);
    if (*check_) return check_certificate(path_, certificate_, options_, outputs_);
    return *lsp_ ? serve(options_, client_) : verify_files(paths_, options_, outputs_);
  }

 private:
  void add_shared_options() {
    app_.add_option("--timeout", options_.timeout, "Wall time for each file (30)")->type_name("SECONDS");
    app_.add_option("--memory", options_.memory_mb, "Cap on memory (4096, or less in a small container)")
        ->type_name("MB")
        ->check(CLI::Range(1, 1 << 30).description(""));
    app_.add_option("--jobs", options_.jobs, "Workers that run at once (the number of cores)")
        ->type_name("N")
        ->check(CLI::Range(1, 4096).description(""));
    add_choice(
        app_, "--format", outputs_.format,
        {{"text", Format::Text}, {"json", Format::Json}, {"sarif", Format::Sarif}, {"html", Format::Html}},
        "The form of the report (text)");
    add_choice(app_, "--engine", options_.engine,
               {{"auto", Engine::Auto},
                {"resolution", Engine::Resolution},
                {"invariants", Engine::Invariants},
                {"unfolding", Engine::Unfolding},
                {"runs", Engine::Runs},
                {"summaries", Engine::Summaries},
                {"exact", Engine::Exact},
                {"finite", Engine::Finite}},
               "One engine alone (auto)");
    app_.add_option_function<std::string>(
            "--entry", [&](const std::string& name) { options_.entry = name; },
            "The function that runs start from (main)")
        ->type_name("NAME");
    app_.add_flag("--api", options_.is_api, "Ask whether any client can make the library fail");
    app_.add_flag("--contracts", options_.contracts, "Check the Gospel comments, as --api and folders do");
    app_.add_flag("--overflow", options_.overflow, "Let integers wrap at 63 bits, as they do in OCaml");
    app_.add_flag("--raises", options_.raises, "List the exceptions that can leave each exported value");
    app_.add_option("--cache", outputs_.cache, "Keep evidence here, and check it before any search")
        ->type_name("DIR");
    app_.add_flag("--all", options_.all, "Give every check its status");
    app_.add_flag("--invariants", options_.invariants, "Print the invariants of a proof");
    app_.add_flag("--proof", options_.proof, "Print the refutation, rule by rule");
    app_.add_flag("--stats", options_.stats, "Print the time of each phase, and the strategy that won");
    app_.add_option("--certificate", outputs_.certificate, "Save the proof or refutation")->type_name("FILE");
    app_.add_option("--emit-test", outputs_.test,
                    "Save the counterexample as an OCaml program; in a folder, each of them")
        ->type_name("PATH");
    app_.add_option("--baseline", outputs_.baseline,
                    "Do not count the findings that this earlier JSON report holds")
        ->type_name("REPORT");
  }

  void read_shard(const std::string& text) {
    std::smatch match;
    if (std::regex_match(text, match, std::regex(R"((\d{1,6})/(\d{1,6}))"))) {
      test_options_.shard = std::stoul(match[1]);
      test_options_.shards = std::stoul(match[2]);
      if (test_options_.shard >= 1 && test_options_.shard <= test_options_.shards) return;
    }
    throw CLI::ValidationError("--shard", "expected I/N with I from 1 to N, such as 2/4");
  }

  void validate() const {
    if (!(options_.timeout > 0 && options_.timeout < 1e9))
      throw CLI::ValidationError("--timeout", "expected a positive number of seconds");
    const bool is_plain = app_.get_subcommands().empty();
    if (is_plain && paths_.empty()) throw CLI::RequiredError("A file to verify");
    if (!is_plain && !*test_ && !paths_.empty()) throw CLI::ExtrasError(paths_);
    if (*test_ && (outputs_.format == Format::Sarif || outputs_.format == Format::Html))
      throw CLI::ValidationError("--format", "verify test writes text or json; use --junit for a CI report");
    if (!is_plain && !outputs_.baseline.empty())
      throw CLI::ValidationError("--baseline", "it applies only to `verify PATH...`");
    if (!outputs_.test.empty() && !outputs_.certificate.empty() &&
        would_overwrite(outputs_.test, outputs_.certificate)) {
      throw CLI::ValidationError("--certificate and --emit-test need different files");
    }
    for (const std::string& output : {outputs_.certificate, outputs_.test, test_options_.junit}) {
      if (std::error_code absent; output.empty() || (output == outputs_.test && is_plain &&
                                                     std::filesystem::is_directory(output, absent)))
        continue;
      if (output != test_options_.junit && !(is_plain ? paths_.size() == 1 : static_cast<bool>(*check_))) {
        throw CLI::ValidationError("--certificate and --emit-test are for one file at a time");
      }
      for (const std::string& input :
           *check_ ? std::vector{path_, certificate_} : joined(paths_, {outputs_.baseline})) {
        if (std::error_code absent; std::filesystem::equivalent(input, output, absent))
          throw CLI::ValidationError(output, "writing it would overwrite the input");
      }
    }
  }

  CLI::App app_{"Proves an OCaml program safe, or shows a run on which it fails.", "verify"};
  CLI::App *test_, *emit_, *check_, *lsp_;
  Options options_;
  Outputs outputs_;
  TestOptions test_options_;
  std::vector<std::string> paths_;
  std::string path_;
  std::string certificate_;
  int client_ = 0;
  Form form_ = Form::Hochc;
};

}  // namespace

int run_command_line(int argc, const char* const* argv) {
  // A closed pipe or a full quota is then an error from write(), which gets a message.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  adopt_orphans();
  on_exhaustion(static_cast<int>(Verdict::Unknown), "verify: memory ran out\n");
  int code = static_cast<int>(Verdict::Fault);
  try {
    code = CommandLine().run(argc, argv);
  } catch (const FileError& error) {
    std::fputs(fmt::format("verify: {}\n", error.what()).c_str(), stderr);
    code = static_cast<int>(Verdict::Error);
  } catch (const std::exception& error) {
    std::fputs(fmt::format("verify: {}\n", is_out_of_memory(error) ? "memory ran out" : error.what()).c_str(),
               stderr);
    if (is_out_of_memory(error)) code = static_cast<int>(Verdict::Unknown);
  }
  reap_orphans(0.2);
  return code;
}

}  // namespace verify::app
