// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_HELPER_H
#define RUST_MANET_HELPER_H

#include "ns3/ipv4-routing-helper.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"
#include "ns3/rust-manet-routing-protocol.h"

#include <string>

namespace ns3
{

/**
 * \ingroup rust-manet
 * \brief Installs one of the Rust protocols, through InternetStackHelper::SetRoutingHelper.
 *
 * \code
 * RustManetHelper routing("aodv");
 * routing.Set("HelloInterval", TimeValue(Seconds(2)));
 * InternetStackHelper internet;
 * internet.SetRoutingHelper(routing);
 * internet.Install(nodes);
 * \endcode
 */
class RustManetHelper : public Ipv4RoutingHelper
{
  public:
    /// \param protocol a protocol's name; the error for an unknown one lists the choices
    explicit RustManetHelper(const std::string& protocol);

    // From Ipv4RoutingHelper
    RustManetHelper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

    /**
     * \param name a parameter of the protocol, or an attribute of ns3::rustmanet::RoutingProtocol
     * \param value its value on the nodes that are installed from now on
     */
    void Set(const std::string& name, const AttributeValue& value);

    /**
     * Fixes the random streams of the Rust protocols on some nodes. Call it after installing.
     * \param nodes the nodes
     * \param stream the first stream to use
     * \return the number of streams used
     */
    int64_t AssignStreams(NodeContainer nodes, int64_t stream);

    /**
     * Makes nodes members of a multicast group, before or during the simulation. Their sockets then
     * get the group's datagrams, if the protocol routes multicast. A sender need not join.
     * \param nodes nodes on which a Rust protocol is installed
     * \param group the group's address
     */
    static void JoinGroup(NodeContainer nodes, Ipv4Address group);

    /**
     * Ends the membership of nodes in a multicast group.
     * \param nodes nodes on which a Rust protocol is installed
     * \param group the group's address
     */
    static void LeaveGroup(NodeContainer nodes, Ipv4Address group);

  private:
    ObjectFactory m_factory; ///< Makes the routing objects.
};

} // namespace ns3

#endif /* RUST_MANET_HELPER_H */
