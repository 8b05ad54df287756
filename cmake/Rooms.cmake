# Flags for all our C++.
function(verify_configure target)
  # Designated initialisers that leave fields at their defaults are our normal style.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wno-missing-field-initializers
                         $<$<BOOL:${VERIFY_WERROR}>:-Werror>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE -Wno-restrict) # GCC bug 105329, on joining strings
  endif()
endfunction()

if(VERIFY_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS VERIFY_SANITIZED)
  add_link_options(-fsanitize=address,undefined)
endif()
if(VERIFY_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# One library of all the sources below the current folder, but for main.cpp.
function(verify_room name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(verify_${name} STATIC ${sources})
  add_library(verify::${name} ALIAS verify_${name})
  set_target_properties(verify_${name} PROPERTIES EXPORT_NAME ${name})
  target_include_directories(verify_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/verify>)
  target_compile_features(verify_${name} PUBLIC cxx_std_20)
  target_link_libraries(verify_${name} PRIVATE fmt::fmt)
  target_precompile_headers(verify_${name} PRIVATE <algorithm> <deque> <functional> <map> <memory> <optional>
                            <set> <string> <unordered_map> <unordered_set> <vector> <fmt/format.h>)
  verify_configure(verify_${name})
endfunction()
