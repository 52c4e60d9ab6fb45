// SPDX-License-Identifier: GPL-2.0-only

#include "rust-manet-test-traits.h"

#include <map>

namespace ns3
{
namespace rustmanet
{

Traits
Traits::Of(const std::string& protocol)
{
    std::map<std::string, Traits> table;

    Traits& aodv = table["aodv"];
    aodv.printed = {"ns3::rustmanet::AodvHeader (RREQ id=",
                    "ns3::rustmanet::AodvHeader (RREP originator=10.1.1.1 destination=10.1.1.3"};
    aodv.typeName = "ns3::rustmanet::Aodv";
    aodv.port = 654;
    aodv.frameLossParameters = {"AllowedFrameLoss"};
    aodv.repairCounter = "repairs";

    Traits& dsr = table["dsr"];
    dsr.repairsOnRequest = true;                 // As RFC 4728 has it.
    dsr.timeParameter = "NonPropRequestTimeout"; // Its jitter is a number, as in ns-3's DSR.
    dsr.timeDefault = 30;
    dsr.printed = {"ns3::rustmanet::DsrHeader (RREQ id=",
                   "(ROUTE [10.1.1.2] left=1 salvage=0 protocol=17) ns3::UdpHeader ("};

    Traits& flood = table["flood"];
    flood.broadcastsData = true;
    flood.printed = {"ns3::rustmanet::FloodHeader (FLOOD number=", "protocol=17) ns3::UdpHeader ("};

    Traits& orp = table["orp"];
    orp.greets = true;
    orp.printed = {"ns3::rustmanet::OrpHeader (HELLO joining seq=0",
                   "ns3::rustmanet::OrpHeader (WELCOME seq=0"};
    orp.typeName = "ns3::rustmanet::Orp";
    orp.port = 6540;
    orp.frameLossParameters = {"AllowedFrameLoss", "StrongLinkFrameLoss"};
    orp.greetingCounters = {"hello-sent", "welcome-sent"};
    orp.repairCounter = "link-breaks";

    Traits& zrp = table["zrp"];
    zrp.greets = true;
    zrp.printed = {"ns3::rustmanet::ZrpHeader (HELLO 10.1.1.2 seq="};

    return table[protocol];
}

} // namespace rustmanet
} // namespace ns3
