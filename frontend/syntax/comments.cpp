#include "frontend/syntax/comments.hpp"

#include "frontend/syntax/tokens.hpp"

namespace verify::frontend {

std::vector<std::size_t> comment_starts(const Source& source) {
  const std::vector<syntax::Token> tokens = syntax::tokenize(source).list;
  std::vector<std::size_t> starts;
  auto token = tokens.begin();
  for (std::size_t at = 0; (at = source.text().find("(*", at)) != std::string::npos; at += 2) {
    while (token != tokens.end() && token->end() <= at) ++token;
    if (token == tokens.end() || at < token->begin) starts.push_back(at + 2);
  }
  return starts;
}

std::vector<Span> comment_spans(const Source& source, int file) {
  const syntax::Tokens tokens = syntax::tokenize(source);
  std::vector<Span> spans;
  spans.reserve(tokens.comments.size());
  for (const auto& [begin, end] : tokens.comments) spans.emplace_back(source.span(begin, end), file);
  return spans;
}

}  // namespace verify::frontend
