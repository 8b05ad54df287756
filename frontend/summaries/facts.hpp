// Solutions as text. A relation is named by its subject, and a variable by its name in braces. Where names
// repeat they are numbered within the user's definition that has them, so an edit to another changes none.
#pragma once

#include "frontend/summaries/encoding.hpp"
#include "frontend/summaries/summaries.hpp"

namespace verify::frontend::summaries {

class Notary {
 public:
  Notary(const core::Core& core, const Encoding& encoding);

  /// One fact for each formula, in the order of the relations.
  Facts write(const backend::houdini::Solution& solution);
  /// Leaves out what does not parse, or names something that the program lacks.
  backend::houdini::Solution read(const Facts& facts);

 private:
  [[nodiscard]] std::string owner_name(int function) const;
  [[nodiscard]] std::vector<std::string> parameter_names(int relation) const;
  [[nodiscard]] backend::Term parse(int relation, const std::string& formula) const;

  const core::Core& core_;
  const Encoding& encoding_;
  std::vector<std::string> subjects_;
  std::unordered_map<std::string, int> relations_;
  std::unordered_map<backend::Term, std::string> names_;
  std::unordered_map<std::string, backend::Term> variables_;
  std::map<std::pair<int, std::uint32_t>, std::string> written_;  ///< by relation and formula
};

}  // namespace verify::frontend::summaries
