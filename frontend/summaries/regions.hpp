// How the mutable records of each flow are followed, and which flows each function touches.
#pragma once

#include <algorithm>
#include <map>

#include "frontend/summaries/plan.hpp"

namespace verify::frontend::summaries {

enum class Storage : std::uint8_t {
  Heap,       ///< many records, which share an invariant; arrays too
  Local,      ///< one for each call of some function, outside which it cannot be seen
  Global,     ///< one in a run
  Untracked,  ///< unknown code may write to it
};

struct Effect {
  std::vector<Flow> uses;    ///< sorted; with those that it writes, and with no array that it only reads
  std::vector<Flow> writes;  ///< sorted
  bool may_not_return = false;
  /// It has too much global state to take as arguments, and relies on the invariant of each group.
  bool is_wide = false;

  [[nodiscard]] bool may_use(Flow flow) const { return std::ranges::binary_search(uses, flow); }
  [[nodiscard]] bool may_write(Flow flow) const { return std::ranges::binary_search(writes, flow); }
  bool operator==(const Effect&) const = default;
};

class Regions {
 public:
  explicit Regions(const Plan& plan);

  [[nodiscard]] Storage storage(Flow flow) const { return storages_[flows_.find(flow)]; }
  [[nodiscard]] const Effect& effect(int function) const { return effects_[function]; }
  [[nodiscard]] const std::vector<Flow>& globals() const { return globals_; }
  /// The local regions that end with each call of the function.
  [[nodiscard]] const std::vector<Flow>& locals(int function) const { return locals_[function]; }
  /// The global regions that share an invariant with this one, itself included.
  [[nodiscard]] const std::vector<Flow>& group(Flow global) const {
    return groups_.at(leaders_.find(global));
  }
  /// Of a variable that holds a record of the region, or "".
  [[nodiscard]] std::string name(Flow region) const;

  /// Whether a value of the flow can pass into or out of a call (Lucassen and Gifford's effect masking).
  bool is_visible(Flow flow, int function);

 private:
  void for_each_within(std::vector<Flow> roots, const std::function<bool(Flow)>& enters) const;
  void find_storages();
  [[nodiscard]] Effect own_effect(int function) const;
  void find_effects();
  bool demote_leaked_locals();
  void find_groups();

  const Plan& plan_;
  const core::Core& core_;
  const Flows& flows_;
  std::vector<bool> lasting_;  ///< visible everywhere
  std::map<int, std::set<Flow>> visible_;
  std::vector<Storage> storages_;
  std::map<Flow, std::string> names_;
  std::vector<Flow> globals_;
  std::vector<std::vector<Flow>> locals_;
  std::vector<Effect> effects_;
  UnionFind leaders_;
  std::map<Flow, std::vector<Flow>> groups_;
};

}  // namespace verify::frontend::summaries
