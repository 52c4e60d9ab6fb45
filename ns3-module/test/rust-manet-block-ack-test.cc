// SPDX-License-Identifier: GPL-2.0-only

// 802.11n and later, where frames travel in aggregates and ns-3 has no retry limit for them.

#include "../model/rust-manet-block-ack.h"
#include "rust-manet-test-network.h"

#include "ns3/config.h"
#include "ns3/error-model.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"

namespace ns3
{
namespace rustmanet
{
namespace
{

/// A radio, and how its frames are sent.
struct Radio
{
    compat::Standard standard;
    std::string mode;
    uint32_t amsduSize{0};
    bool rts{false};
};

class BlockAckTest : public NetworkTest
{
  public:
    BlockAckTest(const std::string& behaviour, const Stack& stack, const Radio& radio)
        : NetworkTest(behaviour, stack),
          m_radio(radio)
    {
    }

  protected:
    void ChooseRadio()
    {
        if (m_radio.rts)
        {
            Config::SetDefault("ns3::WifiRemoteStationManager::RtsCtsThreshold", UintegerValue(0));
        }
        m_wifi->SetStandard(m_radio.standard);
        m_wifi->SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                        "DataMode",
                                        StringValue(m_radio.mode));
        m_mac->SetType("ns3::AdhocWifiMac", "BE_MaxAmsduSize", UintegerValue(m_radio.amsduSize));
    }

    Ptr<WifiNetDevice> GetDevice(uint32_t node) const
    {
        return DynamicCast<WifiNetDevice>(GetIp(node)->GetNetDevice(1));
    }

    void SendBursts(uint32_t to, uint32_t bursts, uint32_t size)
    {
        for (uint32_t burst = 0; burst < bursts; burst++)
        {
            Send(0, to, size, 0);
            RunFor(0.5);
        }
    }

    /// Makes a node miss the frames that a function picks.
    void Deafen(uint32_t node, std::function<bool(const WifiMacHeader&)> misses)
    {
        struct Filter : ErrorModel
        {
            bool DoCorrupt(Ptr<Packet> frame) override
            {
                return misses(headers[frame->GetUid()]);
            }

            void DoReset() override
            {
            }

            std::function<bool(const WifiMacHeader&)> misses;
            std::map<uint64_t, WifiMacHeader> headers; ///< Later releases show it only the payload.
        };

        auto filter = CreateObject<Filter>();
        filter->misses = misses;
        auto note = [filter](Ptr<const Packet> frame, double) {
            frame->PeekHeader(filter->headers[frame->GetUid()]);
        };
        Config::ConnectWithoutContext("/NodeList/*/DeviceList/*/Phy/PhyTxBegin",
                                      compat::ToCallback<Ptr<const Packet>, double>(note));
        GetDevice(node)->GetPhy()->SetPostReceptionErrorModel(filter);
    }

    const Radio m_radio;
};

/// The route goes by the spare node, and then by the first relay again.
class BreakTest : public BlockAckTest
{
  public:
    using BlockAckTest::BlockAckTest;

  private:
    void DoRun() override
    {
        for (uint32_t burst : {1, 5})
        {
            Reset();
            ChooseRadio();
            MakeLineWithSpare();
            Settle();
            uint32_t amsdus = 0;
            auto [mac, name, count] =
                compat::ListenForAcks(GetDevice(1)->GetMac(), [&](const WifiMacHeader& header) {
                    amsdus += header.IsQosData() && header.IsQosAmsdu();
                });
            mac->TraceConnectWithoutContext(name, count);
            SendBursts(3, 2, 5);
            NS_TEST_ASSERT_MSG_EQ(CountDistinct(3), 10, "The first route works");
            NS_TEST_EXPECT_MSG_EQ((amsdus > 0),
                                  (m_radio.amsduSize > 0),
                                  "It has A-MSDUs if it may");

            Bypass();
            SendBursts(3, 6, burst);
            Settle();
            for (uint32_t node : {1, 3})
            {
                SetInRange(node, 2);
                SetInRange(node, 4, false);
            }
            SendBursts(3, 6, burst);
            RunFor(15);
            NS_TEST_EXPECT_MSG_EQ(CountDistinct(3), 10 + 12 * burst, "The breaks cost no datagram");
            NS_TEST_EXPECT_MSG_EQ(CountArrivals(3), CountDistinct(3), "None is sent on twice");
            NS_TEST_EXPECT_MSG_EQ(m_losses.size(), 0, "None is traced as lost");
        }
    }
};

class CauseTest : public BlockAckTest
{
  public:
    using BlockAckTest::BlockAckTest;

  private:
    void DoRun() override
    {
        for (bool reclaim : {true, false})
        {
            Reset();
            ChooseRadio();
            m_routing->Set("ReclaimQueuedFrames", BooleanValue(reclaim));
            MakeLine(2);
            Settle();
            SendBursts(1, 2, 5);
            SetInRange(0, 1, false);
            SendBursts(1, 1, 5);
            RunFor(45);
            NS_TEST_EXPECT_MSG_EQ(m_losses.size(), 5, "Each lost datagram is traced once");
            NS_TEST_EXPECT_MSG_EQ(CountLosses("congestion"), 0, "No queue is to blame");
        }
    }
};

/// The first frame of an aggregate is lost, the others are acknowledged, and the sender is gone.
class StrandingTest : public BlockAckTest
{
  public:
    using BlockAckTest::BlockAckTest;

  private:
    void DoRun() override
    {
        ChooseRadio();
        MakeLine(2);
        SendBursts(1, 2, 5);
        std::optional<uint16_t> lost;
        Deafen(1, [&](const WifiMacHeader& header) {
            if (!lost && header.IsQosData() && !header.GetAddr1().IsGroup())
            {
                lost = header.GetSequenceNumber();
            }
            else if (header.IsRetry())
            {
                SetInRange(0, 1, false);
            }
            return header.IsQosData() && header.GetSequenceNumber() == lost;
        });
        SendBursts(1, 1, 5);
        RunFor(45);
        NS_TEST_EXPECT_MSG_EQ(CountDistinct(1), 14, "Those behind the gap arrive");
        NS_TEST_EXPECT_MSG_EQ(ListVanished(), "", "The first is traced");
    }
};

/// The recipient never learns that its ADDBA response arrived, or learns it late.
class HandshakeTest : public BlockAckTest
{
  public:
    using BlockAckTest::BlockAckTest;

  private:
    void DoRun() override
    {
        for (uint32_t missed : {3, 100})
        {
            Reset();
            ChooseRadio();
            MakeLine(2);
            Send(1, 0);
            RunFor(1);
            Deafen(1, [&](const WifiMacHeader& header) {
                return header.IsAck() && missed > 0 && missed--;
            });
            for (uint32_t burst = 1; burst <= 3; burst++)
            {
                Send(0, 1, 5, 0);
                RunFor(0.2);
                NS_TEST_EXPECT_MSG_EQ(CountDistinct(1), 5 * burst, "The burst arrives at once");
            }
        }
    }
};

/// A node overhears a frame for another, and then misses the first try of its own with that number.
class OverhearingTest : public BlockAckTest
{
  public:
    using BlockAckTest::BlockAckTest;

  private:
    void DoRun() override
    {
        ChooseRadio();
        MakeLine(3);
        SetInRange(0, 2);
        Settle();
        const Address own = GetDevice(1)->GetAddress();
        Deafen(1, [&](const WifiMacHeader& header) {
            return header.IsQosData() && header.GetAddr1() == own && !header.IsRetry();
        });
        // One receiver's numbers pass the other's, wherever those start.
        Send(0, 2, 10, 0.02);
        RunFor(1);
        for (uint32_t round = 0; round < 30; round++)
        {
            Send(0, 2);
            RunFor(0.02);
            Send(0, 1, 2, 0.02);
            RunFor(0.1);
            Send(0, 2, round % 2);
            RunFor(0.02);
        }
        RunFor(1);
        NS_TEST_EXPECT_MSG_EQ(CountDistinct(1), 60, "No retry is taken for a copy");
    }
};

} // namespace

void
AddBlockAckTests(Cases& cases)
{
    if (!FOLLOWS_BLOCK_ACK)
    {
        return;
    }
    for (auto [name, radio] : {std::pair("802.11n", Radio{compat::STANDARD_N, "HtMcs3"}),
                               std::pair("802.11ax", Radio{compat::STANDARD_AX, "HeMcs3"})})
    {
        const std::string on = std::string(" on ") + name;
        cases.Add<BreakTest>("A break costs nothing" + on, cases.searchingAlone, radio);
        cases.Add<CauseTest>("A break is no congestion" + on, cases.searchingAlone, radio);
        cases.Add<StrandingTest>("No frame stays behind a gap" + on, cases.aodvAlone, radio);
        cases.Add<HandshakeTest>("An agreement survives lost acks" + on, cases.aodvAlone, radio);
        cases.Add<OverhearingTest>("Overhearing costs no frame" + on, {cases.orp[0]}, radio);
        radio.amsduSize = 3839;
        cases.AddExtensive<BreakTest>("A-MSDUs take another path" + on,
                                      cases.searchingAlone,
                                      radio);
    }
    cases.Add<BreakTest>("An unanswered RTS is a break on 802.11ax",
                         cases.aodvAlone,
                         Radio{compat::STANDARD_AX, "HeMcs3", 0, true});
}

} // namespace rustmanet
} // namespace ns3
