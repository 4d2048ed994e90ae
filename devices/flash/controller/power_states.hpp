// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "devices/flash/base/context.hpp"

namespace handset::flash {

/// Sleep, wake-up and the time spent in each state. Sleep needs no event: how deep it was follows
/// from how long the device has been quiet when the next command comes.
class PowerStates {
public:
    enum class Mode : std::uint8_t { quiet, background, busy };

    explicit PowerStates(Context& context) : context_(context) {}

    void enter(Mode mode) {
        if (mode != mode_) {
            add_present_spell(context_.counters);
            mode_ = mode;
            since_ = context_.now();
        }
    }

    /// A request has come.
    void wake();
    /// No command is taken before this.
    [[nodiscard]] Time awake_at() const { return awake_at_; }
    /// No command is worked on before this.
    [[nodiscard]] Time ready_at() const { return ready_at_; }

    /// Adds the time since the mode last changed.
    void add_present_spell(Counters& counters) const;
    void start_now() { since_ = context_.now(); }

    void archive(Archive& archive) { archive(mode_, since_, awake_at_, ready_at_); }

private:
    Context& context_;
    Mode mode_ = Mode::quiet;
    Time since_{}, awake_at_{}, ready_at_{};
};

Energy energy_of(const Counters& counters, const Config& config);

} // namespace handset::flash
