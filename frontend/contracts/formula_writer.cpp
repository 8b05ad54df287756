// Everything is in parentheses, and operators are qualified, since the file may define its own.
#include "frontend/contracts/formula_writer.hpp"

#include <fmt/format.h>

#include <functional>

#include <array>
#include <utility>

#include "backend/vectors.hpp"
#include "frontend/contracts/shapes.hpp"
#include "frontend/library.hpp"

namespace verify::frontend::contracts {
namespace {

using Kind = Term::Kind;
using Reader = Purpose::Reader;

/// Equivalences and instances copy their parts, which nested ones make exponential.
constexpr std::size_t kMostTerms = 50'000;

bool is_in_library(std::string module, const std::string& name) {
  module[0] = static_cast<char>(std::tolower(module[0]));
  const std::string_view text = library_file(module + ".ml");
  return !name.starts_with('_') &&
         std::ranges::any_of(std::array{"let", "let rec", "and", "external"}, [&](const char* word) {
           return text.find(fmt::format("\n{} {} ", word, name)) != std::string_view::npos;
         });
}

/// Whether its value is found with no call and no index.
bool is_total(const Term& term) {
  return has(std::array{Kind::Name, Kind::Literal, Kind::Field, Kind::Tuple, Kind::Constructor}, term.kind) &&
         std::ranges::all_of(term.parts, is_total);
}

}  // namespace

std::string FormulaWriter::write(const Term& term, Sign sign) {
  if (++written_ > kMostTerms) throw Unchecked{"nests too many quantifiers"};
  const std::string code = unmarked(term, sign);
  return in_expansion_ || !term.span.known() ? code : edits_.marked(term.span, code);
}

std::string FormulaWriter::within(const Names& names, const Term& body, Sign sign) {
  const auto outer = bound_;
  for (const std::string& each : names) bound_[each] = "";
  std::string code = write(body, sign);
  bound_ = outer;
  return code;
}

const Dictionary::Function* FormulaWriter::defined(const Term& term) const {
  const auto found = dictionary_.functions.find(term.text);
  const bool is_local = bound_.contains(term.text) || setting_.locals.contains(term.text);
  return term.kind != Kind::Name || is_local || found == dictionary_.functions.end() ? nullptr
                                                                                     : &found->second;
}

std::string FormulaWriter::name(const std::string& text) const {
  if (bound_.contains(text)) return text;
  if (setting_.forbidden.contains(text)) throw Unchecked{setting_.forbidden.at(text)};
  if (setting_.locals.contains(text)) return text;
  if (const Dictionary::Function* function = defined({Kind::Name, {}, text})) {
    if (!function->uncallable.empty())
      throw Unchecked{fmt::format("uses {}, which {}", text, function->uncallable)};
    return function->name;
  }
  const std::size_t dot = text.rfind('.');
  const std::string last = text.substr(dot + 1);
  const std::string module = dot == std::string::npos ? "" : text.substr(0, dot);
  const bool is_theory = has(std::array{"Sequence", "Seq", "Set", "Bag", "Map", "Order"}, module) &&
                         !dictionary_.identifiers.contains(module);
  if (is_theory || ((module == "List" || module == "Array") && !is_in_library(module, last)))
    throw Unchecked{fmt::format("uses {}, which is a theory's", text)};
  if (dictionary_.ghosts.contains(last) && !dictionary_.identifiers.contains(last) &&
      (module.empty() || !is_in_library(module, last)))
    throw Unchecked{fmt::format("uses {}, which only a comment elsewhere declares", text)};
  return text;
}

/// The function for `get`, `div`, `rem` or `kept`, which says what it means to have no value.
std::string FormulaWriter::partial(const char* operation) const {
  static const std::map<std::string_view, const char*> kRaising{{"get", "Stdlib.Array.get"},
                                                                {"div", "Stdlib.( / )"},
                                                                {"rem", "Stdlib.( mod )"},
                                                                {"kept", "Stdlib.Option.get"}};
  if (purpose_.is_definition || (in_old_ && purpose_.reader != Reader::Typer)) return kRaising.at(operation);
  return fmt::format("{}{}{}", kQualifier, purpose_.is_check || in_instance_ ? "" : "known_", operation);
}

std::string FormulaWriter::operation(const Term& term) {
  const bool is_mathematical = has(std::array{"+", "-", "*", "~-", "<", "<=", ">", ">="}, term.text);
  const std::string function =
      term.text == "/"     ? partial("div")
      : term.text == "mod" ? partial("rem")
                           : fmt::format("{}( {} )", is_mathematical ? kQualifier : "Stdlib.", term.text);
  return fmt::format("({} {})", function,
                     fmt::join(mapped(term.parts, [&](const Term& part) { return value(part); }), " "));
}

std::string FormulaWriter::application(const Term& term, Sign sign) {
  if (const std::optional<std::string> body = expanded(term, sign)) return *body;
  const Term& head = term.parts[0];
  const bool may_be_gospels = head.kind == Kind::Name && defined(head) == nullptr &&
                              !bound_.contains(head.text) && !setting_.locals.contains(head.text) &&
                              !dictionary_.marked.contains(head.text);
  const auto is_among = [&](std::initializer_list<const char*> names) {
    return may_be_gospels && has(names, head.text);
  };
  std::string code = is_among({"div", "mod"}) ? partial(head.text == "div" ? "div" : "rem")
                     : is_among({"abs", "succ", "pred", "pow", "integer_of_int"}) ? kQualifier + head.text
                     : is_among({"min", "max", "fst", "snd"})                     ? "Stdlib." + head.text
                                                                                  : value(head);
  for (std::size_t i = 1; i < term.parts.size(); ++i) code += " " + value(term.parts[i]);
  return "(" + code + ")";
}

std::string FormulaWriter::constructed(const Term& term, const std::vector<std::string>& parts) const {
  if (term.text == "::") return fmt::format("({} :: {})", parts[0], parts[1]);
  return parts.empty() ? term.text : fmt::format("({} ({}))", term.text, fmt::join(parts, ", "));
}

std::string FormulaWriter::record(const Term& term, bool is_pattern) {
  std::string code = "{ ";
  for (const Term& part : term.parts) {
    code +=
        part.kind != Kind::Field
            ? value(part) + " with "
            : fmt::format("{} = {}; ", part.text, is_pattern ? pattern(part.parts[0]) : value(part.parts[0]));
  }
  return code + "}";
}

std::string FormulaWriter::pattern(const Term& term) {
  const auto parts = [&] { return mapped(term.parts, [&](const Term& part) { return pattern(part); }); };
  std::string code;
  switch (term.kind) {
    case Kind::Name:
    case Kind::Literal: code = term.text; break;
    case Kind::Constructor: code = constructed(term, parts()); break;
    case Kind::Tuple: code = fmt::format("({})", fmt::join(parts(), ", ")); break;
    case Kind::Either: code = fmt::format("({})", fmt::join(parts(), " | ")); break;
    case Kind::Alias: code = fmt::format("({} as {})", parts()[0], term.text); break;
    case Kind::Typed: code = fmt::format("({} : {})", parts()[0], term.text); break;
    case Kind::Record: code = record(term, true); break;
    default: throw SourceError(term.span, "Syntax error in this contract: a pattern is expected here");
  }
  return in_expansion_ ? code : edits_.marked(term.span, code);
}

std::string FormulaWriter::parameters(const std::vector<Variable>& variables) {
  std::string code;
  for (const Variable& each : variables) {
    const std::string own = each.type.empty() ? each.name : fmt::format("({} : {})", each.name, each.type);
    code += (in_expansion_ ? own : edits_.marked(each.span, own)) + " ";
  }
  return code;
}

std::string FormulaWriter::cases(const Term& term, Sign sign) {
  std::string code = fmt::format("(match {} with", value(term.parts[0]));
  for (std::size_t i = 1; i < term.parts.size(); ++i) {
    const std::vector<Term>& arm = term.parts[i].parts;
    const Names names = names_bound_by(arm[0]);
    code += " | " + pattern(arm[0]);
    if (arm.size() > 2) code += " when " + within(names, arm[2], Sign::Exact);
    code += " -> " + within(names, arm[1], sign);
  }
  return code + ")";
}

/// Has the option computed when the function is entered, and gives its contents.
std::string FormulaWriter::saved(const std::string& option) {
  const std::string variable = fmt::format("verify'old{}", setting_.saved->size());
  const bool is_for_all = purpose_.reader == Reader::Both || purpose_.is_test;
  const std::string test = is_for_all ? "true" : fmt::format("({}running ())", kQualifier);
  const std::string wanted = setting_.entry_bindings + option;
  const bool is_for_proofs = purpose_.reader == Reader::Proof;
  *setting_.saved += fmt::format("let {} = if {} then ({}) else ({}) in ", variable, test,
                                 is_for_proofs ? "None" : wanted, is_for_proofs ? wanted : "None");
  return fmt::format("({} {})", partial("kept"), variable);
}

std::string FormulaWriter::old(const Term& term) {
  const Term& inner = term.parts[0];
  if (setting_.saved == nullptr) throw Unchecked{"uses `old` where there is no earlier state"};
  if (in_old_) return value(inner);
  const auto at_entry = [&](const Term& part) {
    in_old_ = true;
    std::string code = value(part);
    in_old_ = false;
    return code;
  };
  if (purpose_.reader == Reader::Typer)
    return fmt::format("(let {0} = {1} in {0})", edits_.marked(term.span, kSeen), at_entry(inner));
  std::string early;
  // One with no span is from `modifies`, and wants the very value.
  bool is_early = !term.span.known() ||
                  (lessons_.type_of(term.span) != nullptr && is_immutable(lessons_.type_of(term.span)));
  for (const std::string& each : free_names(inner)) {
    const auto bound = bound_.find(each);
    is_early = is_early && (bound != bound_.end() ? !bound->second.empty() : !setting_.late.contains(each));
    if (is_early && bound != bound_.end()) early += fmt::format("let {} = {} in ", each, bound->second);
  }
  if (is_early && is_total(inner)) return saved(early + "Some " + at_entry(inner));
  if (is_early && inner.kind == Kind::Element && std::ranges::all_of(inner.parts, is_total))
    return saved(
        fmt::format("{}{}peek {} {}", early, kQualifier, at_entry(inner.parts[0]), at_entry(inner.parts[1])));
  if (is_early) return saved(fmt::format("{}try Some {} with _ -> None", early, at_entry(inner)));
  // It is evaluated later, on copies of what it reads.
  if (lessons_.effects_around(term.span).calls_on_state && contains(inner, Kind::Apply))
    throw Unchecked{"needs the old value of a call that reads other state than its arguments"};
  std::string code = "(";
  const std::function<void(const Term&)> copy_names = [&](const Term& part) {
    std::ranges::for_each(part.parts, copy_names);
    Type* type = part.kind == Kind::Name ? lessons_.type_of(part.span) : nullptr;
    if (type == nullptr || !free_names(inner).contains(part.text) || setting_.late.contains(part.text))
      return;
    const std::optional<std::string> copy = snapshot(type, name(part.text));
    if (copy == name(part.text)) return;
    if (!copy || bound_.contains(part.text) || part.text.find('.') != std::string::npos)
      throw Unchecked{fmt::format("needs the old contents of {}, which cannot be copied", part.text)};
    code += fmt::format("let {} = {} in ", name(part.text), saved("Some " + *copy));
  };
  copy_names(inner);
  return code + value(inner) + ")";
}

std::string FormulaWriter::unmarked(const Term& term, Sign sign) {
  const std::vector<Term>& parts = term.parts;
  const auto values = [&] { return mapped(parts, [&](const Term& part) { return value(part); }); };
  switch (term.kind) {
    case Kind::Name:
      return in_old_ && purpose_.reader == Reader::Typer
                 ? fmt::format("(let {0} = {1} in {0})", kSeen, name(term.text))
                 : name(term.text);
    case Kind::Literal: return term.text;
    case Kind::Constructor: return constructed(term, values());
    case Kind::Apply: return application(term, sign);
    case Kind::Operator: return operation(term);
    case Kind::Not: return fmt::format("(Stdlib.not {})", write(parts[0], opposite(sign)));
    case Kind::And:
    case Kind::Or: return connective(parts[0], sign, parts[1], sign, term.kind == Kind::And);
    case Kind::Implies:
      return connective({Kind::Not, parts[0].span, "", {parts[0]}}, sign, parts[1], sign, false);
    case Kind::Iff:
      if (sign == Sign::Exact || purpose_.reader == Reader::Typer || !is_quantified(term, dictionary_))
        return fmt::format("(Stdlib.( = ) ({} : bool) {})", value(parts[0]), value(parts[1]));
      return connective({Kind::Implies, term.span, "", parts}, sign,
                        {Kind::Implies, term.span, "", {parts[1], parts[0]}}, sign, true);
    case Kind::Forall:
    case Kind::Exists: return quantified(term, sign);
    case Kind::Old: return old(term);
    case Kind::If: {
      const std::string then = write(parts[1], sign);
      return fmt::format("(if {} then {} else {})", value(parts[0]), then, write(parts[2], sign));
    }
    case Kind::Let:
      return fmt::format("(let {} = {} in {})", pattern(parts[0]), value(parts[1]),
                         within(names_bound_by(parts[0]), parts[2], sign));
    case Kind::Match: return cases(term, sign);
    case Kind::Fun: {
      Names names;
      for (const Variable& each : term.variables) names.insert(each.name);
      return fmt::format("(fun {}-> {})", parameters(term.variables), within(names, parts[0], Sign::Exact));
    }
    case Kind::Tuple: return fmt::format("({})", fmt::join(values(), ", "));
    case Kind::Field:
      if (dictionary_.ghosts.contains(term.text) && !dictionary_.identifiers.contains(term.text))
        throw Unchecked{"uses the model " + term.text};
      return fmt::format("(({}).{})", value(parts[0]), term.text);
    case Kind::Element: return fmt::format("({} {})", partial("get"), fmt::join(values(), " "));
    case Kind::Record: return record(term, false);
    case Kind::Typed: return fmt::format("({} : {})", write(parts[0], sign), term.text);
    case Kind::Case:
    case Kind::Alias:
    case Kind::Either: break;
  }
  throw SourceError(term.span, "Syntax error in this contract: a term is expected here");
}

}  // namespace verify::frontend::contracts
