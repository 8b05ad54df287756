// Strategies in worker processes, which take turns on the cores. Each gets time in proportion to its weight,
// so none starves, and none is started before it is its turn. Time that led to a proof is not counted.
#pragma once

#include <deque>
#include <limits>
#include <list>

#include "app/jobs/process.hpp"
#include "app/jobs/wire.hpp"
#include "app/options.hpp"

namespace verify::app {

using Tell = std::function<void(const Finding&)>;

struct Task {
  /// What it is for, so that those for one purpose can be cancelled together.
  enum class Role { Prover, SizeProver, Refuter, Runs, Splitter, Other };
  std::string name;
  Role role = Role::Other;
  double weight = 1;
  double delay = 0;  ///< seconds for which it leaves the cores to those that are running

  /// Each has a process of its own, after the one before it, and is stopped when its seconds are spent.
  struct Step {
    std::function<void(const Tell&)> body;
    double seconds = std::numeric_limits<double>::infinity();
  };
  std::deque<Step> steps;

  static Task of(std::string name, Role role, double weight, double delay,
                 std::function<void(const Tell&)> body) {
    return {std::move(name), role, weight, delay, {{std::move(body)}}};
  }
};

class Portfolio {
 public:
  explicit Portfolio(const Options& options) : jobs_(options.jobs), memory_(options.memory_mb << 20) {}

  void add(Task task);
  void cancel(Task::Role role);
  void cancel_all();
  /// Forgets the time that each has had, so that it need not wait for newcomers to catch up.
  void level();
  /// Leaves them only a small share of the time.
  void demote(Task::Role role);
  void promote(Task::Role role);
  /// Starts what is due, without waiting.
  void schedule();
  [[nodiscard]] bool is_idle() const { return workers_.empty(); }

  struct Event {
    std::string strategy;
    Finding finding;
  };
  /// Empty at the deadline, and when no task is left.
  std::optional<Event> next(double deadline);

  /// For each strategy that has run, its seconds on a core.
  [[nodiscard]] const std::vector<std::pair<std::string, double>>& times() const { return times_; }
  [[nodiscard]] bool ran_out_of_memory() const { return ran_out_of_memory_; }

 private:
  struct Worker {
    Task task;
    double due;
    std::unique_ptr<Process> process;
    double spent = 0;
    bool is_running = false;
  };

  void start(Worker& worker);
  /// Returns the worker to look at next.
  std::list<Worker>::iterator end_step(std::list<Worker>::iterator worker);
  void account();
  void limit_memory();
  std::optional<Event> collect();

  int jobs_;
  std::size_t memory_;
  std::list<Worker> workers_;
  std::vector<std::pair<std::string, double>> times_;
  double accounted_ = now();
  double memory_checked_ = now();
  bool ran_out_of_memory_ = false;
};

}  // namespace verify::app
