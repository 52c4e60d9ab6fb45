# A user's project, which install.sh builds against an installed rust-manet.

cmake_minimum_required(VERSION 3.18)
project(consumer LANGUAGES C CXX)
find_package(rust-manet 0.1 REQUIRED)

add_executable(routing ../c/routing.c ../c/host.c)
target_link_libraries(routing PRIVATE rust-manet::manet)

add_executable(simulation simulation.cc)
target_link_libraries(simulation PRIVATE rust-manet::ns3)
