// The contracts in a signature are checks of each structure that has it. Those of a functor's parameter are
// checks of each argument, and are trusted of the arbitrary one.
#include <fmt/format.h>

#include <functional>

#include "backend/vectors.hpp"
#include "frontend/contracts/weaver.hpp"
#include "frontend/syntax/names.hpp"

namespace verify::frontend::contracts {
namespace {

constexpr const char* kOfUnseenFunctor = "is about the result of a functor that is not written out here";

/// Null unless it is written as a structure or a signature.
const ast::Items* items_of(const ast::ModuleBinding& binding) {
  const auto* signature = binding.type ? std::get_if<ast::sig::Signature>(&binding.type->node) : nullptr;
  for (const ast::Module* module = binding.module.get(); module != nullptr;) {
    if (const auto* structure = std::get_if<ast::mod::Structure>(&module->node)) return &structure->items;
    const auto* sealed = std::get_if<ast::mod::Sealed>(&module->node);
    module = sealed != nullptr ? sealed->module.get() : nullptr;
  }
  return signature != nullptr ? &signature->items : nullptr;
}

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
  return outline_of(path != nullptr ? named_type(*path) : nullptr);
}

const ast::ModuleType* Weaver::named_type(const ast::Path& path) const {
  const auto is_before = [&](Span span) {
    return span.file == path.span.file && end_of(span) <= begin_of(path.span);
  };
  const ast::ModuleType* nearest = nullptr;
  const auto consider = [&](const std::string& name, const ast::ModuleType* type) {
    if (name == path.name && type != nullptr && is_before(type->span) &&
        (nearest == nullptr || nearest->span < type->span))
      nearest = type;
  };
  // Follows the path from each item that is around it or before it.
  const std::function<void(const ast::Items&, std::size_t)> search = [&](const ast::Items& items,
                                                                         std::size_t step) {
    for (const ast::Item& item : items) {
      const auto* named = std::get_if<ast::item::ModuleType>(&item.node);
      if (named != nullptr && step == path.modules.size()) consider(named->name.text, named->type.get());
      const auto* modules = std::get_if<ast::item::Modules>(&item.node);
      for (std::size_t i = 0; modules != nullptr && i < modules->bindings.size(); ++i) {
        const ast::Items* inner = items_of(modules->bindings[i]);
        if (inner == nullptr) continue;
        if (step < path.modules.size() && modules->bindings[i].name.text == path.modules[step].name)
          search(*inner, step + 1);
        if (step == 0 && !is_before(item.span)) search(*inner, 0);
      }
    }
  };
  search(plain_.files[path.span.file].items, 0);
  for (std::size_t i = 0; path.modules.empty() && nearest == nullptr && i < module_types_.size(); ++i)
    consider(module_types_[module_types_.size() - 1 - i].first,
             module_types_[module_types_.size() - 1 - i].second);
  return nearest;
}

bool Weaver::is_functor(const ast::ModuleType* type) const {
  if (type == nullptr) return false;
  if (const auto* constrained = std::get_if<ast::sig::With>(&type->node))
    return is_functor(constrained->base.get());
  const auto* path = std::get_if<ast::Path>(&type->node);
  return path != nullptr ? is_functor(named_type(*path))
                         : std::holds_alternative<ast::sig::Functor>(type->node);
}

std::vector<const Comment*> Weaver::contracts_in(const Outline& outline) const {
  std::vector<const Comment*> found;
  const auto add = [&](Span span) {
    const Comment* comment = comment_after(relative(span).file, end_of(span));
    if (comment != nullptr && !comment->clauses.empty()) add_once(found, comment);
  };
  for (const ast::Item* item : outline) {
    add(item->span);
    if (const auto* types = std::get_if<ast::item::Types>(&item->node)) {
      for (const ast::TypeDeclaration& type : types->declarations) add(type.span);
    }
    if (const auto* modules = std::get_if<ast::item::Modules>(&item->node)) {
      for (const ast::ModuleBinding& each : modules->bindings)
        append(found, contracts_in(outline_of(each.type.get())));
    }
  }
  return found;
}

Weaver::Outline Weaver::fitting(const ast::Module& module, const ast::ModuleType* type) {
  const ast::Module* inner = &module;
  while (const auto* sealed = std::get_if<ast::mod::Sealed>(&inner->node)) inner = sealed->module.get();
  if (!is_functor(type) || std::holds_alternative<ast::mod::Functor>(inner->node)) return outline_of(type);
  for (const Comment* comment : contracts_in(outline_of(type))) leave_open(*comment, kOfUnseenFunctor);
  return {};
}

Weaver::Outline Weaver::outline_within(const Outline& outline, const ast::ModuleBinding& binding) {
  Outline inner;
  for (const ast::Item* item : outline) {
    const auto* modules = std::get_if<ast::item::Modules>(&item->node);
    for (std::size_t i = 0; modules != nullptr && i < modules->bindings.size(); ++i) {
      if (modules->bindings[i].name.text != binding.name.text) continue;
      append(inner, fitting(*binding.module, modules->bindings[i].type.get()));
      specified_early_.insert(&modules->bindings[i]);
    }
  }
  return inner;
}

/// For the types and modules of a signature that the structure has from elsewhere.
std::string Weaver::specified_within(const ast::Item& item, Trust trust) {
  std::string code;
  if (const auto* types = std::get_if<ast::item::Types>(&item.node)) {
    for (const ast::TypeDeclaration& type : types->declarations) {
      const Comment* comment = comment_after(relative(type.span).file, end_of(type.span));
      if (specified_early_.erase(&type) == 0 && trust == Trust::None && comment != nullptr &&
          !clauses_of(comment->clauses, Clause::Kind::Invariant).empty())
        leave_open(*comment, "is about a type that some module with this signature does not declare itself");
    }
  }
  const auto* modules = std::get_if<ast::item::Modules>(&item.node);
  for (std::size_t i = 0; modules != nullptr && i < modules->bindings.size(); ++i) {
    const ast::ModuleBinding& each = modules->bindings[i];
    const Outline inner = outline_of(each.type.get());
    if (specified_early_.erase(&each) > 0 || contracts_in(inner).empty()) continue;
    if (is_functor(each.type.get())) {
      for (const Comment* comment : contracts_in(inner)) leave_open(*comment, kOfUnseenFunctor);
    } else {
      code +=
          fmt::format("module {0} = struct include {0} ;; {1} end ", each.name.text, specified(inner, trust));
    }
  }
  return code;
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
  for (const ast::Item* listed : outline) {
    const ast::Item& item = *listed;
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
    code += specified_within(item, trust);
    declared_after(end_of(item.span));
  }
  return code;
}

}  // namespace verify::frontend::contracts
