// SPDX-License-Identifier: GPL-2.0-only

#ifndef BENCHMARK_RADIO_H
#define BENCHMARK_RADIO_H

#include "options.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-helper.h"

#include <algorithm>

namespace ns3::benchmark
{

/// ns-3's default transmit power, and the least power at which it detects a frame, in dBm.
constexpr double TRANSMIT_POWER = 16.0206;
constexpr double DETECTION_THRESHOLD = -82;

/// How fast the mean power falls with distance on the fading channel.
constexpr double FADING_EXPONENT = 2.4;

/// Free space that ends at the range; or fading, with a mean power there just above the threshold.
inline Ptr<YansWifiChannel>
MakeLogDistanceChannel(double range, bool fading)
{
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::LogDistancePropagationLossModel",
                               "ReferenceDistance",
                               DoubleValue(range / 250),
                               "ReferenceLoss",
                               DoubleValue(40),
                               "Exponent",
                               DoubleValue(fading ? FADING_EXPONENT : 2));
    if (fading)
    {
        DoubleValue m(3);
        channel.AddPropagationLoss("ns3::NakagamiPropagationLossModel", "m0", m, "m1", m, "m2", m);
    }
    else
    {
        channel.AddPropagationLoss("ns3::RangePropagationLossModel",
                                   "MaxRange",
                                   DoubleValue(range));
    }
    return channel.Create();
}

/// Two-ray ground reflection. The antennas' gain puts the threshold at the range.
inline void
UseTwoRayChannel(YansWifiPhyHelper& phy, double range)
{
    auto loss = CreateObject<TwoRayGroundPropagationLossModel>();
    loss->SetFrequency(2.412e9);
    loss->SetHeightAboveZ(1.5);
    auto here = CreateObject<ConstantPositionMobilityModel>();
    auto edge = CreateObject<ConstantPositionMobilityModel>();
    edge->SetPosition(Vector(range, 0, 0));
    double shortfall = DETECTION_THRESHOLD - loss->CalcRxPower(TRANSMIT_POWER, here, edge);
    phy.Set("TxGain", DoubleValue(shortfall + 1e-6));

    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    phy.SetChannel(channel);
}

/// Gives each node an ad hoc 802.11b device with one rate for all frames.
inline NetDeviceContainer
InstallRadios(const Options& options, const NodeContainer& nodes)
{
    YansWifiPhyHelper phy;
    phy.SetErrorRateModel("ns3::NistErrorRateModel");
    if (options.channel == "two-ray")
    {
        UseTwoRayChannel(phy, options.range);
    }
    else
    {
        NS_ABORT_MSG_IF(options.channel != "range" && options.channel != "fading",
                        "There is no --channel=" << options.channel);
        phy.SetChannel(MakeLogDistanceChannel(options.range, options.channel == "fading"));
    }

    std::string mode = "DsssRate" + options.bitrate + "Mbps";
    std::replace(mode.begin(), mode.end(), '.', '_');
    StringValue rate(mode);
    if (options.rts)
    {
        Config::SetDefault("ns3::WifiRemoteStationManager::RtsCtsThreshold", UintegerValue(0));
    }
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "NonUnicastMode",
                                 rate,
                                 "DataMode",
                                 rate,
                                 "ControlMode",
                                 rate);
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");

    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    wifi.AssignStreams(devices, RADIO_STREAM);
    if (!options.pcap.empty())
    {
        phy.EnablePcap(options.pcap, devices);
    }
    return devices;
}

} // namespace ns3::benchmark

#endif /* BENCHMARK_RADIO_H */
