// SPDX-License-Identifier: GPL-2.0-only

// A script that makes the mistake that its flags name, for fatal-errors.sh. With none it succeeds.

#include "ns3/command-line.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/rust-manet-module.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

using namespace ns3;

int
main(int argc, char* argv[])
{
    std::string protocol = "aodv";
    std::string name;
    std::string value;
    std::string how = "helper";
    CommandLine cmd;
    cmd.AddValue("protocol", "The protocol", protocol);
    cmd.AddValue("name", "An attribute to set", name);
    cmd.AddValue("value", "Its value, or a group to join", value);
    cmd.AddValue("how", "helper, number, early, late, join or stranger", how);
    cmd.Parse(argc, argv);

    RustManetHelper helper(protocol);
    if (how == "helper" && !name.empty())
    {
        helper.Set(name, StringValue(value));
    }
    if (how == "number")
    {
        helper.Set(name, UintegerValue(std::stoul(value)));
    }
    NodeContainer nodes(1);
    InternetStackHelper internet;
    internet.SetRoutingHelper(helper);
    internet.Install(nodes);

    auto routing = nodes.Get(0)->GetObject<rustmanet::RoutingProtocol>();
    auto set = [&] { routing->SetAttribute(name, StringValue(value)); };
    if (how == "early")
    {
        set();
    }
    if (how == "late")
    {
        Simulator::Schedule(Seconds(1), set);
    }
    if (how == "join")
    {
        RustManetHelper::JoinGroup(nodes, value.c_str());
    }
    if (how == "stranger")
    {
        RustManetHelper::JoinGroup(NodeContainer(1), value.c_str());
    }
    Simulator::Stop(Seconds(2));
    Simulator::Run();
    Simulator::Destroy();
}
