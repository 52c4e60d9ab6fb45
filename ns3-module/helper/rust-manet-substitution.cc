// SPDX-License-Identifier: GPL-2.0-only

#include "rust-manet-substitution.h"

#include "../model/rust-manet-registry.h"
#include "rust-manet-watched-simulator.h"

#include "ns3/config.h"
#include "ns3/log.h"
#include "ns3/string.h"

#include <cctype>
#include <cstdlib>
#include <iostream>
#include <set>

namespace ns3
{
namespace rustmanet
{

namespace
{

bool g_announced = false;

std::string
GetVariable(const char* name)
{
    const char* value = std::getenv(name);
    return value ? value : "";
}

/// ns-3's protocol is idle, so a script that waits for its log would wait in vain.
void
WarnOfSilentLogs(std::string original)
{
    original[0] = std::toupper(original[0]);
    for (const auto& [name, component] : *LogComponent::GetComponentList())
    {
        if (name.rfind(original, 0) == 0 && name.find("Routing") != std::string::npos &&
            !component->IsNoneEnabled())
        {
            Substitution::Say("warning: the log component " + name +
                              " is ns-3's; ours are RustManetRouting, RustManetControl, "
                              "RustManetData and RustManetLink");
        }
    }
}

} // namespace

bool
Substitution::Begin()
{
    WatchedSimulator::Select(GetVariable("MANET_STOP"), !GetVariable("MANET_STATS").empty());
    if (std::string folder = GetVariable("MANET_RECORD"); !folder.empty())
    {
        Config::SetDefault("ns3::rustmanet::RoutingProtocol::Record", StringValue(folder));
    }
    std::atexit([] {
        if (!g_announced)
        {
            Say("the script installs no MANET routing through a helper");
        }
    });
    return true;
}

std::string
Substitution::Choose(const std::string& original)
{
    static const std::string choice = GetVariable("MANET_ROUTING");
    if (choice == "stock")
    {
        return "";
    }
    return ProtocolType::Named(choice.empty() ? original : choice).info.name;
}

bool
Substitution::Announce(const std::string& original)
{
    g_announced = true;
    std::string protocol = Choose(original);
    if (protocol.empty())
    {
        Say("routing with ns-3's own " + original);
        return true;
    }
    Say("routing with Rust " + protocol + " in place of ns-3's " + original);
    WarnOfSilentLogs(original);
    return false;
}

void
Substitution::Announce(TypeId type)
{
    g_announced = true;
    Say(std::string("routing with Rust ") + ProtocolType::Of(type).info.name +
        ", which the script installs itself");
}

void
Substitution::Say(const std::string& message)
{
    // It is never destroyed, because the last line is said while the program exits.
    static auto& said = *new std::set<std::string>;
    if (said.insert(message).second)
    {
        std::cerr << "rust-manet: " + message + "\n";
    }
}

} // namespace rustmanet
} // namespace ns3
