// From the typed tree to the core language. Private to frontend/core.
#pragma once

#include "frontend/core/builder.hpp"
#include "frontend/core/decisions.hpp"

namespace verify::frontend::core {

class Lowerer {
 public:
  explicit Lowerer(Core& core);
  void run();

 private:
  struct Local;
  struct Definition;

  /// Where an expression is being lowered. In the library, `site` is the user's mention that led there.
  struct Context {
    const Local* locals = nullptr;
    Grounds::Assignment* types = nullptr;
    int site = 0;
  };

  /// A name stands for a value, for a function, or for a definition that is copied where it is used.
  struct Meaning {
    Operand value;
    int function = -1;
    Definition* definition = nullptr;
  };

  struct Local {
    const Binder* binder;
    Meaning meaning;
    const Local* outer;
  };

  struct Definition {
    Context context;
    std::map<const Ground*, int> shared;
  };

  /// One match being turned into statements.
  struct Matching {
    const std::vector<Case>* cases;
    Context context;
    Flow result;
    Builder::Branch fail;
    std::map<int, Operand> parts;
    std::map<int, int> leaves;  ///< for each case, how many lead to it
    std::map<int, int> shared;  ///< and the function for its body, if several do
  };

  // lower.cpp
  Operand lower(const Expr& expr, const Context& context);
  Operand lower_unlocated(const Expr& expr, Context context);
  Operand lower_data(const Expr& expr, const Context& context);
  Operand lower_loop(const Expr& expr, const Context& context);
  Operand lower_assertion(const Expr& expr, const Context& context);
  void define_all(const std::vector<Binding>& bindings, Context& context);
  void bind(const Binder* binder, const Meaning& meaning, Context& context);
  Operand run_entry(const Entry& entry);
  Operand fail(const Constructor* exception, int check, Flow result);
  const Ground* ground(Type* type, const Context& context) { return core_.grounds.of(type, *context.types); }
  Flow fresh(Type* type, const Context& context) { return core_.flows.fresh(ground(type, context)); }

  // calls.cpp
  /// What the name, at this type, gives for these arguments. There may be none.
  Operand use(const Binder* binder, const Ground* type, const Context& context, const Operands& arguments,
              bool prefers_inline = false);
  Operand use_function(int function, const Operands& arguments);
  Operand apply_rest(Operand value, const Operands& arguments, std::size_t from);
  Meaning meaning_of(const Binder* binder, const Context& context);
  int instantiate(const Binder* binder, Context inner);
  int declare(const Expr& function, const Context& context);
  Operand enter(const Expr& function, Context context, const Operands& arguments);
  Operand use_primitive(const Binder& binder, const Ground* type, int site, const Operands& arguments);
  Operand primitive(Primitive primitive, const Operands& arguments, const Ground* result, int site);
  Operand lower_application(const Expr& expr, const Context& context);

  // matching.cpp
  Operand lower_match(const Expr& expr, const Context& context);
  Operand match(const std::vector<Case>& cases, const Operand& value, const Context& context, Flow result,
                const Builder::Branch& fail);
  void destructure(const Pattern& pattern, const Operand& value, Context& context);
  using OnSuccess = std::function<Operand(const Decision&)>;
  Operand follow(const Decision& decision, Matching& matching, const OnSuccess& succeed);
  Operand follow_switch(const Decision& decision, Matching& matching, const OnSuccess& succeed);
  Operand passes(const Pattern& pattern, const Operand& value);
  Operand recast(const Operand& value, const std::vector<const Pattern*>& patterns, Flow target,
                 const Context& context);
  Operand bound_value(const Binder* binder, const Decision& success, const Matching& matching);
  Operand run_case(const Decision& decision, Matching& matching, const Context& context);

  Core& core_;
  const Program& program_;
  Builder builder_;
  std::deque<Local> locals_;
  std::deque<Definition> definitions_;
  std::deque<Grounds::Assignment> assignments_;
  std::map<const Binder*, Meaning> globals_;
  std::map<const Binder*, Operand> blames_;  ///< for the exception that each handler's variable holds
};

}  // namespace verify::frontend::core
