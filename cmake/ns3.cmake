# Finds an installed ns-3: Debian's, PyPI's wheel, or one that ns-3's own build made. Their CMake and
# pkg-config files name paths that may not exist, so the libraries are looked up directly.
# CMAKE_PREFIX_PATH selects an installation. scripts/setup links the wheel into the build folder.
#
# Sets MANET_NS3_INCLUDE_DIR, MANET_NS3_LIBRARY_DIR, MANET_NS3_NAME (such as ns3.44-MODULE), and
# CMAKE_CXX_STANDARD to what that ns-3 needs.

set(waf_folders include/ns3.35 include/ns3.34 include/ns3.33 include/ns3.32 include/ns3.31)
find_path(MANET_NS3_INCLUDE_DIR ns3/core-module.h
  HINTS "${PROJECT_BINARY_DIR}/pypi/ns3" PATH_SUFFIXES include ${waf_folders})
if(NOT EXISTS "${MANET_NS3_INCLUDE_DIR}/ns3/core-module.h")
  unset(MANET_NS3_INCLUDE_DIR CACHE)
  message(FATAL_ERROR "ns-3's headers were not found: install libns3-dev, or set CMAKE_PREFIX_PATH "
                      "to the folder that holds ns-3's include and lib")
endif()
get_filename_component(MANET_NS3_INCLUDE_DIR "${MANET_NS3_INCLUDE_DIR}" REALPATH)

# The libraries must be those beside the headers. Most have a name like libns3.44-core-debug.so.
string(REGEX REPLACE "/include(/ns3[^/]*)?$" "" ns3_prefix "${MANET_NS3_INCLUDE_DIR}")
string(REGEX REPLACE "[][*?]" "[\\0]" ns3_glob "${ns3_prefix}")
file(GLOB ns3_core "${ns3_glob}/lib/${CMAKE_LIBRARY_ARCHITECTURE}/libns3*-core*.so"
                   "${ns3_glob}/lib/libns3*-core*.so" "${ns3_glob}/lib64/libns3*-core*.so")
list(FILTER ns3_core EXCLUDE REGEX "-core-test[^/]*$")
if(NOT ns3_core)
  message(FATAL_ERROR "ns-3's headers are in ${MANET_NS3_INCLUDE_DIR}, but there is no "
                      "libns3*-core*.so in ${ns3_prefix}/lib or lib64")
endif()
list(GET ns3_core 0 ns3_core)
string(REGEX MATCH "^(.*)/lib(ns3[^/]*-)core([^/]*)\\.so$" ns3_core "${ns3_core}")
set(MANET_NS3_LIBRARY_DIR "${CMAKE_MATCH_1}")
set(MANET_NS3_NAME "${CMAKE_MATCH_2}MODULE${CMAKE_MATCH_3}")

# Debian's libraries have the version only in the files that they link to.
get_filename_component(ns3_core "${ns3_core}" REALPATH)
string(REGEX MATCH "/libns3\\.([0-9]+)[^/]*$|\\.so\\.([0-9]+)$" ns3_minor "${ns3_core}")
set(ns3_minor "${CMAKE_MATCH_1}${CMAKE_MATCH_2}")
if(ns3_minor GREATER_EQUAL 46 OR ns3_core MATCHES "/libns3-dev-[^/]*$")
  set(CMAKE_CXX_STANDARD 23)
elseif(ns3_minor GREATER_EQUAL 41)
  set(CMAKE_CXX_STANDARD 20)
else()
  set(CMAKE_CXX_STANDARD 17)
endif()
message(STATUS "Using ${ns3_core}, with C++${CMAKE_CXX_STANDARD}")

# What is installed finds an ns-3 that is not in one of the system's folders.
if(NOT MANET_NS3_LIBRARY_DIR IN_LIST CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES)
  list(APPEND CMAKE_INSTALL_RPATH "${MANET_NS3_LIBRARY_DIR}")
endif()

# manet_link_ns3(TARGET SCOPE MODULE...) also sets MANET_NS3_<MODULE> to each library's path.
function(manet_link_ns3 target scope)
  target_include_directories(${target} SYSTEM ${scope} "${MANET_NS3_INCLUDE_DIR}")
  foreach(module IN LISTS ARGN)
    string(REPLACE MODULE ${module} name "${MANET_NS3_NAME}")
    set(library "${MANET_NS3_LIBRARY_DIR}/lib${name}.so")
    if(NOT EXISTS "${library}")
      message(FATAL_ERROR "${target} needs ns-3's module ${module}, but there is no ${library}")
    endif()
    set(MANET_NS3_${module} "${library}" CACHE INTERNAL "")
    target_link_libraries(${target} ${scope} "${library}")
  endforeach()
endfunction()
