// The tokens that no regular expression describes: comments, quoted strings, attributes and extensions.
// The scanner keeps no state between tokens.
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "tree_sitter/array.h"
#include "tree_sitter/parser.h"

// In the order of `externals` in grammar.js.
enum TokenType {
  COMMENT,
  QUOTED_STRING,
  ATTRIBUTE,
  ITEM_ATTRIBUTE,
  FLOATING_ATTRIBUTE,
  EXTENSION,
  ITEM_EXTENSION
};

// What `take_character` returns when it has nothing to give back.
enum { NOTHING = 0 };

static bool is_digit(int32_t c) { return c >= '0' && c <= '9'; }
static bool is_octal(int32_t c) { return c >= '0' && c <= '7'; }
static bool is_hex(int32_t c) { return is_digit(c) || (c >= 'a' && c <= 'f') || (c >= 'A' && c <= 'F'); }
static bool is_lower(int32_t c) { return (c >= 'a' && c <= 'z') || c == '_'; }
static bool is_letter(int32_t c) { return is_lower(c) || (c >= 'A' && c <= 'Z'); }
static bool is_name_part(int32_t c) { return is_letter(c) || is_digit(c) || c == '\''; }
static bool is_one_of(int32_t c, const char* set) { return c > 0 && c < 128 && strchr(set, c) != NULL; }

static int32_t take(TSLexer* lexer) {
  const int32_t c = lexer->lookahead;
  lexer->advance(lexer, false);
  return c;
}

static bool accept(TSLexer* lexer, int32_t c) {
  if (lexer->lookahead != c) return false;
  take(lexer);
  return true;
}

static bool accept_several(TSLexer* lexer, int count, bool (*is_wanted)(int32_t)) {
  for (; count > 0 && is_wanted(lexer->lookahead); --count) take(lexer);
  return count == 0;
}

// After `"`.
static void take_string(TSLexer* lexer) {
  while (!lexer->eof(lexer)) {
    const int32_t c = take(lexer);
    if (c == '"') return;
    if (c == '\\') take(lexer);
  }
}

// After `{`. Whether a whole quoted string follows.
static bool take_quoted_string(TSLexer* lexer) {
  Array(char) delimiter = array_new();
  while (is_lower(lexer->lookahead)) array_push(&delimiter, (char)take(lexer));
  bool closed = false;
  if (accept(lexer, '|')) {
    while (!closed && !lexer->eof(lexer)) {
      if (take(lexer) != '|') continue;
      uint32_t matched = 0;
      while (matched < delimiter.size && accept(lexer, delimiter.contents[matched])) ++matched;
      closed = matched == delimiter.size && accept(lexer, '}');
    }
  } else if (delimiter.size > 0) {
    while (is_name_part(lexer->lookahead)) take(lexer);
  }
  array_delete(&delimiter);
  return closed;
}

// After the `{%` of `{%name id|...|id}`.
static bool take_extension_name(TSLexer* lexer) {
  accept(lexer, '%');
  do {
    if (!is_letter(lexer->lookahead)) return false;
    while (is_name_part(lexer->lookahead)) take(lexer);
  } while (accept(lexer, '.'));
  while (is_one_of(lexer->lookahead, " \t\f")) take(lexer);
  return true;
}

// After `'`. A lexer cannot step back, so where no character literal follows after all, this returns
// the character that it took too many.
static int32_t take_character(TSLexer* lexer) {
  // A letter of several bytes is no character to OCaml. A byte that is not UTF-8 arrives as -1.
  if (accept(lexer, '\'') || lexer->lookahead >= 128) return NOTHING;
  int32_t c = take(lexer);
  while (c == '\r' && is_one_of(lexer->lookahead, "\r\n")) c = take(lexer);
  bool complete = true;
  if (c == '\\') {
    c = take(lexer);
    complete = is_digit(c) ? accept_several(lexer, 2, is_digit)
               : c == 'o'  ? accept_several(lexer, 3, is_octal)
               : c == 'x'  ? accept_several(lexer, 2, is_hex)
                           : is_one_of(c, "\\\"'ntbr ");
  }
  return complete && accept(lexer, '\'') ? NOTHING : c;
}

// The next character that is outside every name, string and character literal.
static int32_t take_punctuation(TSLexer* lexer) {
  int32_t c = take(lexer);
  while (c == '\'') c = take_character(lexer);
  if (c == '"') {
    take_string(lexer);
  } else if (c == '{') {
    if (!accept(lexer, '%') || take_extension_name(lexer)) take_quoted_string(lexer);
  } else if (is_letter(c)) {
    while (is_name_part(lexer->lookahead)) take(lexer);
  }
  return c;
}

// After `(*`.
static bool take_comment(TSLexer* lexer) {
  size_t depth = 1;
  while (depth > 0 && !lexer->eof(lexer)) {
    const int32_t c = take_punctuation(lexer);
    if (c == '(' && accept(lexer, '*')) ++depth;
    if (c == '*' && accept(lexer, ')')) --depth;
  }
  return depth == 0;
}

// After `[@` or `[%`.
static bool take_payload(TSLexer* lexer) {
  size_t depth = 1;
  while (depth > 0 && !lexer->eof(lexer)) {
    const int32_t c = take_punctuation(lexer);
    if (c == '(' && accept(lexer, '*')) take_comment(lexer);
    if (c == '[') ++depth;
    if (c == ']') --depth;
  }
  return depth == 0;
}

bool tree_sitter_verify_ml_external_scanner_scan(void* payload, TSLexer* lexer, const bool* valid_symbols) {
  (void)payload;
  (void)valid_symbols;  // OCaml's tokens do not depend on their context
  while (is_one_of(lexer->lookahead, " \t\f\r\n")) lexer->advance(lexer, true);
  if (accept(lexer, '(')) {
    lexer->result_symbol = COMMENT;
    return accept(lexer, '*') && take_comment(lexer);
  }
  if (accept(lexer, '{')) {
    lexer->result_symbol = QUOTED_STRING;
    if (accept(lexer, '%')) {
      lexer->result_symbol = lexer->lookahead == '%' ? ITEM_EXTENSION : EXTENSION;
      if (!take_extension_name(lexer)) return false;
    }
    return take_quoted_string(lexer);
  }
  if (!accept(lexer, '[')) return false;
  if (accept(lexer, '@')) {
    lexer->result_symbol = ATTRIBUTE;
    if (accept(lexer, '@')) lexer->result_symbol = accept(lexer, '@') ? FLOATING_ATTRIBUTE : ITEM_ATTRIBUTE;
    return take_payload(lexer);
  }
  if (!accept(lexer, '%')) return false;
  lexer->result_symbol = accept(lexer, '%') ? ITEM_EXTENSION : EXTENSION;
  return take_payload(lexer);
}

void* tree_sitter_verify_ml_external_scanner_create(void) { return NULL; }

void tree_sitter_verify_ml_external_scanner_destroy(void* payload) { (void)payload; }

unsigned tree_sitter_verify_ml_external_scanner_serialize(void* payload, char* buffer) {
  (void)payload;
  (void)buffer;
  return 0;
}

void tree_sitter_verify_ml_external_scanner_deserialize(void* payload, const char* buffer, unsigned length) {
  (void)payload;
  (void)buffer;
  (void)length;
}
