# What `cmake --install` and CPack put in place. The tree can be moved: all its paths are relative.
include(CMakePackageConfigHelpers)

set(private_libdir ${CMAKE_INSTALL_LIBDIR}/verify)
set(cmakedir ${CMAKE_INSTALL_LIBDIR}/cmake/verify)
set(licence_dir ${CMAKE_INSTALL_DOCDIR}/licences)

file(RELATIVE_PATH to_private_libdir /${CMAKE_INSTALL_BINDIR} /${private_libdir})
set_target_properties(verify PROPERTIES INSTALL_RPATH "$ORIGIN/${to_private_libdir}")
install(TARGETS verify)
install(FILES ${VERIFY_Z3_BUNDLED} DESTINATION ${private_libdir})
get_target_property(fmt_type fmt::fmt TYPE)
if(fmt_type STREQUAL SHARED_LIBRARY)
  install(IMPORTED_RUNTIME_ARTIFACTS fmt::fmt LIBRARY DESTINATION ${private_libdir})
endif()

install(FILES packaging/verify.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/verify.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME verify)
install(FILES packaging/verify.zsh DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions RENAME _verify)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR})

# Z3's wheel has no licence file. Those of the other libraries come with the packages that they were built from.
install(FILES packaging/Z3-LICENSE.txt DESTINATION ${licence_dir} RENAME z3.txt)
foreach(package tree-sitter fmt cli11 boost${Boost_VERSION_MAJOR}.${Boost_VERSION_MINOR})
  install(FILES /usr/share/doc/lib${package}-dev/copyright DESTINATION ${licence_dir} RENAME ${package}.txt
          OPTIONAL)
endforeach()
install(FILES /usr/share/doc/nlohmann-json3-dev/copyright DESTINATION ${licence_dir} RENAME nlohmann-json.txt
        OPTIONAL)

# The hochc library. Only the headers listed here are promised to stay compatible.
install(TARGETS verify_hochc verify_backend EXPORT verify-targets)
foreach(header
        backend/integer backend/names backend/solver backend/sort backend/term backend/traversal
        hochc/background hochc/calculus hochc/problem hochc/solve hochc/source hochc/term hochc/witness
        hochc/text/format)
  get_filename_component(folder ${header} DIRECTORY)
  install(FILES ${header}.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/verify/${folder})
endforeach()
install(EXPORT verify-targets NAMESPACE verify:: DESTINATION ${cmakedir})
set(installed_z3 ${VERIFY_Z3_LIBRARY})
if(VERIFY_Z3_BUNDLED)
  get_filename_component(z3_name ${VERIFY_Z3_LIBRARY} NAME)
  set(installed_z3 "\${CMAKE_CURRENT_LIST_DIR}/../../verify/${z3_name}")
endif()
configure_file(cmake/verify-config.cmake.in verify-config.cmake @ONLY)
write_basic_package_version_file(verify-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/verify-config.cmake ${PROJECT_BINARY_DIR}/verify-config-version.cmake
        DESTINATION ${cmakedir})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ DEB)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_VENDOR "The verify authors")
  set(CPACK_PACKAGE_CONTACT "The verify authors <verify@localhost>" CACHE STRING "The packages' maintainer")
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
  set(CPACK_PACKAGE_DESCRIPTION
      "Proves that no run of an OCaml program ends in an uncaught exception, or\nshows one that does. It also solves higher-order constrained Horn clauses,\nand serves editors as a language server.")
  set(CPACK_DEBIAN_PACKAGE_SECTION devel)
  set(CPACK_DEBIAN_PACKAGE_PRIORITY optional)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "ocaml")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libc6 (>= 2.36), libgcc-s1, libstdc++6 (>= 12)")
  include(CPack)
endif()
