// SPDX-License-Identifier: GPL-2.0-only

#ifndef BENCHMARK_RADIO_H
#define BENCHMARK_RADIO_H

#include "ns2-channel.h"
#include "rts-limit.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/core-module.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-helper.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace ns3::benchmark
{

/// The keys of a scenario that describe its radios.
struct Radio
{
    std::string channel;
    double range;
    std::string bitrate;
    bool rts;
    std::string standard{"b"};
};

/// The first of the radios' random streams. manet-scenario leaves these free.
constexpr int64_t RADIO_STREAM = 2 << 20;

/// ns-3's default transmit power, and the least power at which it detects a frame, in dBm.
constexpr double TRANSMIT_POWER = 16.0206;
constexpr double DETECTION_THRESHOLD = -82;

/// How fast the mean power falls with distance on the fading channel.
constexpr double FADING_EXPONENT = 2.4;
/// Beyond so many times the range, fading lets fewer than one frame in 10,000 through.
constexpr double FADING_REACH = 2;

/// The least power at which ns-2 decodes a frame, in dBm.
constexpr double NS2_THRESHOLD = -64.37;

constexpr double SPEED_OF_LIGHT = 299792458;

/// The power is `loss` dB less at a 250th of the range, and falls with the exponent from there.
inline YansWifiChannelHelper
FallingPower(double range, double loss, double exponent)
{
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::LogDistancePropagationLossModel",
                               "ReferenceDistance",
                               DoubleValue(range / 250),
                               "ReferenceLoss",
                               DoubleValue(loss),
                               "Exponent",
                               DoubleValue(exponent));
    return channel;
}

/// Free space that ends at the range; or fading, with a mean power there just above the threshold.
inline Ptr<YansWifiChannel>
MakeLogDistanceChannel(double range, bool fading)
{
    YansWifiChannelHelper channel = FallingPower(range, 40, fading ? FADING_EXPONENT : 2);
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

/// The power falls with the cube of the distance, and can just be decoded at the range.
inline Ptr<YansWifiChannel>
MakeOpenChannel(double range)
{
    const double loss = TRANSMIT_POWER - DETECTION_THRESHOLD - 30 * std::log10(250) - 1e-6;
    return FallingPower(range, loss, 3).Create();
}

/// Two-ray ground reflection between antennas 1.5 m high, whose gain gives `edgeDbm` at the range.
/// \return the path loss, which a further model may follow
inline Ptr<PropagationLossModel>
UseTwoRayChannel(YansWifiPhyHelper& phy, double hertz, double range, double edgeDbm)
{
    auto loss = CreateObject<TwoRayGroundPropagationLossModel>();
    loss->SetFrequency(hertz);
    loss->SetHeightAboveZ(1.5);
    auto here = CreateObject<ConstantPositionMobilityModel>();
    auto edge = CreateObject<ConstantPositionMobilityModel>();
    edge->SetPosition(Vector(range, 0, 0));
    double shortfall = edgeDbm - loss->CalcRxPower(TRANSMIT_POWER, here, edge);
    phy.Set("TxGain", DoubleValue(shortfall + 1e-6));

    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    phy.SetChannel(channel);
    return loss;
}

/// ns-2's channel and its queue. Each radio then needs an Ns2Station.
inline void
UseNs2Channel(YansWifiPhyHelper& phy, double range)
{
    auto delay = CreateObject<ConstantSpeedPropagationDelayModel>();
    UseTwoRayChannel(phy, 914e6, range, NS2_THRESHOLD)
        ->SetNext(CreateObject<Ns2Thresholds>(range, delay));
    // Whatever the channel lets through keeps a radio busy.
    phy.DisablePreambleDetectionModel();
    phy.Set("CcaEdThreshold", DoubleValue(DETECTION_THRESHOLD));

    // A node holds 50 packets, for however long. The last waits in the queue disc, as only that
    // reports those that find no room.
    Config::SetDefault("ns3::WifiMacQueue::MaxSize", StringValue("49p"));
    Config::SetDefault("ns3::WifiMacQueue::MaxDelay", TimeValue(Days(7)));
    Config::SetDefault("ns3::FqCoDelQueueDisc::MaxSize", StringValue("1p"));
}

/// A sender waits one slot for an ACK or a CTS to start. So, as with 802.11's coverage classes, the
/// slot grows to the round trip over the longest link. 802.11b's own is enough for 2,997 m.
inline void
FitSlot(Ptr<WifiPhy> phy, double longestLink)
{
    Time slot = MicroSeconds(uint64_t(2e6 * longestLink / SPEED_OF_LIGHT) + 1);
    TimeValue own(MicroSeconds(20));
    phy->GetAttributeFailSafe("Slot", own);
    if (slot > own.Get())
    {
        phy->SetAttribute("Slot", TimeValue(slot));
    }
}

/// \return the name of a standard's mode for so many Mbit/s
inline StringValue
NameMode(const std::string& standard, std::string bitrate)
{
    std::replace(bitrate.begin(), bitrate.end(), '.', '_');
    const bool dsss = bitrate == "1" || bitrate == "2" || bitrate == "5_5" || bitrate == "11";
    const std::string family = dsss ? "Dsss" : standard == "g" ? "ErpOfdm" : "Ofdm";
    return StringValue(family + "Rate" + bitrate + (standard == "p" ? "MbpsBW10MHz" : "Mbps"));
}

/// Minstrel sends broadcasts at the lowest rate, and so does ns-2 with its RTSs too.
inline void
ChooseRates(WifiHelper& wifi, const Radio& radio)
{
    const std::map<std::string, std::pair<WifiStandard, std::string>> standards{
        {"a", {WIFI_STANDARD_80211a, "6"}},
        {"b", {WIFI_STANDARD_80211b, "1"}},
        {"g", {WIFI_STANDARD_80211g, "1"}},
        {"p", {WIFI_STANDARD_80211p, "3"}}};
    const auto& [standard, lowest] = standards.at(radio.standard);
    wifi.SetStandard(standard);
    if (radio.bitrate == "auto")
    {
        NS_ABORT_MSG_IF(radio.rts, "--rts needs a fixed --bitrate");
        wifi.SetRemoteStationManager("ns3::MinstrelWifiManager");
        return;
    }
    StringValue basic = NameMode(radio.standard, radio.channel == "ns2" ? lowest : radio.bitrate);
    wifi.SetRemoteStationManager(radio.rts ? EnableRts() : "ns3::ConstantRateWifiManager",
                                 "NonUnicastMode",
                                 basic,
                                 "DataMode",
                                 NameMode(radio.standard, radio.bitrate),
                                 "ControlMode",
                                 basic);
}

/// Gives each node an ad hoc device, and a capture if `pcap` is a prefix.
inline NetDeviceContainer
InstallRadios(const Radio& radio, const NodeContainer& nodes, const std::string& pcap = "")
{
    const bool ns2 = radio.channel == "ns2";
    const bool fading = radio.channel == "fading";
    YansWifiPhyHelper phy;
    phy.SetErrorRateModel("ns3::NistErrorRateModel");
    if (ns2)
    {
        UseNs2Channel(phy, radio.range);
    }
    else if (radio.channel == "two-ray")
    {
        UseTwoRayChannel(phy, 2.412e9, radio.range, DETECTION_THRESHOLD);
    }
    else if (radio.channel == "log-distance")
    {
        phy.SetChannel(MakeOpenChannel(radio.range));
    }
    else
    {
        NS_ABORT_MSG_IF(radio.channel != "range" && !fading,
                        "There is no --channel=" << radio.channel);
        phy.SetChannel(MakeLogDistanceChannel(radio.range, fading));
    }

    WifiHelper wifi;
    ChooseRates(wifi, radio);
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");

    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    for (uint32_t i = 0; i < devices.GetN(); i++)
    {
        auto device = DynamicCast<WifiNetDevice>(devices.Get(i));
        FitSlot(device->GetPhy(), radio.range * (fading ? FADING_REACH : 1));
        if (ns2)
        {
            Ns2Station::Install(device);
        }
    }
    wifi.AssignStreams(devices, RADIO_STREAM);
    if (!pcap.empty())
    {
        phy.EnablePcap(pcap, devices);
    }
    return devices;
}

} // namespace ns3::benchmark

#endif /* BENCHMARK_RADIO_H */
