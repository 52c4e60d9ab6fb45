# Makes the module part of an ns-3 source tree that CMake builds. ns3-module/CMakeLists.txt uses it.

include("${CMAKE_CURRENT_LIST_DIR}/cargo.cmake")

# manet_add_contrib(CHECKOUT LIBRARIES ... TEST_LIBRARIES ...)
function(manet_add_contrib checkout)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "LIBRARIES;TEST_LIBRARIES")

  execute_process(COMMAND "${checkout}/wscript-glue/find-cargo"
    RESULT_VARIABLE failed OUTPUT_VARIABLE answer OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(failed)
    message(NOTICE "rust-manet is disabled, as ${answer}")
    # ns-3 then leaves out the programs that need this module.
    list(REMOVE_ITEM ns3-all-enabled-modules rust-manet)
    set(ns3-all-enabled-modules "${ns3-all-enabled-modules}" CACHE INTERNAL "")
    return()
  endif()
  set(MANET_CARGO "${answer}")
  manet_add_rust("${checkout}" "${CMAKE_CURRENT_BINARY_DIR}/target")

  string(REGEX REPLACE "[][*?]" "[\\0]" here "${CMAKE_CURRENT_SOURCE_DIR}")
  set(relative RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS)
  file(GLOB sources ${relative} "${here}/model/*.cc" "${here}/helper/*.cc")
  file(GLOB tests ${relative} "${here}/test/*.cc")
  file(GLOB substitutes ${relative} "${here}/substitute/*.h")
  file(STRINGS "${CMAKE_CURRENT_SOURCE_DIR}/public-headers" headers)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS public-headers)

  build_lib(
    LIBNAME rust-manet
    SOURCE_FILES ${sources}
    HEADER_FILES ${headers}
    LIBRARIES_TO_LINK ${arg_LIBRARIES}
    TEST_SOURCES ${tests})
  # These stay out of rust-manet-module.h, as they change what a script's names mean.
  copy_headers_before_building_lib(
    rust-manet "${CMAKE_HEADER_OUTPUT_DIRECTORY}" "${substitutes}" private)

  # build_lib would pass the Rust library on to every program, so it is added afterwards.
  set(library ${librust-manet})
  set(keep_private LINKER:--exclude-libs,libmanet.a LINKER:--gc-sections)
  target_link_libraries(${library} PRIVATE manet-rust)
  target_link_options(${library} PRIVATE ${keep_private})
  if(TARGET ${library}-obj)
    target_link_libraries(${library}-obj PRIVATE manet-rust)
  endif()
  set(ns3-external-libs "manet-rust;${ns3-external-libs}" CACHE INTERNAL "")
  if(TARGET ${library}-test)
    target_link_libraries(${library}-test ${arg_TEST_LIBRARIES} manet-rust)
    target_link_options(${library}-test PRIVATE ${keep_private})
  endif()
endfunction()

# manet_add_contrib_example(NAME MODULE...) says why, if it leaves the example out.
function(manet_add_contrib_example name)
  set(missing ${ARGN})
  list(REMOVE_ITEM missing ${ns3-all-enabled-modules})
  if(missing)
    list(JOIN missing ", " missing)
    message(NOTICE "${name} is left out, as these modules are not enabled: ${missing}")
    return()
  endif()
  foreach(module IN LISTS ARGN)
    list(APPEND libraries ${lib${module}})
  endforeach()
  build_lib_example(NAME ${name} SOURCE_FILES ${name}.cc LIBRARIES_TO_LINK ${libraries})
endfunction()
