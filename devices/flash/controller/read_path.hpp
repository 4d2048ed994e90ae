// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "devices/flash/controller/command_queue.hpp"
#include "devices/flash/controller/link.hpp"
#include "devices/flash/controller/mapping_cache.hpp"
#include "devices/flash/controller/read_ahead.hpp"

namespace handset::flash {

/// Takes a decoded read through the mapping cache and the NAND. Each page goes on to the link as
/// soon as it has left its die.
class ReadPath {
public:
    ReadPath(Context& context, CommandQueue& commands, Link& link, MappingCache& mapping,
             PageReader& reader, ReadAhead& read_ahead, Faults& faults)
        : context_(context), commands_(commands), link_(link), mapping_(mapping), reader_(reader),
          read_ahead_(read_ahead), faults_(faults) {}

    void on_decoded(Slot slot);
    void on_segment_loaded(Slot slot, Wait wait);
    void on_data(Slot slot, std::uint32_t units, Wait wait);

private:
    void fetch(Slot slot);
    void read_on(Slot slot, std::uint32_t at_hand);
    std::uint32_t read_from_nand(Command& command, Slot slot);
    void check_readable(Command& command);
    Time send(Command& command, std::uint32_t units);

    Context& context_;
    CommandQueue& commands_;
    Link& link_;
    MappingCache& mapping_;
    PageReader& reader_;
    ReadAhead& read_ahead_;
    Faults& faults_;
};

} // namespace handset::flash
