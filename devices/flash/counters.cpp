// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/counters.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <string_view>

namespace handset::flash {
namespace {

constexpr unsigned first_octave = 10;

/// Calls `visit(counter, value)` for each member of a group, in the order of a result.
void visit_members(const OperationCounters& operation, auto visit) {
    visit(counter::count, operation.count);
    visit(counter::bytes, operation.bytes);
    visit(counter::service, operation.time.service);
    visit(counter::queueing, operation.time.queueing);
    visit(counter::collection, operation.time.collection);
}

void visit_members(const Histogram& histogram, auto visit) {
    for (std::size_t bucket = 0; bucket < Histogram::buckets; ++bucket) {
        if (histogram.counts[bucket] != 0) {
            const auto name = std::to_string(Histogram::upper_bound(bucket).count());
            visit(Counter{name, {}, {}}, histogram.counts[bucket]);
        }
    }
}

void visit_members(const Energy& energy, auto visit) {
    visit(counter::read_energy, energy.read_joules * 1e3);
    visit(counter::program_energy, energy.program_joules * 1e3);
    visit(counter::erase_energy, energy.erase_joules * 1e3);
    visit(counter::controller_energy, energy.controller_joules * 1e3);
    visit(counter::total_energy, energy.total_joules() * 1e3);
}

void visit_members(const Health& health, auto visit) {
    visit(counter::least_erase_count, std::uint64_t{health.least_erase_count});
    visit(counter::mean_erase_count, health.mean_erase_count);
    visit(counter::most_erase_count, std::uint64_t{health.most_erase_count});
    visit(counter::life_used, health.life_used);
    visit(counter::reserve_used, health.reserve_used);
    visit(counter::booster_free, health.booster_free);
    visit(counter::read_only, health.read_only);
}

struct WholeReading {
    const Counters& counters;
    const Energy& energy;
    const Health& health;
};

void visit_members(const WholeReading& reading, auto visit) {
    visit(counter::host_bytes_read, reading.counters.read.bytes);
    visit(counter::host_bytes_written, reading.counters.write.bytes);
    visit(counter::write_amplification, reading.counters.write_amplification());
    for_each_counter(reading.counters, visit);
    visit(counter::read_response, reading.counters.read_response);
    visit(counter::energy, reading.energy);
    visit(counter::life_spent, reading.health.life_spent);
    visit(counter::health, reading.health);
}

template <typename Value>
constexpr bool is_counter_group = std::is_class_v<Value> && !std::is_same_v<Value, Time>;

/// The library does without a JSON dependency, as its names need no escaping.
template <typename Value>
std::string counter_json(const Value& value) {
    if constexpr (is_counter_group<Value>) {
        std::string members;
        visit_members(value, [&members](const Counter& counter, const auto& member) {
            members.append(members.empty() ? "\"" : ",\"").append(counter.name).append("\":");
            members += counter_json(member);
        });
        return '{' + members + '}';
    } else if constexpr (std::is_same_v<Value, Time>) {
        return std::to_string(value.count());
    } else if constexpr (std::is_same_v<Value, bool>) {
        return value ? "true" : "false";
    } else {
        std::array<char, 32> digits{};
        return {digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr};
    }
}

template <typename Group>
void list_members(const Group& group, const std::string& prefix, std::vector<ListedCounter>& list) {
    visit_members(group, [&]<typename Value>(const Counter& counter, const Value& member) {
        const auto path = prefix + std::string(counter.name);
        list.push_back({path, counter});
        if constexpr (is_counter_group<Value>) {
            list_members(member, path + '.', list);
        }
    });
}

} // namespace

void Histogram::add(Time time) {
    const auto count = static_cast<std::uint64_t>(std::max(time, Time(1 << first_octave)).count());
    const std::size_t octave = std::bit_width(count) - 1;
    const std::size_t quarter = (count >> (octave - 2)) & 3;
    ++counts[std::min(buckets - 1, (octave - first_octave) * 4 + quarter)];
}

Time Histogram::upper_bound(std::size_t bucket) {
    return Time((5 + bucket % 4) << (first_octave - 2 + bucket / 4));
}

double Counters::write_amplification() const {
    return write.bytes == 0
               ? 0
               : static_cast<double>(nand_bytes_written) / static_cast<double>(write.bytes);
}

std::string to_json(const Counters& counters, const Energy& energy, const Health& health) {
    return counter_json(WholeReading{counters, energy, health});
}

std::vector<ListedCounter> counter::all() {
    std::vector<ListedCounter> list;
    list_members(WholeReading{{}, {}, {}}, "", list);
    return list;
}

} // namespace handset::flash
