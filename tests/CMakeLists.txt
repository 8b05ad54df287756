add_executable(verify-probe tools/probe.cpp)
target_link_libraries(verify-probe PRIVATE verify_app nlohmann_json::nlohmann_json)
verify_configure(verify-probe)
