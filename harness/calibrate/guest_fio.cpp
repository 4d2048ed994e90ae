// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/calibrate/guest_fio.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/support/json.hpp"

namespace handset::calibrate {
namespace {

constexpr std::uint64_t scratch_bytes = std::uint64_t{2} << 30U;

/// Long enough for the published rate to move this much, and for fio's clock, which counts in
/// milliseconds. Virtual time has no noise to average out.
long long run_milliseconds(const Benchmark& benchmark) {
    constexpr double enough_requests = 1500;
    constexpr double enough_bytes = 24 << 20;
    double seconds = 0.08;
    for (const auto& stream : benchmark.streams) {
        const auto block = static_cast<double>(stream.block_bytes);
        const double bytes = std::min(enough_requests * block, std::max(enough_bytes, 8 * block));
        seconds = std::max(seconds, bytes / stream.bytes_per_second);
    }
    return static_cast<long long>(seconds * 1e3);
}

void add_fio_options(const Benchmark& benchmark, std::size_t index,
                     std::vector<std::string>& command) {
    const auto& stream = benchmark.streams[index];
    const auto room =
        scratch_bytes / benchmark.streams.size() / flash::unit_bytes * flash::unit_bytes;
    const auto milliseconds = run_milliseconds(benchmark);
    command.insert(
        command.end(),
        {fmt::format("--name=job{}", command.size()), index == 0 ? "--stonewall" : "--new_group",
         "--rw=" + stream.pattern(), fmt::format("--bs={}", stream.block_bytes),
         fmt::format("--numjobs={}", stream.jobs), fmt::format("--iodepth={}", stream.depth),
         stream.depth == 1 ? "--ioengine=psync" : "--ioengine=libaio",
         stream.buffered ? "--direct=0" : "--direct=1", fmt::format("--offset={}", index * room),
         fmt::format("--size={}", std::min(stream.span_bytes, room)),
         fmt::format("--ramp_time={}ms", milliseconds / 4),
         fmt::format("--runtime={}ms", milliseconds)});
}

} // namespace

std::vector<std::string> fio_command(const std::vector<Benchmark>& benchmarks) {
    std::vector<std::string> command{
        "fio",          "--output-format=json", "--filename=/dev/scratch",
        "--time_based", "--group_reporting",    "--thread"};
    for (const auto& benchmark : benchmarks) {
        for (std::size_t index = 0; index < benchmark.streams.size(); ++index) {
            add_fio_options(benchmark, index, command);
        }
    }
    return command;
}

std::vector<Figure> fio_figures(const std::vector<Benchmark>& benchmarks,
                                const std::string& output) {
    const auto start = std::min(output.find('{'), output.size());
    const auto jobs = parse_json(output.substr(start), "fio's output").at("jobs");
    std::vector<Figure> figures;
    for (const auto& benchmark : benchmarks) {
        for (const auto& stream : benchmark.streams) {
            const auto& job = jobs.at(figures.size());
            const double read = job.at("read").at("bw_bytes");
            const double written = job.at("write").at("bw_bytes");
            figures.push_back(throughput_figure(benchmark, stream, read + written));
        }
    }
    return figures;
}

} // namespace handset::calibrate
