verify_room(hochc)
target_link_libraries(verify_hochc PUBLIC verify_backend)
