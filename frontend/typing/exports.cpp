// What a library's clients can use: each exported value, with the exceptions that its comment names, and the
// values of each functor, applied to an argument that stands for all.
#include <fmt/format.h>

#include "backend/vectors.hpp"
#include "frontend/syntax/comments.hpp"
#include "frontend/typing/domains.hpp"

namespace verify::frontend::typing {

class Typer::Exports {
 public:
  Exports(Typer& typer, Domains& domains)
      : typer_(typer), program_(typer.program_), types_(typer.types_), domains_(domains) {}

  /// For a program, where each value is named by an expression that applies the functor.
  std::vector<Entry> functions_of(Module* functor, const std::string& name, Span span) && {
    visit_functor(functor, name, span, {});
    std::erase_if(entries_, [](const Entry& each) { return each.domain->kind != Domain::Kind::Function; });
    for (Entry& entry : entries_)
      entry.name = fmt::format("({} {})", std::exchange(entry.setting, ""), entry.name);
    return std::move(entries_);
  }

  void run(const std::vector<std::pair<std::string, Module*>>& modules) {
    for (const auto& [name, module] : modules) domains_.name(module, name + ".");
    for (const auto& [name, module] : modules) visit(module, name, {});
    domains_.finish();
    program_.entries = std::move(entries_);
  }

 private:
  /// The capitalised words of the comments that touch the specification.
  std::vector<std::string> documented(Span extent) {
    if (!extent.known() || extent.file < 0) return {};
    const Source& source = *program_.files[extent.file].source;
    const auto [comments, is_new] = comments_.try_emplace(extent.file);
    if (is_new) comments->second = comment_spans(source, extent.file);
    const auto touch = [&](Span first, Span second) {
      const std::size_t from = source.offset(first.end_line, first.end_column);
      const std::size_t to = source.offset(second.line, second.column);
      return from <= to && second.line <= first.end_line + 1 &&
             source.text().find_first_not_of(" \t\r\n;", from) >= to;
    };
    const bool has_one_after =
        std::ranges::any_of(comments->second, [&](Span each) { return touch(extent, each); });
    std::vector<std::string> words;
    for (const Span comment : comments->second) {
      if (has_one_after ? !touch(extent, comment) : !touch(comment, extent)) continue;
      std::string word;
      for (const unsigned char letter : source.slice(comment)) {
        if (std::isalnum(letter) != 0 || letter == '_') {
          word += static_cast<char>(letter);
          continue;
        }
        if (!word.empty() && std::isupper(static_cast<unsigned char>(word[0])) != 0) add_once(words, word);
        word.clear();
      }
    }
    return words;
  }

  /// OCaml for any function or value of the type that keeps INTERFACE.md's promises, or "".
  std::string written_value(const std::string& name, Type* type) {
    Types parameters;
    for (type = types_.expanded(type);
         type->kind == Type::Kind::Arrow && type->label.kind == Label::Kind::None;
         type = types_.expanded(type->parts[1]))
      parameters.push_back(type->parts[0]);
    const Builtins& builtins = program_.builtins;
    const auto is_integer = [&](Type* each) { return types_.expanded(each)->definition == builtins.integer; };
    const bool is_on_integers = std::ranges::all_of(parameters, is_integer);
    if (name == "compare" && parameters.size() == 2 && is_on_integers && is_integer(type))
      return "fun (a : int) b -> if a < b then -1 - abs (read_int ()) else if a > b then 1 + abs (read_int "
             "()) else 0";
    if (name == "equal" && parameters.size() == 2 && is_on_integers && type->definition == builtins.boolean)
      return "fun (a : int) b -> a = b";
    if (name == "hash" && parameters.size() == 1 && is_on_integers && is_integer(type))
      return "fun (a : int) -> a";
    const char* result = type->definition == builtins.integer   ? "read_int ()"
                         : type->definition == builtins.boolean ? "Random.bool ()"
                         : type->definition == builtins.unit    ? "()"
                                                                : nullptr;
    const auto holds_function = [&](Type* each) { return types_.expanded(each)->kind == Type::Kind::Arrow; };
    if (result == nullptr || std::ranges::any_of(parameters, holds_function)) return "";
    if (parameters.empty()) return is_integer(type) ? "0" : "";
    std::string text = "fun";
    for (std::size_t i = 0; i < parameters.size(); ++i) text += " _";
    return text + " -> " + result;
  }

  void give_value(Member& member, const std::string& text) {
    Binder* binder = typer_.new_binder(member.name, member.span, member.type);
    binder->is_global = true;
    member.binder = binder;
    typer_.stand_ins_.insert(binder);
    if (text.empty()) {
      binder->is_forward = true;
      return typer_.give_any_value(binder);
    }
    // A run takes one hash function or constant, and a proof allows all.
    const std::string code = member.name == "hash" ? "fun (a : int) -> if _running () then a else _any ()"
                             : text == "0"         ? "if _running () then 0 else _any ()"
                                                   : text;
    const Excursion excursion(typer_);
    std::map<std::string, Type*> variables;
    typer_.place_.in_library = true;
    typer_.place_.variables = &variables;
    const ast::Items& items =
        written_.emplace_back(typer_.parser_.parse(Source("", code), Parser::Unit::Implementation, -1));
    const Expr* value =
        typer_.infer(*std::get<ast::item::Evaluate>(items[0].node).value, typer_.standard_).expr;
    typer_.place_.output->push_back(typer_.group_of(binder, value));
  }

  /// Fills a signature in, and returns its text.
  std::string stand_for(Module* signature, Entry& model) {
    std::string text = "struct";
    model.is_writable = model.is_writable && !signature->functor && !signature->obstacle;
    for (Member& member : signature->members) {
      TypeDefinition* definition = member.definition;
      if (definition != nullptr && definition->manifest == nullptr &&
          definition->kind == TypeDefinition::Kind::Abstract) {
        definition->manifest = typer_.simple(program_.builtins.integer);
        const std::vector<const char*> blanks(definition->parameters.size(), "_");
        text += fmt::format(" type {}{} = int",
                            blanks.empty() ? "" : fmt::format("({}) ", fmt::join(blanks, ", ")), member.name);
      } else if (member.space == Space::Value) {
        const std::string value = written_value(member.name, member.type);
        give_value(member, value);
        text +=
            fmt::format(" let {} = {}", written_name(member.name), value.empty() ? "Obj.magic ()" : value);
      } else if (member.space == Space::Module && !member.is_alias) {
        text += fmt::format(" module {} = {}", member.name, stand_for(member.module, model));
      } else {
        model.is_writable = false;
        if (member.constructor != nullptr && member.constructor->kind == Constructor::Kind::Extension)
          typer_.give_identity(*member.constructor, member.span);
      }
    }
    return text + " end";
  }

  void visit_functor(Module* module, const std::string& path, Span span, Entry model) {
    const std::size_t groups = typer_.place_.output->size();
    const std::string name = fmt::format("M{}", ++instances_);
    std::string application = path;
    try {
      const Excursion excursion(typer_);
      typer_.place_.qualifier = path + ".";
      typer_.place_.is_trusted = true;
      while (module->functor) {
        Module* argument = typer_.parameter_of(*module->functor);
        const bool is_generative = module->functor->parameter != nullptr && !module->functor->parameter->type;
        application += is_generative ? " ()" : " (" + stand_for(argument, model) + ")";
        module = typer_.apply(module, argument, span);
      }
    } catch (const Obstacle& obstacle) {
      typer_.place_.output->resize(groups);
      typer_.note_skipped({path, "It uses " + obstacle.reason, span});
      return typer_.hide(typer_.make(expr::Unmodelled{typer_.site(span, CheckKind::Skipped)}, span));
    }
    model.setting +=
        fmt::format("{}let module {} = {} in", model.setting.empty() ? "" : " ", name, application);
    domains_.name(module, name + ".");
    visit(module, name, model);
  }

  void visit(Module* module, const std::string& path, const Entry& model) {
    if (module->library != nullptr || !visited_.insert(module).second) return;
    for (Member member : module->visible()) {
      if (member.space == Space::Module) {
        Module* inner = typer_.module_of(member);
        if (!inner->functor) visit(inner, path + "." + member.name, model);
        if (inner->functor && !inner->functor->in_library && visited_.insert(inner).second)
          visit_functor(inner, path + "." + member.name, member.span, model);
      }
      const Binder* binder = member.binder;
      if (binder == nullptr || typer_.woven_[binder].is_hidden || member.name.starts_with("unsafe_") ||
          member.name.starts_with('#') || (member.span.file < 0 && member.name.starts_with('_')))
        continue;
      Type* type = resolved(member.type)->kind == Type::Kind::Unknown ? binder->type : member.type;
      Entry entry = model;
      entry.name = path + "." + written_name(member.name);
      entry.domain = domains_.of_scheme(type);
      entry.documented = documented(member.extent);
      // Where a function calls invalid_arg itself, that is what its comment is about, and not a slip in an
      // index.
      const auto is_rejection = [](const Binder* used) {
        return used->in_library && used->name == "invalid_arg";
      };
      if (binder->value != nullptr && !binder->in_library &&
          std::ranges::any_of(mentioned_in(*binder->value), is_rejection))
        std::ranges::replace(entry.documented, std::string("Invalid_argument"), std::string("invalid_arg"));
      entry.binder = binder;
      if (binder->in_library || binder->primitive != Primitive::None || binder->is_forward) {
        // What the standard library raises when a client calls it directly is no failure of ours.
        const SiteId site =
            binder->in_library
                ? typer_.site(member.span.file < 0 ? Span(1, 0, 1, 0) : member.span, CheckKind::Raise)
                : 0;
        if (binder->is_forward) continue;
        Binder* alias = typer_.new_binder(member.name, member.span, type);
        alias->is_global = true;
        typer_.place_.output->push_back(
            typer_.group_of(alias, typer_.make(expr::Variable{binder, site, type}, member.span)));
        entry.binder = alias;
      }
      typer_.admit_clients(entry);
      entries_.push_back(std::move(entry));
    }
  }

  Typer& typer_;
  Program& program_;
  Unifier& types_;
  Domains& domains_;
  std::vector<Entry> entries_;
  std::map<int, std::vector<Span>> comments_;
  std::set<const Module*> visited_;
  std::deque<ast::Items> written_;
  int instances_ = 0;
};

void Typer::choose_exports(const std::vector<std::pair<std::string, Module*>>& modules) {
  Domains domains(*this);
  Exports(*this, domains).run(modules);
}

std::vector<Entry> Typer::entries_in_functors(Module* top, Domains& domains) {
  std::vector<Entry> entries;
  for (const Member& member : top->visible()) {
    Module* module = member.module;
    if (module == nullptr || !module->functor || module->functor->in_library ||
        module->functor->body == nullptr)
      continue;
    const Span body = module->functor->body->span;
    const auto clause = clauses_.lower_bound(body);
    const bool has_contracts =
        clause != clauses_.end() && clause->file == body.file && clause->line <= body.end_line;
    const bool is_applied =
        std::ranges::any_of(results_, [&](const auto& each) { return each.first.first == module; });
    if (has_contracts && !is_applied)
      append(entries, Exports(*this, domains).functions_of(module, member.name, member.span));
  }
  return entries;
}

}  // namespace verify::frontend::typing
