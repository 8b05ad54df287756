// Stored evidence. The format is in docs/trust.md; every released version must stay readable.
#pragma once

#include "frontend/run/run.hpp"
#include "frontend/summaries/summaries.hpp"
#include "hochc/witness.hpp"

namespace verify::app {

inline constexpr int kCertificateVersion = 2;
/// Raise it with any change to the clauses of a program, the library's included. A search then fills in what
/// an older certificate no longer shows.
inline constexpr int kTranslation = 2;
inline constexpr std::size_t kMaxCertificateBytes = std::size_t{256} << 20;

struct Certificate {
  struct Proof {
    std::vector<std::string> checks;  ///< their keys; none for clauses
    hochc::Witness witness;
    std::vector<int> positions;  ///< in version 1, the checks by their order in the source
  };
  bool is_safe = false;
  std::string source;                ///< the checksum of the text that it was made for
  std::vector<std::string> entries;  ///< of the program
  std::vector<Proof> proofs;
  /// The failing run; or, if safe, the program's only run, which draws nothing.
  std::optional<frontend::Tape> run;
  frontend::summaries::Facts facts;
  int translation = kTranslation;
  bool is_partial = false;  ///< a cache's entry, which has no verdict
};

std::string write_certificate(const Certificate& certificate);
/// Throws InputError, with no place. What it returns has not been checked.
Certificate read_certificate(std::string_view text);

}  // namespace verify::app
