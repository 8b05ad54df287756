// How one file is to be verified.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace verify::app {

enum class Engine { Auto, Resolution, Invariants, Unfolding, Runs, Finite, Summaries, Exact };

struct Memory;

struct Options {
  double timeout = 30;
  std::size_t memory_mb = 4096;
  int jobs = 1;
  Engine engine = Engine::Auto;
  std::optional<std::string> entry;
  bool is_api = false;  ///< the file is a library, whose clients are asked about
  bool contracts = false;
  bool overflow = false;
  bool raises = false;
  bool all = false;
  bool invariants = false;
  bool proof = false;
  bool stats = false;
  bool tests = false;  ///< write each counterexample as an OCaml program

  /// A certificate to try first. If `only_checks`, nothing else is tried.
  std::string certificate;
  bool only_checks = false;

  /// Texts that stand in for the files at these absolute paths, such as an editor's unsaved buffers.
  std::map<std::string, std::string> buffers;

  /// For an editor: what earlier versions of the file settled. Reports then say what to remember.
  const Memory* memory = nullptr;
};

}  // namespace verify::app
