// A loop's invariant is checked before it and after each turn. Proofs are told it again at the start of each
// turn and after the loop, so that it needs no inference, and still gains from what is inferred.
#include <fmt/format.h>

#include "backend/vectors.hpp"
#include "frontend/contracts/weaver.hpp"

namespace verify::frontend::contracts {

std::string Weaver::all(const Comment& comment, const Setting& setting,
                        std::string (Statements::*write)(const Clause&, const Setting&)) {
  std::string code;
  for (const Clause& clause : clauses_of(comment.clauses, Clause::Kind::Invariant))
    code += (statements_.*write)(clause, setting);
  return code;
}

/// Whether evaluating it again changes nothing.
bool Weaver::is_plain(const ast::Expr& condition, bool may_fail) const {
  using namespace ast::expr;
  constexpr std::array kTotal{"=", "<>", "<",  "<=", ">",   ">=", "+",     "-",
                              "*", "~-", "&&", "||", "not", "!",  "length"};
  constexpr std::array kPartial{"/", "mod", "get"};
  if (const auto* field = std::get_if<Field>(&condition.node)) return is_plain(*field->record, may_fail);
  if (const auto* data = std::get_if<Construct>(&condition.node)) return !data->argument;
  const auto* call = std::get_if<Apply>(&condition.node);
  if (call == nullptr)
    return std::holds_alternative<ast::expr::Variable>(condition.node) ||
           std::holds_alternative<ast::Constant>(condition.node);
  const auto* callee = std::get_if<ast::expr::Variable>(&call->function->node);
  return callee != nullptr &&
         (has(kTotal, callee->path.name) || (may_fail && has(kPartial, callee->path.name))) &&
         std::ranges::none_of(plain_.mentions,
                              [&](const auto& each) { return each.first == callee->path.span; }) &&
         std::ranges::all_of(call->arguments,
                             [&](const ast::Argument& each) { return is_plain(*each.value, may_fail); });
}

void Weaver::visit_loop(const ast::expr::While& node, Span span) {
  const syntax::Token& start = token_from(begin_of(span));
  const syntax::Token& middle = token_from(end_of(node.condition->span), "do");
  const syntax::Token& end = token_from(end_of(node.body->span), "done");
  const Comment* comment = claim(0, middle.end());
  if (comment == nullptr) {
    visit(*node.condition);
    return visit(*node.body);
  }
  refuse_others(*comment, {Clause::Kind::Invariant, Clause::Kind::Variant}, "a loop");
  const Setting setting;
  const std::string checked = all(*comment, setting, &Statements::check);
  const std::string known = all(*comment, setting, &Statements::recall);
  std::string kept;
  std::string fallen;
  if (std::vector<Clause> variants = clauses_of(comment->clauses, Clause::Kind::Variant); !variants.empty()) {
    for (std::size_t i = 1; i < variants.size(); ++i) append(variants[0].terms, variants[i].terms);
    if (!is_plain(*node.condition, true))
      variants[0].unchecked = "is in a loop whose condition may have an effect";
    if (phase_ == Phase::Study) fallen = statements_.observe(variants[0], setting);
    if (phase_ != Phase::Study) std::tie(kept, fallen) = variant(variants[0], setting, variants[0], setting);
  }
  std::string after = is_plain(*node.condition, true) ? known : "";
  if (phase_ == Phase::Real && is_plain(*node.condition, false))
    after += fmt::format("(if {0}running () then () else if {1}then {0}stop 0); ", kQualifier,
                         text_between(start.end(), middle.begin));
  edits_.replace(start.begin, start.end(),
                 fmt::format("({}while {}(", phase_ == Phase::Study ? "" : checked, known));
  visit(*node.condition);
  edits_.replace(middle.begin, middle.end(), fmt::format(") do {}(", kept));
  visit(*node.body);
  edits_.replace(end.begin, end.end(), fmt::format("); {}{}() done; {}())", fallen, checked, after));
}

void Weaver::visit_loop(const ast::expr::For& node, Span span) {
  const syntax::Token& middle = token_from(end_of(node.last->span), "do");
  const Comment* comment = claim(0, middle.end());
  if (comment == nullptr) {
    for (const ast::Expr* part : {node.first.get(), node.last.get(), node.body.get()}) visit(*part);
    return;
  }
  refuse_others(*comment, {Clause::Kind::Invariant}, "a `for` loop");
  const auto* variable = std::get_if<ast::pattern::Variable>(&node.index.node);
  const std::string index = variable != nullptr ? variable->name : "verify'index";
  const auto at = [&](const std::string& value) {
    return Setting{fmt::format("let {} = {} in ", index, value), {index}};
  };
  const auto next = [&](const std::string& value) {
    return at(fmt::format("{}{} {}", kQualifier, node.is_downward ? "pred" : "succ", value));
  };
  const auto if_it_runs = [&](const std::string& code) {
    return code.empty() ? ""
                        : fmt::format("(if {}( {} ) verify'first verify'last then ({}())); ", kQualifier,
                                      node.is_downward ? ">=" : "<=", code);
  };
  const syntax::Token& direction = token_from(end_of(node.first->span), "to downto");
  const syntax::Token& end = token_from(end_of(node.body->span), "done");
  const std::string first =
      phase_ == Phase::Study ? "" : if_it_runs(all(*comment, at("verify'first"), &Statements::check));
  edits_.replace(begin_of(span), token_from(end_of(node.index.span), "=").end(), "(let verify'first = (");
  visit(*node.first);
  edits_.replace(direction.begin, direction.end(), ") in let verify'last = (");
  visit(*node.last);
  edits_.replace(middle.begin, middle.end(),
                 fmt::format(") in {}for {} = verify'first {} verify'last do {}(", first,
                             edits_.marked(relative(node.index.span), index), direction.text,
                             all(*comment, {"", {index}}, &Statements::recall)));
  visit(*node.body);
  const std::string again = all(*comment, next(index), &Statements::check);
  edits_.replace(end.begin, end.end(),
                 fmt::format("); {}() done; {}())", again,
                             if_it_runs(all(*comment, next("verify'last"), &Statements::recall))));
}

}  // namespace verify::frontend::contracts
