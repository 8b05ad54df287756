// A function with a contract is two. The definition itself assumes its preconditions and checks its
// postconditions, and is what clients call. A wrapper of the same name then hides it from the rest of the
// program: it checks the preconditions, and tells proofs the postconditions, so that they need not look
// inside.
#include <fmt/format.h>

#include <utility>

#include "backend/vectors.hpp"
#include "frontend/contracts/shapes.hpp"
#include "frontend/contracts/weaver.hpp"

namespace verify::frontend::contracts {
namespace {

using enum Clause::Kind;

constexpr const char* kResult = "verify'result";

std::string any_of(const std::vector<std::string>& exceptions) {
  return fmt::format("({} _)", fmt::join(exceptions, " _ | "));
}

}  // namespace

std::vector<std::string> Weaver::listed_exceptions(const Function& function) {
  std::vector<std::string> names;
  for (const Clause& clause : function.clauses) {
    if (clause.pattern) add_once(names, clause.pattern->text);
    if (clause.kind == Checks) add_once(names, std::string("Invalid_argument"));
  }
  return names;
}

Setting Weaver::after_return(const Function& function, std::string& saved) {
  Setting setting = function.setting;
  setting.saved = &saved;
  const std::optional<Header> header = function.comment != nullptr ? function.comment->header : std::nullopt;
  const bool is_named = header && header->result;
  const Term result =
      is_named
          ? *header->result
          : Term{Term::Kind::Name, function.comment != nullptr ? function.comment->span : Span(), "result"};
  setting.late = names_bound_by(result);
  if (!is_named && setting.locals.contains("result")) return setting;
  setting.bindings += fmt::format(
      "let {} = {} in ", FormulaWriter(edits_, dictionary_, lessons_, setting, {}).pattern(result), kResult);
  if (function.parameters.empty() && !function.name.empty()) {
    setting.bindings += fmt::format("let {} = {} in ", written_name(function.name), kResult);
    setting.late.insert(function.name);
  }
  for (const std::string& name : setting.late) {
    setting.locals.insert(name);
    setting.forbidden.erase(name);
  }
  return setting;
}

/// The handler that blames the contract for an exception that it does not list. One that would fail the run
/// anyway is left to be reported where it starts.
std::string Weaver::unlisted(const Function& function, const std::vector<std::string>& listed) {
  if (function.comment == nullptr || function.trust != Trust::None || function.parameters.empty()) return "";
  const bool may_be_caught = std::ranges::any_of(plain_.exprs, [&](const Expr& expr) {
    if (expr.in_library) return false;
    // With Fun.protect, `exit` is as good as a handler.
    if (const auto* variable = expr.as<expr::Variable>())
      return variable->binder->in_library && variable->binder->name == "exit";
    const auto* match = expr.as<expr::Match>();
    return match != nullptr && !match->handlers.empty() &&
           (function.is_recursive || expr.span.file != unit_.file || !function.extent.known() ||
            expr.span < function.extent || begin_of(expr.span) > end_of(function.extent));
  });
  const bool may_be_excused =
      plain_.is_library && (function.binder == nullptr || raises_on_purpose(plain_, *function.binder));
  if (!may_be_caught && !may_be_excused) return "";
  const Span comment = function.comment->span;
  const Clause clause{
      Raises, "raises",
      function.comment->header
          ? function.comment->header->span
          : Span({comment.line, comment.column, comment.line, comment.column + 3}, comment.file)};
  const Setting setting{.bindings = "let[@verify.wrapper] is_listed = fun _ -> false in "};
  const std::string failure =
      statements_.check(restated(clause, code_term(clause.span, "(is_listed verify'raised)")), setting);
  if (phase_ == Phase::Study) return fmt::format("(let verify'raised = Stdlib.Exit in {}()); ", failure);
  // What a client's callback raises is the client's own, and has no name here.
  const bool has_callback = plain_.is_library && function.binder != nullptr &&
                            std::ranges::any_of(function.parameters, [](const Parameter& each) {
                              return each.type != nullptr && holds_function(each.type);
                            });
  std::vector<std::string> others =
      joined(exceptions_, {"Failure", "Invalid_argument", "Not_found", "End_of_file", "Exit"});
  std::erase_if(others, [&](const std::string& name) { return has(listed, name); });
  return fmt::format(" | {} as verify'raised -> {}{}stop 0",
                     has_callback && !others.empty() ? any_of(others) : "_", failure, kQualifier);
}

/// The cases of a `try` around the body; "" if it needs none. `checks` say that each `checks` clause held.
std::string Weaver::handlers(const Function& function, const Setting& setting,
                             const std::vector<Clause>& checks) {
  const auto promised = function.trust == Trust::Always ? &Statements::assume : &Statements::check;
  std::string code;
  bool lists_invalid_argument = false;
  std::map<std::string, std::string> listed_forms;
  for (const Clause& clause : clauses_of(function.clauses, Raises)) {
    Term pattern = clause.pattern.value_or(Term{Term::Kind::Name, clause.span, "_"});
    lists_invalid_argument = lists_invalid_argument || pattern.text == "Invalid_argument";
    if (pattern.kind == Term::Kind::Constructor && pattern.parts.empty())
      pattern.parts = {{Term::Kind::Name, pattern.span, "_"}};
    Setting own = function.setting;
    own.saved = setting.saved;
    own.late = names_bound_by(pattern);
    own.locals.insert(own.late.begin(), own.late.end());
    std::string bindings = std::exchange(own.bindings, "");
    const std::string inner = (statements_.*promised)(clause, own);
    const std::string form = FormulaWriter(edits_, dictionary_, lessons_, own, {}).pattern(pattern);
    code += fmt::format("({}match verify'raised with {} -> {}() | _ -> ()); ", bindings, form, inner);
    listed_forms[pattern.text] += fmt::format("| {} -> () ", form);
  }
  if (phase_ == Phase::Study)
    return fmt::format("(let verify'raised = Stdlib.Exit in {}()); ", code) + unlisted(function, {});
  for (const Clause& clause : clauses_of(function.clauses, Raises)) {
    const auto forms =
        clause.pattern ? listed_forms.extract(clause.pattern->text) : decltype(listed_forms)::node_type();
    if (forms.empty() || clause.pattern->parts.empty() || clause.pattern->parts[0].kind == Term::Kind::Name ||
        (forms.key() == "Invalid_argument" && !checks.empty()))
      continue;
    code +=
        fmt::format("(match verify'raised with {}| {} _ -> {}() | _ -> ()); ", forms.mapped(), forms.key(),
                    (statements_.*promised)(restated(clause, code_term(clause.span, "false")), {}));
  }
  for (const Clause& each : listed_exceptions(function).size() > 1 ? checks : std::vector<Clause>())
    code += fmt::format("(match verify'raised with Invalid_argument _ -> () | _ -> {}()); ",
                        (statements_.*promised)(each, {}));
  if (!checks.empty() && !lists_invalid_argument) {
    Term broken = code_term(checks[0].span, "false");
    for (const Clause& each : checks) broken = {Term::Kind::Implies, each.span, "", {each.terms[0], broken}};
    Clause clause = restated(checks[0], broken);
    for (const Clause& each : checks)
      clause.unchecked = clause.unchecked.empty() ? each.unchecked : clause.unchecked;
    code += fmt::format("(match verify'raised with Invalid_argument _ -> {}() | _ -> ()); ",
                        (statements_.*promised)(clause, {}));
  }
  std::string kept;
  for (const Parameter& each : function.is_public ? function.parameters : std::vector<Parameter>())
    kept += invariants_on(each.type, each.name, [](const Invariant& it) {
              return it.is_mutable ? it.checker : "";
            }).value_or("");
  const std::vector<std::string> listed = listed_exceptions(function);
  const std::string again = fmt::format("{}raise verify'raised", kQualifier);
  std::string cases =
      listed.empty() ? ""
                     : fmt::format(" | {} as verify'raised -> {}{}{}", any_of(listed), code, kept, again);
  cases += unlisted(function, listed);
  if (!kept.empty() && plain_.is_library) cases += fmt::format(" | verify'raised -> {}{}", kept, again);
  return cases;
}

std::string Weaver::studied(const Function& function) {
  std::string saved;
  std::string code;
  const Setting after = after_return(function, saved);
  for (const Clause& clause : function.clauses) {
    if (clause.kind == Requires || clause.kind == Checks) code += statements_.check(clause, function.setting);
    if (clause.kind == Ensures) code += statements_.check(clause, after);
    if (clause.kind == Variant) code += statements_.observe(clause, function.setting);
    if (clause.kind == Variant)
      with_variants_.insert(function.body != nullptr ? relative(function.span) : function.span);
  }
  return code + handlers(function, after, {});
}

/// The code before the body and after it.
std::pair<std::string, std::string> Weaver::around(const Function& function,
                                                   const std::vector<Function>& recursion) {
  if (phase_ == Phase::Study)
    return {fmt::format("(let {}{} = (", kResult, function.annotation),
            fmt::format(") in {}{})", studied(function), kResult)};
  std::string before;
  std::string saved;
  std::string after;
  const Setting returned = after_return(function, saved);
  for (const Parameter& each : function.is_public ? function.parameters : std::vector<Parameter>()) {
    before += invariants_on(each.type, each.name, [](const Invariant& it) {
                return it.is_mutable && !it.is_forgeable ? it.checker : it.assumer;
              }).value_or("");
    after += invariants_on(each.type, each.name, [](const Invariant& it) {
               return it.is_mutable ? it.checker : "";
             }).value_or("");
  }
  if (function.is_public)
    after += invariants_on(function.result_type, kResult, [](const Invariant& it) {
               return it.is_mutable ? it.checker : "";
             }).value_or("");
  for (const Clause& clause : clauses_of(function.clauses, Requires))
    before += function.parameters.empty() ? statements_.check(clause, function.setting)
                                          : statements_.assume(clause, function.setting);
  std::vector<Clause> checks;
  for (const Clause& clause : clauses_of(function.clauses, Checks)) {
    Clause& held = checks.emplace_back(
        restated(clause, code_term(clause.span, fmt::format("verify'held{}", checks.size()))));
    try {
      if (!clause.unchecked.empty()) throw Unchecked{clause.unchecked};
      before += fmt::format("let {} = {} in ", held.terms[0].text,
                            statements_.value(clause, clause.terms[0], function.setting));
    } catch (const Unchecked& why) {
      held.unchecked = why.reason;
    }
  }
  for (const Clause& clause : joined(checks, clauses_of(function.clauses, Ensures))) {
    const bool is_trusted =
        function.trust == Trust::Always || (function.trust == Trust::IfArbitrary && phase_ == Phase::Real);
    const std::string assumed = is_trusted ? statements_.assume(clause, returned) : "";
    const std::string checked = function.trust == Trust::Always ? "" : statements_.check(clause, returned);
    if (function.trust != Trust::None) statements_.declare(clause, true, false);
    after += function.trust != Trust::IfArbitrary || !is_trusted
                 ? assumed + checked
                 : fmt::format("(if {}stands_in \"{}\" {} then ({}()) else ({}())); ", kQualifier,
                               on_one_line(function.name), written_name(function.name), assumed, checked);
  }
  const std::string cases = handlers(function, returned, checks);
  before += saved + recursion_wrappers(function, recursion);
  if (after.empty() && cases.empty()) return {"(" + before + "(", "))"};
  return {
      fmt::format("({}let {}{} = ({}(", before, kResult, function.annotation, cases.empty() ? "" : "try "),
      fmt::format("){}{}) in {}{})", cases.empty() ? "" : " with", cases, after, kResult)};
}

/// As in `f = fun x -> ...`.
std::string Weaver::wrapper(const Function& function, const std::string& decrease) {
  const std::string call = written_name(function.name) + parameter_list(function);
  std::string before;
  std::string saved;
  std::string known;
  for (const Parameter& each : function.is_public ? function.parameters : std::vector<Parameter>())
    before += invariants_on(each.type, each.name, [](const Invariant& it) {
                return it.is_forgeable ? it.checker : "";
              }).value_or("");
  for (const Clause& clause : clauses_of(function.clauses, Requires))
    before += statements_.check(clause, function.setting);
  const Setting returned = after_return(function, saved);
  for (const Clause& clause : clauses_of(function.clauses, Ensures)) {
    if (function.trust == Trust::None && clause.keyword != "modifies")
      known += statements_.recall(clause, returned);
  }
  const std::string rest = known.empty()
                               ? call
                               : fmt::format("if {0}running () then {1} else ({2}let {3} = {1} in {4}{3})",
                                             kQualifier, call, saved, kResult, known);
  // The call that is never made gives the parameters their types before a clause needs them.
  return edits_.marked(
      function.body != nullptr ? relative(function.span) : function.span,
      fmt::format("{} = fun{} -> (if false then Stdlib.ignore ({})); {}{}{}{}", written_name(function.name),
                  parameter_list(function), call, unpacking(function), before, decrease, rest));
}

/// The definitions that follow a function's own.
std::vector<std::string> Weaver::wrappers(const Function& function) {
  if (phase_ == Phase::Study || function.parameters.empty() || function.name.empty()) return {};
  if (!function.is_item || phase_ == Phase::Test) return {"let[@verify.wrapper] " + wrapper(function, "")};
  // A run shows a failure only if it is known to keep the preconditions, and if the functions that it passes
  // are pure, as Gospel's are.
  const auto is_lost_on_runs = [&](const Clause& clause) {
    return clause.kind != Other && clause.kind != Modifies &&
           (statements_.effects(clause).uses_function_argument ||
            (clause.kind == Requires && !statements_.objection(clause, function.setting).empty()));
  };
  const auto may_be_forged = [&](const Parameter& each) {
    return std::ranges::any_of(invariants_, [&](const Invariant& it) {
      const auto code = it.is_forgeable && each.type != nullptr
                            ? for_each_part(plain_.builtins, each.type, it.declaration, "_", "_")
                            : "";
      return !code || (!code->empty() && !it.binds_runs);
    });
  };
  const bool refuses_runs = std::ranges::any_of(function.clauses, is_lost_on_runs) ||
                            std::ranges::any_of(function.parameters, may_be_forged);
  const std::vector<std::string> listed = listed_exceptions(function);
  const bool excuses = !listed.empty() && !plain_.is_library;
  std::vector<std::string> definitions;
  std::string entrance = function.name;
  if (refuses_runs || excuses) {
    entrance = "verify'entrance";
    const std::string call = written_name(function.name) + parameter_list(function);
    definitions.push_back(edits_.marked(
        function.body != nullptr ? relative(function.span) : function.span,
        fmt::format(
            "let[@verify.hidden][@verify.wrapper] {} = fun{} -> {}{}", entrance, parameter_list(function),
            refuses_runs ? fmt::format("(if {0}running () then {0}stop 0); ", kQualifier) : "",
            excuses ? fmt::format("try {} with {} -> {}stop 0", call, any_of(listed), kQualifier) : call)));
    woven_.is_approximate = true;
  }
  const auto names = mapped(listed, [](const std::string& name) { return name.substr(name.rfind('.') + 1); });
  const std::string raises =
      function.comment == nullptr ? "" : fmt::format("[@verify.raises \"{}\"]", fmt::join(names, " "));
  definitions.push_back(fmt::format("let[@verify.wrapper][@verify.entrance \"{}\"]{} {}", entrance, raises,
                                    wrapper(function, "")));
  return definitions;
}

void Weaver::visit_body(const Function& function, const std::vector<Function>& recursion) {
  for (const Parameter& each : function.parameters) {
    if (each.pattern == nullptr || std::holds_alternative<ast::pattern::Unpack>(each.pattern->node)) continue;
    edits_.insert(begin_of(each.pattern->span), "(");
    edits_.insert(end_of(each.pattern->span), fmt::format("as {})", each.name));
  }
  const auto [before, after] = around(function, recursion);
  const Span body = function.body->span;
  const bool has_cases = std::holds_alternative<ast::expr::Function>(function.body->node);
  if (function.is_expanded) {
    edits_.insert(begin_of(body), "(let verify'function = (");
  } else if (has_cases) {
    edits_.insert(begin_of(body), fmt::format("(fun {} -> {}", function.parameters.back().name, before));
    edits_.replace(begin_of(body), token_from(begin_of(body)).end(),
                   fmt::format("match {} with", function.parameters.back().name));
  } else {
    edits_.insert(begin_of(body), before);
  }
  visit(*function.body);
  edits_.insert(end_of(body), function.is_expanded ? fmt::format(") in fun{0} -> {1}verify'function{0}{2})",
                                                                 parameter_list(function), before, after)
                              : has_cases          ? after + ")"
                                                   : after);
}

std::vector<std::string> Weaver::visit_group(std::vector<Function> group,
                                             const std::vector<ast::Binding>& bindings, bool is_recursive) {
  for (Function& function : group) {
    function.is_recursive = is_recursive;
    name_parameters(function);
    check_reach(function);
  }
  const auto needs_code = [&](const Function& function) {
    const auto has_invariant = [&](Type* type) {
      return invariants_on(type, "_", [](const Invariant&) { return "_"; }) != "";
    };
    return function.comment != nullptr ||
           (function.is_public && phase_ != Phase::Study && !function.parameters.empty() &&
            (has_invariant(function.result_type) ||
             std::ranges::any_of(function.parameters, has_invariant, &Parameter::type)));
  };
  const bool has_contract =
      std::ranges::any_of(group, [](const Function& each) { return each.comment != nullptr; });
  if (has_contract) separate(group, is_recursive);
  std::vector<std::string> later;
  for (std::size_t i = 0; i < group.size(); ++i) {
    if (needs_code(group[i]) || (is_recursive && has_contract && !group[i].parameters.empty())) {
      visit_body(group[i], is_recursive ? group : std::vector<Function>());
    } else {
      visit(*bindings[i].value);
    }
    if (needs_code(group[i])) append(later, wrappers(group[i]));
  }
  return later;
}

}  // namespace verify::frontend::contracts
