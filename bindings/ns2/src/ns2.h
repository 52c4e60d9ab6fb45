// SPDX-License-Identifier: GPL-2.0-only

// ns-2's headers. They depend on their order, and define macros that break the standard library's.

#ifndef MANET_NS2_NS2_H
#define MANET_NS2_NS2_H

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <manet.h>
#include <map>
#include <memory>
#include <set>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

// clang-format off
#include <agent.h>
#include <ip.h>
#include <mac.h>
#include <cmu-trace.h>
#include <priqueue.h>
#include <dsr-priqueue.h>
// clang-format on

// agent.h's macro hides TimerHandler's constant.
#undef TIMER_PENDING

namespace manet
{

/// The object with this Tcl name. Throws unless it is a T, which `what` names.
template <class T>
T&
Lookup(const std::string& name, const char* what)
{
    auto object = dynamic_cast<T*>(TclObject::lookup(name.c_str()));
    if (!object)
    {
        throw std::runtime_error("\"" + name + "\" is not " + what);
    }
    return *object;
}

/// Runs a Tcl command's body, whose text becomes the result and whose exception becomes the error.
template <class Body>
int
Answer(Tcl_Interp* interp, Body body)
{
    try
    {
        Tcl_SetObjResult(interp, Tcl_NewStringObj(std::string(body()).c_str(), -1));
        return TCL_OK;
    }
    catch (const std::exception& error)
    {
        Tcl_SetObjResult(interp, Tcl_NewStringObj(error.what(), -1));
        return TCL_ERROR;
    }
}

/// A one-shot timer that calls a function.
class Timer : public TimerHandler
{
  public:
    explicit Timer(std::function<void()> expired)
        : m_expired(std::move(expired))
    {
    }

    ~Timer() override
    {
        force_cancel();
    }

  private:
    void expire(Event*) override
    {
        m_expired();
    }

    std::function<void()> m_expired;
};

/// Shows the agent the packets that pass between two of a node's parts.
class Hook : public Connector
{
  public:
    void recv(Packet* packet, Handler*) override
    {
        onPacket(packet);
    }

    void Pass(Packet* packet)
    {
        send(packet, nullptr);
    }

    std::function<void(Packet*)> onPacket = [this](Packet* packet) { Pass(packet); };
};

} // namespace manet

#endif
