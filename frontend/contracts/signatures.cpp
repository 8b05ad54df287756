// The contracts in a signature are checks of each structure that has it. Those of a functor's parameter are
// checks of each argument, and are trusted of the arbitrary one.
#include <fmt/format.h>

#include "backend/vectors.hpp"
#include "frontend/contracts/weaver.hpp"
#include "frontend/syntax/names.hpp"

namespace verify::frontend::contracts {
namespace {

const std::string* name_of(const ast::Binding& binding) {
  const auto* variable = std::get_if<ast::pattern::Variable>(&binding.pattern.node);
  return variable != nullptr ? &variable->name : nullptr;
}

/// Those that its clauses take from outside.
Names outer_names(const Comment& comment) {
  Names names;
  for (const Clause& clause : comment.clauses) {
    for (const Term& term : clause.terms) names.merge(free_names(term));
  }
  for (std::size_t i = 0; comment.header && i < comment.header->arguments.size(); ++i) {
    for (const std::string& own : names_bound_by(comment.header->arguments[i].second)) names.erase(own);
  }
  if (comment.header && comment.header->result) {
    for (const std::string& own : names_bound_by(*comment.header->result)) names.erase(own);
  }
  return names;
}

}  // namespace

void Weaver::note_module_type(const ast::Item& item) {
  if (const auto* named = std::get_if<ast::item::ModuleType>(&item.node))
    module_types_.emplace_back(named->name.text, named->type.get());
}

Weaver::Outline Weaver::outline_of(const ast::Items& items) const {
  Outline outline;
  for (const ast::Item& item : items) {
    const auto* included = std::get_if<ast::item::Include>(&item.node);
    append(outline, included != nullptr ? outline_of(included->type.get()) : Outline{&item});
  }
  return outline;
}

Weaver::Outline Weaver::outline_of(const ast::ModuleType* type) const {
  if (type == nullptr) return {};
  if (const auto* signature = std::get_if<ast::sig::Signature>(&type->node))
    return outline_of(signature->items);
  if (const auto* constrained = std::get_if<ast::sig::With>(&type->node))
    return outline_of(constrained->base.get());
  if (const auto* functor = std::get_if<ast::sig::Functor>(&type->node))
    return outline_of(functor->result.get());
  const auto* path = std::get_if<ast::Path>(&type->node);
  if (path == nullptr || !path->modules.empty()) return {};
  std::vector<std::pair<std::string, const ast::ModuleType*>> known = module_types_;
  for (const ast::Item& item : plain_.files[type->span.file].items) {
    if (const auto* named = std::get_if<ast::item::ModuleType>(&item.node))
      known.emplace_back(named->name.text, named->type.get());
  }
  const ast::ModuleType* nearest = nullptr;
  for (const auto& [name, each] : known) {
    const bool is_before =
        each != nullptr && each->span.file == type->span.file && end_of(each->span) <= begin_of(type->span);
    if (name == path->name && is_before && (nearest == nullptr || nearest->span < each->span)) nearest = each;
  }
  return outline_of(nearest);
}

Weaver::Outline Weaver::outline_within(const Outline& outline, const std::string& module) const {
  Outline inner;
  for (const ast::Item* item : outline) {
    const auto* modules = std::get_if<ast::item::Modules>(&item->node);
    for (std::size_t i = 0; modules != nullptr && i < modules->bindings.size(); ++i) {
      if (modules->bindings[i].name.text == module)
        append(inner, outline_of(modules->bindings[i].type.get()));
    }
  }
  return inner;
}

/// A signature's contract goes on the definition itself if its names mean the same there, so that calls from
/// within the module are checked too.
const Comment* Weaver::specified_early(const ast::Binding& binding, const ast::Items& all,
                                       const Outline& outline) {
  const auto is_its = [&](const ast::Item* item) {
    const auto* value = std::get_if<ast::item::Value>(&item->node);
    return value != nullptr && name_of(binding) != nullptr && value->name.text == *name_of(binding) &&
           comment_after(relative(item->span).file, end_of(item->span)) != nullptr;
  };
  const auto item = std::ranges::find_if(outline, is_its);
  if (item == outline.end()) return nullptr;
  const Comment& comment = *comment_after(relative((*item)->span).file, end_of((*item)->span));
  const Function bare = function_of(binding, nullptr, true);
  if (!comment.header || comment.header->arguments.size() != bare.parameters.size()) return nullptr;
  const Names needed = outer_names(comment);
  if (std::ranges::any_of(needed, [&](const std::string& name) { return dictionary_.ghosts.contains(name); }))
    return nullptr;
  const Span end = all.back().span;
  for (auto later = binders_.lower_bound(bare.span);
       later != binders_.end() && later->first.line <= end.end_line; ++later) {
    const Binder& binder = *later->second;
    const bool is_parameter = bare.body != nullptr && binder.span < bare.body->span;
    if (needed.contains(binder.name) && (is_parameter || binder.qualifier == bare.binder->qualifier) &&
        (is_parameter || binder.value != nullptr))
      return nullptr;
    if (&binder != bare.binder && binder.name == bare.name && binder.qualifier == bare.binder->qualifier)
      return nullptr;
  }
  specified_early_.insert(*item);
  return claim((*item)->span);
}

std::string Weaver::redefined(const ast::Item& item, const Comment& comment, Trust trust) {
  const auto& value = std::get<ast::item::Value>(item.node);
  Function function{.name = value.name.text,
                    .span = relative(value.name.span),
                    .comment = &comment,
                    .clauses = comment.clauses,
                    .is_item = true,
                    .trust = trust};
  for (const auto& [span, binder] : binders_) {
    if (trust == Trust::None && binder->name == function.name && binder->value != nullptr)
      function.binder = binder;
  }
  for (const auto* arrow = std::get_if<ast::type::Arrow>(&value.type.node); arrow != nullptr;
       arrow = std::get_if<ast::type::Arrow>(&arrow->to->node))
    function.parameters.push_back({arrow->label, fmt::format("verify'{}", function.parameters.size())});
  if (comment.header && comment.header->arguments.size() < function.parameters.size())
    function.parameters.resize(comment.header->arguments.size());
  name_parameters(function);
  if (trust == Trust::Always) add_once(woven_.trusted, written_name(function.name) + " keeps its contract");
  const auto [before, after] = around(function, {});
  const std::string name = written_name(function.name);
  const std::string arguments = parameter_list(function);
  const std::string definition =
      fmt::format("let[@verify.wrapper] {0} = {1}{2}{0}{3}{4} ", name,
                  arguments.empty() ? "" : "fun" + arguments + " -> ", before, arguments, after);
  return edits_.marked(function.span, definition) + fmt::format("{} ", fmt::join(wrappers(function), " "));
}

std::string Weaver::specified(const Outline& outline, Trust trust) {
  std::string code;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const ast::Item& item = *outline[i];
    const int file = relative(item.span).file;
    // A declaration belongs with the item that it follows, or at the start of a signature with the first.
    const auto declared_after = [&](std::size_t offset) {
      for (const Comment& comment : unit_.comments.at(file)) {
        if (comment.follows != offset || comment.declarations.empty()) continue;
        claimed_.erase(&comment);
        code += declarations(file, comment.begin, comment.begin + 1);
      }
    };
    const std::string& text = plain_.files[item.span.file].source->text();
    for (const Comment& comment : unit_.comments.at(file)) {
      const bool is_first =
          comment.follows == 0 || std::string_view(text).substr(0, comment.follows).ends_with("sig");
      const bool leads =
          comment.begin < begin_of(item.span) && is_first &&
          names_within(*plain_.files[item.span.file].source,
                       plain_.files[item.span.file].source->span(comment.follows, begin_of(item.span)))
              .empty();
      if (!leads) continue;
      declared_after(comment.follows);
      break;
    }
    const bool is_done = specified_early_.erase(&item) > 0;
    const Comment* comment =
        std::holds_alternative<ast::item::Value>(item.node) && !is_done ? claim(item.span) : nullptr;
    if (comment != nullptr) code += redefined(item, *comment, trust);
    declared_after(end_of(item.span));
  }
  return code;
}

}  // namespace verify::frontend::contracts
