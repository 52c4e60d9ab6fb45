# Builds the agent for ns-2, which needs no ns-3. `make ns2` drives this.

cmake_minimum_required(VERSION 3.18)
project(rust-manet-ns2 LANGUAGES CXX)

get_filename_component(root "${PROJECT_SOURCE_DIR}/../.." ABSOLUTE)
option(MANET_WERROR "Treat compiler warnings as errors" OFF)
option(MANET_LIBRARIES_ONLY "Build no command, and write nothing among the sources" OFF)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2")

# No package has ns-2's headers. They must be those of the ns that is to load the agent.
set(NS2_SOURCE "$ENV{NS2_SOURCE}")
if(NOT NS2_SOURCE)
  execute_process(COMMAND bash "${root}/scripts/debian-source" ns2
    OUTPUT_VARIABLE NS2_SOURCE OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()
if(NOT EXISTS "${NS2_SOURCE}/common/agent.h")
  message(FATAL_ERROR "ns-2's source was not found in \"${NS2_SOURCE}\": export NS2_SOURCE=FOLDER")
endif()
file(STRINGS "${NS2_SOURCE}/VERSION" ns2_version LIMIT_COUNT 1)

# ns-allinone keeps the three libraries beside ns-2.
file(GLOB siblings "${NS2_SOURCE}/../tclcl-*" "${NS2_SOURCE}/../otcl-*" "${NS2_SOURCE}/../include")
foreach(library tclcl otcl tcl)
  find_path(${library}_headers ${library}.h HINTS ${siblings} PATH_SUFFIXES ${library})
  if(NOT ${library}_headers)
    message(FATAL_ERROR "${library}.h was not found: install libtclcl1-dev, libotcl1-dev and tcl-dev")
  endif()
  list(APPEND ns2_headers "${${library}_headers}")
endforeach()
foreach(folder . common classifier link mac mobile queue routing tcp tools trace apps adc mcast)
  list(APPEND ns2_headers "${NS2_SOURCE}/${folder}")
endforeach()

include("${root}/wscript-glue/cargo.cmake")
if(MANET_LIBRARIES_ONLY)
  manet_add_rust("${root}" "${PROJECT_BINARY_DIR}/target")
else()
  manet_add_rust("${root}" "${root}/target" --package manet-cli)
  install(PROGRAMS "${MANET_RUST_OUTPUT}/manet" DESTINATION bin)
endif()

# One compilation, as nearly all of the time goes on ns-2's headers.
file(GLOB sources CONFIGURE_DEPENDS src/*.cc)
add_library(manet-ns2 MODULE ${sources})
set_target_properties(manet-ns2 PROPERTIES CXX_STANDARD 14 UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(manet-ns2 PRIVATE src)
target_include_directories(manet-ns2 SYSTEM PRIVATE ${ns2_headers})
target_compile_definitions(manet-ns2 PRIVATE NDEBUG USE_INTERP_RESULT NS2_VERSION="${ns2_version}")
target_compile_options(manet-ns2 PRIVATE -Wall -Wextra $<$<BOOL:${MANET_WERROR}>:-Werror>)
# ns-2's own symbols stay undefined until ns loads the library.
target_link_libraries(manet-ns2 PRIVATE manet-rust)
target_link_options(manet-ns2 PRIVATE LINKER:--exclude-libs,libmanet.a LINKER:--gc-sections)

file(GLOB scripts CONFIGURE_DEPENDS tcl/*.tcl)
foreach(script IN LISTS scripts)
  configure_file("${script}" . COPYONLY)
endforeach()
install(TARGETS manet-ns2 LIBRARY DESTINATION lib/rust-manet/ns2)
install(FILES ${scripts} DESTINATION lib/rust-manet/ns2)
