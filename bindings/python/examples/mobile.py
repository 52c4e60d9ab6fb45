"""Twenty Wi-Fi nodes roam a field at 20 m/s, while five of them send datagrams to five others."""

import argparse
from collections import Counter
from typing import Any

from ns import ns
from rust_manet import RustManetHelper

NODES = 20
FLOWS = 5
DATAGRAMS = 160  # For each flow, at four a second.
START = 10
PORT = 9


def uniform(most: float) -> Any:
    return ns.StringValue(f"ns3::UniformRandomVariable[Max={most}]")


def move(nodes: Any) -> None:
    field = ns.CreateObject[ns.RandomRectanglePositionAllocator]()
    field.SetAttribute("X", uniform(800))
    field.SetAttribute("Y", uniform(300))
    mobility = ns.MobilityHelper()
    mobility.SetPositionAllocator(field)
    mobility.SetMobilityModel(
        "ns3::RandomWaypointMobilityModel",
        "PositionAllocator",
        ns.PointerValue(field),
        "Speed",
        ns.StringValue("ns3::ConstantRandomVariable[Constant=20]"),
    )
    mobility.Install(nodes)
    # Fixed streams give every protocol the same movements.
    mobility.AssignStreams(nodes, 0)


def add_radios(nodes: Any) -> Any:
    channel = ns.YansWifiChannelHelper()
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel")
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", ns.DoubleValue(250))
    phy = ns.YansWifiPhyHelper()
    phy.SetChannel(channel.Create())
    mac = ns.WifiMacHelper()
    mac.SetType("ns3::AdhocWifiMac")
    wifi = ns.WifiHelper()
    wifi.SetStandard(ns.WIFI_STANDARD_80211a)
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager")
    return wifi.Install(phy, mac, nodes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("protocol", nargs="?", default="orp", help="the routing protocol")
    routing = RustManetHelper(parser.parse_args().protocol)

    nodes = ns.NodeContainer()
    nodes.Create(NODES)
    move(nodes)
    devices = add_radios(nodes)
    internet = ns.InternetStackHelper()
    internet.SetRoutingHelper(routing)
    internet.Install(nodes)
    subnet = ns.Ipv4AddressHelper(ns.Ipv4Address("10.1.0.0"), ns.Ipv4Mask("255.255.0.0"))
    addresses = subnet.Assign(devices)

    servers = ns.ApplicationContainer()
    for source in range(FLOWS):
        sink = source + FLOWS
        servers.Add(ns.UdpServerHelper(PORT).Install(nodes.Get(sink)))
        client = ns.UdpClientHelper(addresses.GetAddress(sink).ConvertTo(), PORT)
        client.SetAttribute("MaxPackets", ns.UintegerValue(DATAGRAMS))
        client.SetAttribute("Interval", ns.TimeValue(ns.Seconds(0.25)))
        client.Install(nodes.Get(source)).Start(ns.Seconds(START + source / 20))

    ns.Simulator.Stop(ns.Seconds(START + DATAGRAMS / 4 + 5))
    ns.Simulator.Run()

    arrived = sum(
        servers.Get(flow).GetObject[ns.UdpServer]().GetReceived() for flow in range(FLOWS)
    )
    print(f"{arrived} of {FLOWS * DATAGRAMS} datagrams arrived")
    totals: Counter[str] = Counter()
    for node in range(NODES):
        for name, count in nodes.Get(node).GetObject[ns.rustmanet.RoutingProtocol]().GetCounters():
            totals[str(name)] += count
    for name, count in sorted(totals.items()):
        print(f"{name}: {count}")
    ns.Simulator.Destroy()


if __name__ == "__main__":
    main()
