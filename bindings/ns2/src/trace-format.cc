// SPDX-License-Identifier: GPL-2.0-only

#include "trace-format.h"

#include "envelope.h"
#include "machine.h"

namespace manet
{

namespace
{

/// Ends a control message's line with its kind, where AODV's has REQUEST or REPLY.
class ControlTracer : public PacketTracer
{
    int format(Packet* packet, int offset, BaseTrace* trace, int newFormat) override
    {
        const Envelope* envelope = Envelope::Of(packet);
        char* text;
        ManetProtocol info;
        WithoutTraps scope;
        if (!envelope || !envelope->control || manet_protocol(envelope->owner, &info) < 0 ||
            manet_describe(envelope->owner, envelope->bytes.data(), envelope->bytes.size(), &text) <
                0)
        {
            return false;
        }
        std::string kind = TakeText(text);
        kind = kind.substr(0, std::min<size_t>(kind.find(' '), SMALL_LEN));
        std::string name = info.name;
        std::string end = trace->tagged() ? "-" + name + ":c " + kind + " "
                          : newFormat     ? "-P " + name + " -Pc " + kind + " "
                                          : "(" + kind + ")";
        strcpy(trace->buffer() + offset, end.c_str());
        return true;
    }
};

} // namespace

packet_t
GetControlType(const std::string& name)
{
    // ns-2 keeps pointers to the tracer and the names until it ends.
    static auto& types = *new std::map<std::string, packet_t>;
    if (types.empty())
    {
        CMUTrace::addPacketTracer(new ControlTracer);
    }
    auto entry = types.emplace(name, 0);
    if (entry.second)
    {
        entry.first->second = p_info::addPacket(const_cast<char*>(entry.first->first.c_str()));
    }
    return entry.first->second;
}

} // namespace manet
