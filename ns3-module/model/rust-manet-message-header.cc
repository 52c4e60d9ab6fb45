// SPDX-License-Identifier: GPL-2.0-only

#include "rust-manet-message-header.h"

#include "rust-manet-registry.h"

namespace ns3
{
namespace rustmanet
{

namespace
{

constexpr size_t MAX_PROTOCOLS = 32;

/// Packet::Print builds a header from its TypeId alone, so each protocol needs a class of its own.
template <size_t PROTOCOL>
struct HeaderOf : MessageHeader
{
    HeaderOf()
        : MessageHeader(PROTOCOL)
    {
    }
};

template <size_t CANDIDATE = 0>
TypeId
WithConstructor(TypeId tid, size_t protocol)
{
    if constexpr (CANDIDATE == MAX_PROTOCOLS)
    {
        NS_FATAL_ERROR("rust-manet: more than " << MAX_PROTOCOLS << " protocols");
    }
    else
    {
        return protocol == CANDIDATE ? tid.AddConstructor<HeaderOf<CANDIDATE>>()
                                     : WithConstructor<CANDIDATE + 1>(tid, protocol);
    }
}

} // namespace

TypeId
MessageHeader::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::rustmanet::MessageHeader").SetParent<Header>().SetGroupName("RustManet");
    return tid;
}

TypeId
MessageHeader::Register(const std::string& name, size_t protocol)
{
    TypeId tid = TypeId(name.c_str()).SetParent<MessageHeader>().SetGroupName("RustManet");
    return WithConstructor(tid, protocol);
}

MessageHeader::MessageHeader(size_t protocol, std::vector<uint8_t> bytes)
    : m_protocol(protocol),
      m_bytes(std::move(bytes))
{
}

void
MessageHeader::Assign(size_t protocol, const uint8_t* bytes, size_t length)
{
    m_protocol = protocol;
    m_bytes.assign(bytes, bytes + length);
}

TypeId
MessageHeader::GetInstanceTypeId() const
{
    return ProtocolType::All()[m_protocol].headerTid;
}

uint32_t
MessageHeader::GetSerializedSize() const
{
    return m_bytes.size();
}

void
MessageHeader::Serialize(Buffer::Iterator start) const
{
    start.Write(m_bytes.data(), m_bytes.size());
}

uint32_t
MessageHeader::Deserialize(Buffer::Iterator start)
{
    Buffer::Iterator end = start;
    end.Next(start.GetRemainingSize());
    return Deserialize(start, end);
}

uint32_t
MessageHeader::Deserialize(Buffer::Iterator start, Buffer::Iterator end)
{
    m_bytes.resize(end.GetDistanceFrom(start));
    start.Read(m_bytes.data(), m_bytes.size());
    return m_bytes.size();
}

void
MessageHeader::Print(std::ostream& os) const
{
    os << ProtocolType::All()[m_protocol].Describe(m_bytes);
}

} // namespace rustmanet
} // namespace ns3
