// What the searches on a program and on a clause file have in common. Each runs in a job's process.
#pragma once

#include "app/jobs/certificate.hpp"
#include "app/jobs/job.hpp"
#include "app/jobs/portfolio.hpp"
#include "hochc/strategies.hpp"

namespace verify::app {

/// These publish a report whenever more is known, the last one final. They throw InputError.
void verify_program(const Source& source, const Options& options, double deadline, const Publish& publish);
void verify_project(const std::string& folder, const Options& options, double deadline,
                    const Publish& publish);
void verify_loaded(const std::string& path, const frontend::Program& program, const Options& options,
                   double deadline, const Publish& publish);
void verify_clauses(const Source& source, const Options& options, double deadline, const Publish& publish);

class Search {
 public:
  Search(const std::string& path, const Options& options, double deadline, const Publish& publish);
  virtual ~Search() = default;
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;

 protected:
  /// Checks what a strategy has found, in its worker. Returns whether the strategy can stop.
  using Judge = std::function<bool(const hochc::Witness&, const Tell&)>;

  /// The problem must outlive the tasks.
  void add_strategies(const hochc::Problem& problem, const Judge& judge, bool only_refuters = false,
                      const std::vector<std::string>& names = {});
  /// Checks the certificate of the options, if there is one, in a worker: `check` tells what it shows, or
  /// throws InputError. Throws InputError if it is refused and nothing else may be tried.
  void try_certificate(const std::function<void(const Certificate&, const Tell&)>& check);
  /// Handles findings until `is_done`, the time, or the end of all tasks.
  void work(double until, const std::function<bool()>& is_done);
  virtual void handle(const Finding& finding) = 0;
  /// Brings the verdict and the checks of the report up to date.
  virtual void update_report() = 0;

  void end_phase(const char* name);
  /// Ends the phase of the search for a verdict. What runs later only explains.
  void end_search();
  void publish(bool is_final = false);
  [[nodiscard]] bool uses(Engine engine) const {
    return options_.engine == Engine::Auto || options_.engine == engine ||
           (options_.engine == Engine::Exact && engine == Engine::Invariants);
  }

  const Options& options_;
  double deadline_;
  const double seconds_ = deadline_ - now();  ///< in a project, only a share of the timeout
  Report report_;
  Portfolio portfolio_;
  bool suspects_bug_ = false;
  std::string stuck_;  ///< the last goal that induction could not prove

  /// What a user can do about the lack of a verdict.
  [[nodiscard]] virtual std::string reason() const;

 private:
  const Publish& publish_;
  double phase_start_ = now();
  std::string refusal_;
  bool has_tried_all_ = false;
};

Finding failed_check();

}  // namespace verify::app
