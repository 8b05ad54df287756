// The passes between the typed tree and the clauses, each on its own.
#include <catch2/catch.hpp>

#include "backend/vectors.hpp"
#include "frontend/clauses/order.hpp"
#include "frontend/clauses/translate.hpp"
#include "frontend/load.hpp"
#include "frontend/parts.hpp"

using namespace verify;
using namespace verify::frontend;

namespace {

struct Lowered {
  explicit Lowered(const std::string& text)
      : program(load_program(Source("test.ml", text))), core(core::lower(*program)) {}

  [[nodiscard]] int count(core::Op op) const {
    int found = 0;
    for (const core::Function& function : core->functions)
      core::for_each_statement(function.body,
                               [&](const core::Statement& each) { found += each.op == op ? 1 : 0; });
    return found;
  }

  [[nodiscard]] bool has_box() const {
    return std::ranges::any_of(core->variables, [&](const core::Variable& each) {
      const FlowNode& node = core->flows[each.flow];
      return !node.constructors.empty() && node.constructors[0]->name == "Box1";
    });
  }

  std::unique_ptr<Program> program;
  std::unique_ptr<core::Core> core;
};

}  // namespace

TEST_CASE("every item of the library parses and types") {
  CHECK_THAT(faults_in_library(), Catch::Equals(std::vector<std::string>()));
}

TEST_CASE("a program reads only what it needs of the library") {
  const auto names = [](const std::string& text) {
    const auto program = load_program(Source("test.ml", text));
    std::vector<std::string> found;
    for (const Group& group : program->library)
      append(found, mapped(binders_of(*group.bindings[0].pattern), std::mem_fn(&Binder::qualified_name)));
    return found;
  };
  CHECK(has(names("let main l = List.hd l"), "List.hd"));
  CHECK_FALSE(has(names("let main l = List.hd l"), "List.sort"));
  CHECK_FALSE(has(names("include List let main l = hd l"), "List.sort"));
}

TEST_CASE("a slot is boxed only if values of several shapes meet in it") {
  const std::string machines = "type m = M : 's * ('s -> int) -> m\nlet read (M (s, f)) = f s\n";
  const Lowered one(machines + "let main b = assert (read (if b then M (1, succ) else M (2, pred)) > 0)");
  const Lowered two(machines +
                    "let main b = assert (read (if b then M (1, succ) else M (true, fun _ -> 1)) > 0)");
  CHECK_FALSE(one.has_box());
  CHECK(two.has_box());
  CHECK(one.count(core::Op::Inject) + two.count(core::Op::Inject) + two.count(core::Op::Project) == 0);
}

TEST_CASE("a comparison is spelt out for its flow") {
  const Lowered lists("let main (a : int list) b = assert (a <= b)");
  CHECK(lists.count(core::Op::Relate) == 0);
  CHECK(std::ranges::count(lists.core->functions, "compare", &core::Function::name) == 1);
  CHECK(Lowered("let main (a : int) b = a = b").core->checks.empty());
  CHECK(Lowered("let main a = (a, succ) = (a, pred)").core->checks.size() == 1);
}

TEST_CASE("a variable that is used outside its scope stops the translation") {
  Lowered lowered("let main n = let m = if n > 0 then n + 1 else 0 in assert (m >= 0)");
  const Question question{Question::Kind::Fails, lowered.core->checks};
  CHECK_NOTHROW(translate(*lowered.core, question));
  std::vector<core::Statement>& statements = lowered.core->functions[0].body.statements;
  statements.erase(statements.begin());
  CHECK_THROWS_AS(translate(*lowered.core, question), std::logic_error);
}

TEST_CASE("parts interfere only if one changes what another uses") {
  const auto count = [](const std::string& text) {
    return order_dependent(*Lowered("let r = ref 0 let s = ref 0 let f () = incr r; 0\n" + text).core).size();
  };
  CHECK(count("let main () = f () + !r") == 1);
  CHECK(count("let main () = f () + !s") == 0);
  CHECK(count("let main () = ignore (f ()); (ref 0, ref 1)") == 0);
}

TEST_CASE("a library is split only where nothing is shared") {
  const auto parts = [](const std::string& shared) {
    std::string text = "let all = ref 0\n";
    for (int i = 0; i < 40; ++i) text += "let f" + std::to_string(i) + " () = " + shared + "\n";
    return independent_parts(*load_program(Source("test.ml", text), {.is_library = true})).size();
  };
  CHECK(parts("1") > 1);
  CHECK(parts("incr all") == 1);
}
