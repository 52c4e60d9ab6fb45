// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_SUBSTITUTE_ROUTING_H
#define RUST_MANET_SUBSTITUTE_ROUTING_H

#include "ns3/ipv4-route.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/rust-manet-helper.h"
#include "ns3/rust-manet-substitution.h"

namespace ns3
{
namespace rustmanet
{

/// One of ns-3's routing protocols, which never starts and passes every call to a Rust one.
template <typename Original>
class RoutingStandIn : public Original, public StandIn
{
  public:
    explicit RoutingStandIn(const char* original)
        : StandIn(*this, original)
    {
    }

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> p,
                               const Ipv4Header& header,
                               Ptr<NetDevice> oif,
                               Socket::SocketErrno& sockerr) override
    {
        sockerr = Socket::ERROR_NOROUTETOHOST;
        return GetRust() ? GetRust()->RouteOutput(p, header, oif, sockerr) : nullptr;
    }

    bool RouteInput(Ptr<const Packet> p,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> idev,
                    compat::RouteInputArgument<Ipv4RoutingProtocol::UnicastForwardCallback> ucb,
                    compat::RouteInputArgument<Ipv4RoutingProtocol::MulticastForwardCallback> mcb,
                    compat::RouteInputArgument<Ipv4RoutingProtocol::LocalDeliverCallback> lcb,
                    compat::RouteInputArgument<Ipv4RoutingProtocol::ErrorCallback> ecb) override
    {
        return GetRust() && GetRust()->RouteInput(p, header, idev, ucb, mcb, lcb, ecb);
    }

    void NotifyInterfaceUp(uint32_t interface) override
    {
        Pass(&Ipv4RoutingProtocol::NotifyInterfaceUp, interface);
    }

    void NotifyInterfaceDown(uint32_t interface) override
    {
        Pass(&Ipv4RoutingProtocol::NotifyInterfaceDown, interface);
    }

    void NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address) override
    {
        Pass(&Ipv4RoutingProtocol::NotifyAddAddress, interface, address);
    }

    void NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address) override
    {
        Pass(&Ipv4RoutingProtocol::NotifyRemoveAddress, interface, address);
    }

    void SetIpv4(Ptr<Ipv4> ipv4) override
    {
        Pass(&Ipv4RoutingProtocol::SetIpv4, ipv4);
    }

    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const override
    {
        Pass(&Ipv4RoutingProtocol::PrintRoutingTable, stream, unit);
    }

  protected:
    void DoInitialize() override
    {
    }

    void DoDispose() override
    {
        Finish();
        Original::DoDispose();
    }

  private:
    template <typename Method, typename... Arguments>
    void Pass(Method method, Arguments... arguments) const
    {
        if (Ptr<Ipv4RoutingProtocol> rust = GetRust())
        {
            (PeekPointer(rust)->*method)(arguments...);
        }
    }
};

/// One of ns-3's helpers, which remembers what the script sets, and so can make a stand-in.
template <typename Original, typename Agent>
class StandInHelper : public Original
{
  public:
    void Set(std::string name, const AttributeValue& value)
    {
        Original::Set(name, value);
        m_settings[name] = value.Copy();
    }

    int64_t AssignStreams(NodeContainer nodes, int64_t stream)
    {
        int64_t next = stream;
        for (auto node = nodes.Begin(); node != nodes.End(); ++node)
        {
            if (Ptr<Agent> agent = (*node)->GetObject<Agent>(); agent && agent->GetRust())
            {
                next += agent->GetRust()->AssignStreams(next);
            }
        }
        return Original::AssignStreams(nodes, stream);
    }

  protected:
    Ptr<Agent> CreateStandIn(Ptr<Node> node) const
    {
        Ptr<Agent> agent = CreateObject<Agent>();
        agent->Install(node, m_settings);
        return agent;
    }

  private:
    StandIn::Settings m_settings;
};

} // namespace rustmanet

/// Takes the name of RustManetHelper, so that what a script installs with it is announced too.
class AnnouncingRustManetHelper : public RustManetHelper
{
  public:
    using RustManetHelper::RustManetHelper;

    AnnouncingRustManetHelper* Copy() const override
    {
        return new AnnouncingRustManetHelper(*this);
    }

    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override
    {
        Ptr<Ipv4RoutingProtocol> routing = RustManetHelper::Create(node);
        rustmanet::Substitution::Announce(routing->GetInstanceTypeId());
        return routing;
    }
};

} // namespace ns3

#endif /* RUST_MANET_SUBSTITUTE_ROUTING_H */
