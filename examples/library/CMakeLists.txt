# A project of its own: cmake -S examples/library -B DIR -DCMAKE_PREFIX_PATH=WHERE_VERIFY_IS_INSTALLED
cmake_minimum_required(VERSION 3.25)
project(iter_add CXX)

if(NOT TARGET verify::hochc)
  find_package(verify 1.0 REQUIRED)
endif()
add_executable(iter_add iter_add.cpp)
target_link_libraries(iter_add PRIVATE verify::hochc)
