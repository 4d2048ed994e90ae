// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/breakdown.hpp"

#include "harness/result/critical_path.hpp"
#include "harness/support/json.hpp"

namespace handset {
namespace {

/// The agent makes both marks, so all that lies between them is on its path.
constexpr int agent_thread = 1;

double as_milliseconds(std::chrono::nanoseconds time) {
    return std::chrono::duration<double, std::milli>(time).count();
}

/// The share of a core's busy time that it stalled on timed memory.
double stalled_share(const Json& begin, const Json& end, int core) {
    if (!end.contains("cores")) {
        return 0;
    }
    const auto gain = [&](const char* name) {
        return end.at("cores").at(core).at(name).get<double>() -
               begin.at("cores").at(core).at(name).get<double>();
    };
    return gain("stall_ns") > 0 ? std::min(1.0, gain("stall_ns") / gain("busy_ns")) : 0;
}

/// Splits a wait as the device split its requests' response times: its reads', if it had any, since
/// few threads wait for a write.
void add_flash_parts(Json& parts, double waited, const Json& storage) {
    const bool any_reads = storage.contains("read") && storage.at("read").at("count") != 0;
    const auto time_in = [&](const char* part) {
        double sum = 0;
        for (const std::string operation : {"read", "write", "flush", "discard"}) {
            if (storage.contains(operation) && (operation == "read") == any_reads) {
                sum += storage.at(operation).at(part).get<double>();
            }
        }
        return sum;
    };
    const double total = time_in("service_ns") + time_in("queueing_ns") + time_in("collection_ns");
    const double scale = total > 0 ? waited / total : 0;
    parts["flash_service"] = total > 0 ? scale * time_in("service_ns") : waited;
    parts["flash_queueing"] = scale * time_in("queueing_ns");
    parts["collection"] = scale * time_in("collection_ns");
}

} // namespace

Json break_down(const std::vector<GuestEvent>& events, const Json& begin, const Json& end,
                const Json& storage) {
    const auto time_of = [](const Json& mark) {
        return std::chrono::nanoseconds(mark.at("time_ns").get<std::int64_t>());
    };
    const auto path = critical_path(events, agent_thread, time_of(begin), time_of(end));
    double computing = 0;
    double stalled = 0;
    for (const auto& [core, time] : path.computing) {
        computing += as_milliseconds(time);
        stalled += as_milliseconds(time) * stalled_share(begin, end, core);
    }
    // A thread also blocks on the kernel's own timers. Only the device's busy time can be its
    // fault.
    const double blocked = as_milliseconds(path.waiting_for_device);
    const double flash = storage.contains("busy_ns")
                             ? std::min(blocked, storage.at("busy_ns").get<double>() / 1e6)
                             : blocked;

    Json parts = {{"cpu", computing - stalled},
                  {"core_wait", as_milliseconds(path.waiting_for_core)}};
    add_flash_parts(parts, flash, storage);
    parts["decompression"] = as_milliseconds(path.decompressing);
    parts["memory_stalls"] = stalled + as_milliseconds(path.reclaiming);
    parts["timers"] = as_milliseconds(path.sleeping) + blocked - flash;
    return parts;
}

} // namespace handset
