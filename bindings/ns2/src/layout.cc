// SPDX-License-Identifier: GPL-2.0-only

#include "layout.h"

#include <malloc.h>

namespace manet
{

namespace
{

std::string
Evaluate(Tcl_Interp* interp, const std::string& script)
{
    if (Tcl_Eval(interp, script.c_str()) != TCL_OK)
    {
        throw std::runtime_error(Tcl_GetStringResult(interp));
    }
    return Tcl_GetStringResult(interp);
}

void
Compare(const std::string& what, const std::string& running, const std::string& compiled)
{
    if (running != compiled)
    {
        throw std::runtime_error("rust-manet's agent was built for another ns-2: " + what + " is " +
                                 running + " in this ns, and " + compiled +
                                 " in the headers. Build it again with NS2_SOURCE set to the "
                                 "source of this ns.");
    }
}

/// ns has no command for an object's size, but malloc knows it to within its own rounding.
template <class T>
void
CompareSize(Tcl_Interp* interp, const std::string& tclClass)
{
    std::string name = Evaluate(interp, "new " + tclClass);
    size_t room = malloc_usable_size(&Lookup<T>(name, tclClass.c_str()));
    Evaluate(interp, "delete " + name);
    // A free block is given whole if what would be left of it is under four words.
    bool fits = sizeof(T) <= room && room < sizeof(T) + 4 * sizeof(void*);
    Compare("the size of " + tclClass,
            std::to_string(fits ? sizeof(T) : room),
            std::to_string(sizeof(T)));
}

} // namespace

void
CheckLayout(Tcl_Interp* interp)
{
    Compare("the version", Evaluate(interp, "ns-version"), NS2_VERSION);
    const std::pair<const char*, size_t> numbers[] = {
        {"Common set hdrlen_", sizeof(hdr_cmn)},
        {"Common set offset_(size_)", offsetof(hdr_cmn, size_)},
        {"Common set offset_(error_)", offsetof(hdr_cmn, error_)},
        {"IP set hdrlen_", sizeof(hdr_ip)},
        {"ARP set hdrlen_", sizeof(hdr_arp)},
        {"Mac set hdrlen_", sizeof(hdr_mac)},
    };
    for (const auto& number : numbers)
    {
        std::string query = std::string("PacketHeader/") + number.first;
        Compare("[" + query + "]", Evaluate(interp, query), std::to_string(number.second));
    }
    CompareSize<Agent>(interp, "Agent");
    CompareSize<Connector>(interp, "Connector");
    CompareSize<Classifier>(interp, "Classifier");
    CompareSize<LL>(interp, "LL");
    CompareSize<DropTail>(interp, "Queue/DropTail");
}

} // namespace manet
