# tree-sitter's header states no release, so it is checked by what verify needs of it.
function(verify_read_define result file name)
  file(STRINGS ${file} line REGEX "^#define ${name} " LIMIT_COUNT 1)
  string(REGEX MATCH "[0-9]+$" number "${line}")
  set(${result} ${number} PARENT_SCOPE)
endfunction()

function(verify_check_tree_sitter include_dir grammar)
  set(header ${include_dir}/tree_sitter/api.h)
  verify_read_define(ours ${grammar} LANGUAGE_VERSION)
  verify_read_define(newest ${header} TREE_SITTER_LANGUAGE_VERSION)
  verify_read_define(oldest ${header} TREE_SITTER_MIN_COMPATIBLE_LANGUAGE_VERSION)
  if(NOT (ours LESS_EQUAL newest AND ours GREATER_EQUAL oldest))
    message(FATAL_ERROR "The grammar has ABI version ${ours}, but ${header} reads ${oldest} to ${newest}. "
                        "Set TREE_SITTER_INCLUDE_DIR and TREE_SITTER_LIBRARY to tree-sitter 0.20.7 or later.")
  endif()
endfunction()
