// Small pieces of the typed tree, and the report of a clash.
#include <fmt/core.h>

#include "backend/vectors.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {
namespace {

/// As OCaml's manual fixes it for C stubs, since it decides how tags compare.
int hash_of_tag(const std::string& name) {
  std::uint32_t hash = 0;
  for (const unsigned char letter : name) hash = 223 * hash + letter;
  return static_cast<std::int32_t>(hash << 1) >> 1;
}

}  // namespace

Typer::Typer(Program& program, const contracts::Weaving* weaving)
    : program_(program), weaving_(weaving), builtins_(program.builtins), types_(program) {
  predefine();
}

Binder* Typer::new_binder(std::string name, Span span, Type* type) {
  const int id = static_cast<int>(program_.binders.size());
  return &program_.binders.emplace_back(
      Binder{.id = id, .name = std::move(name), .span = span, .type = type, .in_library = place_.in_library});
}

const Expr* Typer::mention(const Binder* binder, Span span, Type* type) {
  return make(expr::Variable{binder, 0, type != nullptr ? type : binder->type}, span);
}

const Expr* Typer::constant_of(TypeDefinition* variant, int index, Span span) {
  return make(expr::Data{&variant->constructors[index]}, span);
}

const Expr* Typer::text(std::string bytes, Span span) {
  return make(Constant{.kind = Constant::Kind::String, .text = std::move(bytes)}, span);
}

const Expr* Typer::function_of(const std::vector<Binder*>& parameters, const Expr* body, Span span) {
  if (parameters.empty()) return body;
  expr::Fun made{mapped(parameters, [&](const Binder* each) { return bind(each); }), body, nullptr,
                 std::vector<Label>(parameters.size())};
  return &program_.exprs.emplace_back(Expr{std::move(made), span, true});
}

Group Typer::group_of(Binder* binder, const Expr* value) {
  binder->value = value;
  return {false, {{bind(binder), value}}};
}

const Expr* Typer::hold(const Expr* value, std::vector<Group>& groups) {
  const auto* variable = value->as<expr::Variable>();
  if (variable != nullptr && !variable->binder->is_forward) return value;
  Binder* binder = new_binder("", value->span, types_.variable());
  groups.push_back(group_of(binder, value));
  return mention(binder, value->span);
}

const Expr* Typer::within(std::vector<Group> groups, const Expr* body, Span span) {
  return groups.empty() ? body : make(expr::Let{std::move(groups), body}, span);
}

const Expr* Typer::is_running(Span span) {
  return make(
      expr::Apply{use_from_library("Stdlib", "_running", span).expr, {constant_of(builtins_.unit, 0, span)}},
      span);
}

const Expr* Typer::any_value(Span span) {
  return make(
      expr::Apply{use_from_library("Stdlib", "_any", span).expr, {constant_of(builtins_.unit, 0, span)}},
      span);
}

SiteId Typer::site(Span span, CheckKind kind) {
  if (span.file < 0) return 0;
  if (const Span* clause = clause_around(span))
    std::tie(span, kind) = std::pair(*clause, CheckKind::Contract);
  const auto [found, is_new] = sites_.try_emplace({span, kind}, static_cast<SiteId>(program_.sites.size()));
  if (is_new) program_.sites.push_back({span, kind});
  return found->second;
}

const Constructor* Typer::tag_constructor(const std::string& name, bool has_argument) {
  const Constructor*& known = tags_[{name, has_argument}];
  if (known == nullptr) {
    known = &program_.constructors.emplace_back(
        Constructor{.kind = Constructor::Kind::Tag,
                    .name = name,
                    .index = hash_of_tag(name),
                    .rank = hash_of_tag(name),
                    .fields = has_argument ? Types{types_.make({.level = kGeneric})} : Types()});
  }
  return known;
}

void Typer::expect(Type* actual, Type* expected, Span span, const char* what) {
  const Unifier::Outcome outcome = types_.unify(actual, expected);
  if (outcome == Unifier::Outcome::Yes) return;
  TypePrinter print;
  const std::string own = print(actual);
  const bool lacks_argument =
      resolved(actual)->kind == Type::Kind::Arrow && resolved(expected)->kind != Type::Kind::Arrow;
  const char* hint = outcome == Unifier::Outcome::Cycle ? ". The one would have to contain the other"
                     : lacks_argument                   ? ". Is an argument missing?"
                                                        : "";
  throw SourceError(span, fmt::format("This {} has type {}, but type {} is expected here{}", what, own,
                                      print(expected), hint));
}

}  // namespace verify::frontend::typing
