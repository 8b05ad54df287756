#include "backend/names.hpp"

#include <cctype>
#include <set>

namespace verify::backend {
namespace {

bool is_keyword(const std::string& name) {
  static const std::set<std::string> kKeywords{
      "E",       "environment", "program", "goal",         "sorts",     "int",        "bool",    "array",
      "true",    "false",       "and",     "or",           "not",       "xor",        "ite",     "distinct",
      "div",     "mod",         "rem",     "abs",          "let",       "forall",     "exists",  "lambda",
      "match",   "par",         "as",      "is",           "select",    "store",      "const",   "map",
      "default", "subset",      "union",   "intersection", "setminus",  "complement", "implies", "iff",
      "equals",  "equiv",       "if",      "if_then_else", "divisible", "to_int",     "to_real", "is_int",
      "assert",  "echo",        "exit",    "pop",          "push",      "reset",      "Int",     "Bool",
      "Real",    "Array",       "String",  "List",         "Set",       "Seq",        "Unicode", "Proof",
      "BitVec",  "RegEx",       "RegLan",  "nil",          "cons",      "insert",     "head",    "tail",
      "pi",      "euler",       "sin",     "cos",          "tan",       "NaN",        "RNE",     "RNA",
      "RTP",     "RTN",         "RTZ",     "fp",           "concat",    "extract",    "repeat",  "BINARY",
      "DECIMAL", "HEXADECIMAL", "NUMERAL", "STRING"};
  return kKeywords.contains(name);
}

std::string as_identifier(const std::string& hint) {
  std::string name;
  for (const unsigned char letter : hint) {
    if (letter < 0x80 && std::isalnum(letter) != 0) {
      name += static_cast<char>(letter);
    } else if (!name.empty() && name.back() != '_') {
      name += '_';
    }
  }
  if (name.ends_with('_')) name.pop_back();
  return name.empty() || std::isdigit(name[0]) != 0 ? "x" + name : name;
}

}  // namespace

bool Names::is_taken(const std::string& name) const {
  return taken_.contains(name) || (outer_ != nullptr && outer_->is_taken(name));
}

std::string Names::claim(const std::string& hint) {
  const bool is_identifier = spelling_ == Spelling::Identifier;
  const std::string base = is_identifier ? as_identifier(hint) : hint;
  std::string name = base;
  int suffix = taken_.contains(base) ? taken_[base] : 1;
  while (is_taken(name) || (is_identifier && is_keyword(name))) name = base + "_" + std::to_string(++suffix);
  taken_.emplace(name, 1);
  taken_[base] = suffix;
  return name;
}

const std::string& Names::of(const void* thing, const std::string& hint) {
  auto [found, is_new] = things_.try_emplace(thing);
  if (is_new) found->second = claim(hint);
  return found->second;
}

const std::string& Names::of(Sort sort) { return of(sort, -1); }

const std::string& Names::of(Sort datatype, int constructor) {
  if (outer_ != nullptr) return outer_->of(datatype, constructor);
  auto [found, is_new] = sorts_.try_emplace({datatype, constructor});
  if (!is_new) return found->second;
  const std::string& hint = constructor < 0 ? datatype.name() : datatype.constructors()[constructor].name;
  return found->second = spelling_ == Spelling::Verbatim ? hint : claim(hint);
}

const std::string& Names::of(const Function* function) {
  return outer_ != nullptr ? outer_->of(function) : of(function, function->name);
}

}  // namespace verify::backend
