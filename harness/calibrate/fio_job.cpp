// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/calibrate/fio_job.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "base/spelling.hpp"

namespace handset::calibrate {
namespace {

/// An option may give a value for each direction: "READ,WRITE,TRIM".
std::string value_for(const Stream& stream, const std::string& text) {
    const auto comma = text.find(',');
    const auto for_reads = text.substr(0, comma);
    const auto for_writes = comma == std::string::npos
                                ? for_reads
                                : text.substr(comma + 1, text.find(',', comma + 1) - comma - 1);
    return for_reads == for_writes ? for_reads : (stream.read_share == 0 ? for_writes : text);
}

bool did_any(const FioTotals& totals) {
    return totals.bytes_per_second > 0 || totals.requests_per_second > 0;
}

/// The mean size of a job's requests, and the share by which that may be off.
struct SeenSize {
    double bytes = 0;
    double margin = 0;

    /// At the end of ramp_time, requests in flight count towards the bytes alone.
    SeenSize(const FioTotals& totals, double in_flight) {
        if (totals.bytes > 0 && totals.requests > 0) {
            bytes = totals.bytes / totals.requests;
            margin = 0.02 + in_flight / totals.requests;
        } else if (totals.bytes_per_second > 0 && totals.requests_per_second > 0) {
            bytes = totals.bytes_per_second / totals.requests_per_second;
            margin = 0.03 + 1 / totals.requests_per_second +
                     (totals.requests > 0 ? in_flight / totals.requests : 0);
        }
    }

    [[nodiscard]] bool allows(std::uint64_t block) const {
        return bytes == 0 ||
               std::abs(bytes - static_cast<double>(block)) <= margin * static_cast<double>(block);
    }
};

} // namespace

bool FioJob::is_clone_of(const FioEntry& previous) const {
    return entry_.group && entry_.group == previous.group && entry_.name == previous.name &&
           entry_.own == previous.own &&
           (entry_.jobs > 0 || std::ranges::max(counts("numjobs", 1)) > 1);
}

bool FioJob::runs_beside(const FioEntry& previous) const {
    const bool same_group = entry_.group && entry_.group == previous.group;
    return (same_group || is_on({"new_group"})) && !is_on({"stonewall", "wait_for_previous"}) &&
           !option({"wait_for"});
}

/// Either of two options says, and the job's own come before the global ones.
std::optional<bool> FioJob::is_direct() const {
    const bool own_buffered = entry_.own.contains("buffered") && !entry_.own.contains("direct");
    if (!own_buffered && !values({"direct"}).empty()) {
        return is_on({"direct"});
    }
    return values({"buffered"}).empty() ? std::nullopt : std::optional(!is_on({"buffered"}));
}

void FioJob::require_device_measured() const {
    if (entry_.failed) {
        throw InputError("fio reports that it failed");
    }
    if (entry_.own.empty() && entry_.global.empty()) {
        throw InputError("the report lists none of its options, as an old fio's does; give "
                         "fio's text output, or use a newer fio");
    }
    for (const auto& engine : values({"ioengine"})) {
        for (const auto* other : {"null", "mmap", "cpuio", "net", "netsplice", "exec", "falloc",
                                  "ftruncate", "filecreate", "filestat", "filedelete"}) {
            if (engine == other) {
                throw InputError(fmt::format("ioengine={} does not measure the device's reads and "
                                             "writes; use psync or libaio",
                                             engine));
            }
        }
    }
    if (!is_direct().value_or(true)) {
        throw InputError("it measured the page cache; run it with direct=1");
    }
    for (const std::string name : {"rate", "rate_iops", "thinktime"}) {
        if (is_on({name})) {
            throw InputError(name + " held it below the device's speed; run it without");
        }
    }
    if (entry_.directions_mixed) {
        throw InputError("its reads and writes are added up; leave out unified_rw_reporting");
    }
}

void FioJob::set_pattern(Stream& stream) const {
    auto patterns = values({"rw", "readwrite"});
    patterns.resize(std::max<std::size_t>(patterns.size(), 1), "read");
    const auto stated = patterns.back();
    std::erase_if(patterns, [&](const std::string& pattern) {
        if (!stream.set_pattern(pattern) && pattern == stated) {
            throw InputError(fmt::format("rw={} is not a plain pattern of reads and writes",
                                         quote_for_message(pattern)));
        }
        return !stream.set_pattern(pattern) || (did_any(entry_.read) && stream.read_share == 0) ||
               (did_any(entry_.write) && stream.read_share == 1);
    });
    if (patterns.empty()) {
        throw InputError("its results do not match its option rw=" + stated);
    }
    if (patterns.size() > 1) {
        refuse_unclear("rw", patterns);
    }
    stream.set_pattern(patterns.front());
    const auto share = value_for(stream, option({"percentage_random"}).value_or("100"));
    if (stream.random && share != "0" && share != "100") {
        throw InputError(fmt::format("percentage_random={} mixes two patterns; use 0 or 100",
                                     quote_for_message(share)));
    }
    stream.random = stream.random && share == "100";
    if (stream.random && option({"random_distribution"}).value_or("random") != "random") {
        warn_("its random_distribution is modelled as uniform");
    }
}

unsigned FioJob::jobs(std::size_t clones) const {
    const auto stated = counts("numjobs", 1);
    if (entry_.jobs == 0) {
        if (stated.size() > 1) {
            refuse_unclear("numjobs", values({"numjobs"}));
        }
        return stated.front();
    }
    // Jobs with a fixed size end at different times, so on average somewhat fewer run.
    const double seen = std::min(entry_.jobs * static_cast<double>(clones), 1e6);
    const unsigned nearest =
        std::ranges::min(stated, {}, [&](unsigned count) { return std::abs(count - seen); });
    if (seen < nearest + 0.5 && seen > 0.6 * nearest) {
        return nearest;
    }
    const auto count = static_cast<unsigned>(std::max(1.0, std::round(seen)));
    if (count != nearest && clones == 1) {
        warn_(fmt::format("its run times add up to those of {} jobs, not {}, so it is taken as {} "
                          "with the same options",
                          count, nearest, count));
    }
    return count;
}

unsigned FioJob::depth() const {
    // These engines ignore iodepth.
    auto engines = values({"ioengine"});
    const auto synchronous = std::erase_if(engines, [](const std::string& engine) {
        return engine.find("sync") != std::string::npos || engine == "splice";
    });
    auto stated = engines.empty() ? std::vector{1U} : counts("iodepth", 1);
    if (synchronous > 0 && std::ranges::count(stated, 1U) == 0) {
        stated.push_back(1);
    }
    constexpr double nearly_all = 80;
    const auto* usual = std::ranges::max_element(entry_.depths);
    if (*usual < nearly_all) {
        if (stated.size() > 1) {
            refuse_unclear("iodepth or ioengine", values({"iodepth", "ioengine"}));
        }
        return stated.front();
    }
    const unsigned least = 1U << static_cast<unsigned>(usual - entry_.depths.begin());
    for (const unsigned count : stated) {
        if (count >= least && (count < 2 * least || usual == &entry_.depths.back())) {
            return count;
        }
    }
    warn_(fmt::format("it kept about {} requests in flight, not {}, so that is taken as its depth",
                      least, stated.back()));
    return least;
}

std::uint64_t FioJob::block_bytes(const Stream& stream) const {
    const double in_flight = static_cast<double>(stream.jobs) * stream.depth;
    const SeenSize reads(entry_.read, in_flight);
    const SeenSize writes(entry_.write, in_flight);
    auto texts = values({"bs", "blocksize"});
    texts.resize(std::max<std::size_t>(texts.size(), 1), "4k");
    std::vector<std::uint64_t> allowed;
    for (const auto& text : texts) {
        const auto bytes = size(value_for(stream, text));
        if (!bytes || !values({"bsrange", "blocksize_range", "bssplit"}).empty()) {
            throw InputError("it must use one block size, such as bs=4k");
        }
        if (reads.allows(*bytes) && writes.allows(*bytes) &&
            std::ranges::count(allowed, *bytes) == 0) {
            allowed.push_back(*bytes);
        }
    }
    if (allowed.size() > 1) {
        refuse_unclear("bs", texts);
    }
    if (!allowed.empty()) {
        return allowed.front();
    }
    const double seen = reads.bytes > 0 ? reads.bytes : writes.bytes;
    const auto power = std::uint64_t{1} << std::lround(std::clamp(std::log2(seen), 0.0, 40.0));
    // A lone job has one size, so then a size that it did not set itself is not the one that ran.
    if (entry_.jobs < 1.5 && !entry_.own.contains("bs") && reads.allows(power) &&
        writes.allows(power)) {
        warn_(fmt::format("its requests were of {} bytes, not bs={}, and are taken so", power,
                          texts.back()));
        return power;
    }
    throw InputError(fmt::format("it states bs={}, but its bytes over its requests (io_bytes / "
                                 "total_ios) are {:.0f}; if group_reporting added up jobs that "
                                 "differ, run them without it",
                                 texts.back(), seen));
}

double FioJob::bytes_per_second(const FioTotals& totals, std::uint64_t block) const {
    const double rate = totals.bytes_per_second > 0
                            ? totals.bytes_per_second
                            : totals.requests_per_second * static_cast<double>(block);
    if (totals.bytes > 0 && totals.milliseconds > 0) {
        const double by_totals = totals.bytes / totals.milliseconds * 1e3;
        if (std::abs(rate - by_totals) > (0.1 + 1 / totals.milliseconds) * by_totals) {
            throw InputError(fmt::format("it states {:.0f} bytes a second, but its bytes over its "
                                         "run time are {:.0f}",
                                         rate, by_totals));
        }
    }
    return rate;
}

Stream FioJob::stream(std::size_t clones) const {
    require_device_measured();
    Stream stream;
    set_pattern(stream);
    stream.jobs = jobs(clones);
    stream.depth = depth();
    stream.block_bytes = block_bytes(stream);
    const double reads = bytes_per_second(entry_.read, stream.block_bytes);
    stream.bytes_per_second = reads + bytes_per_second(entry_.write, stream.block_bytes);
    if (stream.pattern().ends_with("rw") && stream.bytes_per_second > 0) {
        stream.read_share = reads / stream.bytes_per_second;
    }
    for (const auto* name : {"fsync", "fdatasync"}) {
        if (option({name})) {
            stream.flush_every = std::max(stream.flush_every, counts(name, 0).front());
        }
    }
    if (is_on({"sync"}) && option({"sync"}) != "none") {
        stream.flush_every = 1;
    }
    if (const auto sizes = values({"size"}); !sizes.empty()) {
        stream.span_bytes = size(sizes.back()).value_or(stream.span_bytes);
    }
    stream.check();
    return stream;
}

} // namespace handset::calibrate
