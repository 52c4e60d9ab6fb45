// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_NS2_LAYOUT_H
#define MANET_NS2_LAYOUT_H

#include "ns2.h"

namespace manet
{

/// Throws if the running ns is not the one whose headers were compiled in.
void CheckLayout(Tcl_Interp* interp);

} // namespace manet

#endif
