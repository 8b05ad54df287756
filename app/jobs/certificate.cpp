#include "app/jobs/certificate.hpp"

#include <fmt/core.h>

#include "app/files.hpp"
#include "app/json.hpp"
#include "backend/vectors.hpp"

namespace verify::app {
namespace {

using hochc::InputError;
using hochc::Witness;

constexpr const char* kFormat = "verify-certificate";
constexpr std::array<std::string_view, 5> kKinds{"refutation", "invariants", "exhaustion", "finite-model",
                                                 "induction"};

Json json_of(const Certificate::Proof& proof) {
  const Witness& witness = proof.witness;
  Json object{{"checks", proof.checks}, {"kind", kKinds.at(static_cast<std::size_t>(witness.kind))}};
  if (witness.kind == Witness::Kind::Refutation) object["derivations"] = witness.derivations;
  if (witness.kind == Witness::Kind::Exhaustion) object["steps"] = witness.exhaustion;
  if (witness.kind == Witness::Kind::Invariants)
    object.update({{"reduction", witness.recipe}, {"invariants", witness.invariants}});
  if (witness.kind == Witness::Kind::Induction) object["lemmas"] = witness.lemmas;
  if (witness.interpretation)
    object["interpretation"] = {{"sizes", witness.interpretation->sizes},
                                {"definitions", witness.interpretation->definitions}};
  return object;
}

/// The library would also convert fractions, and numbers that do not fit.
template <typename Number>
std::vector<Number> numbers_in(const Json& list) {
  return mapped(list.get_ref<const Json::array_t&>(), [](const Json& each) {
    if (!each.is_number_integer() || Json(each.get<Number>()) != each)
      throw InputError({}, "it has a number that is out of range");
    return each.get<Number>();
  });
}

Certificate::Proof proof_in(const Json& object, int version) {
  Witness witness;
  const auto* kind = std::ranges::find(kKinds, object.at("kind").get<std::string>());
  if (kind == kKinds.end()) throw InputError({}, "it has an unknown kind of proof");
  witness.kind = static_cast<Witness::Kind>(kind - kKinds.begin());
  if (witness.kind == Witness::Kind::Refutation)
    witness.derivations = mapped(object.at("derivations").get_ref<const Json::array_t&>(), numbers_in<int>);
  if (witness.kind == Witness::Kind::Exhaustion) witness.exhaustion = numbers_in<int>(object.at("steps"));
  if (witness.kind == Witness::Kind::Invariants) {
    object.at("reduction").get_to(witness.recipe);
    object.at("invariants").get_to(witness.invariants);
  }
  if (witness.kind == Witness::Kind::Induction) object.at("lemmas").get_to(witness.lemmas);
  if (object.contains("interpretation")) {
    const Json& given = object.at("interpretation");
    witness.interpretation = {numbers_in<int>(given.at("sizes")),
                              given.at("definitions").get<std::vector<std::string>>()};
  }
  if (version == 1) return {{}, witness, numbers_in<int>(object.at("checks"))};
  return {object.at("checks").get<std::vector<std::string>>(), witness};
}

/// Of the contents, whatever their layout and the order of their keys.
std::string checksum_of(const Json& object) {
  nlohmann::json sorted = object;
  sorted.erase("checksum");
  return checksum(sorted.dump());
}

}  // namespace

std::string write_certificate(const Certificate& certificate) {
  Json object{{"format", kFormat},
              {"version", kCertificateVersion},
              {"translation", certificate.translation},
              {"verdict", certificate.is_partial ? "unknown"
                          : certificate.is_safe  ? "safe"
                                                 : "unsafe"},
              {"source", certificate.source},
              {"entries", certificate.entries},
              {"proofs", mapped(certificate.proofs, json_of)}};
  for (const auto& [subject, formula] : certificate.facts)
    object["facts"].push_back({{"of", subject}, {"holds", formula}});
  if (certificate.run) object["run"] = *certificate.run;
  repair_strings(object);
  object["checksum"] = checksum_of(object);
  return object.dump(1) + "\n";
}

Certificate read_certificate(std::string_view text) {
  const Json object = parsed(text);
  if (!object.is_object() || !object.contains("format") || object["format"] != kFormat)
    throw InputError({}, "it is not a certificate of verify");
  try {
    if (object.at("version") != 1 && object.at("version") != kCertificateVersion) {
      throw InputError({}, fmt::format("it has format version {}, and this verify reads up to version {}",
                                       object.at("version").dump(), kCertificateVersion));
    }
    if (object.at("checksum") != checksum_of(object))
      throw InputError({}, "it has been changed since it was written");
    const int version = object.at("version");
    Certificate certificate{object.at("verdict") == "safe",
                            object.at("source"),
                            object.at("entries"),
                            mapped(object.at("proofs").get_ref<const Json::array_t&>(),
                                   [&](const Json& each) { return proof_in(each, version); }),
                            {}};
    if (object.contains("run")) certificate.run = numbers_in<std::int64_t>(object.at("run"));
    for (const Json& fact : object.value("facts", Json::array()))
      certificate.facts.push_back({fact.at("of"), fact.at("holds")});
    certificate.translation = version == 1 ? 1 : object.at("translation").get<int>();
    certificate.is_partial = object.at("verdict") == "unknown";
    return certificate;
  } catch (const Json::exception&) {
    throw InputError({}, "a field is missing, or has the wrong type");
  }
}

}  // namespace verify::app
