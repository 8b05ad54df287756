// The certificate reader. A checksum would stop nearly every input early, so it is also tried with the right
// one.
#include "app/jobs/certificate.hpp"

#include "app/files.hpp"
#include "app/json.hpp"
#include "frontend/load.hpp"
#include "hochc/text/format.hpp"

namespace {

using namespace verify;

/// Stored facts are text too, which is read against a program.
void read_facts(const frontend::summaries::Facts& facts) {
  static const auto kProgram = frontend::load_program(hochc::Source(
      "fuzz.ml",
      "let rec sum n = if n <= 0 then 0 else n + sum (n - 1)\nlet main n = assert (sum n >= n)\n"));
  static const auto kCore = frontend::core::lower(*kProgram, frontend::core::Model::Coarse);
  if (!facts.empty()) frontend::summaries::proved_by(*kCore, facts);
}

void read(const std::string& text) {
  static const backend::Terms kParameters{backend::variable("x", backend::Sort::integer()),
                                          backend::variable("y", backend::Sort::integer()),
                                          backend::variable("z", backend::Sort::integer())};
  try {
    const app::Certificate certificate = app::read_certificate(text);
    read_facts(certificate.facts);
    for (const app::Certificate::Proof& proof : certificate.proofs) {
      for (const std::string& invariant : proof.witness.invariants)
        hochc::read_term(invariant, kParameters, backend::Sort::boolean());
    }
  } catch (const hochc::InputError&) {
    return;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  read({data, size});
  nlohmann::json object = app::parsed({data, size});
  if (!object.is_object()) return 0;
  object.erase("checksum");
  const std::string sum = app::checksum(object.dump());
  object["checksum"] = sum;
  read(object.dump());
  return 0;
}
