// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <vector>

#include "devices/flash/controller/firmware.hpp"
#include "devices/flash/controller/folder.hpp"
#include "devices/flash/controller/power_states.hpp"
#include "devices/flash/controller/read_path.hpp"
#include "devices/flash/controller/write_path.hpp"

namespace handset::flash {

/// Owns the parts of a device, and hands each event to the one that it is for.
class Controller {
public:
    Controller(const Config& config, std::uint64_t seed);

    Context& context() { return context_; }
    CommandQueue& commands() { return commands_; }
    [[nodiscard]] const WritePath& writes() const { return writes_; }
    [[nodiscard]] const TranslationLayer& translation() const { return translation_; }

    std::uint64_t submit(const Request& request);
    [[nodiscard]] Time next_event_time() const;
    /// Handles the next event; there must be one.
    void step();
    void empty_buffer();
    void set_feature(Feature feature, bool enabled);

    [[nodiscard]] Counters counters() const;
    [[nodiscard]] Health health() const;

    /// Takes over what a power cut does not end, the media apart: the clock and the counters.
    void continue_from(Controller& before);
    void archive(Archive& archive, State state);

private:
    [[nodiscard]] Status check(const Request& request) const;
    [[nodiscard]] bool idle_for(Time time) const;
    void begin(Slot slot);
    void handle(const Event& event);
    void hand_back(const Job& job);
    /// Lets every part do what the last event has made possible.
    void make_progress();

    Context context_;
    NandArray nand_;
    TranslationLayer translation_;
    Faults faults_;
    PowerStates power_;
    CommandQueue commands_;
    Firmware firmware_;
    Link link_;
    MappingCache mapping_;
    Collector collector_;
    Folder folder_;
    WriteBuffer buffer_;
    PageReader reader_;
    ReadAhead read_ahead_;
    ReadPath reads_;
    WritePath writes_;
    Time progressed_at_{-1};
};

} // namespace handset::flash
