// SPDX-License-Identifier: GPL-2.0-only

// Every difference between the releases of ns-3 from 3.31 on. Scripts include this file, and before
// 3.35 ns-3 compiles them as C++11.

#ifndef RUST_MANET_COMPAT_H
#define RUST_MANET_COMPAT_H

#include "ns3/boolean.h"
#include "ns3/deprecated.h"
#include "ns3/nstime.h"
#include "ns3/pointer.h"
#include "ns3/qos-utils.h"
#include "ns3/txop.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-remote-station-manager.h"

#include <algorithm>
#include <functional>
#include <memory>
#include <vector>

// RUST_MANET_NS3 is the minor number of the oldest release that looks the same to this module.
// ns-3 has no version macro by default, and __has_include would also see a second ns-3 in /usr. But
// each release except 3.33 defines a deprecation macro with its own number, and keeps it for a few.
#if defined(NS_DEPRECATED_3_48)
#define RUST_MANET_NS3 48
#elif defined(NS_DEPRECATED_3_44)
#define RUST_MANET_NS3 44
#elif defined(NS_DEPRECATED_3_42)
#define RUST_MANET_NS3 42
#elif defined(NS_DEPRECATED_3_39) || defined(NS_DEPRECATED_3_41)
#define RUST_MANET_NS3 39
#elif defined(NS_DEPRECATED_3_38)
#define RUST_MANET_NS3 38
#elif defined(NS_DEPRECATED_3_37)
#define RUST_MANET_NS3 37
#elif defined(NS_DEPRECATED_3_36)
#define RUST_MANET_NS3 36
#elif defined(NS_DEPRECATED_3_35)
#define RUST_MANET_NS3 35
#elif defined(NS_DEPRECATED_3_34)
#define RUST_MANET_NS3 34
#elif defined(NS_DEPRECATED_3_32) && defined(SU_STA_ID)
#define RUST_MANET_NS3 33
#elif defined(NS_DEPRECATED_3_32)
#define RUST_MANET_NS3 32
#elif defined(NS_DEPRECATED_3_31)
#define RUST_MANET_NS3 31
#else
#define RUST_MANET_NS3 48
#endif

#if RUST_MANET_NS3 >= 34
#include "ns3/phy-entity.h"
#endif

namespace ns3
{

#if RUST_MANET_NS3 < 32
constexpr WifiPhyStandard WIFI_STANDARD_80211a = WIFI_PHY_STANDARD_80211a;
constexpr WifiPhyStandard WIFI_STANDARD_80211b = WIFI_PHY_STANDARD_80211b;
#endif

namespace rustmanet
{
namespace compat
{

/// How Ipv4RoutingProtocol::RouteInput takes each of its callbacks.
template <typename T>
#if RUST_MANET_NS3 >= 39
using RouteInputArgument = const T&;
#else
using RouteInputArgument = T;
#endif

/// Whether Ipv4ListRouting refuses a bound socket any route by another device, even the loopback.
constexpr bool LIST_CHECKS_DEVICE = RUST_MANET_NS3 >= 48;

/// A frame in a Wi-Fi MAC's queue.
#if RUST_MANET_NS3 >= 37
using Mpdu = WifiMpdu;
#else
using Mpdu = WifiMacQueueItem;
#endif

/// How CommandLine gives an option's text to a callback.
#if RUST_MANET_NS3 >= 38
using OptionText = const std::string&;
#else
using OptionText = std::string;
#endif

/// \return false if nothing is connected to a trace source, and the release can tell
template <typename Trace>
bool
MayBeHeard(const Trace& trace)
{
#if RUST_MANET_NS3 >= 35
    return !trace.IsEmpty();
#else
    (void)trace;
    return true;
#endif
}

/// Holds a lambda, which a Callback takes only from 3.37 on, and then cannot compare.
template <typename Function, typename... Arguments>
struct Closure : SimpleRefCount<Closure<Function, Arguments...>>
{
    Function function; ///< The lambda.

    /// Takes it.
    explicit Closure(Function function)
        : function(function)
    {
    }

    /// Calls it.
    void Call(Arguments... arguments)
    {
        function(arguments...);
    }
};

/// \return a callback that calls a lambda, and can be disconnected
template <typename... Arguments, typename Function>
Callback<void, Arguments...>
ToCallback(Function function)
{
    using Holder = Closure<Function, Arguments...>;
    return MakeCallback(&Holder::Call, Create<Holder>(function));
}

/// A callback, and the trace source that it is for.
struct Listener
{
    Ptr<Object> source;    ///< The object that has the trace source.
    const char* name;      ///< The name of the trace source.
    CallbackBase callback; ///< What to connect to it.
};

/// \return whether a MAC has a queue for each access category; its own getters have moved about
inline bool
HasQos(const WifiMac& mac)
{
    BooleanValue qos;
    mac.GetAttribute("QosSupported", qos);
    return qos.Get();
}

/// \return the queue of an access category
inline Ptr<WifiMacQueue>
GetQueue(const WifiMac& mac, AcIndex ac)
{
    // In the order of AcIndex.
    static const char* const names[] = {"BE_Txop", "BK_Txop", "VI_Txop", "VO_Txop", "Txop"};
    PointerValue txop;
    mac.GetAttribute(names[ac], txop);
    return txop.Get<Txop>()->GetWifiMacQueue();
}

/// \return the queues that a MAC puts data frames in
inline std::vector<Ptr<WifiMacQueue>>
GetQueues(const WifiMac& mac)
{
    if (!HasQos(mac))
    {
        return {GetQueue(mac, AC_BE_NQOS)};
    }
    return {GetQueue(mac, AC_VO), GetQueue(mac, AC_VI), GetQueue(mac, AC_BE), GetQueue(mac, AC_BK)};
}

/// \return whether a Wi-Fi MAC sends straight to its neighbours
inline bool
IsAdhoc(Ptr<WifiMac> mac)
{
#if RUST_MANET_NS3 >= 34
    return mac->GetTypeOfStation() == ADHOC_STA || mac->GetTypeOfStation() == OCB;
#else
    const std::string type = mac->GetInstanceTypeId().GetName();
    return type == "ns3::AdhocWifiMac" || type == "ns3::OcbWifiMac";
#endif
}

/// \return after how many unanswered RTSs in a row we must give up, or 0 if the MAC itself does
inline uint32_t
GetRtsLimit()
{
#if RUST_MANET_NS3 >= 44
    return 0;
#else
    // ns-3 counts a failed RTS against one retry limit and checks the other, so it never gives up.
    // This is the script's default, as a station manager's own value cannot be read.
    TypeId::AttributeInformation info;
    WifiRemoteStationManager::GetTypeId().LookupAttributeByName("MaxSsrc", &info);
    return DynamicCast<const UintegerValue>(info.initialValue)->Get();
#endif
}

/// \return how often a MAC tries a frame
inline uint32_t
GetRetryLimit(const WifiMac& mac)
{
    UintegerValue limit(GetRtsLimit());
    mac.GetAttributeFailSafe("FrameRetryLimit", limit);
    return std::max<uint32_t>(limit.Get(), 1);
}

/// \return the next frame in a queue for the receiver and TID of a header, removed; or null.
/// `leaving` sees it while it is still queued.
inline Ptr<const Mpdu>
TakeFrame(Ptr<WifiMacQueue> queue,
          const WifiMacHeader& like,
          const std::function<void(Ptr<const Mpdu>)>& leaving)
{
#if RUST_MANET_NS3 >= 37
    auto id = WifiMacQueueContainer::GetQueueId(Create<Mpdu>(Create<Packet>(), like));
    Ptr<const Mpdu> next = queue->PeekByQueueId(id);
#elif RUST_MANET_NS3 >= 36
    Ptr<const Mpdu> next = queue->PeekByAddress(like.GetAddr1());
#else
    auto place = queue->PeekByAddress(like.GetAddr1());
    Ptr<const Mpdu> next = place == queue->end() ? nullptr : *place;
#endif
    if (next)
    {
        leaving(next);
    }
#if RUST_MANET_NS3 >= 36
    if (next && next->IsQueued())
    {
        queue->Remove(next);
    }
#else
    if (next)
    {
        queue->Remove(place);
    }
#endif
    return next;
}

/// \return the packets of an A-MSDU
inline std::vector<Ptr<const Packet>>
GetMsdus(const Mpdu& mpdu)
{
    std::vector<Ptr<const Packet>> msdus;
    // Before 3.37, begin() and end() are not const.
    for (const auto& subframe : const_cast<Mpdu&>(mpdu))
    {
        msdus.push_back(subframe.first);
    }
    return msdus;
}

/// \return listeners that pass on each frame that a MAC drops, and whether for want of an answer
inline std::vector<Listener>
ListenForDrops(Ptr<WifiMac> mac, std::function<void(Ptr<const Mpdu>, bool)> dropped)
{
    using Frame = Ptr<const Mpdu>;
#if RUST_MANET_NS3 >= 34
    auto sort = [dropped](WifiMacDropReason reason, Frame frame) {
        dropped(frame, reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT);
    };
    return {{mac, "DroppedMpdu", ToCallback<WifiMacDropReason, Frame>(sort)}};
#else
    // The MAC shows only the header of a failed frame. It is the last to have left its queue
    // without being dropped there, which a queue announces straight after the departure.
    std::vector<Listener> listeners;
    auto congested = ToCallback<Frame>([dropped](Frame frame) { dropped(frame, false); });
    for (const Ptr<WifiMacQueue>& queue : GetQueues(*mac))
    {
        auto left = std::make_shared<std::pair<Frame, Frame>>(); // The last, and the one before.
        auto note = [left](Frame frame) { *left = std::make_pair(frame, left->first); };
        auto undo = [left](Frame) { left->first = left->second; };
        auto failed = [left, dropped](const WifiMacHeader& header) {
            Frame frame = left->first;
            if (frame && frame->GetHeader().GetAddr1() == header.GetAddr1() &&
                frame->GetHeader().GetType() == header.GetType() &&
                (!header.IsQosData() || frame->GetHeader().GetQosTid() == header.GetQosTid()))
            {
                left->first = nullptr;
                dropped(frame, true);
            }
        };
        listeners.push_back({queue, "Dequeue", ToCallback<Frame>(note)});
        listeners.push_back({queue, "DropAfterDequeue", ToCallback<Frame>(undo)});
        listeners.push_back({queue, "DropBeforeEnqueue", congested});
        listeners.push_back({queue, "Expired", congested});
        listeners.push_back({mac, "TxErrHeader", ToCallback<const WifiMacHeader&>(failed)});
    }
    return listeners;
#endif
}

/// \return a listener that passes on the header of each frame that is acknowledged
inline Listener
ListenForAcks(Ptr<WifiMac> mac, std::function<void(const WifiMacHeader&)> acknowledged)
{
#if RUST_MANET_NS3 >= 34
    auto pass = [acknowledged](Ptr<const Mpdu> frame) { acknowledged(frame->GetHeader()); };
    return {mac, "AckedMpdu", ToCallback<Ptr<const Mpdu>>(pass)};
#else
    return {mac, "TxOkHeader", ToCallback<const WifiMacHeader&>(acknowledged)};
#endif
}

/// \return a listener that passes on each frame that is received, its place in an aggregate, and
/// its power in dBm
template <typename... More, typename Function>
Listener
ListenForFramesWith(Ptr<WifiPhy> phy, Function received)
{
    using Frame = Ptr<const Packet>;
    auto pass = [received](const Frame& frame,
                           uint16_t,
                           const WifiTxVector&,
                           MpduInfo info,
                           SignalNoiseDbm dbm,
                           More...) { received(*frame, info, dbm.signal); };
    return {phy,
            "MonitorSnifferRx",
            ToCallback<Frame, uint16_t, WifiTxVector, MpduInfo, SignalNoiseDbm, More...>(pass)};
}

/// \copydoc ListenForFramesWith
template <typename Function>
Listener
ListenForFrames(Ptr<WifiPhy> phy, Function received)
{
#if RUST_MANET_NS3 >= 33
    return ListenForFramesWith<uint16_t>(phy, received);
#else
    return ListenForFramesWith<>(phy, received);
#endif
}

/// Whether a MAC shows the whole of each frame that is acknowledged.
constexpr bool SHOWS_ACKNOWLEDGED = RUST_MANET_NS3 >= 34;

/// \return whether a frame is still in its queue
inline bool
IsQueued(const Mpdu& mpdu)
{
#if RUST_MANET_NS3 >= 34
    return mpdu.IsQueued();
#else
    (void)mpdu;
    return false;
#endif
}

/// \return a listener that passes on each frame that is transmitted, and its rate in Mbit/s. It
/// fits the trace source from 3.33 on.
inline Listener
ListenForTransmissions(Ptr<WifiPhy> phy, std::function<void(const Packet&, double)> sent)
{
    using Frame = Ptr<const Packet>;
    auto pass = [sent](const Frame& frame, uint16_t, const WifiTxVector& how, MpduInfo, uint16_t) {
        sent(*frame, how.GetMode().GetDataRate(how) / 1e6);
    };
    return {phy,
            "MonitorSnifferTx",
            ToCallback<Frame, uint16_t, WifiTxVector, MpduInfo, uint16_t>(pass)};
}

} // namespace compat
} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_COMPAT_H */
