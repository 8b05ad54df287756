// Recursive descent over the tokens of a clause file. Names are resolved on the way, because only the
// sort of k tells whether `k -1` is an application or a subtraction.
#include "hochc/text/parser.hpp"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "backend/vectors.hpp"
#include "hochc/text/lexer.hpp"

namespace verify::hochc {
namespace {

using Kind = Syntax::Kind;

constexpr std::array<std::string_view, 4> kSections{"sorts", "environment", "program", "goal"};
enum Level { kImplication, kConditional, kOr, kAnd, kComparison, kSum, kProduct, kPrefix };

int level_of(const Token& token) {
  static const std::map<std::string, int> kLevels{
      {"=>", kImplication}, {"?", kConditional}, {"||", kOr},         {"&&", kAnd},       {"=", kComparison},
      {"/=", kComparison},  {"<", kComparison},  {"<=", kComparison}, {">", kComparison}, {">=", kComparison},
      {"~", kComparison},   {"+", kSum},         {"-", kSum},         {"*", kProduct},    {"/", kProduct},
      {"//", kProduct},     {"%", kProduct}};
  const auto found = kLevels.find(token.text);
  return token.kind == Token::Kind::Symbol && found != kLevels.end() ? found->second : -1;
}

class Parser {
 public:
  Parser(const Source& source, Truths truths, ClauseFile& file)
      : tokens_(tokenise(source)), truths_(truths), file_(file) {}

  void whole_file() {
    for (skip_breaks(); peek().kind != Token::Kind::End; skip_breaks()) {
      if (enter_section()) continue;
      if (section_ < 0) throw unexpected("a section: sorts, environment, program or goal");
      if (section_ == 0) sort_declaration();
      if (section_ == 1) declaration();
      if (section_ >= 2) file_.statements.push_back({statement(), section_ == 3});
      // Neither of the first two sections has anything that runs over lines, so they may be indented.
      if (section_ >= 2 || !starts_line()) expect_break();
    }
    if (section_ < 0) throw InputError({1, 0, 1, 0}, "This file is empty: it has no clauses");
  }

  Syntax whole_term() {
    Syntax term = expression(kImplication);
    expect_break();
    skip_breaks();
    if (peek().kind != Token::Kind::End || !implicit_.empty())
      throw unexpected("one term over the given names");
    return term;
  }

 private:
  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
  }
  const Token& take() { return tokens_[std::min(next_++, tokens_.size() - 1)]; }
  [[nodiscard]] bool starts_line() const {
    return next_ == 0 || peek().span.line > tokens_[next_ - 1].span.end_line;
  }
  [[nodiscard]] Span since(Span start) const {
    const Span last = tokens_[std::min(next_, tokens_.size()) - 1].span;
    return {start.line, start.column, last.end_line, last.end_column};
  }

  [[nodiscard]] InputError unexpected(std::string_view wanted) const {
    const std::string found = peek().text.empty() ? "the end of the line" : "`" + peek().text + "`";
    return {peek().span, fmt::format("Syntax error: expected {}, but found {}", wanted, found)};
  }

  bool accept(std::string_view symbol) {
    const bool is_there = peek().is(symbol);
    next_ += is_there ? 1 : 0;
    return is_there;
  }

  void expect(std::string_view symbol) {
    if (!accept(symbol)) throw unexpected(fmt::format("`{}`", symbol));
  }

  void expect_break() const {
    if (peek().kind != Token::Kind::Break) throw unexpected("an operator or the end of the line");
  }

  void skip_breaks() {
    while (peek().kind == Token::Kind::Break) ++next_;
  }

  const Token& name() {
    if (peek().kind != Token::Kind::Name) throw unexpected("a name");
    return take();
  }

  void descend() {
    if (++depth_ > kMaxNesting) {
      throw InputError(peek().span, fmt::format("This is nested deeper than the limit of {}", kMaxNesting),
                       InputError::Kind::Unsupported);
    }
  }

  /// A section's name is a keyword only alone on its line, and only while that section is still to come.
  bool enter_section() {
    const int section = static_cast<int>(std::ranges::find(kSections, peek().text) - kSections.begin());
    const bool is_alone = peek(1).kind == Token::Kind::Break || peek(1).span.line > peek().span.line;
    if (section == std::ssize(kSections) || section <= section_ || !is_alone) return false;
    section_ = section;
    ++next_;
    if (section_ == 0) declare_sorts();
    return true;
  }

  /// All at once, so that datatypes can be mutually recursive.
  void declare_sorts() {
    const std::size_t start = next_;
    for (; peek().kind != Token::Kind::End && !(starts_line() && has(kSections, peek().text)); ++next_) {
      if (peek().kind != Token::Kind::Name ||
          !(starts_line() || tokens_[next_ - 1].kind == Token::Kind::Break) ||
          tokens_[next_ - 1].kind == Token::Kind::Symbol)
        continue;
      const std::string& text = peek().text;
      if (sorts_.contains(text))
        throw InputError(peek().span, fmt::format("The sort {} is declared twice", text));
      sorts_[text] = peek(1).is("=") ? backend::Sort::datatype(text)
                                     : file_.problem.sorts.emplace_back(backend::Sort::uninterpreted(text));
    }
    next_ = start;
  }

  void sort_declaration() {
    const Token& declared = name();
    if (!accept("=")) return;
    const auto found = sorts_.find(declared.text);
    if (found == sorts_.end() || !found->second.is_datatype())
      throw InputError(declared.span, "A datatype must start its own line");
    const backend::Sort datatype = found->second;
    do {
      Symbol& symbol = global(name(), Symbol::Kind::Constructor);
      backend::Constructor constructor{symbol.name, {}};
      while (!starts_line() && (peek().kind == Token::Kind::Name || peek().is("(")))
        constructor.fields.push_back(individual_sort());
      symbol.sort = Sort::relation(mapped(constructor.fields, Sort::of));
      symbol.range = datatype;
      symbol.constructor = datatype.add_constructor(std::move(constructor));
    } while (accept("|"));
    datatypes_.emplace_back(datatype, declared.span);
  }

  void require_inhabited() {
    for (const auto& [datatype, span] : std::exchange(datatypes_, {})) {
      if (!has(mapped(backend::base_constructors({datatype}), [](const auto& base) { return base.first; }),
               datatype)) {
        throw InputError(span, fmt::format("The sort {} has no finite values", datatype.name()));
      }
      for (const backend::Sort inner : backend::sorts_within({datatype})) {
        if (inner.kind() == backend::Sort::Kind::Uninterpreted ||
            (inner.is_array() && backend::contains(inner, inner))) {
          throw InputError(
              span, "Datatypes that hold uninterpreted sorts, or arrays of themselves, are not supported",
              InputError::Kind::Unsupported);
        }
      }
    }
  }

  Symbol& global(const Token& token, Symbol::Kind kind) {
    Symbol& symbol = file_.symbols.emplace_back(Symbol{kind, token.text});
    if (!file_.globals.emplace(token.text, &symbol).second)
      throw InputError(token.span, fmt::format("{} is declared twice", token.text));
    return symbol;
  }

  backend::Sort individual_sort() {
    const Span start = peek().span;
    const std::vector<Sort> parts = peek().is("(") ? sort_factor() : std::vector{Sort::of(named_sort())};
    if (parts.size() != 1)
      throw InputError(since(start), "Arrays and datatypes hold individuals, not relations");
    return parts[0].individual.value_or(backend::Sort::boolean());
  }

  backend::Sort named_sort() {
    const Token& token = name();
    if (const auto found = sorts_.find(token.text); found != sorts_.end()) return found->second;
    if (token.text != "array")
      throw InputError(token.span, fmt::format("Unknown sort {}: declare it in a sorts section", token.text));
    descend();
    backend::Sort index = backend::Sort::integer();
    if (accept("[")) {
      index = individual_sort();
      expect("]");
    }
    const backend::Sort element = individual_sort();
    --depth_;
    if (has(std::array{index.kind(), element.kind()}, backend::Sort::Kind::Uninterpreted)) {
      throw InputError(since(token.span), "Arrays of uninterpreted sorts are not supported",
                       InputError::Kind::Unsupported);
    }
    return backend::Sort::array(index, element);
  }

  std::vector<Sort> sort_factor() {
    if (!accept("(")) return {Sort::of(named_sort())};
    descend();
    std::vector<Sort> parts = arrow_sort();
    --depth_;
    expect(")");
    return parts;
  }

  /// The arguments' sorts, then the result's.
  std::vector<Sort> arrow_sort() {
    std::vector<Sort> parts;
    for (;;) {
      const Span start = peek().span;
      const std::vector<Sort> factor = sort_factor();
      if (!peek().is("->")) return joined(parts, factor);
      parts.push_back(argument_sort(factor, since(start)));
      ++next_;
    }
  }

  [[nodiscard]] Sort argument_sort(const std::vector<Sort>& parts, Span span) const {
    const bool ends_in_bool = parts.back().individual == backend::Sort::boolean();
    if (parts.size() == 1 && !(ends_in_bool && truths_ == Truths::Relations)) return parts[0];
    if (!ends_in_bool)
      throw InputError(span,
                       "Only individuals and relations can be arguments, and a relation's sort ends in bool");
    return Sort::relation(sliced(parts, 0, parts.size() - 1));
  }

  void declaration() {
    require_inhabited();
    const Token& token = name();
    expect(":");
    std::vector<Sort> parts = arrow_sort();
    const backend::Sort range = parts.back().individual.value_or(backend::Sort::boolean());
    parts.pop_back();
    Symbol& symbol = global(token, range.is_boolean() ? Symbol::Kind::Relation : Symbol::Kind::Function);
    symbol.sort = Sort::relation(parts);
    symbol.range = range;
    if (range.is_boolean()) {
      symbol.term = file_.problem.declare(token.text, Sort::relation(parts));
      return;
    }
    const auto domain = mapped(parts, [&](const Sort& sort) {
      if (!sort.individual)
        throw InputError(since(token.span), "A background function takes individuals, not relations");
      return *sort.individual;
    });
    symbol.function =
        file_.problem.functions.emplace_back(backend::declare_function({token.text, domain, range}));
  }

  Syntax statement() {
    require_inhabited();
    implicit_.clear();
    if (peek().kind == Token::Kind::Name && peek(1).is(":=")) {
      Syntax defined = primary();
      ++next_;
      Syntax value = expression(kImplication);
      return operation(":=", std::move(defined), std::move(value));
    }
    read_sorts_off_head();
    return expression(kImplication);
  }

  void read_sorts_off_head() {
    std::size_t ahead = 0;
    for (std::size_t i = 0; peek(i).kind != Token::Kind::Break; ++i) ahead = peek(i).is("=>") ? i + 1 : ahead;
    const auto relation = file_.globals.find(peek(ahead).text);
    if (relation == file_.globals.end() || relation->second->kind != Symbol::Kind::Relation) return;
    for (const Sort& sort : relation->second->term.head().sort.parameters) {
      const Token& argument = peek(++ahead);
      if (argument.kind == Token::Kind::Break) return;
      if (argument.kind == Token::Kind::Name && sort.is_relation() && !file_.globals.contains(argument.text))
        lookup(argument.text)->sort = sort;
      for (int open = argument.is("(") ? 1 : 0; open > 0 && peek(ahead).kind != Token::Kind::End;) {
        ++ahead;
        open += peek(ahead).is("(") ? 1 : peek(ahead).is(")") ? -1 : 0;
      }
    }
  }

  Symbol* lookup(const std::string& text) {
    if (const auto bound = scope_.find(text); bound != scope_.end() && !bound->second.empty())
      return bound->second.back();
    if (const auto found = file_.globals.find(text); found != file_.globals.end()) return found->second;
    Symbol*& variable = implicit_[text];
    if (variable == nullptr) variable = &file_.symbols.emplace_back(Symbol{Symbol::Kind::Variable, text});
    return variable;
  }

  Syntax operation(std::string text, Syntax first, std::optional<Syntax> second = {}) {
    Syntax made{Kind::Operator, since(first.span), std::move(text)};
    made.parts.push_back(std::move(first));
    if (second) made.parts.push_back(std::move(*second));
    return made;
  }

  Syntax expression(int lowest) {
    const int outer_depth = depth_;
    descend();
    Syntax left = prefixed();
    for (int level = 0; (level = level_of(peek())) >= lowest;) {
      const std::string text = take().text;
      if (text == "~") {
        const Token& token = name();
        left = operation(text, std::move(left));
        left.kind = Kind::Test;
        left.symbol = lookup(token.text);
        if (left.symbol->kind != Symbol::Kind::Constructor)
          throw InputError(token.span, token.text + " is not a constructor");
      } else if ((level == kOr || level == kAnd) && left.is(text)) {
        left.parts.push_back(expression(level + 1));
        left.span = since(left.span);
        continue;
      } else {
        Syntax right = expression(level <= kConditional ? level : level + 1);
        left = operation(text, std::move(left), std::move(right));
      }
      if (text == "?") {
        expect(":");
        left.parts.push_back(expression(kConditional));
        left.span = since(left.span);
      }
      descend();
    }
    depth_ = outer_depth;
    return left;
  }

  [[nodiscard]] bool starts_binder() const {
    const bool is_letter = peek().text == "E" && peek(1).kind == Token::Kind::Name &&
                           (peek(2).is(":") || peek(2).is(",") || peek(2).is("."));
    return is_letter || peek().is("∃") || peek().is("∀") || peek().is("\\");
  }

  Syntax binder() {
    const Token& token = take();
    Syntax made{token.is("\\") ? Kind::Lambda : token.is("∀") ? Kind::Forall : Kind::Exists, token.span};
    do {
      made.bound.push_back(&file_.symbols.emplace_back(Symbol{Symbol::Kind::Variable, name().text}));
    } while (accept(","));
    std::optional<Sort> sort;
    if (accept(":")) {
      const Span start = peek().span;
      const std::vector<Sort> parts = arrow_sort();
      sort = argument_sort(parts, since(start));
    }
    expect(".");
    for (Symbol* variable : made.bound) {
      variable->sort = sort;
      scope_[variable->name].push_back(variable);
    }
    made.parts.push_back(expression(made.kind == Kind::Forall ? kImplication : kConditional));
    for (const Symbol* variable : made.bound) scope_[variable->name].pop_back();
    made.span = since(made.span);
    return made;
  }

  Syntax prefixed() {
    if (starts_binder()) return binder();
    if (peek().is("-") || peek().is("!")) {
      const Token& token = take();
      Syntax made = operation(token.text, expression(kPrefix));
      made.span = since(token.span);
      return made;
    }
    Syntax applied{Kind::Apply, peek().span};
    applied.parts.push_back(indexed());
    const Symbol* head = applied.parts[0].kind == Kind::Name ? applied.parts[0].symbol : nullptr;
    const std::size_t arity = head != nullptr && head->sort ? head->sort->parameters.size() : 0;
    for (;;) {
      if (peek().is("-") && peek(1).kind == Token::Kind::Number && applied.parts.size() <= arity) {
        const Span start = take().span;
        const std::string digits = take().text;
        applied.parts.push_back({Kind::Literal, since(start), "-" + digits});
      } else if (starts_binder()) {
        applied.parts.push_back(binder());
      } else if (peek().is("(") || peek().is("{") || peek().kind == Token::Kind::Number ||
                 peek().kind == Token::Kind::Name) {
        applied.parts.push_back(indexed());
      } else {
        break;
      }
    }
    applied.span = since(applied.span);
    return applied.parts.size() == 1 ? std::move(applied.parts[0]) : std::move(applied);
  }

  Syntax indexed() {
    const int outer_depth = depth_;
    Syntax term = primary();
    while (accept("[")) {
      descend();
      Syntax index = expression(kConditional);
      term = operation("[", std::move(term), std::move(index));
      if (accept(":=")) term.parts.push_back(expression(kConditional));
      expect("]");
      term.span = since(term.span);
    }
    depth_ = outer_depth;
    return term;
  }

  Syntax primary() {
    const Token& token = peek();
    if (accept("(") || accept("{")) {
      Syntax inner = expression(kImplication);
      expect(token.is("(") ? ")" : "}");
      return token.is("(") ? std::move(inner) : operation("{", std::move(inner));
    }
    if (token.kind != Token::Kind::Name && token.kind != Token::Kind::Number) throw unexpected("a term");
    ++next_;
    const bool is_truth =
        (token.text == "true" || token.text == "false") && !file_.globals.contains(token.text);
    if (token.kind == Token::Kind::Number || is_truth) return {Kind::Literal, token.span, token.text};
    return {Kind::Name, token.span, token.text, {}, lookup(token.text)};
  }

  std::vector<Token> tokens_;
  Truths truths_;
  ClauseFile& file_;
  std::size_t next_ = 0;
  int section_ = -1;
  int depth_ = 0;
  std::map<std::string, backend::Sort> sorts_{{"int", backend::Sort::integer()},
                                              {"bool", backend::Sort::boolean()}};
  std::vector<std::pair<backend::Sort, Span>> datatypes_;  ///< not yet checked
  std::map<std::string, std::vector<Symbol*>> scope_;
  std::map<std::string, Symbol*> implicit_;
};

}  // namespace

void parse_file(const Source& source, Truths truths, ClauseFile& file) {
  Parser(source, truths, file).whole_file();
}

Syntax parse_term(const Source& source, ClauseFile& file) {
  return Parser(source, Truths::Individuals, file).whole_term();
}

}  // namespace verify::hochc
