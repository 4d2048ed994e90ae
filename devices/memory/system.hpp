// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "devices/memory/banks.hpp"
#include "devices/memory/cache.hpp"
#include "devices/memory/config.hpp"
#include "devices/memory/counters.hpp"

namespace handset::memory {

/// A phone's memory as its cores and devices see it: a cache, then DRAM and PCM.
///
/// A hit costs nothing beyond its instruction. A load that misses stalls for the whole read: there
/// is no prefetcher and no overlap of misses. A store that misses takes a line without reading it,
/// as a core that streams writes does. Addresses outside RAM are ignored.
class System {
public:
    explicit System(const Config& config);

    /// Returns how long the core stalls. `now` is that core's own time.
    Picoseconds access(std::uint64_t address, Operation operation, Picoseconds now);
    /// A coherent transfer by a device. It loads the banks, and is not itself delayed.
    void transfer(std::uint64_t address, std::uint64_t length, Operation operation,
                  Picoseconds now);

    [[nodiscard]] Counters counters() const;
    /// How many lines were written in each page of PCM.
    [[nodiscard]] std::span<const std::uint32_t> wear() const { return wear_; }
    /// See Cache::newest_lines(). Without a cache, it is one entry that matches no RAM.
    [[nodiscard]] std::span<const std::uint32_t> newest_lines() const;

    std::vector<std::uint8_t> save();
    /// Throws if the state is from another version or configuration.
    void load(std::span<const std::uint8_t> state);

private:
    struct Region {
        Banks banks;
        Traffic traffic;
    };

    template <typename Visitor>
    void visit_state(Visitor& visit);
    Region& region_of(Line line) { return line < pcm_start_ ? dram_ : pcm_; }
    Picoseconds read_line(Line line, Picoseconds now);
    Picoseconds write_line(Line line, Picoseconds now);
    void count_write(Line line);

    Line pcm_start_;
    std::uint64_t ram_end_;
    std::optional<Cache> cache_;
    Region dram_;
    Region pcm_;
    std::vector<std::uint32_t> wear_;
    std::uint64_t cache_misses_ = 0;
    std::uint64_t pages_written_ = 0;
    std::uint32_t hottest_page_writes_ = 0;
};

} // namespace handset::memory
