// SPDX-License-Identifier: GPL-2.0-only

// Attributes, random streams, time resolutions, and the end of a simulation.

#include "manet.h"
#include "rust-manet-test-network.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <sstream>

namespace ns3
{
namespace rustmanet
{
namespace
{

class ParameterListTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        for (size_t number = 0; number < manet_protocol_count(); number++)
        {
            ManetProtocol protocol;
            NS_TEST_ASSERT_MSG_EQ(manet_protocol(number, &protocol),
                                  MANET_STATUS_OK,
                                  manet_last_error());
            Ptr<Ipv4RoutingProtocol> routing =
                RustManetHelper(protocol.name).Create(CreateObject<Node>());
            TypeId tid = routing->GetInstanceTypeId();
            NS_TEST_ASSERT_MSG_EQ(tid.GetAttributeN(),
                                  protocol.param_count,
                                  "Attributes of " << tid.GetName());
            for (size_t index = 0; index < protocol.param_count; index++)
            {
                ManetParam param;
                NS_TEST_ASSERT_MSG_EQ(manet_param(number, index, &param),
                                      MANET_STATUS_OK,
                                      manet_last_error());
                TypeId::AttributeInformation info;
                NS_TEST_ASSERT_MSG_EQ(tid.LookupAttributeByName(param.name, &info),
                                      true,
                                      param.name << " is an attribute");
                NS_TEST_EXPECT_MSG_NE(info.help.find(param.valid),
                                      std::string::npos,
                                      "Its help gives the range");

                // ConfigStore saves and loads attributes in this way.
                StringValue saved;
                routing->GetAttribute(param.name, saved);
                NS_TEST_EXPECT_MSG_EQ(
                    saved.Get(),
                    info.checker->CreateValidValue(StringValue(param.default_value))
                        ->SerializeToString(info.checker),
                    param.name << " has Rust's default");
                NS_TEST_EXPECT_MSG_EQ(routing->SetAttributeFailSafe(param.name, saved),
                                      true,
                                      param.name << " loads");
                RustManetHelper(protocol.name).Set(param.name, saved);
            }
        }
    }
};

/// NetDiameter shows whether a value reached Rust: it limits how far a search goes.
class AttributeTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        const std::string name = m_traits.typeName;
        const std::vector<std::function<void()>> ways{
            [this] {
                m_routing->Set("NetDiameter", UintegerValue(2));
                MakeLine(4);
            },
            [this] {
                m_routing->Set("NetDiameter", StringValue("2"));
                MakeLine(4);
            },
            [this, name] {
                Config::SetDefault(name + "::NetDiameter", UintegerValue(2));
                MakeLine(4);
            },
            [this, name] {
                MakeLine(4);
                Config::Set("/NodeList/*/$" + name + "/NetDiameter", UintegerValue(2));
            }};
        for (size_t way = 0; way < ways.size(); way++)
        {
            Reset();
            ways[way]();
            Send(0, 3);
            RunFor(5);
            Send(0, 2);
            RunFor(5);
            NS_TEST_EXPECT_MSG_EQ(CountArrivals(2), 1, "Two hops are within reach; way " << way);
            NS_TEST_EXPECT_MSG_EQ(CountArrivals(3), 0, "Three are not; way " << way);
            UintegerValue value;
            GetRouting(0)->GetAttribute("NetDiameter", value);
            NS_TEST_EXPECT_MSG_EQ(value.Get(), 2, "The attribute reads back; way " << way);
            GetRouting(0)->SetAttribute("NetDiameter", value);
        }
    }
};

class SpellingTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        m_routing->Set("HelloInterval", TimeValue(NanoSeconds(1234567891)));
        m_routing->Set("MaxJitter", StringValue("+2e+06ns"));
        m_routing->Set("LocalRepair", StringValue("0"));
        m_routing->Set("DestinationOnly", StringValue("1"));
        AddNodes(1);
        RunFor(1);
        TimeValue time;
        BooleanValue flag;
        GetRouting(0)->GetAttribute("HelloInterval", time);
        NS_TEST_EXPECT_MSG_EQ(time.Get(), NanoSeconds(1234567891), "A time keeps its precision");
        GetRouting(0)->GetAttribute("MaxJitter", time);
        NS_TEST_EXPECT_MSG_EQ(time.Get(),
                              MilliSeconds(2),
                              "A time may be written as ns-3 prints it");
        GetRouting(0)->GetAttribute("LocalRepair", flag);
        NS_TEST_EXPECT_MSG_EQ(flag.Get(), false, "A switch may be written as ns-3 reads it");
        GetRouting(0)->GetAttribute("DestinationOnly", flag);
        NS_TEST_EXPECT_MSG_EQ(flag.Get(), true, "A switch may be written as ns-3 reads it");
    }
};

/// Its runs are also several simulations in one process.
class StreamTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    /// \return when each datagram arrived, which the protocol's jitter decides
    std::string Simulate(int64_t stream, uint32_t otherVariables)
    {
        Reset();
        for (uint32_t i = 0; i < otherVariables; i++)
        {
            CreateObject<UniformRandomVariable>()->GetValue();
        }
        MakeLine(4);
        int64_t used = m_routing->AssignStreams(m_nodes, stream);
        NS_TEST_EXPECT_MSG_EQ(used, 4, "Each node takes one stream");
        Settle();
        Send(0, 3, 3);
        RunFor(2);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(3), 3, "The datagrams arrive");
        std::ostringstream times;
        for (const Arrival& arrival : m_arrivals[3])
        {
            times << arrival.time.GetNanoSeconds() << " ";
        }
        return times.str();
    }

    void DoRun() override
    {
        std::string first = Simulate(10, 0);
        std::string again = Simulate(10, 7);
        std::string other = Simulate(20, 0);
        NS_TEST_EXPECT_MSG_EQ(again, first, "The same streams give the same run");
        NS_TEST_EXPECT_MSG_NE(other, first, "Other streams give another");
    }
};

class DestroyTest : public NetworkTest
{
  public:
    using NetworkTest::NetworkTest;

  private:
    void DoRun() override
    {
        MakeLine(3);
        Ptr<RoutingProtocol> routing = GetRouting(0);
        Send(MakeSocket(0), "10.1.1.99", 5, 0);
        RunFor(0.0005);
        NS_TEST_EXPECT_MSG_EQ(m_losses.size(), 0, "The datagrams are still on their way");
        NS_TEST_EXPECT_MSG_EQ(routing->GetCounters().empty(), false, "The protocol runs");
        Reset();
        NS_TEST_EXPECT_MSG_EQ(routing->GetCounters().empty(), true, "It has stopped");

        MakeLine(3);
        Reset(); // This simulation never runs.
        MakeLine(3);
        Send(0, 2);
        if (m_traits.greets)
        {
            Simulator::Stop(Seconds(5)); // Its Hellos never end.
        }
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(2),
                              1,
                              "A later simulation works, and ends when the network is idle");
    }
};

/// A timer that is rounded down would fire for ever at one instant.
class ResolutionTest : public NetworkTest
{
  public:
    ResolutionTest(const std::string& behaviour, const Stack& stack, Time::Unit unit)
        : NetworkTest(behaviour, stack),
          m_unit(unit)
    {
    }

  private:
    void DoRun() override
    {
        if (Time::GetResolution() != m_unit)
        {
            Time::SetResolution(m_unit);
        }
        AddNodes(4);
        for (uint32_t node : {0, 1, 2})
        {
            AddCable(node, node + 1);
        }
        TimeValue time;
        GetRouting(0)->GetAttribute(m_traits.timeParameter, time);
        NS_TEST_EXPECT_MSG_EQ(time.Get(),
                              MilliSeconds(m_traits.timeDefault),
                              "Defaults keep their value");
        Send(0, 3, 10, 0.5);
        RunFor(30);
        NS_TEST_EXPECT_MSG_EQ(CountArrivals(3), 10, "The datagrams arrive");
    }

    Time::Unit m_unit;
};

} // namespace

void
AddConfigurationTests(Cases& cases)
{
    cases.Add<ParameterListTest>("Every parameter of every protocol is an attribute",
                                 cases.aodvAlone);
    cases.Add<AttributeTest>("Each way to set an attribute reaches the protocol", cases.searching);
    cases.Add<SpellingTest>("The helper reads values as ns-3 does", cases.aodvAlone);
    cases.Add<StreamTest>("AssignStreams fixes a run", cases.all);
    cases.Add<DestroyTest>("A simulation ends with packets held", cases.all);
}

void
AddResolutionTests(Cases& cases, Time::Unit unit)
{
    cases.Add<ResolutionTest>("Timers work at this resolution", cases.all, unit);
}

} // namespace rustmanet
} // namespace ns3
