// From the typed tree to the core language. Private to frontend/core.
#pragma once

#include "frontend/core/decisions.hpp"
#include "frontend/core/inputs.hpp"
#include "frontend/core/uses.hpp"

namespace verify::frontend::core {

class Lowerer {
 public:
  explicit Lowerer(Builder& builder);
  void run();

 private:
  struct Local;
  struct Definition;

  /// Where an expression is being lowered. In the library, `site` is the user's mention that led there.
  struct Context {
    const Local* locals = nullptr;
    Grounds::Assignment* types = nullptr;
    SiteId site = 0;
    std::size_t site_start = 0;  ///< the size of the program when that mention was met
  };

  struct Meaning {
    enum class Kind : std::uint8_t {
      Unbound,
      Value,
      Function,    ///< the copy of a recursive definition that this code is within
      Definition,  ///< which is lowered where it is used
      Extension,   ///< with a cell for its `value`, if it can be made more than once
      Pending,     ///< a recursive value: `value` is a cell that holds Some of it, once it is built
    };
    Kind kind = Kind::Unbound;
    Operand value;
    Operand blame;  ///< of the exception that a handler's variable holds
    int function = -1;
    Definition* definition = nullptr;
    const Constructor* extension = nullptr;
  };

  struct Local {
    const Binder* binder;
    Meaning meaning;
    const Local* outer;
  };

  struct Definition {
    const Expr* value = nullptr;  ///< null in a Forward that is not filled
    Context context;
    const Group* recursion = nullptr;
    std::map<std::pair<const Ground*, SiteId>, int> shared;
    int active = -1;  ///< the copy that is being lowered, to which a recursive module may lead back
    bool is_entered = false;
  };

  /// One match being turned into statements.
  struct Matching {
    const std::vector<Case>* cases;
    Context context;
    Builder::Branch fail;
    std::map<int, Operand> parts;
    std::map<int, int> leaves;  ///< for each case, how many lead to it
    std::map<int, int> shared;  ///< and the function for its body, if several do
    Operand blame;
  };

  // lower.cpp
  Operand lower(const Expr& expr, const Context& context);
  Operand lower_constant(const Constant& constant);
  Operand lower_data(const expr::Data& node, const Expr& whole, const Context& context);
  Operand lower_while(const expr::While& node, const Context& context);
  Operand lower_assertion(const expr::Assert& node, const Context& context);
  Operand fulfil(const expr::Fulfil& node, const Context& context);
  /// From right to left, unless `is_forward`. A null part gives unit.
  Operands lower_all(const Exprs& parts, const Expr& whole, const Context& context, bool is_forward = false);
  void define(const Group& group, Context& context);
  void define_recursive(const Group& group, Context& context);
  void define_extension(const Binder* binder, const Constructor& declared, Context& context);
  void bind(const Binder* binder, const Meaning& meaning, Context& context);
  void bind(const Binder* binder, const Operand& value, Context& context) {
    bind(binder, {Meaning::Kind::Value, value}, context);
  }
  Operand fail(const Constructor* exception, SiteId site);
  static SiteId site_in(SiteId own, const Context& context) { return own != 0 ? own : context.site; }

  // calls.cpp
  /// What the name, at this type, gives for these arguments. There may be none.
  Operand use(const Binder* binder, const Ground* type, const Context& context, const Operands& arguments,
              bool prefers_inline = false);
  Operand use_definition(const Binder* binder, Definition& definition, const Ground* type,
                         const Context& context, const Operands& arguments, bool prefers_inline);
  Operand use_function(int function, const Operands& arguments);
  Operand apply_rest(Operand value, const Operands& arguments, std::size_t from);
  Meaning meaning_of(const Binder* binder, const Context& context) const;
  int instantiate(Definition& definition, Context inner);
  int declare(const Expr& function);
  Operand enter(const expr::Fun& function, Context context, const Operands& arguments);
  Operand call(const Expr& function, const Operands& arguments, const Context& context);
  Operand lower_application(const expr::Apply& node, const Expr& whole, const Context& context);

  // primitives.cpp
  Operand use_primitive(const Binder& binder, const Ground* type, SiteId site, const Operands& arguments);
  Operand primitive(const Binder& binder, const Ground* type, const Operands& arguments, SiteId site);
  Operand relate(Primitive primitive, Operand a, Operand b, SiteId site, bool may_be_boxed = false);

  // matching.cpp
  Operand lower_match(const expr::Match& node, const Context& context);
  Operand match(const std::vector<Case>& cases, const Operand& value, const Context& context,
                const Builder::Branch& fail, const Operand& blame = {});
  void destructure(const Pattern& pattern, const Operand& value, Context& context);
  using OnSuccess = std::function<Operand(const Decision&)>;
  Operand follow(const Decision& decision, Matching& matching, const OnSuccess& succeed);
  Operand follow_switch(const Decision& decision, Matching& matching, const OnSuccess& succeed);
  Operand follow_extension(const Decision& decision, Matching& matching, const OnSuccess& succeed);
  Operand follow_with(const Operands& parts, const Decision& branch, Matching& matching,
                      const OnSuccess& succeed);
  Operands unpack(const Pattern& pattern, const Operand& value, const Context& context);
  Operand passes(const Pattern& pattern, const Operand& value);
  Operand run_case(const Decision& decision, Matching& matching, const Context& context);
  void note_handled(const Pattern& pattern, const Context& context);

  Builder& builder_;
  Core& core_;
  const Program& program_;
  Grounds grounds_;
  Inputs inputs_;
  std::deque<Local> locals_;
  std::deque<Definition> definitions_;
  std::deque<Grounds::Assignment> assignments_;
  std::vector<Meaning> globals_;
};

}  // namespace verify::frontend::core
