cmake_minimum_required(VERSION 3.25)
project(verify VERSION 1.1.0 LANGUAGES C CXX
        DESCRIPTION "A push-button verifier for functional programs")

option(VERIFY_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(VERIFY_WERROR "Treat warnings as errors" OFF)
option(VERIFY_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(VERIFY_FUZZ "Build the fuzzers (needs Clang and VERIFY_SANITIZE)" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Rooms.cmake)

add_subdirectory(backend)
add_subdirectory(hochc)
add_subdirectory(frontend)
add_subdirectory(app)
include(cmake/Packaging.cmake)

if(VERIFY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
