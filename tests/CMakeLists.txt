find_package(Catch2 2.13 REQUIRED)
find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)

file(GLOB unit_tests CONFIGURE_DEPENDS */*_test.cpp)
add_executable(verify-tests main.cpp ${unit_tests})
target_link_libraries(verify-tests PRIVATE verify_app Catch2::Catch2 fmt::fmt)
target_compile_options(verify-tests PRIVATE -O0) # Catch2's macros are slow to optimise
verify_configure(verify-tests)

add_executable(verify-probe tools/probe.cpp)
target_link_libraries(verify-probe PRIVATE verify_app nlohmann_json::nlohmann_json)
verify_configure(verify-probe)

add_subdirectory(${PROJECT_SOURCE_DIR}/examples/library library-example)
verify_configure(iter_add)

if(VERIFY_FUZZ)
  add_custom_target(fuzzers)
  foreach(name parser program clauses certificate framing dune baseline)
    add_executable(fuzz-${name} fuzz/${name}.cpp)
    target_link_libraries(fuzz-${name} PRIVATE verify_app nlohmann_json::nlohmann_json)
    target_link_options(fuzz-${name} PRIVATE -fsanitize=fuzzer)
    verify_configure(fuzz-${name})
    add_dependencies(fuzzers fuzz-${name})
  endforeach()
endif()

add_test(NAME unit COMMAND verify-tests)
add_test(NAME examples COMMAND verify test --timeout 120 ${PROJECT_SOURCE_DIR}/examples)
add_test(NAME cases COMMAND verify test --timeout 120 ${CMAKE_CURRENT_SOURCE_DIR}/cases
         ${CMAKE_CURRENT_SOURCE_DIR}/programs)
add_test(NAME contracts COMMAND verify test --contracts --timeout 120 ${CMAKE_CURRENT_SOURCE_DIR}/contracts)
add_test(NAME overflow COMMAND verify test --overflow --timeout 120 ${CMAKE_CURRENT_SOURCE_DIR}/overflow)

set(environment VERIFY=$<TARGET_FILE:verify> Z3=${VERIFY_Z3_PROGRAM} BUILD=${PROJECT_BINARY_DIR}
    PYTHONDONTWRITEBYTECODE=1)
foreach(suite cli lsp library package differential)
  add_test(NAME ${suite} COMMAND Python3::Interpreter -m unittest discover -s ${CMAKE_CURRENT_SOURCE_DIR}/${suite})
  set_tests_properties(${suite} PROPERTIES ENVIRONMENT "${environment}")
endforeach()
add_test(NAME campaign COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/differential/campaign.py
         --verify $<TARGET_FILE:verify> --seed 1 --count 100)
