# A user's project, which own-build.sh builds against an installed rust-manet.

cmake_minimum_required(VERSION 3.18)
project(consumer LANGUAGES CXX)
find_package(rust-manet REQUIRED)

set(modules aodv core dsdv dsr flow-monitor internet mobility netanim network olsr propagation wifi)
list(TRANSFORM modules PREPEND ns3-)
foreach(program plain substituted)
  add_executable(${program} ../habits/habits.cc)
  target_link_libraries(${program} PRIVATE ${modules})
endforeach()

target_link_libraries(substituted PRIVATE rust-manet::substitute)
