// SPDX-License-Identifier: GPL-2.0-only

#ifndef BENCHMARK_PROFILE_H
#define BENCHMARK_PROFILE_H

#include <algorithm>
#include <array>
#include <csignal>
#include <dlfcn.h>
#include <execinfo.h>
#include <map>
#include <string>
#include <sys/time.h>
#include <vector>

namespace ns3::benchmark
{

/**
 * Samples the stack at even steps of CPU time. A sample is ours if its innermost frame outside the
 * C and C++ runtimes is in the module's library, which holds the Rust too, or in a plugin. So what
 * we allocate and copy counts, and what ns-3 does with a packet that we hand it does not.
 */
class Profile
{
  public:
    explicit Profile(bool on)
    {
        if (on)
        {
            s_samples.reserve(MOST_SAMPLES);
            Stack first;
            backtrace(first.data(), first.size()); // Its first call loads a library.
            std::signal(SIGPROF, Sample);
            SetTimer(MICROSECONDS);
        }
    }

    /// \return the share of the samples that are ours
    double Stop()
    {
        SetTimer(0);
        auto ours = std::count_if(s_samples.begin(), s_samples.end(), [this](const Stack& stack) {
            // The first frame is the handler's.
            auto frame = std::find_if(stack.begin() + 1, stack.end(), [this](void* address) {
                return GetOwner(address) != Owner::RUNTIME;
            });
            return frame != stack.end() && GetOwner(*frame) == Owner::US;
        });
        return double(ours) / std::max<size_t>(s_samples.size(), 1);
    }

  private:
    using Stack = std::array<void*, 10>;

    enum class Owner
    {
        RUNTIME,
        US,
        OTHERS,
    };

    static constexpr size_t MOST_SAMPLES = 1 << 20;
    static constexpr long MICROSECONDS = 2000;

    static void Sample(int)
    {
        Stack stack{};
        backtrace(stack.data(), stack.size());
        if (s_samples.size() < s_samples.capacity())
        {
            s_samples.push_back(stack);
        }
    }

    static void SetTimer(long microseconds)
    {
        itimerval timer{{0, microseconds}, {0, microseconds}};
        setitimer(ITIMER_PROF, &timer, nullptr);
    }

    Owner GetOwner(void* address)
    {
        auto [known, isNew] = m_owners.try_emplace(address, Owner::OTHERS);
        if (Dl_info info; isNew && dladdr(address, &info))
        {
            std::string path = info.dli_fname;
            std::string name = path.substr(path.rfind('/') + 1);
            auto starts = [&name](const char* start) { return name.rfind(start, 0) == 0; };
            if (starts("libc.") || starts("libm.") || starts("libstdc++.") || starts("libgcc_s."))
            {
                known->second = Owner::RUNTIME;
            }
            else if ((starts("libns3") && name.find("-rust-manet") != std::string::npos) ||
                     name.find("_routing.") != std::string::npos)
            {
                known->second = Owner::US;
            }
        }
        return known->second;
    }

    static inline std::vector<Stack> s_samples;
    std::map<void*, Owner> m_owners;
};

} // namespace ns3::benchmark

#endif /* BENCHMARK_PROFILE_H */
