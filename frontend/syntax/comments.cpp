#include "frontend/syntax/comments.hpp"

#include "frontend/syntax/tokens.hpp"

namespace verify::frontend {

std::vector<std::size_t> comment_starts(const Source& source) {
  std::vector<syntax::Token> tokens;
  try {
    tokens = syntax::tokenize(source).list;
  } catch (const InputError&) {
    tokens.clear();  // nested too deeply, so any `(*` must count
  }
  std::vector<std::size_t> starts;
  auto token = tokens.begin();
  for (std::size_t at = 0; (at = source.text().find("(*", at)) != std::string::npos; at += 2) {
    while (token != tokens.end() && token->end() <= at) ++token;
    if (token == tokens.end() || at < token->begin) starts.push_back(at + 2);
  }
  return starts;
}

}  // namespace verify::frontend
