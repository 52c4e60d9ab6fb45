# Builds the ns-3 module against PyPI's ns3, for the Python package. pip drives this.

cmake_minimum_required(VERSION 3.18)
project(rust-manet-python LANGUAGES C CXX)

find_package(Python REQUIRED COMPONENTS Interpreter)
execute_process(
  COMMAND "${Python_EXECUTABLE}" -c
          "import importlib.metadata as m; print(m.distribution('ns3').locate_file('ns3/include'))"
  RESULT_VARIABLE failed OUTPUT_VARIABLE headers OUTPUT_STRIP_TRAILING_WHITESPACE)
if(failed)
  message(FATAL_ERROR "${Python_EXECUTABLE} does not have PyPI's ns3: pip install ns3==3.44.post0")
endif()
set(MANET_NS3_INCLUDE_DIR "${headers}" CACHE PATH "" FORCE)
set(MANET_LIBRARIES_ONLY ON CACHE BOOL "" FORCE)
add_subdirectory(../.. module EXCLUDE_FROM_ALL)
add_custom_target(library ALL DEPENDS ns3-rust-manet)

# Python has loaded ns-3's libraries by the time that it loads this one. `from ns import ns` takes
# any library with "ns3" in its name for one of them, and fails.
set_target_properties(ns3-rust-manet PROPERTIES INSTALL_RPATH "" OUTPUT_NAME rust-manet)
install(TARGETS ns3-rust-manet LIBRARY DESTINATION rust_manet)
install(DIRECTORY "${PROJECT_BINARY_DIR}/module/include" DESTINATION rust_manet)
