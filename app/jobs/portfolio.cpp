#include "app/jobs/portfolio.hpp"

#include <algorithm>
#include <csignal>
#include <system_error>

#include "tuning.hpp"

namespace verify::app {

void Portfolio::add(Task task) {
  const double due = now() + task.delay;
  workers_.push_back({std::move(task), due, nullptr});
}

void Portfolio::cancel(Task::Role role) {
  account();
  std::erase_if(workers_, [&](const Worker& worker) { return worker.task.role == role; });
}

void Portfolio::cancel_all() {
  account();
  for (const Worker& worker : workers_) {
    if (worker.process) worker.process->signal(SIGKILL);  // all at once, before waiting for any
  }
  workers_.clear();
}

void Portfolio::level() {
  account();
  for (Worker& worker : workers_) worker.spent = 0;
}

void Portfolio::demote(Task::Role role) {
  for (Worker& worker : workers_) {
    if (worker.task.role == role)
      worker.task.weight = std::min(worker.task.weight, tuning::schedule::kSmallWeight);
  }
}

void Portfolio::promote(Task::Role role) {
  for (Worker& worker : workers_) {
    if (worker.task.role == role) worker.task.weight = tuning::schedule::kLargeWeight;
  }
}

void Portfolio::account() {
  const double elapsed = now() - accounted_;
  accounted_ += elapsed;
  for (Worker& worker : workers_) {
    if (!worker.is_running) continue;
    worker.spent += elapsed;
    worker.task.steps.front().seconds -= elapsed;
    auto entry = std::ranges::find(times_, worker.task.name, &std::pair<std::string, double>::first);
    (entry != times_.end() ? *entry : times_.emplace_back(worker.task.name, 0)).second += elapsed;
  }
}

void Portfolio::start(Worker& worker) {
  worker.process = std::make_unique<Process>([&](const Send& send) {
    const Tell tell = [&](const Finding& finding) { send(encode(finding)); };
    try {
      worker.task.steps.front().body(tell);
    } catch (const std::exception& error) {
      if (is_out_of_memory(error)) throw;
      tell({.kind = Finding::Kind::Fault, .text = error.what()});
    }
  });
}

std::list<Portfolio::Worker>::iterator Portfolio::end_step(std::list<Worker>::iterator worker) {
  worker->process.reset();
  worker->is_running = false;
  worker->task.steps.pop_front();
  return worker->task.steps.empty() ? workers_.erase(worker) : std::next(worker);
}

void Portfolio::schedule() {
  account();
  std::vector<Worker*> ranked;
  for (Worker& worker : workers_) {
    if (worker.process || worker.due <= now()) ranked.push_back(&worker);
  }
  if (ranked.empty() && !workers_.empty())
    ranked.push_back(&*std::ranges::min_element(workers_, {}, &Worker::due));
  std::ranges::stable_sort(ranked, {}, [](const Worker* worker) {
    return (worker->spent + tuning::schedule::kTick) / worker->task.weight -
           (worker->is_running ? tuning::schedule::kStickiness : 0);
  });
  for (std::size_t i = ranked.size(); i-- > 0;) {
    Worker& worker = *ranked[i];
    const bool should_run = static_cast<int>(i) < jobs_;
    if (worker.process && should_run != worker.is_running)
      worker.process->signal(should_run ? SIGCONT : SIGSTOP);
    try {
      if (!worker.process && should_run) start(worker);
      worker.is_running = should_run;
    } catch (const std::system_error&) {
      ran_out_of_memory_ = true;  // or of processes; it may start once another has ended
    }
  }
}

void Portfolio::limit_memory() {
  if (now() - memory_checked_ < 2 * tuning::schedule::kTick) return;
  memory_checked_ = now();
  std::size_t total = own_memory();
  std::size_t most = 0;
  auto largest = workers_.end();
  for (auto worker = workers_.begin(); worker != workers_.end(); ++worker) {
    const std::size_t used = worker->process ? worker->process->memory() : 0;
    total += used;
    if (used <= most) continue;
    most = used;
    largest = worker;
  }
  if (total <= memory_ || largest == workers_.end()) return;
  ran_out_of_memory_ = true;
  end_step(largest);
}

std::optional<Portfolio::Event> Portfolio::collect() {
  for (auto worker = workers_.begin(); worker != workers_.end();) {
    if (!worker->process) {
      ++worker;
      continue;
    }
    const std::string name = worker->task.name;
    if (const auto message = worker->process->receive()) {
      Event event{name, decode_finding(*message)};
      if (event.finding.kind == Finding::Kind::Witness) worker->spent = 0;
      return event;
    }
    if (!worker->process->has_ended()) {
      worker = worker->task.steps.front().seconds < 0 ? end_step(worker) : std::next(worker);
      continue;
    }
    const Process::Ending ending = worker->process->wait();
    worker = end_step(worker);
    ran_out_of_memory_ = ran_out_of_memory_ || ending == Process::Ending::OutOfMemory;
    if (ending == Process::Ending::Crashed || ending == Process::Ending::Killed) {
      return Event{
          name,
          {.kind = Finding::Kind::Fault,
           .text = ending == Process::Ending::Killed ? "its process was killed" : "its process crashed"}};
    }
  }
  return std::nullopt;
}

std::optional<Portfolio::Event> Portfolio::next(double deadline) {
  for (;;) {
    account();
    if (auto event = collect()) return event;
    if (workers_.empty() || now() >= deadline) return std::nullopt;
    limit_memory();
    schedule();
    std::vector<int> descriptors;
    for (const Worker& worker : workers_) {
      if (worker.process) descriptors.push_back(worker.process->descriptor());
    }
    wait_for_input(descriptors, std::min(tuning::schedule::kTick, deadline - now()));
  }
}

}  // namespace verify::app
