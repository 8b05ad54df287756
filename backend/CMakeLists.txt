verify_room(backend)
target_link_libraries(verify_backend PRIVATE verify::z3 $<BUILD_INTERFACE:Boost::headers>)
