# Builds this folder as contrib/rust-manet of ns-3.36 or later. `make contrib` links it there.

get_filename_component(checkout "${CMAKE_CURRENT_SOURCE_DIR}" REALPATH)
get_filename_component(checkout "${checkout}" DIRECTORY)
include("${checkout}/wscript-glue/contrib.cmake")

# ns-3 searches this file's text for the libraries' variables, and enables each module that it finds.
manet_add_contrib(
  "${checkout}"
  LIBRARIES ${libcore} ${libnetwork} ${libinternet} ${libtraffic-control} ${libwifi}
  TEST_LIBRARIES ${libaodv} ${libapplications} ${libcsma} ${libflow-monitor} ${libinternet-apps}
                 ${libmobility} ${libolsr} ${libpoint-to-point} ${libpropagation} ${libstats})
