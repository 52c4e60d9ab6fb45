manet_add_contrib_example(rust-manet-example applications mobility)
manet_add_contrib_example(rust-manet-benchmark aodv dsdv dsr mobility olsr propagation)
manet_add_contrib_example(rust-manet-decisions aodv mobility olsr propagation)
