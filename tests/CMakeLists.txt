# The tests that cross a language or a process boundary. Build `test-programs`, then run ctest.

add_custom_target(test-programs)
add_dependencies(test-programs rust-manet-example rust-manet-decisions)

set(valgrind valgrind --quiet --error-exitcode=1 --leak-check=full)

# manet_add_test(NAME COMMAND...)
function(manet_add_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900)
endfunction()

# The module is compiled in again, so that the assertions in ns-3's headers check its calls too.
file(GLOB suite_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/ns3-module/test/*.cc")
add_executable(test-runner EXCLUDE_FROM_ALL test-runner.cc ${suite_sources} ${module_sources})
target_include_directories(test-runner PRIVATE "${PROJECT_BINARY_DIR}/include")
target_compile_definitions(test-runner PRIVATE NS3_ASSERT_ENABLE NS3_LOG_ENABLE)
target_compile_options(test-runner PRIVATE -O0 -g1)
target_precompile_headers(test-runner PRIVATE
  <ns3/config.h> <ns3/ipv4-l3-protocol.h> <ns3/ipv4-routing-helper.h> <ns3/node.h>
  <ns3/simulator.h> <ns3/test.h> <ns3/wifi-helper.h> <ns3/wifi-mac.h>)
target_link_libraries(test-runner PRIVATE manet-rust)
manet_link_ns3(test-runner PRIVATE ${module_dependencies}
  aodv applications csma flow-monitor internet-apps mobility olsr point-to-point propagation stats)
add_dependencies(test-programs test-runner)

foreach(suite rust-manet rust-manet-checking rust-manet-milliseconds rust-manet-picoseconds)
  manet_add_test(${suite} test-runner --suite=${suite} --fullness=EXTENSIVE --verbose)
endforeach()
manet_add_test(rust-manet-valgrind
  ${valgrind} $<TARGET_FILE:test-runner> --suite=rust-manet --verbose)
set_tests_properties(rust-manet-valgrind PROPERTIES LABELS slow)

set(c_host "${PROJECT_SOURCE_DIR}/bindings/c")
add_executable(c-example EXCLUDE_FROM_ALL "${c_host}/example.c" "${c_host}/host.c")
add_executable(c-routing EXCLUDE_FROM_ALL c/routing.c "${c_host}/host.c")
add_executable(c-bad-input EXCLUDE_FROM_ALL c/bad-input.c)
foreach(program example routing bad-input)
  set_target_properties(c-${program} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
  target_compile_options(c-${program} PRIVATE -g -Werror -pedantic)
  target_link_libraries(c-${program} PRIVATE manet-rust)
  add_dependencies(test-programs c-${program})
endforeach()
foreach(program routing bad-input)
  manet_add_test(c-${program} ${valgrind} $<TARGET_FILE:c-${program}>)
endforeach()

add_executable(misuse EXCLUDE_FROM_ALL misuse.cc)
target_compile_options(misuse PRIVATE -O0)
target_link_libraries(misuse PRIVATE ns3-rust-manet)
add_dependencies(test-programs misuse)

add_executable(olsr-traffic EXCLUDE_FROM_ALL olsr-traffic.cc)
target_compile_options(olsr-traffic PRIVATE -O0)
target_link_libraries(olsr-traffic PRIVATE ns3-rust-manet)
manet_link_ns3(olsr-traffic PRIVATE csma)
add_dependencies(test-programs olsr-traffic)

# manet_add_script(NAME ARGUMENT...) runs NAME.sh.
function(manet_add_script name)
  manet_add_test(${name} "${CMAKE_CURRENT_SOURCE_DIR}/${name}.sh" ${ARGN})
endfunction()

set(benchmark $<TARGET_FILE:rust-manet-benchmark>)
manet_add_script(fatal-errors $<TARGET_FILE:misuse>)
manet_add_script(logging ${benchmark})
manet_add_script(capture ${benchmark})
manet_add_script(dissector "${PROJECT_SOURCE_DIR}" ${benchmark})
manet_add_script(olsr-capture $<TARGET_FILE:olsr-traffic>)
manet_add_script(dsdv-interop ${benchmark})
manet_add_script(dsr-capture ${benchmark})
foreach(name engines measures scenarios parallel slurm)
  manet_add_script(compare/${name} "${MANET_RUST_OUTPUT}/manet" ${benchmark})
endforeach()
set_tests_properties(compare/slurm PROPERTIES LABELS slow)
add_executable(radio EXCLUDE_FROM_ALL compare/radio.cc)
target_compile_options(radio PRIVATE -O0)
target_link_libraries(radio PRIVATE ns3-rust-manet)
manet_link_ns3(radio PRIVATE mobility propagation)
add_dependencies(test-programs radio)
manet_add_script(compare/ns2-channel $<TARGET_FILE:radio>)
manet_add_script(example $<TARGET_FILE:rust-manet-example> "${MANET_RUST_OUTPUT}/manet")
manet_add_script(install "${PROJECT_SOURCE_DIR}" "${PROJECT_BINARY_DIR}")
manet_add_script(speed ${benchmark} $<TARGET_FILE:rust-manet-decisions>)
manet_add_script(record ${benchmark} "${MANET_RUST_OUTPUT}/manet")
manet_add_script(play "${MANET_RUST_OUTPUT}/manet")
manet_add_script(chat-interface "${MANET_RUST_OUTPUT}/manet")
set_tests_properties(chat-interface PROPERTIES LABELS slow)
manet_add_script(c-host $<TARGET_FILE:c-example> "${MANET_RUST_OUTPUT}/manet")

# These need `make ns2`.
foreach(name protocols link traces columns um-olsr errors run bench memory cache)
  manet_add_script(ns2/${name} "${PROJECT_BINARY_DIR}/ns2" "${MANET_RUST_OUTPUT}/manet")
endforeach()
set_tests_properties(ns2/memory ns2/cache PROPERTIES LABELS slow)

manet_add_script(contrib "${PROJECT_SOURCE_DIR}")
manet_add_script(wheel "${PROJECT_SOURCE_DIR}" "${CMAKE_CURRENT_BINARY_DIR}/wheel" ${MANET_WERROR})
set_tests_properties(wheel PROPERTIES LABELS slow)
foreach(name demo-without-apt python source-tree)
  manet_add_script(${name} "${PROJECT_SOURCE_DIR}")
  set_tests_properties(${name} PROPERTIES LABELS slow TIMEOUT 7200)
endforeach()

add_subdirectory(run)
add_subdirectory(released)
