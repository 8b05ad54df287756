verify_room(app)
target_compile_definitions(verify_app PRIVATE VERIFY_VERSION="${PROJECT_VERSION}")
target_link_libraries(verify_app PUBLIC verify_frontend Threads::Threads
                      PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json Boost::headers)

add_executable(verify main.cpp)
target_link_libraries(verify PRIVATE verify_app)
verify_configure(verify)
