// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/tests/flash/rig.hpp"

#include "devices/flash/base/random.hpp"

namespace handset::flash::test {

Changes operator+(Changes left, const Changes& right) {
    left.insert(left.end(), right.begin(), right.end());
    return left;
}

Settings two_dies(const Changes& changes) {
    const Changes base{{"capacity", 2 * mib},          {"fill", 1.0},
                       {"nand.dies_per_channel", 2.0}, {"nand.blocks_per_plane", 48.0},
                       {"nand.pages_per_block", 8.0},  {"nand.page_size", 4 * kib},
                       {"nand.read", 65 * us},         {"nand.program", 600 * us},
                       {"nand.erase", 3 * ms},         {"nand.channel_rate", unit_per_us / 25}};
    Settings settings;
    for (const auto& [key, value] : base + changes) {
        settings.set("storage." + key, value);
    }
    return settings;
}

Request Rig::request(Operation operation, std::uint64_t unit, std::uint64_t units) const {
    return {.operation = operation,
            .sector = Sector{unit * sectors_per_unit},
            .sectors = units * sectors_per_unit,
            .arrival = device.now()};
}

std::vector<Completion> Rig::finish() {
    device.drain();
    const auto completions = device.take_completions();
    return {completions.begin(), completions.end()};
}

Completion Rig::run(Request request) {
    request.tag = UINT64_MAX;
    device.submit(request);
    for (;; device.advance(device.next_event_time())) {
        for (const Completion& completion : device.take_completions()) {
            if (completion.request.tag == request.tag) {
                return completion;
            }
        }
    }
}

double Rig::read(std::uint64_t unit, std::uint64_t units) {
    return microseconds(run(request(Operation::read, unit, units)).service_time());
}

double Rig::write(std::uint64_t unit, std::uint64_t units) {
    return microseconds(run(request(Operation::write, unit, units)).service_time());
}

double Rig::discard(std::uint64_t unit, std::uint64_t units) {
    return microseconds(run(request(Operation::discard, unit, units)).service_time());
}

double Rig::flush() {
    return microseconds(run(request(Operation::flush, 0, 0)).service_time());
}

double Rig::write_at_random(std::uint64_t writes, std::uint32_t span) {
    Random random(++bursts_, Random::Stream::firmware);
    const auto before = counters().nand_bytes_written;
    for (std::uint64_t index = 0; index < writes; ++index) {
        submit(Operation::write, random.below(span));
        device.drain();
        device.take_completions();
    }
    return static_cast<double>(counters().nand_bytes_written - before) /
           static_cast<double>(writes * unit_bytes);
}

} // namespace handset::flash::test
