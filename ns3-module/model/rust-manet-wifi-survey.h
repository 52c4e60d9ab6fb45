// SPDX-License-Identifier: GPL-2.0-only

#ifndef RUST_MANET_WIFI_SURVEY_H
#define RUST_MANET_WIFI_SURVEY_H

#include "rust-manet-compat.h"

#include "ns3/simulator.h"
#include "ns3/wifi-phy-state.h"

#include <utility>

namespace ns3
{
namespace rustmanet
{

/// Measures for what share of the time a Wi-Fi PHY sends, receives or senses frames.
class WifiSurvey
{
  public:
    /// `report` takes each half second's share.
    explicit WifiSurvey(std::function<void(double)> report)
        : m_report(std::move(report)),
          m_timer(Simulator::Schedule(Interval(), &WifiSurvey::Report, this))
    {
    }

    WifiSurvey(const WifiSurvey&) = delete;

    ~WifiSurvey()
    {
        m_timer.Cancel();
    }

    /// \return what to connect to the PHY
    compat::Listener ListenTo(Ptr<WifiPhy> phy)
    {
        PointerValue state;
        phy->GetAttribute("State", state);
        return {state.Get<Object>(), "State", MakeCallback(&WifiSurvey::Note, this)};
    }

  private:
    static Time Interval()
    {
        return Seconds(0.5);
    }

    void Note(Time, Time duration, WifiPhyState state)
    {
        if (state == WifiPhyState::TX || state == WifiPhyState::RX ||
            state == WifiPhyState::CCA_BUSY)
        {
            m_busy += duration;
        }
    }

    void Report()
    {
        m_timer = Simulator::Schedule(Interval(), &WifiSurvey::Report, this);
        m_report(std::exchange(m_busy, Time()).GetSeconds() / Interval().GetSeconds());
    }

    std::function<void(double)> m_report;
    Time m_busy;
    EventId m_timer;
};

} // namespace rustmanet
} // namespace ns3

#endif /* RUST_MANET_WIFI_SURVEY_H */
