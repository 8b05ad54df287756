// What each function captures and does, and so how its values are best encoded. A relation pays for an
// effect only if this finds it.
#pragma once

#include "frontend/clauses/translate.hpp"

namespace verify::frontend {

struct Effect {
  struct Use {
    bool writes = false;
    int allocations = 0;  ///< 2 stands for more too
    bool operator==(const Use&) const = default;
  };
  bool fails = false;   ///< in a way that the question asks about, and that no handler can stop
  bool throws = false;  ///< an exception that a handler may take
  bool chooses = false;
  std::map<Flow, Use> regions;

  enum class Order { Either, Both };
  void add(const Effect& other, Order order);
  bool operator==(const Effect&) const = default;
};

/// A function with some of its arguments: one of the things that a function value can be.
struct Member {
  int function;
  std::size_t given;
  bool operator==(const Member&) const = default;
};

class Analysis {
 public:
  Analysis(const core::Core& core, const Question& question);

  /// The variables of other functions that it needs, itself or through those that it names.
  [[nodiscard]] const std::vector<int>& captures(int function) const { return captures_[function]; }
  [[nodiscard]] const std::vector<Member>& members(Flow function) const {
    return members_[core_.flows.find(function)];
  }
  /// The flows of its captures and of the arguments that it has.
  [[nodiscard]] std::vector<Flow> held_by(Member member) const;
  /// Whether one more argument makes it run.
  [[nodiscard]] bool is_final(Member member) const {
    return member.given + 1 == core_.functions[member.function].stages.size();
  }
  /// Without the regions that nothing outside a call can see.
  [[nodiscard]] const Effect& effect(int function) const { return effects_[function]; }
  [[nodiscard]] Effect effect_of(const core::Statement& statement) const;
  /// Of applying a function value to one argument.
  [[nodiscard]] Effect effect_of_applying(Flow function) const;
  /// Whether several values of the region can be alive at once. If not, it is a plain variable.
  [[nodiscard]] bool is_heap(Flow region) const { return heaps_.contains(core_.flows.find(region)); }
  /// Whether these function values are a datatype. If not, they are relations.
  [[nodiscard]] bool is_data(Flow function) const { return data_[core_.flows.find(function)]; }

  [[nodiscard]] bool may_be_caught(const core::Statement& raise) const;
  [[nodiscard]] bool is_asked(const core::Statement& statement) const;
  /// Whether the block, which is an entry's, can have a bearing on the question.
  [[nodiscard]] bool matters(const core::Block& entry) const;

 private:
  [[nodiscard]] bool names_question(const core::Block& block) const;
  void find_captures();
  void find_effects();
  [[nodiscard]] Effect effect_of(const core::Block& block) const;

  const std::set<Flow>& visible_outside(int function);
  void find_data();
  void make_data(Flow flow);
  void limit_relational_joins(const core::Function& function);

  const core::Core& core_;
  const Question& question_;
  std::vector<std::vector<int>> captures_;
  std::vector<std::vector<Member>> members_;
  std::vector<Effect> effects_;
  std::map<int, std::set<Flow>> visible_;
  std::set<Flow> heaps_;
  std::vector<bool> data_;
  std::vector<bool> naming_;  ///< the functions that hold a check of the question, or name one that does
  bool is_question_stored_ = false;  ///< the top level makes such a function, so any entry may call it
  std::map<Flow, std::vector<Flow>> earlier_stages_;
};

}  // namespace verify::frontend
