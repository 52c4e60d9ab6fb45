// SPDX-License-Identifier: GPL-2.0-only

// Five Wi-Fi nodes in a line, 40 m apart, each in range of the next only. The first sends ten
// datagrams to the last, and then prints its tables. Try --protocol=flood, or
// NS_LOG="RustManetControl=info|prefix_all".

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-module.h"
#include "ns3/rust-manet-module.h"
#include "ns3/wifi-mac-helper.h"
#include "ns3/yans-wifi-helper.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    std::string protocol = "aodv";
    CommandLine cmd(__FILE__);
    cmd.AddValue("protocol", "The routing protocol", protocol);
    cmd.Parse(argc, argv);

    NodeContainer nodes(5);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(40));
    mobility.Install(nodes);

    YansWifiPhyHelper phy;
    phy.SetErrorRateModel("ns3::NistErrorRateModel");
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager");
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);

    RustManetHelper routing(protocol);
    InternetStackHelper internet;
    internet.SetRoutingHelper(routing);
    internet.Install(nodes);
    Ipv4InterfaceContainer addresses = Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);

    const uint16_t port = 9;
    auto server = DynamicCast<UdpServer>(UdpServerHelper(port).Install(nodes.Get(4)).Get(0));
    UdpClientHelper client(addresses.GetAddress(4), port);
    client.SetAttribute("MaxPackets", UintegerValue(10));
    client.Install(nodes.Get(0)).Start(Seconds(10));

    routing.PrintRoutingTableAt(Seconds(20), nodes.Get(0), Create<OutputStreamWrapper>(&std::cout));
    Simulator::Stop(Seconds(21));
    Simulator::Run();
    std::cout << server->GetReceived() << " of 10 datagrams arrived" << std::endl;
    Simulator::Destroy();
}
