// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/controller/power_states.hpp"

#include <algorithm>

namespace handset::flash {

void PowerStates::wake() {
    if (mode_ != Mode::quiet) {
        return;
    }
    const auto& sleep = context_.config.sleep;
    const Time quiet = context_.now() - since_;
    if (quiet >= std::min(sleep.light.after, sleep.deep.after)) {
        ++context_.counters.wake_ups;
        awake_at_ = context_.now() + (quiet >= sleep.deep.after ? sleep.deep : sleep.light).wake;
        context_.events.schedule(awake_at_, EventKind::awake);
    }
    if (quiet >= sleep.doze.after) {
        ready_at_ = std::max(context_.now(), awake_at_) + sleep.doze.wake;
    }
}

void PowerStates::add_present_spell(Counters& counters) const {
    const Time spell = context_.now() - since_;
    if (mode_ != Mode::quiet) {
        (mode_ == Mode::busy ? counters.busy : counters.background) += spell;
        return;
    }
    const auto& sleep = context_.config.sleep;
    const Time above_deep = std::min(spell, sleep.deep.after);
    const Time awake = std::min(above_deep, sleep.light.after);
    counters.idle += awake;
    counters.light_sleep += above_deep - awake;
    counters.deep_sleep += spell - above_deep;
}

Energy energy_of(const Counters& counters, const Config& config) {
    const auto kibibytes = [](std::uint64_t bytes) { return static_cast<double>(bytes) / 1024; };
    const auto seconds = [](Time time) { return std::chrono::duration<double>(time).count(); };
    return {.read_joules = kibibytes(counters.nand_bytes_read) * config.energy.read_per_kib,
            .program_joules =
                kibibytes(counters.nand_bytes_written) * config.energy.program_per_kib,
            .erase_joules = static_cast<double>(counters.erases) * config.energy.erase,
            .controller_joules =
                seconds(counters.busy + counters.background) * config.energy.active_power +
                seconds(counters.idle) * config.energy.idle_power +
                seconds(counters.light_sleep) * config.sleep.light.power +
                seconds(counters.deep_sleep) * config.sleep.deep.power};
}

} // namespace handset::flash
