// SPDX-License-Identifier: GPL-2.0-only

#include "envelope.h"

#include "addresses.h"

namespace manet
{

Envelope::Envelope()
    : AppData(ADU_LAST)
{
}

Envelope&
Envelope::Wrap(Packet* packet, size_t owner, uint8_t ipProtocol, uint16_t ident)
{
    auto envelope = new Envelope;
    envelope->owner = owner;
    envelope->ipProtocol = ipProtocol;
    envelope->ident = ident;
    envelope->length = HDR_CMN(packet)->size();
    envelope->m_userData.reset(packet->userdata());
    packet->initdata();
    packet->setdata(envelope);
    return *envelope;
}

void
Envelope::Unwrap(Packet* packet)
{
    packet->setdata(Of(packet)->m_userData.release());
}

Envelope*
Envelope::Of(const Packet* packet)
{
    return dynamic_cast<Envelope*>(packet->userdata());
}

ManetPacket
Envelope::GetFields(const Packet* packet, uint64_t handle)
{
    const Envelope& envelope = *Of(packet);
    hdr_ip& ip = *HDR_IP(packet);
    ManetPacket fields{};
    fields.id = handle;
    fields.source = ToIp(ip.saddr());
    fields.destination = ToIp(ip.daddr());
    fields.ident = envelope.ident;
    fields.length = std::max(0, std::min(envelope.length - IP_HDR_LEN, UINT16_MAX));
    fields.protocol = envelope.ipProtocol;
    fields.ttl = std::max(0, std::min(ip.ttl(), UINT8_MAX));
    return fields;
}

AppData*
Envelope::copy()
{
    auto other = new Envelope;
    other->owner = owner;
    other->ipProtocol = ipProtocol;
    other->ident = ident;
    other->length = length;
    other->control = control;
    other->bytes = bytes;
    other->m_userData.reset(m_userData ? m_userData->copy() : nullptr);
    return other;
}

} // namespace manet
