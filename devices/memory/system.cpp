// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/memory/system.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "devices/memory/state.hpp"

namespace handset::memory {
namespace {

constexpr std::uint32_t system_state_version = 1;

Line line_at(std::uint64_t address) {
    return Line{static_cast<std::uint32_t>(address >> line_shift)};
}

} // namespace

System::System(const Config& config)
    : pcm_start_(line_at(ram_base + config.dram.bytes)), ram_end_(ram_base + config.total_bytes()),
      cache_(config.cache), dram_{Banks(config.dram), {}}, pcm_{Banks(config.pcm.value_or(
                                                                    RegionConfig{})),
                                                                {}},
      wear_(config.pcm ? config.pcm->bytes / page_bytes : 0) {}

Picoseconds System::access(std::uint64_t address, Operation operation, Picoseconds now) {
    if (address < ram_base || address >= ram_end_) {
        return {};
    }
    const auto line = line_at(address);
    if (!cache_) {
        return operation == Operation::read ? read_line(line, now) : write_line(line, now);
    }
    const auto outcome = cache_->access(line, operation);
    if (outcome.hit) {
        return {};
    }
    ++cache_misses_;
    auto stall = operation == Operation::read ? read_line(line, now) : Picoseconds::zero();
    if (outcome.write_back) {
        stall += write_line(*outcome.write_back, now + stall);
    }
    return stall;
}

Picoseconds System::read_line(Line line, Picoseconds now) {
    auto& region = region_of(line);
    const auto stall = region.banks.read(line, now);
    ++region.traffic.reads;
    region.traffic.read_stall_ps += static_cast<std::uint64_t>(stall.count());
    return stall;
}

Picoseconds System::write_line(Line line, Picoseconds now) {
    auto& region = region_of(line);
    const auto stall = region.banks.write(line, now);
    count_write(line);
    region.traffic.write_stall_ps += static_cast<std::uint64_t>(stall.count());
    return stall;
}

void System::count_write(Line line) {
    ++region_of(line).traffic.writes;
    if (line < pcm_start_) {
        return;
    }
    const auto offset = static_cast<std::uint32_t>(line) - static_cast<std::uint32_t>(pcm_start_);
    auto& writes = wear_[offset / lines_per_page];
    pages_written_ += writes == 0 ? 1 : 0;
    writes += writes < std::numeric_limits<std::uint32_t>::max() ? 1 : 0;
    hottest_page_writes_ = std::max(hottest_page_writes_, writes);
}

void System::transfer(std::uint64_t address, std::uint64_t length, Operation operation,
                      Picoseconds now) {
    if (address >= ram_end_ || length == 0) {
        return;
    }
    const auto end = address + std::min(length, ram_end_ - address);
    for (auto at = std::max(address - address % line_bytes, ram_base); at < end; at += line_bytes) {
        const auto line = line_at(at);
        auto& region = region_of(line);
        if (operation == Operation::write) {
            if (cache_) {
                cache_->invalidate(line);
            }
            region.banks.write_from_device(line, now);
            count_write(line);
            ++region.traffic.device_writes;
        } else if (!cache_ || !cache_->holds(line)) {
            ++region.traffic.reads;
            ++region.traffic.device_reads;
        }
    }
}

Counters System::counters() const {
    return {
        .dram = dram_.traffic,
        .pcm = pcm_.traffic,
        .cache_misses = cache_misses_,
        .pcm_pages_written = pages_written_,
        .pcm_hottest_page_writes = hottest_page_writes_,
    };
}

std::span<const std::uint32_t> System::newest_lines() const {
    static constexpr std::array<std::uint32_t, 1> no_line{};
    return cache_ ? cache_->newest_lines() : no_line;
}

template <typename Visitor>
void System::visit_state(Visitor& visit) {
    if (cache_) {
        cache_->visit_state(visit);
    }
    for (auto* region : {&dram_, &pcm_}) {
        region->banks.visit_state(visit);
        visit(region->traffic);
    }
    visit(wear_);
    visit(cache_misses_);
    visit(pages_written_);
    visit(hottest_page_writes_);
}

std::vector<std::uint8_t> System::save() {
    StateWriter writer;
    writer(system_state_version);
    visit_state(writer);
    return writer.take();
}

void System::load(std::span<const std::uint8_t> state) {
    StateReader reader(state);
    reader.expect_version(system_state_version);
    visit_state(reader);
    reader.expect_end();
}

} // namespace handset::memory
