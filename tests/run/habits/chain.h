// SPDX-License-Identifier: GPL-2.0-only

#ifndef CHAIN_H
#define CHAIN_H

#include "ns3/double.h"
#include "ns3/mobility-helper.h"
#include "ns3/yans-wifi-helper.h"

/// Puts the nodes in a row on 802.11b, where each hears only those beside it.
inline ns3::NetDeviceContainer
MakeChain(const ns3::NodeContainer& nodes)
{
    ns3::MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", ns3::DoubleValue(100));
    mobility.Install(nodes);
    ns3::YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", ns3::DoubleValue(150));
    ns3::YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    ns3::WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    ns3::WifiHelper wifi;
    wifi.SetStandard(ns3::WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ArfWifiManager");
    return wifi.Install(phy, mac, nodes);
}

#endif /* CHAIN_H */
