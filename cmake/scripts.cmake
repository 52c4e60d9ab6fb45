# What `manet run` needs to build a script: the compiler and its arguments for the ns-3 that was
# found, one to a line.

file(GLOB substitute_headers CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/ns3-module/substitute/*.h")
install(FILES ${substitute_headers} DESTINATION include/ns3)

# Like a program in ns-3's scratch folder, a script gets every module, as it may name any TypeId.
get_filename_component(ns3_library_dir "${MANET_NS3_core}" DIRECTORY)
get_filename_component(core_name "${MANET_NS3_core}" NAME)
string(REPLACE "core" "*" any_name "${core_name}")
file(GLOB script_libraries "${ns3_library_dir}/${any_name}")
list(FILTER script_libraries EXCLUDE REGEX "-(rust-manet|test|visualizer)[^/]*$")

set(script_compile
  "${CMAKE_CXX_COMPILER}" -std=c++${CMAKE_CXX_STANDARD} "-I${MANET_NS3_INCLUDE_DIR}")
set(script_link
  -Wl,--no-as-needed ${script_libraries} -Xlinker -rpath -Xlinker "${ns3_library_dir}" -pthread)
foreach(step compile link)
  list(JOIN script_${step} "\n" lines)
  file(WRITE "${PROJECT_BINARY_DIR}/script-${step}" "${lines}\n")
  install(FILES "${PROJECT_BINARY_DIR}/script-${step}" DESTINATION share/rust-manet)
endforeach()
