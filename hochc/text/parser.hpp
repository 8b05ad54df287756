// From the text of a clause file to its syntax. Private to hochc/text, where the reader calls it.
#pragma once

#include "hochc/text/syntax.hpp"

namespace verify::hochc {

void parse_file(const Source& source, Truths truths, ClauseFile& file);
/// One term over the file's globals.
Syntax parse_term(const Source& source, ClauseFile& file);

}  // namespace verify::hochc
