// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/calibrate/benchmark.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "devices/flash/units.hpp"

namespace handset::calibrate {
namespace {

constexpr int figures_format_version = 1;
constexpr std::uint64_t largest_block = std::uint64_t{64} << 20U;
constexpr double fastest_rate = 1e12;
constexpr std::uint64_t most_in_flight = 4096;

unsigned small_count(const TomlValue& table, std::string_view key) {
    const auto* value = table.find(key);
    return value == nullptr ? 1
                            : static_cast<unsigned>(std::min(value->count(), most_in_flight + 1));
}

Stream read_published_stream(const TomlValue& table) {
    table.allow_only({"pattern", "block", "jobs", "depth", "buffered", "rate", "iops"});
    Stream stream;
    if (const auto& pattern = table.at("pattern"); !stream.set_pattern(pattern.text())) {
        pattern.fail("must be read, write, rw, randread, randwrite or randrw");
    }
    stream.block_bytes = table.at("block").bytes();
    stream.jobs = small_count(table, "jobs");
    stream.depth = small_count(table, "depth");
    const auto* buffered = table.find("buffered");
    stream.buffered = buffered != nullptr && buffered->boolean();
    if (stream.buffered && stream.pattern() != "read") {
        buffered->fail("is only for sequential reads");
    }
    const auto* iops = table.find("iops");
    if ((iops == nullptr) == (table.find("rate") == nullptr)) {
        table.fail("needs either rate or iops");
    }
    stream.bytes_per_second =
        iops != nullptr ? iops->quantity(Quantity::factor) * static_cast<double>(stream.block_bytes)
                        : table.at("rate").quantity(Quantity::rate);
    try {
        stream.check();
    } catch (const InputError& error) {
        table.fail(error.what());
    }
    return stream;
}

} // namespace

std::string Stream::pattern() const {
    return std::string(random ? "rand" : "") +
           (read_share == 1 ? "read" : (read_share == 0 ? "write" : "rw"));
}

bool Stream::set_pattern(std::string_view name) {
    constexpr std::string_view prefix = "rand";
    random = name.starts_with(prefix);
    name.remove_prefix(random ? prefix.size() : 0);
    read_share = name == "read" ? 1 : (name == "write" ? 0 : 0.5);
    return name == "read" || name == "write" || name == "rw" || name == "readwrite";
}

void Stream::check() const {
    if (block_bytes == 0 || block_bytes % flash::sector_bytes != 0 || block_bytes > largest_block) {
        throw InputError("the block size must be a multiple of 512 bytes, up to 64 MiB");
    }
    if (jobs == 0 || depth == 0 || std::uint64_t{jobs} * depth > most_in_flight) {
        throw InputError(fmt::format("jobs times depth must be from 1 to {}", most_in_flight));
    }
    if (!(bytes_per_second > 0)) {
        throw InputError("it moved no data");
    }
    if (bytes_per_second > fastest_rate) {
        throw InputError("its rate is beyond 1 TB/s");
    }
}

std::string Benchmark::name_of(const Stream& stream) const {
    return streams.size() == 1 ? name : fmt::format("{}: {}", name, stream.pattern());
}

std::vector<Benchmark> parse_figures(const TomlValue& file) {
    file.require_version(figures_format_version);
    file.allow_only({"version", "source", "figure"});
    std::vector<Benchmark> benchmarks;
    for (const auto& figure : file.at("figure").array()) {
        figure.allow_only({"name", "source", "tolerance", "streams"});
        auto& benchmark = benchmarks.emplace_back();
        benchmark.name = figure.at("name").text();
        benchmark.source = (figure.find("source") != nullptr ? figure : file).at("source").text();
        if (const auto* tolerance = figure.find("tolerance")) {
            benchmark.tolerance = tolerance->quantity(Quantity::share);
        }
        for (const auto& stream : figure.at("streams").array()) {
            benchmark.streams.push_back(read_published_stream(stream));
        }
        if (benchmark.streams.empty()) {
            figure.at("streams").fail("is empty");
        }
    }
    if (benchmarks.empty()) {
        file.at("figure").fail("is empty");
    }
    return benchmarks;
}

} // namespace handset::calibrate
