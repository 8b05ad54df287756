#include "frontend/run/stand_in.hpp"

#include <fmt/format.h>

#include "backend/vectors.hpp"

namespace verify::frontend {
namespace {

class Implementer {
 public:
  explicit Implementer(const Source& source) : source_(source) {}

  std::string structure(const ast::Items& items, bool in_functor) {
    std::string text;
    for (const ast::Item& item : items) text += definition(item, in_functor) + "\n";
    return text;
  }

  bool has_class = false;

 private:
  std::string definition(const ast::Item& item, bool in_functor) {
    using namespace ast::item;
    std::string copy(source_.slice(item.span));
    const auto defined = [&](bool is_destructive) {
      for (std::size_t at = 0; is_destructive && (at = copy.find(":=", at)) != std::string::npos;)
        copy.erase(at, 1);
      return copy;
    };
    return std::visit(
        Overloaded{[&](const Value& node) {
                     return fmt::format("let ( {} ) = Stdlib.Obj.magic (fun _ -> Stdlib.exit 0)",
                                        node.name.text);
                   },
                   [&](const ast::item::Types& node) { return defined(node.is_destructive); },
                   [&](const ModuleType& node) { return defined(node.is_destructive); },
                   [&](const Modules& node) {
                     return node.is_destructive ? defined(true) : modules(node, in_functor);
                   },
                   [&](const Include& node) { return "include " + module(*node.type, in_functor); },
                   [&](const Classes&) {
                     has_class = true;
                     return copy;
                   },
                   [&](const auto&) { return copy; }},
        item.node);
  }

  std::string modules(const ast::item::Modules& node, bool in_functor) {
    if (!node.is_recursive)
      return fmt::format("module {} = {}", node.bindings[0].name.text,
                         module(*node.bindings[0].type, in_functor));
    const auto bindings = mapped(node.bindings, [&](const ast::ModuleBinding& each) {
      return fmt::format("{0} : {1} = {0}", each.name.text, source_.slice(each.type->span));
    });
    return fmt::format("module rec {}", fmt::join(bindings, " and "));
  }

  std::string module(const ast::ModuleType& type, bool in_functor) {
    if (const auto* signature = std::get_if<ast::sig::Signature>(&type.node))
      return "struct\n" + structure(signature->items, in_functor) + "end";
    if (const auto* functor = std::get_if<ast::sig::Functor>(&type.node)) {
      const ast::FunctorParameter& parameter = functor->parameter;
      const std::string declared =
          parameter.type ? fmt::format("{} : {}", parameter.name.text, source_.slice(parameter.type->span))
                         : "";
      return fmt::format("functor ({}) -> {}", declared, module(*functor->result, true));
    }
    const std::string_view text = source_.slice(type.span);
    if (std::holds_alternative<ast::sig::Alias>(type.node)) return std::string(text);
    // A functor may not unpack a module, and `module rec` can make only one whose values are all functions.
    if (in_functor)
      return fmt::format("struct module rec Verify_m : {} = Verify_m include Verify_m end", text);
    return fmt::format(
        "struct open struct module type Verify_s = {} end include (val let open Stdlib in "
        "let all = Array.make 4096 (Obj.repr 0) in Array.fill all 0 4096 (Obj.repr all); Obj.magic all "
        ": Verify_s) end",
        text);
  }

  const Source& source_;
};

}  // namespace

std::optional<std::string> structure_for(const File& interface) {
  Implementer implementer(*interface.source);
  std::string text = implementer.structure(interface.items, false);
  return implementer.has_class ? std::nullopt : std::optional(std::move(text));
}

}  // namespace verify::frontend
