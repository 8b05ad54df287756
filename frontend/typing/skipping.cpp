// Definitions that need what is not modelled. Each is named in the report, its names get a type that fits
// everything, and its code is free to do anything with what its text names.
#include <fmt/format.h>

#include "backend/vectors.hpp"
#include "frontend/syntax/names.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {
namespace {

void collect_names(const ast::Pattern& pattern, std::vector<ast::Name>& names) {
  using namespace ast::pattern;
  std::visit(
      [&]<typename Node>(const Node& node) {
        if constexpr (std::is_same_v<Node, Variable>) names.push_back({node.name, pattern.span});
        if constexpr (std::is_same_v<Node, Alias>) names.push_back(node.name);
        if constexpr (requires { node.pattern; }) collect_names(*node.pattern, names);
        if constexpr (requires { node.left; }) collect_names(*node.left, names);
        if constexpr (requires { node.argument; }) {
          if (node.argument) collect_names(*node.argument, names);
        }
        if constexpr (requires { node.parts; }) {
          for (const ast::Pattern& part : node.parts) collect_names(part, names);
        }
      },
      pattern.node);
}

bool is_function(const ast::Expr& expr) {
  if (const auto* annotated = std::get_if<ast::expr::Annotated>(&expr.node))
    return is_function(*annotated->value);
  const auto* function = std::get_if<ast::expr::Fun>(&expr.node);
  if (function == nullptr) return std::holds_alternative<ast::expr::Function>(expr.node);
  return std::ranges::any_of(function->parameters,
                             [](const ast::Parameter& each) { return each.abstract_type.empty(); }) ||
         is_function(*function->body);
}

}  // namespace

void Typer::note_skipped(Skipped skipped) {
  if (skipped.span.file >= 0 && std::ranges::count(program_.skipped, skipped.span, &Skipped::span) == 0)
    program_.skipped.push_back(std::move(skipped));
}

void Typer::reach_of(Module* module, Span span, Exprs& reach) {
  for (const Member& member : module->library == nullptr ? module->visible() : std::vector<Member>()) {
    if (member.binder != nullptr && member.binder->primitive == Primitive::None && !member.binder->in_library)
      reach.push_back(use(member, span).expr);
    if (member.module != nullptr) reach_of(member.module, span, reach);
  }
}

const Expr* Typer::unmodelled(Span span, const Scope* scope) {
  expr::Unmodelled made{site(span, CheckKind::Skipped)};
  std::set<std::string> seen;
  for (const ast::Name& name : names_within(*program_.files[span.file].source, span)) {
    if (!seen.insert(name.text).second) continue;
    for (const std::string& each : {name.text, "#" + name.text}) {
      for (const Member* value : search(scope, Space::Value, each)) {
        if (value->binder != nullptr && !value->binder->in_library &&
            value->binder->primitive == Primitive::None)
          made.reach.push_back(use(*value, span).expr);
      }
    }
    if (std::isupper(static_cast<unsigned char>(name.text[0])) == 0) continue;
    for (Member* module : search(scope, Space::Module, name.text)) {
      if (module->module != nullptr) reach_of(module->module, span, made.reach);
    }
  }
  return make(std::move(made), span);
}

void Typer::hide(const Expr* code) {
  program_.has_hidden_code = program_.has_hidden_code || !place_.is_dry;
  const Expr* nothing = constant_of(builtins_.unit, 0, code->span);
  const Expr* guarded = make(expr::If{is_running(code->span), nothing, code}, code->span);
  place_.output->push_back({false, {{make_pattern(pattern::Any(), code->span), guarded}}});
}

void Typer::add_class(Body& body, const ast::Name& name) {
  TypeDefinition* definition = types_.define(name.text);
  definition->manifest = types_.unknown();
  add_type(body, definition, name.span);
}

void Typer::skip_values(const ast::item::Let& item, Span span, Body& body, Skipped& skipped) {
  const Expr* code = unmodelled(span, body.scope);
  std::vector<std::string> all;
  for (const ast::Binding& binding : item.bindings) {
    std::vector<ast::Name> names;
    collect_names(binding.pattern, names);
    if (names.empty()) names.push_back({"", binding.span});
    for (const ast::Name& name : names) {
      Binder* binder = new_binder(name.text, name.span, types_.unknown());
      binder->is_global = place_.is_global;
      binder->qualifier = place_.qualifier;
      const bool waits = is_function(*binding.value);
      if (waits) binder->type = types_.arrow(types_.unknown(), binder->type);
      place_.output->push_back(
          group_of(binder, waits ? function_of({new_binder("", span, types_.unknown())}, code, span) : code));
      if (name.text.empty()) continue;
      add(body, {.name = name.text, .span = name.span, .binder = binder, .type = types_.unknown()});
      all.push_back(binder->qualified_name());
      if (skipped.stand_in)
        *skipped.stand_in += fmt::format("let {} = Stdlib.Obj.magic () ", written_name(name.text));
    }
  }
  skipped.name = all.empty() ? "_" : fmt::format("{}", fmt::join(all, ", "));
}

void Typer::skip(const ast::Item& item, Body& body, const Obstacle& obstacle) {
  using namespace ast::item;
  Skipped skipped{"_", "It uses " + obstacle.reason, item.span,
                  obstacle.is_missing ? std::optional("") : std::nullopt};
  const auto run = [&](Binder* binder, const Expr* code) {
    binder->is_global = place_.is_global;
    place_.output->push_back(group_of(binder, code));
  };
  const auto waiting = [&] {
    return function_of({new_binder("", item.span, types_.unknown())}, unmodelled(item.span, body.scope),
                       item.span);
  };
  if (const auto* let = std::get_if<Let>(&item.node)) {
    skip_values(*let, item.span, body, skipped);
  } else if (const auto* external = std::get_if<Value>(&item.node)) {
    Binder* binder =
        new_binder(external->name.text, external->name.span, translate_scheme(external->type, body.scope));
    run(binder, waiting());
    add(body, {.name = binder->name, .span = binder->span, .binder = binder, .type = binder->type});
    skipped.name = place_.qualifier + binder->name;
    if (skipped.stand_in)
      skipped.stand_in = fmt::format("let {} = Stdlib.Obj.magic ()", written_name(binder->name));
  } else if (const auto* classes = std::get_if<Classes>(&item.node)) {
    Binder* methods = new_binder("", item.span, types_.unknown());
    run(methods, classes->runs_code ? unmodelled(item.span, body.scope) : waiting());
    for (const ast::Name& name : classes->names) {
      add_class(body, name);
      add(body, {.name = "#" + name.text, .span = name.span, .binder = methods, .type = methods->type});
    }
    skipped.name = place_.qualifier + classes->names[0].text;
  } else if (std::holds_alternative<Evaluate>(item.node)) {
    run(new_binder("", item.span, types_.unknown()), unmodelled(item.span, body.scope));
  } else if (const auto* modules = std::get_if<Modules>(&item.node)) {
    hide(unmodelled(item.span, body.scope));
    for (const ast::ModuleBinding& each : modules->bindings)
      add(body, {.space = Space::Module,
                 .name = each.name.text,
                 .span = each.name.span,
                 .module = unknown_module(obstacle)});
    skipped.name = place_.qualifier + modules->bindings[0].name.text;
  } else {
    hide(unmodelled(item.span, body.scope));
    body.module->obstacle = std::make_shared<Obstacle>(obstacle);
  }
  note_skipped(std::move(skipped));
}

void Typer::define_or_skip(const ast::Item& item, Body& body) {
  if (place_.in_expression) return define(item, body);
  const std::size_t groups = place_.output->size();
  const std::size_t sites = program_.sites.size();
  const bool has_code = std::holds_alternative<ast::item::Let>(item.node) ||
                        std::holds_alternative<ast::item::Evaluate>(item.node);
  Obstacle obstacle;
  types_.has_met_unknown = false;
  try {
    const Excursion excursion(*this);
    place_.variables = nullptr;
    return define(item, body);
  } catch (const Obstacle& met) {
    obstacle = met;
  } catch (const SourceError& error) {
    const bool is_ours = place_.is_trusted || (types_.has_met_unknown && has_code);
    if (!is_ours || place_.in_library || error.kind == InputError::Kind::Unsupported) throw;
    obstacle = {fmt::format("a value whose type is not known well enough ({})", error.what()),
                types_.has_met_unknown};
  }
  approximates_ = false;
  place_.output->resize(groups);
  if (place_.in_library) {
    std::vector<ast::Name> names;
    const auto* let = std::get_if<ast::item::Let>(&item.node);
    if (let == nullptr) throw obstacle;
    for (const ast::Binding& binding : let->bindings) collect_names(binding.pattern, names);
    for (const ast::Name& name : names)
      add(body, {.name = name.text,
                 .span = name.span,
                 .type = types_.unknown(),
                 .obstacle = std::make_shared<Obstacle>(obstacle)});
    return;
  }
  // Its assertions are not known to be unreachable.
  for (std::size_t i = sites; i < program_.sites.size(); ++i) program_.sites[i].is_skipped = true;
  skip(item, body, obstacle);
}

}  // namespace verify::frontend::typing
