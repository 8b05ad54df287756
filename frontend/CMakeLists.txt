verify_room(frontend)

add_library(verify_grammar STATIC ${PROJECT_SOURCE_DIR}/grammar/src/parser.c
            ${PROJECT_SOURCE_DIR}/grammar/src/scanner.c)
target_include_directories(verify_grammar PRIVATE ${PROJECT_SOURCE_DIR}/grammar/src)
set_source_files_properties(${PROJECT_SOURCE_DIR}/grammar/src/scanner.c PROPERTIES
                            COMPILE_OPTIONS "-Wall;-Wextra;$<$<BOOL:${VERIFY_WERROR}>:-Werror>")

# The library is embedded, so that the binary needs no files beside it.
file(GLOB library_files CONFIGURE_DEPENDS library/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${library_files})
set(cases "")
set(names "")
foreach(path IN LISTS library_files)
  get_filename_component(name ${path} NAME)
  file(READ ${path} text)
  string(APPEND cases "  if (name == \"${name}\") return R\"embedded(${text})embedded\";\n")
  string(APPEND names "\"${name}\", ")
endforeach()
configure_file(library.cpp.in library.cpp @ONLY)

target_sources(verify_frontend PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/library.cpp)
target_include_directories(verify_frontend SYSTEM PRIVATE ${TREE_SITTER_INCLUDE_DIR})
target_link_libraries(verify_frontend PUBLIC verify_hochc PRIVATE verify_grammar ${TREE_SITTER_LIBRARY})
