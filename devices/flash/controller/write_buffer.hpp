// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <bit>
#include <map>
#include <vector>

#include "devices/flash/base/fifo.hpp"
#include "devices/flash/controller/collector.hpp"

namespace handset::flash {

/// For each unit that is not durable, the serial number of the first write that would be lost.
using VolatileUnits = std::map<LogicalUnit, std::uint64_t>;

/// The host's data on its way to the NAND. Units gather in the open page. Sealing it gives it a
/// place and queues its program, and it leaves the buffer when that is done.
class WriteBuffer {
public:
    WriteBuffer(Context& context, NandArray& nand, TranslationLayer& translation,
                const Collector& collector)
        : context_(context), nand_(nand), translation_(translation), collector_(collector),
          unprogrammed_by_place_(
              std::bit_ceil(std::max(1024U, 8 * context.geometry.buffer_pages))) {}

    [[nodiscard]] bool has_open_page() const { return !open_.empty(); }
    [[nodiscard]] bool open_page_is_full() const {
        return open_.size() == context_.geometry.page_units;
    }
    [[nodiscard]] bool has_room() const {
        return has_open_page() || unprogrammed_ < context_.geometry.buffer_pages;
    }

    void add(LogicalUnit unit, std::uint64_t serial, bool for_slc);
    void drop(LogicalUnit first, LogicalUnit end);
    /// Fails if collection has first to win a page. `waiter` is the command that awaits the
    /// program.
    bool seal(Slot waiter = no_slot, std::uint64_t serial = 0);
    /// Returns the command that awaited it.
    Slot on_programmed(const Job& job);

    [[nodiscard]] std::uint64_t pages_sealed() const { return pages_retired_ + pages_.size(); }
    /// The pages, from the first one sealed, that are all programmed.
    [[nodiscard]] std::uint64_t pages_retired() const { return pages_retired_; }

    [[nodiscard]] bool holds(LogicalUnit unit) const {
        return std::ranges::find(open_, unit, &Entry::unit) != open_.end();
    }
    [[nodiscard]] bool holds(PhysicalUnit place) const {
        return unprogrammed_by_place_[bucket_of(place)] != 0 && has_unprogrammed(place);
    }

    /// UINT64_MAX if it is empty.
    [[nodiscard]] std::uint64_t oldest_serial() const;
    /// Of a page that is being programmed, a random number of units survive, but never all.
    [[nodiscard]] VolatileUnits lost_in_power_cut(Random& random) const;

    void archive(Archive& archive);

private:
    struct Entry {
        LogicalUnit unit{};
        std::uint64_t serial = 0;

        void archive(Archive& archive) { archive(unit, serial); }
    };

    struct Page {
        PhysicalUnit place{};
        std::uint32_t units = 0;
        Slot waiter = no_slot;
        bool programmed = false;

        void archive(Archive& archive) { archive(place, units, waiter, programmed); }
    };

    [[nodiscard]] std::size_t index_of(const Job& job) const {
        return job.ticket - static_cast<std::uint32_t>(pages_retired_);
    }

    [[nodiscard]] std::size_t bucket_of(PhysicalUnit place) const {
        return number(place) >> context_.geometry.page_bits & (unprogrammed_by_place_.size() - 1);
    }
    [[nodiscard]] bool has_unprogrammed(PhysicalUnit place) const;
    void count_unprogrammed(PhysicalUnit place, int change);

    Context& context_;
    NandArray& nand_;
    TranslationLayer& translation_;
    const Collector& collector_;

    std::vector<Entry> open_;
    bool open_for_slc_ = false;
    /// From the oldest page not yet programmed, with their units in the same order.
    Fifo<Page> pages_;
    Fifo<Entry> entries_;
    std::uint64_t pages_retired_ = 0;
    std::uint32_t unprogrammed_ = 0;
    /// By the low bits of the page's number. It spares nearly every read a search of `pages_`.
    std::vector<std::uint32_t> unprogrammed_by_place_;
};

} // namespace handset::flash
