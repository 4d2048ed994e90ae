// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/breakdown.hpp"

#include "devices/flash/counter_list.hpp"
#include "harness/result/critical_path.hpp"

namespace handset {
namespace {

/// The agent makes both marks, so all that lies between them is on its path.
constexpr int agent_thread = 1;

double as_milliseconds(std::chrono::nanoseconds time) {
    return std::chrono::duration<double, std::milli>(time).count();
}

/// The share of a core's busy time that it stalled on timed memory.
double stalled_share(const event::Mark& begin, const event::Mark& end, int core) {
    if (end.cores.empty()) {
        return 0;
    }
    const auto gain = [&](auto time) {
        return static_cast<double>((end.cores.at(core).*time - begin.cores.at(core).*time).count());
    };
    const double stalled = gain(&event::CoreUse::stalled);
    return stalled > 0 ? std::min(1.0, stalled / gain(&event::CoreUse::busy)) : 0;
}

/// Splits a wait as the device split its requests' response times: its reads', if it had any, since
/// few threads wait for a write.
void split_flash_wait(TimeSplit& split, double waited, const Readings& storage) {
    namespace of_flash = flash::counter;
    const bool any_reads = storage[of_flash::read][of_flash::count].whole() != 0;
    const auto time_in = [&](const Counter& part) {
        const auto of = [&](const Counter& operation) { return storage[operation][part].number(); };
        return any_reads ? of(of_flash::read)
                         : of(of_flash::write) + of(of_flash::flush) + of(of_flash::discard);
    };
    const double total =
        time_in(of_flash::service) + time_in(of_flash::queueing) + time_in(of_flash::collection);
    const double scale = total > 0 ? waited / total : 0;
    split.flash_service = total > 0 ? scale * time_in(of_flash::service) : waited;
    split.flash_queueing = scale * time_in(of_flash::queueing);
    split.collection = scale * time_in(of_flash::collection);
}

} // namespace

TimeSplit break_down(const std::vector<GuestEvent>& events, const event::Mark& begin,
                     const event::Mark& end, const Readings& storage) {
    const auto path = critical_path(events, agent_thread, begin.time, end.time);
    double computing = 0;
    double stalled = 0;
    for (const auto& [core, time] : path.computing) {
        computing += as_milliseconds(time);
        stalled += as_milliseconds(time) * stalled_share(begin, end, core);
    }
    // A thread also blocks on the kernel's own timers. Only the device's busy time can be its
    // fault.
    const double blocked = as_milliseconds(path.waiting_for_device);
    const auto& busy = storage[flash::counter::busy];
    const double on_flash = busy.is_number() ? std::min(blocked, busy.number() / 1e6) : blocked;

    TimeSplit split{.cpu = computing - stalled,
                    .core_wait = as_milliseconds(path.waiting_for_core),
                    .decompression = as_milliseconds(path.decompressing),
                    .memory_stalls = stalled + as_milliseconds(path.reclaiming),
                    .timers = as_milliseconds(path.sleeping) + blocked - on_flash};
    split_flash_wait(split, on_flash, storage);
    return split;
}

} // namespace handset
