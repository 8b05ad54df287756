// The scanner and the parser: any bytes give a tree or a located error. After an edit, the same bytes
// are still refused, or give the same tree.
#include "frontend/syntax/parser.hpp"

#include <stdexcept>

#include "tests/frontend/syntax_text.hpp"

namespace {

using namespace verify::frontend;

std::string outcome(Parser& parser, const std::string& text,
                    Parser::Unit unit = Parser::Unit::Implementation) {
  try {
    return ast::SyntaxText::all(parser.parse(Source("fuzz.ml", text), unit));
  } catch (const InputError& error) {
    if (!error.span.known()) throw;
    return "refused";
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  const std::string text(data, size);
  Parser fresh;
  Parser edited;
  outcome(edited, text.substr(size / 2));
  outcome(edited, text, Parser::Unit::Interface);
  outcome(edited, text.substr(0, size / 3) + text.substr(size / 2));
  if (outcome(edited, text) != outcome(fresh, text)) throw std::logic_error("the earlier text left a trace");
  return 0;
}
