// Finds the Gospel comments of a file, and reads their headers, clauses and declarations.
#include <algorithm>
#include <map>

#include "backend/vectors.hpp"
#include "frontend/contracts/term_reader.hpp"
#include "frontend/syntax/tokens.hpp"

namespace verify::frontend::contracts {
namespace {

class CommentReader {
 public:
  CommentReader(Words words, Comment& comment) : words_(std::move(words)), comment_(comment) {}

  void run() {
    while (words_.is_at(kDeclarationWords)) comment_.declarations.push_back(declaration());
    if (!comment_.declarations.empty()) {
      words_.expect(Word::Kind::End, "the end of the comment");
      return;
    }
    if (!is_at_part() && !is_at_end()) header();
    while (!is_at_end()) {
      if (words_.accept("with")) {
        comment_.self = words_.expect(Word::Kind::Name, "a name").text;
      } else if (is_at_model()) {
        model();
      } else if (!words_.accept("ephemeral")) {
        append(comment_.clauses, clauses());
      }
    }
  }

 private:
  [[nodiscard]] bool is_at_end() const { return words_.peek().kind == Word::Kind::End; }
  [[nodiscard]] bool is_at_model() const {
    return words_.is_at("mutable") ||
           (words_.is_at("model") && (words_.is_at(":", 1) || words_.is_at(":", 2)));
  }
  [[nodiscard]] bool is_at_part() const {
    return words_.is_at(kClauseWords) || is_at_model() || words_.is_at("ephemeral") ||
           (words_.is_at("with") && words_.is_at("invariant", 2));
  }

  void pass_over() {
    while (!is_at_end() && !is_at_part() && !words_.is_at(kDeclarationWords)) words_.take();
  }

  void model() {
    const Span start = words_.peek().span;
    words_.accept("mutable");
    words_.expect("model");
    comment_.models.emplace_back(words_.take().text);
    pass_over();
    comment_.clauses.push_back({.keyword = "model",
                                .span = words_.since(start),
                                .unchecked = "is a model, which has no value in a run"});
  }

  void header() {
    Header header{words_.peek().span};
    TermReader terms(words_);
    bool has_result = false;
    for (std::size_t i = 0;
         words_.peek(i).kind != Word::Kind::End && words_.peek(i).kind != Word::Kind::Keyword; ++i) {
      if (words_.is_at("[", i)) return refuse_header("is in a contract that has a ghost argument or result");
      has_result = has_result || (words_.is_at("=", i) && !words_.is_at(")", i + 1));
    }
    if (has_result) {
      header.result = terms.pattern();
      words_.expect("=");
    }
    const auto is_at_operator = [&](std::size_t ahead) {
      return words_.peek(ahead).kind == Word::Kind::Symbol && !words_.is_at("( ) ~ ? , ;", ahead);
    };
    if (words_.accept("(")) {
      do words_.take();
      while (is_at_operator(0));
      words_.expect(")");
    } else if (words_.peek().kind == Word::Kind::Name && is_at_operator(1)) {
      header.arguments.emplace_back(ast::Label(), terms.atom());
      while (is_at_operator(0)) words_.take();
    } else {
      words_.expect(Word::Kind::Name, "a clause such as `requires`, or a header such as `r = f x`,");
    }
    while (!is_at_end() && !is_at_part()) {
      ast::Label label;
      if (words_.is_at("~ ?"))
        label.kind = words_.take().text == "~" ? ast::Label::Kind::Named : ast::Label::Kind::Optional;
      if (words_.peek().kind != Word::Kind::Name && !words_.is_at("("))
        words_.refuse("an argument or a clause");
      const Term argument = terms.atom();
      if (label.kind != ast::Label::Kind::None) label.name = argument.text;
      header.arguments.emplace_back(label, argument);
    }
    header.span = words_.since(header.span);
    comment_.header = std::move(header);
  }

  void refuse_header(const char* reason) {
    pass_over();
    refusal_ = reason;
  }

  void raises(Clause& clause) {
    TermReader terms(words_);
    clause.pattern = terms.simple_pattern();
    if (clause.pattern->kind != Term::Kind::Constructor)
      throw SourceError(clause.pattern->span, "An exception is expected here");
    clause.terms = {words_.accept("->") ? terms.formula()
                                        : Term{Term::Kind::Literal, clause.pattern->span, "true"}};
  }

  /// Several for `raises A | B`, and none for a word that promises nothing.
  std::vector<Clause> clauses() {
    using enum Clause::Kind;
    static const std::map<std::string_view, Clause::Kind> kKinds{
        {"requires", Requires}, {"ensures", Ensures}, {"raises", Raises},      {"checks", Checks},
        {"modifies", Modifies}, {"variant", Variant}, {"invariant", Invariant}};
    if (words_.accept("pure diverges coercion")) return {};
    if (!words_.is_at(kClauseWords)) words_.refuse("a clause such as `requires` or `ensures`");
    const Word& keyword = words_.take();
    const Clause::Kind kind = kKinds.contains(keyword.text) ? kKinds.at(keyword.text) : Other;
    std::vector<Clause> all;
    do {
      const Span start = all.empty() ? keyword.span : words_.peek().span;
      Clause& clause =
          all.emplace_back(Clause{.kind = kind, .keyword = std::string(keyword.text), .unchecked = refusal_});
      try {
        if (kind == Other) throw Unchecked{"is of a kind that has no check"};
        if (kind == Raises) raises(clause);
        while (kind != Raises &&
               (clause.terms.empty() || ((kind == Variant || kind == Modifies) && words_.accept(","))))
          clause.terms.push_back(TermReader(words_).formula());
      } catch (const Unchecked& why) {
        clause.unchecked = why.reason;
        pass_over();
      }
      clause.span = words_.since(start);
    } while (kind == Raises && words_.accept("|"));
    return all;
  }

  void function(Logic& logic, bool is_predicate) {
    TermReader terms(words_);
    if (words_.is_at("(")) throw Unchecked{"defines an operator"};
    name(logic);
    logic.parameters = terms.parameters();
    logic.result = is_predicate ? "bool" : words_.accept(":") ? terms.type() : "";
    if (is_at_end() || is_at_part() || words_.is_at(kDeclarationWords)) throw Unchecked{"has no definition"};
    words_.expect("=");
    logic.body = terms.term();
  }

  void name(Logic& logic) {
    const Word& word = words_.peek().kind == Word::Kind::Capitalised && logic.kind != Logic::Kind::Function
                           ? words_.take()
                           : words_.expect(Word::Kind::Name, "a name");
    logic.name = word.text;
    logic.name_span = word.span;
  }

  Logic declaration() {
    const Word& keyword = words_.take();
    Logic logic{.name = std::string(keyword.text), .name_span = keyword.span};
    try {
      if (keyword.text == "function" || keyword.text == "predicate") {
        logic.kind = Logic::Kind::Function;
        words_.accept("rec");
        function(logic, keyword.text == "predicate");
      } else if (keyword.text == "lemma" || keyword.text == "axiom") {
        logic.kind = keyword.text == "lemma" ? Logic::Kind::Lemma : Logic::Kind::Axiom;
        name(logic);
        words_.expect(":");
        logic.body = TermReader(words_).formula();
      } else {
        if (keyword.text == "val") name(logic);
        while (!is_at_end()) words_.take();
        throw Unchecked{"declares what only a theory has"};
      }
    } catch (const Unchecked& why) {
      logic.unchecked = why.reason;
      pass_over();
    }
    logic.span = words_.since(keyword.span);
    while (words_.is_at(kClauseWords)) append(logic.clauses, clauses());
    return logic;
  }

  Words words_;
  Comment& comment_;
  std::string refusal_;
};

/// `(*@@`, `(*@*)` and the like are decoration.
bool starts_contract(std::string_view text) {
  return text.size() > 3 && text.starts_with("(*@") &&
         (std::isspace(static_cast<unsigned char>(text[3])) != 0 ||
          std::islower(static_cast<unsigned char>(text[3])) != 0);
}

}  // namespace

bool may_have_contracts(const Source& source) { return source.text().find("(*@") != std::string::npos; }

std::vector<Comment> read_comments(const Source& source, int file) {
  const syntax::Tokens tokens = syntax::tokenize(source);
  std::vector<Comment> all;
  for (const auto& [begin, end] : tokens.comments) {
    if (!starts_contract(std::string_view(source.text()).substr(begin))) continue;
    auto after = std::ranges::lower_bound(tokens.list, begin, {}, &syntax::Token::begin);
    while (after != tokens.list.begin() && std::prev(after)->text == ";;") --after;
    Comment comment{
        {source.span(begin, end), file}, begin, after == tokens.list.begin() ? 0 : std::prev(after)->end()};
    CommentReader(Words(source, file, begin + 3, end - 2), comment).run();
    const bool continues = !all.empty() && all.back().follows == comment.follows && !comment.header &&
                           comment.declarations.empty();
    if (!continues) {
      all.push_back(std::move(comment));
      continue;
    }
    append(all.back().declarations.empty() ? all.back().clauses : all.back().declarations.back().clauses,
           comment.clauses);
    append(all.back().models, comment.models);
    if (!comment.self.empty()) all.back().self = comment.self;
  }
  return all;
}

}  // namespace verify::frontend::contracts
