// SPDX-License-Identifier: GPL-2.0-only

// Include this before a script's first line, and its MANET routing helpers install the Rust
// protocols. The environment variable MANET_ROUTING may name another protocol, or "stock".
//
// ns-3's own headers are read first, so the new names reach only the script.

#ifndef RUST_MANET_SUBSTITUTE_H
#define RUST_MANET_SUBSTITUTE_H

#include "rust-manet-substitute-routing.h"

#if __has_include("ns3/aodv-helper.h")
#include "rust-manet-substitute-aodv.h"
#define AodvHelper SubstituteAodvHelper
#endif

#if __has_include("ns3/dsdv-helper.h")
#include "rust-manet-substitute-dsdv.h"
#define DsdvHelper SubstituteDsdvHelper
#endif

#if __has_include("ns3/dsr-helper.h")
#include "rust-manet-substitute-dsr.h"
#define DsrHelper SubstituteDsrHelper
#define DsrMainHelper SubstituteDsrMainHelper
#endif

#if __has_include("ns3/olsr-helper.h")
#include "rust-manet-substitute-olsr.h"
#define OlsrHelper SubstituteOlsrHelper
#endif

#define RustManetHelper AnnouncingRustManetHelper

namespace ns3
{
namespace rustmanet
{

/// Initialised once, however many of the program's files include this one.
inline const bool g_substituting = Substitution::Begin();

} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_SUBSTITUTE_H */
