// SPDX-License-Identifier: GPL-2.0-or-later
// The model's speed and memory on a 1 TB device, each beside that of a flat mapping table.
#include <malloc.h>

#include <cstdio>
#include <ctime>
#include <numeric>

#include "devices/flash/base/random.hpp"
#include "devices/tests/flash/rig.hpp"

namespace handset::flash::test {
namespace {

constexpr std::uint32_t terabyte_units = 1e12 / unit_bytes;

struct Workload {
    const char* name;
    const char* age;
    Operation operation;
    std::uint32_t units, span, requests;
};

double cpu_seconds() {
    return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

double heap_mib() {
    const auto heap = mallinfo2();
    return static_cast<double>(heap.uordblks + heap.hblkhd) / mib;
}

void measure(const Workload& workload) {
    const double before = cpu_seconds();
    Rig rig({{"capacity", 1e12},
             {"age", workload.age},
             {"write_buffer.size", 4 * mib},
             {"nand.channels", 4.0},
             {"nand.planes_per_die", 4.0},
             {"nand.blocks_per_plane", 2100.0},
             {"nand.pages_per_block", 1024.0},
             {"nand.page_size", 16 * kib}});
    const double started = cpu_seconds();
    Random random(1, Random::Stream::firmware);
    for (std::uint32_t index = 0; index < workload.requests; ++index) {
        rig.device.drain(31);
        rig.submit(workload.operation,
                   std::uint64_t{random.below(workload.span / workload.units)} * workload.units,
                   workload.units);
        rig.device.take_completions();
    }
    const double seconds = cpu_seconds() - started;
    const double memory = heap_mib();
    std::printf("%-32s %-7s %9.2f %12.0f %8.1f %12.1f\n", workload.name, workload.age,
                (started - before) * 1e3, workload.requests / seconds, memory,
                static_cast<double>(rig.device.save(State::snapshot).size()) / mib);
}

/// A sixteenth is built, and the figures are scaled up.
void measure_flat_table() {
    const double before = cpu_seconds();
    std::vector<std::uint32_t> table(terabyte_units / 16);
    std::iota(table.begin(), table.end(), 0);
    std::printf("%-32s %-7s %9.2f %12s %8.1f\n", "baseline: a flat table, one way", "fresh",
                16 * (cpu_seconds() - before) * 1e3, "", 16 * heap_mib());
}

} // namespace
} // namespace handset::flash::test

int main() {
    using namespace handset::flash;
    using namespace handset::flash::test;
    constexpr std::uint32_t all = terabyte_units;
    constexpr std::uint32_t some = 8 * gib / unit_bytes;
    std::printf("%-32s %-7s %9s %12s %8s %12s\n", "1 TB, depth 32", "age", "start ms", "requests/s",
                "MiB", "snapshot MiB");
    measure_flat_table();
    for (const Workload& workload : {
             Workload{"4 KiB reads, anywhere", "fresh", Operation::read, 1, all, 1'000'000},
             Workload{"4 KiB reads, anywhere", "steady", Operation::read, 1, all, 1'000'000},
             Workload{"128 KiB reads, anywhere", "fresh", Operation::read, 32, all, 200'000},
             Workload{"4 KiB writes, in 8 GiB", "fresh", Operation::write, 1, some, 1'000'000},
             Workload{"4 KiB writes, anywhere", "fresh", Operation::write, 1, all, 1'000'000},
             Workload{"4 KiB writes, anywhere", "steady", Operation::write, 1, all, 1'000'000},
         }) {
        measure(workload);
    }
}
