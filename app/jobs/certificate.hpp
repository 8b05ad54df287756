// Stored evidence. The format is in docs/trust.md; every released version must stay readable.
#pragma once

#include "frontend/run/run.hpp"
#include "hochc/witness.hpp"

namespace verify::app {

inline constexpr int kCertificateVersion = 1;
inline constexpr std::size_t kMaxCertificateBytes = std::size_t{256} << 20;

struct Certificate {
  struct Proof {
    std::vector<int> checks;  ///< positions among the program's checks; none for clauses
    hochc::Witness witness;
  };
  bool is_safe = false;
  std::string source;                ///< the checksum of the text that it was made for
  std::vector<std::string> entries;  ///< of the program
  std::vector<Proof> proofs;
  /// The failing run; or, if safe, the program's only run, which draws nothing.
  std::optional<frontend::Tape> run;
};

std::string write_certificate(const Certificate& certificate);
/// Throws InputError, with no place. What it returns has not been checked.
Certificate read_certificate(std::string_view text);

}  // namespace verify::app
