// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/counters.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <string_view>

#include "devices/flash/base/counter_fields.hpp"

namespace handset::flash {
namespace {

constexpr unsigned first_octave = 10;

/// Writes one object. The library does without a JSON dependency, as its names need no escaping.
class ObjectWriter {
public:
    void add(std::string_view name, const ObjectWriter& object) { add_text(name, object.text()); }
    void add(std::string_view name, std::uint64_t count) { add_text(name, std::to_string(count)); }
    void add(std::string_view name, Time time) { add_text(name, std::to_string(time.count())); }
    void add(std::string_view name, bool flag) { add_text(name, flag ? "true" : "false"); }

    void add(std::string_view name, double value) {
        std::array<char, 32> digits{};
        add_text(name, {digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr});
    }

    void add(std::string_view name, const OperationCounters& operation) {
        ObjectWriter object;
        object.add("count", operation.count);
        object.add("bytes", operation.bytes);
        object.add("service_ns", operation.time.service);
        object.add("queueing_ns", operation.time.queueing);
        object.add("collection_ns", operation.time.collection);
        add(name, object);
    }

    [[nodiscard]] std::string text() const { return '{' + members_ + '}'; }

private:
    void add_text(std::string_view name, std::string_view value) {
        members_.append(members_.empty() ? "\"" : ",\"").append(name).append("\":").append(value);
    }

    std::string members_;
};

ObjectWriter describe(const Histogram& histogram) {
    ObjectWriter object;
    for (std::size_t bucket = 0; bucket < Histogram::buckets; ++bucket) {
        if (histogram.counts[bucket] != 0) {
            object.add(std::to_string(Histogram::upper_bound(bucket).count()),
                       histogram.counts[bucket]);
        }
    }
    return object;
}

ObjectWriter describe(const Energy& energy) {
    ObjectWriter millijoules;
    millijoules.add("read", energy.read_joules * 1e3);
    millijoules.add("program", energy.program_joules * 1e3);
    millijoules.add("erase", energy.erase_joules * 1e3);
    millijoules.add("controller", energy.controller_joules * 1e3);
    millijoules.add("total", energy.total_joules() * 1e3);
    return millijoules;
}

ObjectWriter describe(const Health& health) {
    ObjectWriter object;
    object.add("least_erase_count", std::uint64_t{health.least_erase_count});
    object.add("mean_erase_count", health.mean_erase_count);
    object.add("most_erase_count", std::uint64_t{health.most_erase_count});
    object.add("life_used", health.life_used);
    object.add("reserve_used", health.reserve_used);
    object.add("booster_free", health.booster_free);
    object.add("read_only", health.read_only);
    return object;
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
    ObjectWriter object;
    object.add("host_bytes_read", counters.read.bytes);
    object.add("host_bytes_written", counters.write.bytes);
    object.add("write_amplification", counters.write_amplification());
    for_each_counter(counters,
                     [&](const char* name, const auto& value) { object.add(name, value); });
    object.add("read_response", describe(counters.read_response));
    object.add("energy_mj", describe(energy));
    object.add("life_spent", health.life_spent);
    object.add("health", describe(health));
    return object.text();
}

} // namespace handset::flash
