// The walk over a file. Code is added on the way in and on the way out, so that what meets at one offset
// nests.
#include "frontend/contracts/weaver.hpp"

#include <fmt/format.h>

#include "backend/vectors.hpp"

namespace verify::frontend::contracts {
namespace {

std::vector<std::string> paths_of(const Annotated& unit) {
  std::vector<std::string> paths{unit.plain->files[unit.file].source->path()};
  if (unit.has_interface) paths.push_back(unit.plain->files[unit.file + 1].source->path());
  return paths;
}

}  // namespace

std::vector<Clause> clauses_of(const std::vector<Clause>& clauses, Clause::Kind kind) {
  std::vector<Clause> found = clauses;
  std::erase_if(found, [&](const Clause& each) { return each.kind != kind; });
  return found;
}

Weaver::Weaver(const Annotated& unit, Phase phase, const Lessons& lessons)
    : unit_(unit),
      plain_(*unit.plain),
      source_(*plain_.files[unit.file].source),
      phase_(phase),
      lessons_(lessons),
      tokens_(syntax::tokenize(source_).list),
      dictionary_{.ghosts = unit.ghosts},
      edits_(source_),
      woven_{plain_.files[unit.file].source},
      statements_(phase, edits_, dictionary_, lessons, paths_of(unit), woven_) {
  for (const syntax::Token& token : tokens_) dictionary_.identifiers.emplace(token.text);
  for (const Binder& binder : plain_.binders) {
    if (!binder.in_library && binder.span.file == unit.file && !binder.name.empty())
      binders_.emplace(binder.span, &binder);
  }
  for (const Expr& expr : plain_.exprs) {
    const auto* data = expr.span.file == unit.file ? expr.as<expr::Data>() : nullptr;
    if (data != nullptr && data->constructor != nullptr && data->constructor->owner != nullptr)
      constructions_.emplace(expr.span, data->constructor->owner->span);
  }
  for (const int file : {0, 1}) {
    for (const Comment& comment : unit.comments.at(file)) {
      if (comment.declarations.empty()) followers_.at(file).emplace(comment.follows, &comment);
    }
  }
}

Woven Weaver::run() {
  visit(plain_.files[unit_.file].items, 0, source_.text().size(),
        unit_.has_interface ? outline_of(plain_.files[unit_.file + 1].items) : Outline());
  check_reach();
  list_unclaimed();
  if (!left_open_.empty()) edits_.insert(source_.text().size(), ";; let () = " + left_open_ + "() ;;");
  edits_.write_text(woven_);
  if (phase_ == Phase::Test) woven_.test = edits_.replacements();
  return woven_;
}

std::size_t Weaver::begin_of(Span span) const {
  return plain_.files[span.file].source->offset(span.line, span.column);
}
std::size_t Weaver::end_of(Span span) const {
  return plain_.files[span.file].source->offset(span.end_line, span.end_column);
}

const syntax::Token& Weaver::token_from(std::size_t offset, std::string_view texts) const {
  auto token = std::ranges::lower_bound(tokens_, offset, {}, &syntax::Token::begin);
  while (!texts.empty() && token + 1 < tokens_.end() && !token->is_one_of(texts)) ++token;
  return *token;
}

std::string Weaver::text_between(std::size_t begin, std::size_t end) const {
  std::string text;
  for (const syntax::Token* token = &token_from(begin); token->begin < end; ++token)
    text += on_one_line(token->text) + " ";
  return text;
}

const Comment* Weaver::comment_after(int file, std::size_t offset) const {
  const auto found = followers_.at(file).find(offset);
  return found == followers_.at(file).end() ? nullptr : found->second;
}

const Comment* Weaver::claim(int file, std::size_t offset) {
  const Comment* comment = comment_after(file, offset);
  claimed_.insert(comment);
  return comment;
}

void Weaver::refuse_others(const Comment& comment, std::initializer_list<Clause::Kind> kinds,
                           const char* what) {
  for (const Clause& clause : comment.clauses) {
    if (clause.kind == Clause::Kind::Other) statements_.skip(clause.keyword, clause.span, clause.unchecked);
    if (clause.kind != Clause::Kind::Other && !has(kinds, clause.kind))
      throw SourceError(clause.span,
                        fmt::format("The contract of {} cannot have `{}`", what, clause.keyword));
  }
}

void Weaver::leave_open(const Comment& comment, const std::string& reason) {
  const Span span = comment.span;
  claimed_.insert(&comment);
  left_open_ +=
      statements_.check({.keyword = "a contract",
                         .span = Span({span.line, span.column, span.line, span.column + 3}, span.file),
                         .unchecked = reason},
                        {});
}

void Weaver::list_unclaimed() {
  constexpr const char* kReason = "belongs to no function, loop or type that is defined and read here";
  std::array<std::vector<syntax::Token>, 2> tokens{tokens_};
  if (!unit_.comments[1].empty()) tokens[1] = syntax::tokenize(*plain_.files[unit_.file + 1].source).list;
  for (const int file : {0, 1}) {
    auto token = tokens.at(file).begin();
    std::vector<bool> is_signature;
    for (const Comment& comment : unit_.comments.at(file)) {
      for (; token != tokens.at(file).end() && token->begin < comment.begin; ++token) {
        if (token->is_one_of("sig struct begin object")) is_signature.push_back(token->text == "sig");
        if (token->text == "end" && !is_signature.empty()) is_signature.pop_back();
      }
      if (claimed_.contains(&comment) || (comment.clauses.empty() && comment.declarations.empty())) continue;
      // A signature that no structure has promises nothing.
      if (has(is_signature, true)) {
        statements_.skip("a contract", comment.span, kReason);
      } else {
        leave_open(comment, kReason);
      }
    }
  }
}

void Weaver::visit_parts(const ast::Expr& expr) {
  const auto each = [&](const ast::ExprPtr& part) {
    if (part) visit(*part);
  };
  std::visit(
      [&]<typename Node>(const Node& node) {
        if constexpr (requires { node.item; }) visit(*node.item, {}, {});
        if constexpr (requires { node.module; }) visit(*node.module, {});
        if constexpr (requires { node.bindings; })
          std::ranges::for_each(node.bindings, each, &ast::Binding::value);
        if constexpr (requires { node.parameters; })
          std::ranges::for_each(node.parameters, each, &ast::Parameter::fallback);
        if constexpr (requires { node.function; }) each(node.function);
        if constexpr (requires { node.arguments; })
          std::ranges::for_each(node.arguments, each, &ast::Argument::value);
        if constexpr (requires { node.subject; }) each(node.subject);
        if constexpr (requires { node.argument; }) each(node.argument);
        if constexpr (requires { node.original; }) each(node.original);
        if constexpr (requires { node.record; }) each(node.record);
        if constexpr (requires { node.value; }) each(node.value);
        if constexpr (requires { node.condition; }) each(node.condition);
        if constexpr (requires { node.first; })
          std::ranges::for_each(std::array{node.first.get(), node.last.get()},
                                [&](auto* part) { visit(*part); });
        if constexpr (requires { node.then; }) each(node.then);
        if constexpr (requires { node.otherwise; }) each(node.otherwise);
        if constexpr (requires { node.body; }) each(node.body);
        if constexpr (requires { node.parts; })
          std::ranges::for_each(node.parts, [&](const ast::Expr& part) { visit(part); });
        if constexpr (requires { node.cases; }) {
          for (const ast::Case& arm : node.cases) {
            each(arm.guard);
            each(arm.body);
          }
        }
      },
      expr.node);
}

void Weaver::visit(const ast::Expr& expr) {
  if (const auto* loop = std::get_if<ast::expr::While>(&expr.node)) return visit_loop(*loop, expr.span);
  if (const auto* loop = std::get_if<ast::expr::For>(&expr.node)) return visit_loop(*loop, expr.span);
  if (const auto* let = std::get_if<ast::expr::Let>(&expr.node)) {
    const auto group = mapped(
        let->bindings, [&](const ast::Binding& each) { return function_of(each, claim(each.span), false); });
    const std::vector<std::string> later = visit_group(group, let->bindings, let->is_recursive);
    if (!later.empty())
      edits_.insert(begin_of(let->body->span), fmt::format("({} in", fmt::join(later, " in ")));
    visit(*let->body);
    if (!later.empty()) edits_.insert(end_of(let->body->span), ")");
    return;
  }
  const auto* annotated = std::get_if<ast::expr::Annotated>(&expr.node);
  if (const auto* packed =
          std::get_if<ast::expr::Pack>(annotated != nullptr ? &annotated->value->node : &expr.node)) {
    if (annotated != nullptr) return visit(*packed, annotated->type);
    for (const auto& each : module_types_) {
      for (const Comment* comment : contracts_in(outline_of(each.second)))
        leave_open(*comment, fmt::format("may be about the module on line {}, whose type is not written",
                                         expr.span.line));
    }
  }
  const bool builds = std::holds_alternative<ast::expr::Record>(expr.node) ||
                      std::holds_alternative<ast::expr::Construct>(expr.node);
  const auto built = builds && phase_ != Phase::Study ? constructions_.find(expr.span) : constructions_.end();
  const auto invariant = built == constructions_.end()
                             ? invariants_.end()
                             : std::ranges::find(invariants_, built->second, &Invariant::declaration);
  if (invariant == invariants_.end() || invariant->checker.empty()) return visit_parts(expr);
  checked_constructions_.insert(expr.span);
  edits_.insert(begin_of(expr.span), fmt::format("({} (", invariant->checker));
  visit_parts(expr);
  edits_.insert(end_of(expr.span), "))");
}

void Weaver::visit(const ast::expr::Pack& packed, const ast::Type& type) {
  const auto* package = std::get_if<ast::type::Package>(&type.node);
  const std::size_t known = invariants_.size();
  visit(*packed.module, outline_of(package != nullptr ? named_type(package->path) : nullptr));
  export_invariants(known, "");
}

/// `prefix` is code for the start of the structure that it comes to.
void Weaver::visit(const ast::Module& module, const Outline& outline, const std::string& prefix) {
  using namespace ast::mod;
  const std::size_t known = invariants_.size();
  if (const auto* structure = std::get_if<Structure>(&module.node)) {
    const std::size_t start = token_from(begin_of(module.span), "struct").end();
    if (!prefix.empty()) edits_.insert(start, prefix);
    visit(structure->items, start, (&token_from(end_of(module.span)) - 1)->begin, outline);
  } else if (const auto* functor = std::get_if<Functor>(&module.node)) {
    const std::string& name = functor->parameter.name.text;
    const std::string given =
        name == "_" ? "" : specified(outline_of(functor->parameter.type.get()), Trust::IfArbitrary);
    visit(*functor->body, outline,
          given.empty() ? prefix
                        : fmt::format("{0} open struct module {1} = struct include {1} {2} end end ;;",
                                      prefix, name, given));
  } else if (const auto* sealed = std::get_if<Sealed>(&module.node)) {
    visit(*sealed->module, joined(fitting(*sealed->module, sealed->type.get()), outline), prefix);
  } else {
    const std::string code = contracts_in(outline).empty() ? "" : specified(outline, Trust::None);
    if (!code.empty()) edits_.insert(begin_of(module.span), "struct include (");
    if (const auto* application = std::get_if<Apply>(&module.node)) {
      visit(*application->functor, {});
      if (application->argument) visit(*application->argument, {});
    }
    if (const auto* unpacked = std::get_if<Unpack>(&module.node)) visit(*unpacked->value);
    if (!code.empty()) edits_.insert(end_of(module.span), ") ;; " + code + " end");
  }
  if (!std::holds_alternative<Structure>(module.node)) export_invariants(known, "");
}

void Weaver::visit(const ast::Item& item, const ast::Items& all, const Outline& outline) {
  using namespace ast::item;
  if (std::ranges::count(plain_.skipped, item.span, &Skipped::span) > 0) return;
  std::string later;
  note_module_type(item);
  if (const auto* let = std::get_if<Let>(&item.node)) {
    const auto group = mapped(let->bindings, [&](const ast::Binding& each) {
      const Comment* own = claim(each.span);
      if (own == nullptr && &each == &let->bindings.back()) own = claim(item.span);
      return function_of(each, own != nullptr ? own : specified_early(each, all, outline), true);
    });
    later = fmt::format("{}", fmt::join(visit_group(group, let->bindings, let->is_recursive), " "));
  } else if (const auto* types = std::get_if<Types>(&item.node)) {
    for (const ast::TypeDeclaration& type : types->declarations) {
      if (const Comment* own = claim(type.span)) later += invariant_of(type, *own);
      for (const ast::Item* each : outline) {
        const auto* specified = std::get_if<Types>(&each->node);
        for (std::size_t i = 0; specified != nullptr && i < specified->declarations.size(); ++i) {
          const ast::TypeDeclaration& other = specified->declarations[i];
          const Comment* comment = other.name.text == type.name.text ? claim(other.span) : nullptr;
          if (comment != nullptr) later += invariant_of(type, *comment);
          if (comment != nullptr) specified_early_.insert(&other);
        }
      }
    }
  } else if (const auto* modules = std::get_if<Modules>(&item.node)) {
    for (const ast::ModuleBinding& each : modules->bindings) {
      const std::size_t known = invariants_.size();
      visit(*each.module, joined(fitting(*each.module, each.type.get()), outline_within(outline, each)));
      const bool is_named = !all.empty() && !modules->is_recursive && each.name.text != "_";
      export_invariants(known, is_named ? each.name.text + "." : "");
    }
  } else if (const auto* evaluated = std::get_if<Evaluate>(&item.node)) {
    visit(*evaluated->value);
  } else if (const auto* included = std::get_if<Include>(&item.node)) {
    visit(*included->module, {});
  } else if (const auto* opened = std::get_if<Open>(&item.node)) {
    const std::size_t known = invariants_.size();
    visit(*opened->module, {});
    export_invariants(known, "");
  } else if (const auto* exception = std::get_if<Exception>(&item.node);
             exception != nullptr && !all.empty()) {
    exceptions_.push_back(exception->constructor.name.text);
  } else if (const Comment* comment = std::holds_alternative<Value>(item.node) ? claim(item.span) : nullptr) {
    later = redefined(item, *comment, Trust::Always);
  }
  if (!later.empty()) edits_.insert(end_of(item.span), later);
}

void Weaver::visit(const ast::Items& items, std::size_t begin, std::size_t end, const Outline& outline) {
  const std::size_t exceptions = exceptions_.size();
  const auto add = [&](std::size_t at, const std::string& code) {
    if (!code.empty()) edits_.insert(at, ";; " + code + " ;;");
  };
  ++depth_;
  for (const ast::Item& item : items) {
    add(begin_of(item.span), declarations(0, begin, begin_of(item.span)));
    visit(item, items, outline);
    begin = begin_of(item.span);
  }
  add(end, declarations(0, begin, end));
  add(end, specified(outline, Trust::None));
  --depth_;
  exceptions_.resize(exceptions);
}

}  // namespace verify::frontend::contracts
