// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <vector>

#include "devices/flash/base/fifo.hpp"
#include "devices/flash/controller/command_queue.hpp"
#include "devices/flash/controller/link.hpp"
#include "devices/flash/controller/mapping_cache.hpp"
#include "devices/flash/controller/page_reader.hpp"

namespace handset::flash {

/// Takes writes, discards and flushes into the buffer, strictly in the order they came. They are
/// prepared side by side before that, and may complete in any order after it.
class WritePath {
public:
    WritePath(Context& context, CommandQueue& commands, Link& link, MappingCache& mapping,
              PageReader& reader, WriteBuffer& buffer, TranslationLayer& translation,
              Faults& faults)
        : context_(context), commands_(commands), link_(link), mapping_(mapping), reader_(reader),
          buffer_(buffer), translation_(translation), faults_(faults) {}

    void on_taken(Slot slot) { line_.push_back(slot); }
    void on_decoded(Slot slot);
    void on_data_arrived(Slot slot) { commands_[slot].crossing_link = false; }
    void on_preparation_done(Slot slot, Wait wait);
    void on_programmed(const Job& job);

    /// Admits as much as there is room for.
    void step() {
        while (!line_.empty() && admit(line_.front())) {
            line_.pop_front();
        }
    }

    [[nodiscard]] std::uint64_t oldest_volatile_serial() const;
    [[nodiscard]] std::vector<Loss> lost_in_power_cut(Random& random) const;

    void archive(Archive& archive) { archive(line_, flushes_); }

private:
    struct Flush {
        Slot slot = 0;
        /// It is done when so many pages have been retired.
        std::uint64_t pages = 0;

        void archive(Archive& archive) { archive(slot, pages); }
    };

    void read_partial_units(Command& write, Slot slot);
    void join_line(Command& command);
    bool admit(Slot slot);
    bool admit_write(Command& write, Slot slot);
    bool receive(Command& write, Slot slot);
    bool seal_for(Command& write, Slot slot);
    void discard(const Request& request);
    void finish_flushes();
    [[nodiscard]] bool writes_through(const Command& write) const;

    Context& context_;
    CommandQueue& commands_;
    Link& link_;
    MappingCache& mapping_;
    PageReader& reader_;
    WriteBuffer& buffer_;
    TranslationLayer& translation_;
    Faults& faults_;

    Fifo<Slot> line_;
    Fifo<Flush> flushes_;
};

} // namespace handset::flash
