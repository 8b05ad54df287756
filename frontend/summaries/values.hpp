// Values as trees of integer and boolean terms. Within a function, a value keeps all that is known of how it
// was built. Where ways meet or a relation takes it, it is cut down to the leaves of its flow's layout.
#pragma once

#include <map>

#include "backend/inference/houdini/network.hpp"
#include "frontend/summaries/plan.hpp"

namespace verify::frontend::summaries {

using backend::Term;
using backend::Terms;

struct Value;
using Values = std::vector<const Value*>;

struct Value {
  Flow flow = 0;
  /// A scalar itself, an array's length, or what tells a variant's constructor: see Layout::Tag.
  Term term;
  /// Of an array of arrays: a number fixed when it is made, which is meant to be the length of each row.
  Term rows;
  /// The fields that it has if built by some constructor, or what it holds if it is a certain closure. A
  /// record's are under 0, without the mutable ones. Any may be null or missing, which is for unknown.
  std::map<int, Values> parts;
  int age = 0;          ///< how many values were made before it
  bool is_new = false;  ///< a record that differs from all older values

  [[nodiscard]] const Value* part(int constructor, std::size_t field) const;
};

struct Layout {
  enum class Tag : std::uint8_t {
    None,
    Integer,
    Boolean,
    Length,
    Second,    ///< whether it is the second of two constructors
    Position,  ///< of its constructor
    Size,      ///< of a list or a tree with one kind of node, and 0 for its constant constructor
  };
  Flow flow = 0;
  Tag tag = Tag::None;
  bool has_rows = false;
  std::map<int, std::vector<const Layout*>> parts;  ///< as in a Value
  std::size_t width = 0;
};

class Layouts {
 public:
  explicit Layouts(const Plan& plan) : plan_(plan), flows_(plan.core.flows) {}

  const Layout& of(Flow flow);
  /// Of a record's mutable fields.
  const Layout& of_state(Flow cell) { return of_record(states_, cell, false); }
  /// Of all a record's fields.
  const Layout& of_object(Flow cell) { return of_record(objects_, cell, true); }

  /// Whether its values can have constructors that the flow does not list.
  [[nodiscard]] bool is_open(Flow variant) const;
  /// For a variant with a Size, the fields of a constructor that count towards it.
  [[nodiscard]] std::vector<std::size_t> counted_fields(Flow variant, int constructor) const;
  [[nodiscard]] bool is_list(Flow variant) const;

 private:
  [[nodiscard]] Layout::Tag tag_of(Flow flow) const;
  const Layout& shallow(Flow flow);
  const Layout& of_record(std::map<Flow, Layout>& known, Flow cell, bool has_all);
  /// A flow of -1 is left out.
  void add_parts(Layout& layout, int constructor, const std::vector<Flow>& fields);
  void add_constructors(Layout& layout);

  const Plan& plan_;
  const Flows& flows_;
  std::map<Flow, Layout> full_, shallow_, states_, objects_;
  std::set<Flow> open_;  ///< being worked out
};

/// Makes values and the variables in them.
class Factory {
 public:
  Factory(const Plan& plan, backend::houdini::Network& network)
      : layouts(plan), plan_(plan), network_(network) {}

  Layouts layouts;
  int scope = 0;  ///< of new variables
  /// Called with each new variable but a relation's parameter.
  std::function<void(Term)> on_variable;

  Term variable(const std::string& name, backend::Sort sort,
                const std::optional<backend::houdini::Range>& range = {});
  const Value* keep(Value value);
  [[nodiscard]] int age() const { return std::ssize(values_); }

  /// A new variable for each leaf.
  Terms variables(const Layout& layout, const std::string& name);
  /// Gives the relation a parameter for each leaf.
  void add_parameters(backend::houdini::Relation& relation, const Layout& layout, const std::string& name);
  /// Takes its leaves from `next`, and moves that on.
  const Value* assemble(const Layout& layout, const Term*& next);
  /// Any value. Its variables are added to `outputs`.
  const Value* fresh(const Layout& layout, const std::string& name, Terms* outputs = nullptr);
  const Value* fresh(Flow flow, const std::string& name, Terms* outputs = nullptr) {
    return fresh(layouts.of(flow), name, outputs);
  }
  /// Adds the value's leaves, with a null term for each that it lacks.
  void flatten(const Value* value, const Layout& layout, Terms& leaves) const;

  /// The value's term, or a new variable if it has none of that sort.
  Term term_of(const Value* value, backend::Sort sort);
  Term is_built_by(const Value* variant, int constructor);
  /// The term of a variant that has this constructor and these fields.
  Term tag_for(Flow variant, int constructor, const Values& fields);
  Term are_equal(const Value* a, const Value* b);

  [[nodiscard]] std::string field_name(const std::string& whole, Flow flow, int constructor,
                                       std::size_t field) const;
  [[nodiscard]] std::string constructor_name(Flow variant, int constructor) const;

 private:
  using Maker = std::function<Term(const std::string&, backend::Sort,
                                   const std::optional<backend::houdini::Range>&, Term)>;

  void for_each_leaf(const Layout& layout, const std::string& name, Term presence, const Maker& make,
                     Terms& cases);
  Term test(Flow variant, Term tag, int constructor);

  const Plan& plan_;
  backend::houdini::Network& network_;
  std::deque<Value> values_;
};

}  // namespace verify::frontend::summaries
