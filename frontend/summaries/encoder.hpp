// The symbolic execution that writes an Encoding. Each statement is met once for each copy of its function,
// and routes that part are joined again before the next statement.
#pragma once

#include <deque>
#include <memory>

#include "frontend/summaries/encoding.hpp"
#include "frontend/summaries/regions.hpp"
#include "frontend/summaries/values.hpp"

namespace verify::frontend::summaries {

using backend::Atom;
using backend::houdini::Premise;
using backend::houdini::Relation;

/// What is known of mutable data at one point. A record that is not dirty here, nor an alias of one that is,
/// satisfies its flow's invariant. So does a group of global regions that has no dirty member.
struct Memory {
  struct Record {
    const Value* fields = nullptr;
    bool is_dirty = false;
    bool is_in_doubt = false;  ///< on some routes to here its invariant has not been assumed; never dirty too

    bool operator==(const Record&) const = default;
  };
  struct Object {
    const Value* address;
    Record record;
  };
  struct Element {
    const Value* array;
    Term index;
    const Value* value;

    bool operator==(const Element&) const = default;
  };
  using Variables = std::map<Flow, Record>;

  /// Each write makes a case for each record that may be an alias.
  static constexpr std::size_t kMostObjects = 8;

  /// Of local and global regions, shared until it changes. A group is here as a whole or not at all, but in a
  /// function that is not wide.
  std::shared_ptr<Variables> variables = std::make_shared<Variables>();
  std::vector<Object> objects;
  std::vector<Element> elements;
  /// Whether two records are one, for the pairs that were asked about since the last call or join.
  std::map<std::pair<const Value*, const Value*>, Term> aliases;

  Variables& edit();
  Object* find(const Value* address);
};

/// One way of getting to a point.
struct Route {
  int tip = 0;       ///< its last premise
  int anchors = -1;  ///< a position in Encoder::anchors_
  Memory memory;
};

struct Arrival {
  Route route;
  const Value* value;
};

using Arrivals = std::vector<Arrival>;

/// Where routes part.
struct Fork {
  int tip;
  int anchors;
  int cuts;      ///< Encoder::cuts_ then, or -1 if the routes that are joined are not all that go on
  int age;       ///< of the next value
  Term horizon;  ///< at the start of a loop, whose variables the join then does not let out
};

class Encoder {
 public:
  /// A function's input that is not in `varying` is taken to be the same in all its recursive calls. If that
  /// proves wrong, it is added, and the encoding is of no use.
  Encoder(const Plan& plan, Regions& regions, std::set<std::pair<int, int>>& varying);

  Encoding run();

 private:
  using Statement = core::Statement;
  using Role = Subject::Role;

  /// How a function that is not inlined is called.
  struct Interface {
    /// A heap record whose mutable fields are passed too: an input at this position, or else always the same.
    struct Focus {
      int input;
      const Value* address;
      Flow region;
      std::string name;
    };
    int function;
    std::vector<int> inputs;  ///< its captures and parameters
    Values fixed;             ///< for each of them, the value that it always has, or null
    std::vector<Flow> read, written;
    std::vector<Focus> focuses;
    int before = -1, returns = -1, raises = -1;  ///< relations
    int place = 0;
  };
  /// Where a raise goes. It has no arrivals if no handler can take it.
  struct Handler {
    int place;
    Arrivals* arrivals;
  };
  /// A Switch that the present statement is within.
  struct Refinement {
    const Value* value;
    const Statement* statement;
    int constructor;
  };
  /// The flow, the constructor or closure, and the role.
  using DataKey = std::tuple<Flow, int, Role>;
  struct Data {
    int relation;
    int scope;  ///< that has all its atoms
  };

  // encoder.cpp
  int add_relation(Relation relation, Subject subject);
  Subject subject(Role role, std::string name, std::string heading = "") const;
  Term horizon();
  Terms filled(int relation, Terms leaves);
  void add_premise(Route& route, Premise premise);
  bool assume(Route& route, Term condition);
  void assume(Route& route, int relation, const Terms& leaves, const Terms& outputs, bool constrains = false);
  void anchor(Route& route);
  void owe(const Route& route, int relation, const Terms& leaves);
  int add_goal(const Route& route);
  int open_scope(int function, int outer);
  int data_relation(DataKey key, const std::function<void(Relation&, Subject&)>& define);
  Term for_all(const std::optional<backend::houdini::Range>& range);
  void widen_data_scopes();
  void attach_contexts();
  void merge_similar_duties();

  // statements.cpp
  [[nodiscard]] std::string name_of(int variable) const;
  [[nodiscard]] Flow flow_of(int variable) const { return flows_.find(core_.variables[variable].flow); }
  const Value* value(int variable);
  const Value* value(const core::Operand& operand);
  Values values(const core::Operands& operands);
  Term number(const core::Operand& operand);
  Arrivals run(const core::Block& block, Route route, const std::string& name);
  Arrivals execute(const Statement& statement, const Statement* next, Route route, const std::string& name);
  const Value* evaluate(const Statement& statement, const Statement* next, Route& route,
                        const std::string& name);
  const Value* compute(const Statement& statement, Route& route, const std::string& name);
  void note_exit(Span span, int place);
  Arrivals branch(const Statement& statement, const Route& route, const std::string& name);
  Arrivals attempt(const Statement& statement, Route route, const std::string& name);
  void raise(const Statement& statement, Route route);
  void raise_again(const Statement& statement, const Value* exception, int constructor, int goal);
  void escape(Route route, const Value* exception);

  // data.cpp
  int fields_relation(Flow flow, int constructor);
  Terms field_leaves(Flow flow, int constructor, const Values& fields);
  [[nodiscard]] std::vector<Flow> field_flows(Flow flow, int constructor) const;
  const Value* construct(const Route& route, Flow flow, int constructor, const Values& fields);
  Values take_apart(Route& route, const Value* whole, int constructor, const std::vector<int>& variables);
  const Value* text(const Route& route, Flow flow, const std::string& letters);
  int elements_relation(Flow array);
  Terms element_leaves(const Value* array, Term index, const Value* element);
  const Value* new_array(const Statement& statement, const Statement* next, const Route& route);
  const Value* load(Route& route, const Value* array, Term index, const std::string& name);
  void store(Route& route, const Value* array, Term index, const Value* element);

  // memory.cpp
  [[nodiscard]] std::string region_name(Flow region) const;
  int object_relation(Flow region);
  int group_relation(Flow global);
  Term may_alias(Route& route, const Value* a, const Value* b);
  const Value* with_field(const Value* record, std::size_t field, const Value* value);
  const Value* variable_state(Route& route, Flow region);
  const Value* object_state(Route& route, const Value* address, const std::string& name);
  void adopt(Route& route, const Value* address, const Value* state, const Terms& outputs);
  void remember(Route& route, Memory::Object object);
  void restore_object(Route& route, Memory::Object& object);
  void restore_group(Route& route, Flow global);
  void restore(Route& route, const Effect& effect);
  void forget(Route& route, const Effect& effect);
  const Value* build(Route& route, Flow flow, const Values& fields);
  const Value* get(Route& route, const core::Operand& record, std::size_t field, const std::string& name);
  void set(Route& route, const core::Operand& record, std::size_t field, const Value* stored);

  // joins.cpp
  class Join;
  [[nodiscard]] Fork fork_at(const Route& route) const {
    return {route.tip, route.anchors, cuts_, factory_.age()};
  }
  Arrival join(const Fork& fork, Arrivals arrivals, Flow flow, const std::string& name);

  // interfaces.cpp
  [[nodiscard]] std::string heading(int function) const;
  [[nodiscard]] Flow result_flow(int function) const;
  void add_focuses(Interface& interface, const Route* route);
  Interface make_interface(int function, const Values& inputs, const Route* route);
  void add_relations(Interface& interface, bool is_watched);
  Terms input_leaves(const Interface& interface, Route& route, const Values& inputs);
  Terms enter(const Interface& interface, Route& route, Values& inputs);
  void leave(const Interface& interface, int relation, Terms leaves, const Values& inputs, Arrival arrival);
  Arrival come_back(const Interface& interface, int relation, Terms leaves, const Values& inputs, Route route,
                    const std::string& name);

  // calls.cpp
  Arrivals run_body(int function, const Values& inputs, Route route, const std::string& name);
  Arrivals run_unknown_code(const Route& route);
  void summarise(const Interface& interface, Route route);
  Arrivals use_summary(const Interface& interface, const Values& inputs, Route route,
                       const std::string& name);
  Arrivals run_loop(int function, Values inputs, Route route, const std::string& name);
  Arrivals recurse(const Interface& interface, const Values& inputs, Route route, const std::string& name);
  Arrivals call(int function, const Values& inputs, Route route, const std::string& name);
  Arrivals call_unknown_code(Flow result, Route route, const std::string& name);
  const Value* close(const Route& route, Member member, const Values& held);
  Arrivals apply_member(const Value* closure, int position, const Value* argument, Route route,
                        const std::string& name);
  Arrivals apply(const Statement& statement, const Route& route, const std::string& name);

  const Plan& plan_;
  const core::Core& core_;
  const Flows& flows_;
  Regions& regions_;
  std::set<std::pair<int, int>>& varying_;
  Encoding result_;
  backend::houdini::Network& network_ = result_.network;
  Factory factory_;
  Layouts& layouts_ = factory_.layouts;

  Values values_;  ///< of the core's variables
  int unit_ = 0;   ///< the summarised function that is being encoded
  int owner_ = 0;
  Span span_;
  int cuts_ = 0;  ///< counts the places where some runs do not go on
  Handler handler_{0, nullptr};
  std::vector<Refinement> refinements_;
  std::vector<std::pair<int, int>> anchors_;  ///< a premise, and the anchor before it
  std::vector<int> scope_functions_{0};
  int bound_scope_ = 0;  ///< of the variables that a duty is owed for all values of

  std::map<int, Interface> summaries_;
  std::deque<int> pending_;                 ///< summaries that are yet to be encoded
  std::map<int, const Interface*> active_;  ///< the loops and nested functions that are being encoded
  std::map<int, int> roots_;                ///< the first premise of each summarised function
  std::map<int, std::vector<std::pair<int, int>>>
      callers_;  ///< for each unit, what it calls and at which premise
  std::map<DataKey, Data> data_;
  std::map<std::pair<int, int>, Term> letters_;
  /// For the blame that a handler was given, its place and exception.
  std::map<const Value*, std::pair<int, const Value*>> caught_;
  /// For a blame's variable, a place that has all that any copy of its handler takes; for -1, any handler.
  std::map<int, int> blame_places_;
};

}  // namespace verify::frontend::summaries
