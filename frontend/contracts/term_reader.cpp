#include "frontend/contracts/term_reader.hpp"

#include <array>
#include <utility>

#include "frontend/contracts/edits.hpp"

namespace verify::frontend::contracts {
namespace {

using Kind = Term::Kind;

constexpr std::array<std::string_view, 3> kConnectives{"-> <->", "\\/ ||", "/\\ &&"};
constexpr std::string_view kComparisons = "= <> < <= > >= == !=";
/// The first level groups to the right.
constexpr std::array<std::string_view, 3> kOperators{":: @ ^", "+ - +. -.",
                                                     "* / *. /. mod land lor lxor lsl lsr asr"};

}  // namespace

Term TermReader::tuple_of(Term (TermReader::*read)()) {
  const Span start = words_.peek().span;
  std::vector<Term> parts{(this->*read)()};
  while (words_.accept(",")) parts.push_back((this->*read)());
  return parts.size() == 1 ? std::move(parts[0]) : made(Kind::Tuple, start, std::move(parts));
}

Term TermReader::formula() { return connective(0); }
Term TermReader::term() { return tuple_of(&TermReader::formula); }

Term TermReader::simple_pattern() {
  const bool was_in_pattern = std::exchange(in_pattern_, true);
  Term read = operation(0);
  in_pattern_ = was_in_pattern;
  return read;
}

Term TermReader::pattern() {
  const Span start = words_.peek().span;
  Term read = tuple_of(&TermReader::simple_pattern);
  while (words_.is_at("| as")) {
    if (words_.accept("|")) {
      read = made(Kind::Either, start, {read, tuple_of(&TermReader::simple_pattern)});
    } else {
      words_.take();
      const std::string name(words_.expect(Word::Kind::Name, "a name").text);
      read = made(Kind::Alias, start, {read}, name);
    }
  }
  return read;
}

Term TermReader::connective(int level) {
  if (level == std::ssize(kConnectives)) {
    const Span start = words_.peek().span;
    if (!words_.accept("not")) return comparison();
    return made(Kind::Not, start, {connective(level)});
  }
  const Span start = words_.peek().span;
  std::vector<Term> sides{connective(level + 1)};
  if (!words_.is_at(kConnectives.at(level))) return std::move(sides[0]);
  const bool is_iff = words_.take().text == "<->";
  sides.push_back(connective(level));
  return made(level == 2   ? Kind::And
              : level == 1 ? Kind::Or
              : is_iff     ? Kind::Iff
                           : Kind::Implies,
              start, std::move(sides));
}

Term TermReader::comparison() {
  const Span start = words_.peek().span;
  Term left = operation(0);
  std::optional<Term> chain;
  while (words_.is_at(kComparisons)) {
    const std::string name(words_.take().text);
    Term right = operation(0);
    Term link = made(Kind::Operator, left.span, {left, right}, name);
    chain = chain ? made(Kind::And, start, {*chain, link}) : link;
    left = std::move(right);
  }
  return chain ? std::move(*chain) : std::move(left);
}

Term TermReader::operation(int level) {
  if (level == std::ssize(kOperators)) return prefixed();
  const Span start = words_.peek().span;
  Term left = operation(level + 1);
  if (words_.is_at("++")) throw Unchecked{"uses sequences"};
  while (words_.is_at(kOperators.at(level))) {
    const std::string name(words_.take().text);
    std::vector<Term> sides;
    sides.push_back(std::move(left));
    sides.push_back(operation(level == 0 ? 0 : level + 1));
    left = made(name == "::" ? Kind::Constructor : Kind::Operator, start, std::move(sides), name);
  }
  return left;
}

Term TermReader::prefixed() {
  const Span start = words_.peek().span;
  if (words_.is_at("- -.")) {
    const std::string sign(words_.take().text);
    const Term operand = prefixed();
    return operand.kind == Kind::Literal && !operand.text.starts_with('(')
               ? made(Kind::Literal, start, {}, "(-" + operand.text + ")")
               : made(Kind::Operator, start, {operand}, "~" + sign);
  }
  if (words_.is_at("forall exists")) return quantified();
  if (words_.accept("not")) return made(Kind::Not, start, {application()});
  if (words_.is_at("match")) return matched();
  if (words_.accept("if")) {
    std::vector<Term> parts{term()};
    words_.expect("then");
    parts.push_back(formula());
    words_.expect("else");
    parts.push_back(formula());
    return made(Kind::If, start, std::move(parts));
  }
  if (words_.accept("let")) {
    std::vector<Term> parts{pattern()};
    words_.expect("=");
    parts.push_back(term());
    words_.expect("in");
    parts.push_back(formula());
    return made(Kind::Let, start, std::move(parts));
  }
  if (!words_.accept("fun")) return application();
  std::vector<Variable> variables = parameters();
  if (variables.empty()) words_.refuse("a name");
  words_.expect("->");
  Term function = made(Kind::Fun, start, {formula()});
  function.variables = std::move(variables);
  return function;
}

std::vector<Variable> TermReader::typed_names() {
  std::vector<Variable> variables;
  do {
    const Word& name = words_.expect(Word::Kind::Name, "a name");
    variables.push_back({std::string(name.text), "", name.span});
  } while (words_.peek().kind == Word::Kind::Name);
  const std::string written = words_.accept(":") ? type() : "";
  for (Variable& each : variables) each.type = written;
  return variables;
}

std::vector<Variable> TermReader::parameters() {
  std::vector<Variable> variables;
  while (words_.is_at("(") || words_.peek().kind == Word::Kind::Name) {
    const Word& first = words_.take();
    if (first.kind == Word::Kind::Name || words_.accept(")")) {
      variables.push_back({first.kind == Word::Kind::Name ? std::string(first.text) : "()", "", first.span});
      continue;
    }
    for (Variable& each : typed_names()) variables.push_back(std::move(each));
    words_.expect(")");
  }
  return variables;
}

Term TermReader::quantified() {
  const Word& keyword = words_.take();
  std::vector<Variable> variables;
  do {
    for (Variable& each : words_.is_at("(") ? parameters() : typed_names())
      variables.push_back(std::move(each));
  } while (words_.accept(","));
  words_.expect(".");
  Term body = formula();
  for (; !variables.empty(); variables.pop_back()) {
    std::vector<Term> parts;
    parts.push_back(std::move(body));
    body = made(keyword.text == "forall" ? Kind::Forall : Kind::Exists, keyword.span, std::move(parts));
    body.variables = {variables.back()};
  }
  return body;
}

Term TermReader::matched() {
  const Span start = words_.take().span;
  std::vector<Term> parts{term()};
  words_.expect("with");
  words_.accept("|");
  do {
    const Term left = pattern();
    const std::optional<Term> guard = words_.accept("when") ? std::optional(connective(1)) : std::nullopt;
    words_.expect("->");
    parts.push_back(made(Kind::Case, left.span, {left, formula()}));
    if (guard) parts.back().parts.push_back(*guard);
  } while (words_.accept("|"));
  return made(Kind::Match, start, std::move(parts));
}

bool TermReader::is_at_atom() const {
  const Word::Kind kind = words_.peek().kind;
  return (kind == Word::Kind::Name && !words_.is_at(kOperators[2]) &&
          !(words_.is_at("model") && words_.is_at(":", 2))) ||
         kind == Word::Kind::Capitalised || kind == Word::Kind::Literal || words_.is_at("( [ { !");
}

Term TermReader::application() {
  const Span start = words_.peek().span;
  if (words_.accept("old")) return made(Kind::Old, start, {application()});
  const bool is_bare = words_.peek().kind == Word::Kind::Capitalised;
  Term head = atom();
  const bool is_constructor = is_bare && head.kind == Kind::Constructor;
  std::vector<Term> parts = is_constructor ? std::vector<Term>() : std::vector{head};
  const std::size_t before = parts.size();
  while (is_at_atom()) parts.push_back(atom());
  if (parts.size() == before) return head;
  if (in_pattern_ && !is_constructor)
    throw SourceError(head.span, "Only a constructor takes arguments in a pattern");
  return made(is_constructor ? Kind::Constructor : Kind::Apply, start, std::move(parts),
              is_constructor ? head.text : "");
}

/// A part of an old value is the old value of that part, which is cheaper to keep.
Term TermReader::selected(Kind kind, Term from, std::string label, std::vector<Term> index) const {
  const Span start = from.span;
  const bool moves = from.kind == Kind::Old && (index.empty() || index[0].kind == Kind::Name);
  index.insert(index.begin(), moves ? std::move(from.parts[0]) : std::move(from));
  Term part = made(kind, start, std::move(index), std::move(label));
  return moves ? made(Kind::Old, start, {part}) : part;
}

Term TermReader::atom() {
  Term read = primary();
  while (true) {
    const Span last = words_.since(read.span);
    const Span next = words_.peek().span;
    if (words_.is_at("[") && next.line == last.end_line && next.column == last.end_column &&
        read.kind != Kind::Constructor)
      throw Unchecked{"uses sequences"};
    if (!words_.accept(".")) return read;
    if (words_.accept("(")) {
      const Term index = term();
      words_.expect(")");
      read = selected(Kind::Element, std::move(read), "", {index});
    } else if (words_.accept("[")) {
      const Term index = term();
      words_.expect("]");
      read = made(Kind::Apply, read.span, {made(Kind::Name, read.span, {}, "String.get"), read, index});
    } else {
      const std::string label = path().text;
      read = selected(Kind::Field, std::move(read), label, {});
    }
  }
}

Term TermReader::path() {
  const Span start = words_.peek().span;
  std::string text;
  while (words_.peek().kind == Word::Kind::Capitalised) {
    text += words_.take().text;
    if (!words_.accept(".")) return made(Kind::Constructor, start, {}, text);
    text += '.';
  }
  text += words_.expect(Word::Kind::Name, "a term").text;
  return made(text == "true" || text == "false" ? Kind::Literal : Kind::Name, start, {}, text);
}

Term TermReader::list() {
  const Span start = words_.take().span;
  std::vector<Term> elements;
  while (!words_.is_at("]")) {
    elements.push_back(in_pattern_ ? pattern() : term());
    if (!words_.accept(";")) break;
  }
  words_.expect("]");
  Term all = made(Kind::Constructor, start, {}, "[]");
  for (; !elements.empty(); elements.pop_back())
    all = made(Kind::Constructor, start, {elements.back(), all}, "::");
  return all;
}

Term TermReader::record() {
  const Span start = words_.take().span;
  if (words_.is_at("} :")) throw Unchecked{"uses sets"};
  std::vector<Term> parts;
  const bool has_original = words_.is_at("with", 1);
  if (has_original) {
    parts.push_back(path());
    words_.take();
  }
  do {
    if (words_.is_at("}") || words_.accept("_")) break;
    const Term label = path();
    const Term value = !words_.accept("=") ? label : in_pattern_ ? pattern() : term();
    parts.push_back(made(Kind::Field, label.span, {value}, label.text));
  } while (words_.accept(";"));
  words_.expect("}");
  return made(Kind::Record, start, std::move(parts), has_original ? "with" : "");
}

Term TermReader::primary() {
  const Span start = words_.peek().span;
  if (words_.peek().kind == Word::Kind::Literal) {
    const std::string text = on_one_line(words_.take().text);
    // The suffix `i` makes a literal an `int`, which to us it is anyway.
    return made(Kind::Literal, start, {}, text.ends_with('i') ? text.substr(0, text.size() - 1) : text);
  }
  if (words_.accept("!")) {
    Term cell = primary();
    cell.span = words_.since(start);
    return selected(Kind::Field, std::move(cell), "Stdlib.contents", {});
  }
  if (words_.is_at("[")) return list();
  if (words_.is_at("{")) return record();
  if (!words_.accept("(")) return path();
  if (words_.accept(")")) return made(Kind::Literal, start, {}, "()");
  Term inner = in_pattern_ ? pattern() : term();
  if (words_.accept(":")) {
    const std::string written = type();
    inner = made(Kind::Typed, inner.span, {inner}, written);
  }
  words_.expect(")");
  return inner;
}

std::string TermReader::type_name() {
  const std::string name = path().text;
  for (const std::string_view theory : {"sequence", "seq", "bag", "Set.t", "Sequence.t", "Bag.t"}) {
    if (name == theory) throw Unchecked{"uses the type " + name + ", which is a theory's"};
  }
  return name == "integer" ? "int" : name == "prop" ? "bool" : name;
}

std::string TermReader::simple_type() {
  std::string text;
  if (words_.accept("(")) {
    text = "(" + type();
    while (words_.accept(",")) text += ", " + type();
    words_.expect(")");
    text += ")";
  } else if (words_.peek().kind == Word::Kind::TypeVariable) {
    words_.take();
    text = "_";
  } else if (words_.peek().kind == Word::Kind::Name || words_.peek().kind == Word::Kind::Capitalised) {
    text = type_name();
  } else {
    words_.refuse("a type");
  }
  while (words_.peek().kind == Word::Kind::Name || words_.peek().kind == Word::Kind::Capitalised) {
    if (words_.is_at("set")) throw Unchecked{"uses sets"};
    text += " " + type_name();
  }
  return text;
}

std::string TermReader::type() {
  std::string text = simple_type();
  while (words_.is_at("* ->")) {
    text += " " + std::string(words_.take().text) + " ";
    text += simple_type();
  }
  return text;
}

}  // namespace verify::frontend::contracts
