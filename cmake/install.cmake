# What `make install` copies. The pkg-config and CMake files find the rest relative to themselves.

set(ns3_link_flags "")
set(ns3_libraries "")
foreach(module IN LISTS module_dependencies)
  get_filename_component(ns3_library_dir "${MANET_NS3_${module}}" DIRECTORY)
  string(APPEND ns3_link_flags " -lns3-${module}")
  list(APPEND ns3_libraries "${MANET_NS3_${module}}")
endforeach()
foreach(file manet.pc ns3-rust-manet.pc rust-manet-config.cmake)
  configure_file(cmake/${file}.in ${file} @ONLY)
endforeach()
include(CMakePackageConfigHelpers)
write_basic_package_version_file(rust-manet-config-version.cmake COMPATIBILITY AnyNewerVersion)

if(NOT MANET_LIBRARIES_ONLY)
  install(PROGRAMS "${MANET_RUST_OUTPUT}/manet" DESTINATION bin)
endif()
install(FILES "${MANET_RUST_OUTPUT}/libmanet.so" "${MANET_RUST_OUTPUT}/libmanet.a" DESTINATION lib)
install(TARGETS ns3-rust-manet LIBRARY DESTINATION lib)
install(FILES bindings/c/manet.h DESTINATION include)
install(FILES ${public_headers} DESTINATION include/ns3)
install(FILES "${PROJECT_BINARY_DIR}/manet.pc" "${PROJECT_BINARY_DIR}/ns3-rust-manet.pc"
  DESTINATION lib/pkgconfig)
install(FILES "${PROJECT_BINARY_DIR}/rust-manet-config.cmake"
              "${PROJECT_BINARY_DIR}/rust-manet-config-version.cmake"
  DESTINATION lib/cmake/rust-manet)
install(FILES wireshark/orp.lua DESTINATION share/rust-manet)
install(FILES LICENSE.md LICENSE-MIT LICENSE-GPL-2.0 DESTINATION share/doc/rust-manet)
