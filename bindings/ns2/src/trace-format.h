// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_NS2_TRACE_FORMAT_H
#define MANET_NS2_TRACE_FORMAT_H

#include "ns2.h"

namespace manet
{

/// A packet type of ours that is traced under this name, even if one of ns-2's is too.
packet_t GetControlType(const std::string& name);

} // namespace manet

#endif
