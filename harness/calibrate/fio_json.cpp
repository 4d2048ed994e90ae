// SPDX-License-Identifier: GPL-2.0-or-later
// The output of `fio --output-format=json` (thread_stat in fio's stat.c): each entry of "jobs" has
// the options that were given, as text, and its results for each direction.
#include <algorithm>
#include <cctype>
#include <optional>

#include <fmt/core.h>

#include "base/spelling.hpp"
#include "harness/calibrate/benchmark.hpp"
#include "harness/input/numbers.hpp"
#include "harness/support/json.hpp"

namespace handset::calibrate {
namespace {

const Json& member_or_null(const Json& object, const std::string& name) {
    static const Json null;
    return object.is_object() && object.contains(name) ? object[name] : null;
}

double number_or_zero(const Json& object, const std::string& name) {
    const auto& value = member_or_null(object, name);
    return value.is_number() ? value.get<double>() : 0;
}

/// By default fio takes k, kb and m for powers of 1024, and KiB and MiB for powers of 1000. With
/// kb_base=1000 it is the other way round.
std::optional<std::uint64_t> parse_fio_size(std::string text, bool decimal_base) {
    std::ranges::transform(text, text.begin(), [](unsigned char c) { return std::tolower(c); });
    const auto digits = std::min(text.find_first_not_of("0123456789"), text.size());
    auto size = input::parse_whole(std::string_view(text).substr(0, digits));
    const auto suffix = text.substr(digits);
    if (!size || suffix.empty() || suffix == "b") {
        return size;
    }
    const auto power = std::string_view("kmgt").find(suffix[0]);
    const auto rest = suffix.substr(1);
    if (power == std::string_view::npos || *size >= (1U << 23U) ||
        !(rest.empty() || rest == "b" || rest == "i" || rest == "ib")) {
        return std::nullopt;
    }
    for (std::size_t step = 0; step <= power; ++step) {
        *size *= (rest == "ib") != decimal_base ? 1000 : 1024;
    }
    return size;
}

class FioJob {
public:
    FioJob(const Json& job, const Json& global_options) : job_(job), global_(global_options) {}

    [[nodiscard]] std::optional<std::string> option(const std::string& name) const {
        for (const auto* options : {&own_options(), &global_}) {
            if (const auto& value = member_or_null(*options, name); !value.is_null()) {
                return value.is_string() ? value.get<std::string>() : json_line(value);
            }
        }
        return std::nullopt;
    }

    [[nodiscard]] std::string name() const {
        const auto& name = member_or_null(job_, "jobname");
        return name.is_string() ? name.get<std::string>() : "unnamed";
    }

    /// Without group_reporting, each of `numjobs` has an entry of its own.
    [[nodiscard]] bool is_clone_of(const Json& previous) const {
        return shares("groupid", previous) && shares("jobname", previous) &&
               shares("job options", previous) && count("numjobs", 1) > 1;
    }

    /// Whether fio ran it beside the entry before it. new_group splits the report, not the run.
    [[nodiscard]] bool runs_beside(const Json& previous) const {
        return (shares("groupid", previous) || is_on("new_group")) && !is_on("stonewall") &&
               !option("wait_for");
    }

    /// Nothing if no option says. Either of two does, and the job's own come before the global
    /// ones.
    [[nodiscard]] std::optional<bool> is_direct() const {
        const bool own = own_options().contains("direct") || own_options().contains("buffered");
        const FioJob deciding(job_, own ? own_options() : global_);
        if (deciding.option("direct")) {
            return deciding.is_on("direct");
        }
        return deciding.option("buffered") ? std::optional(!deciding.is_on("buffered"))
                                           : std::nullopt;
    }

    [[nodiscard]] Stream stream() const {
        if (number_or_zero(job_, "error") != 0) {
            throw InputError("fio reports that it failed");
        }
        if (!is_direct().value_or(true)) {
            throw InputError("it measured the page cache; run it with direct=1");
        }
        for (const std::string name : {"rate", "rate_iops", "thinktime"}) {
            if (is_on(name)) {
                throw InputError(name + " held it below the device's speed; run it without");
            }
        }
        if (job_.contains("mixed") && !job_.contains("read")) {
            throw InputError("its reads and writes are added up; leave out unified_rw_reporting");
        }
        Stream stream;
        const auto pattern = option("rw").value_or(option("readwrite").value_or("read"));
        if (!stream.set_pattern(pattern)) {
            throw InputError(fmt::format("rw={} is not a plain pattern of reads and writes",
                                         quote_for_message(pattern)));
        }
        const double reads = bytes_per_second("read");
        const double writes = bytes_per_second("write");
        stream.bytes_per_second = reads + writes;
        if (stream.pattern().ends_with("rw") && stream.bytes_per_second > 0) {
            stream.read_share = reads / stream.bytes_per_second;
        }
        if ((reads > 0 && stream.read_share == 0) || (writes > 0 && stream.read_share == 1)) {
            throw InputError("its results do not match its option rw=" + pattern);
        }
        stream.block_bytes = block_bytes();
        stream.jobs = count("numjobs", 1);
        stream.depth = synchronous() ? 1 : count("iodepth", 1);
        stream.flush_every = is_on("sync") && option("sync") != "none"
                                 ? 1
                                 : std::max(count("fsync", 0), count("fdatasync", 0));
        stream.span_bytes = size(option("size").value_or("")).value_or(stream.span_bytes);
        stream.check();
        return stream;
    }

private:
    [[nodiscard]] const Json& own_options() const { return member_or_null(job_, "job options"); }

    [[nodiscard]] bool shares(const std::string& name, const Json& other) const {
        const auto& value = member_or_null(job_, name);
        return !value.is_null() && value == member_or_null(other, name);
    }

    /// An option that is given with no value is on.
    [[nodiscard]] bool is_on(const std::string& name) const {
        return option(name).value_or("0") != "0";
    }

    [[nodiscard]] std::optional<std::uint64_t> size(const std::string& text) const {
        return parse_fio_size(text, option("kb_base") == "1000");
    }

    /// These engines ignore iodepth.
    [[nodiscard]] bool synchronous() const {
        const auto engine = option("ioengine").value_or("psync");
        return engine.find("sync") != std::string::npos || engine == "mmap" || engine == "splice";
    }

    [[nodiscard]] unsigned count(const std::string& name, unsigned fallback) const {
        const auto text = option(name);
        const auto value = text ? input::parse_whole(*text) : fallback;
        if (!value || *value > std::numeric_limits<std::uint16_t>::max()) {
            throw InputError(fmt::format("{}={} is not a small whole number", name,
                                         quote_for_message(text.value_or(""))));
        }
        return static_cast<unsigned>(*value);
    }

    [[nodiscard]] std::uint64_t block_bytes() const {
        const auto text = option("bs").value_or(option("blocksize").value_or("4k"));
        const auto bytes = size(text);
        if (!bytes || option("bsrange") || option("bssplit")) {
            throw InputError("it must use one block size, such as bs=4k");
        }
        return *bytes;
    }

    [[nodiscard]] double bytes_per_second(const std::string& direction) const {
        const auto& results = member_or_null(job_, direction);
        constexpr double bytes_in_bw = 1024;
        for (const double rate :
             {number_or_zero(results, "bw_bytes"), number_or_zero(results, "bw") * bytes_in_bw}) {
            if (rate > 0) {
                return rate;
            }
        }
        return number_or_zero(results, "iops") * static_cast<double>(block_bytes());
    }

    const Json& job_;
    const Json& global_;
};

void add_fio_job(const FioJob& job, const Json* previous, std::vector<Benchmark>& benchmarks) {
    const auto stream = job.stream();
    if (previous != nullptr && job.is_clone_of(*previous)) {
        benchmarks.back().streams.back().bytes_per_second += stream.bytes_per_second;
    } else if (previous != nullptr && job.runs_beside(*previous)) {
        benchmarks.back().name += " + " + job.name();
        benchmarks.back().streams.push_back(stream);
    } else {
        benchmarks.push_back({job.name(), "fio", {stream}});
    }
}

} // namespace

std::vector<Benchmark> parse_fio_json(std::string_view text, const std::string& file_name,
                                      const std::function<void(const std::string&)>& warn) {
    // fio prints its notes and warnings above the JSON. Blanking them keeps the line numbers.
    std::string json_text(text);
    if (const auto start = json_text.find("\n{");
        !trim(text).starts_with('{') && start < text.size()) {
        std::replace_if(
            json_text.begin(), json_text.begin() + static_cast<std::ptrdiff_t>(start),
            [](char letter) { return letter != '\n'; }, ' ');
    }
    const auto report = parse_json(json_text, file_name);
    const auto& jobs = member_or_null(report, "jobs");
    if (!jobs.is_array() || jobs.empty()) {
        throw InputError(file_name + ": this JSON is not fio's: it lists no jobs");
    }
    std::vector<Benchmark> benchmarks;
    const Json* previous = nullptr;
    bool all_direct = true;
    for (const auto& entry : jobs) {
        const FioJob job(entry, member_or_null(report, "global options"));
        try {
            add_fio_job(job, std::exchange(previous, &entry), benchmarks);
        } catch (const InputError& error) {
            throw InputError(fmt::format("{}: job {}: {}", file_name, quote_for_message(job.name()),
                                         error.what()));
        }
        all_direct = all_direct && job.is_direct().has_value();
    }
    if (!all_direct && warn) {
        warn("warning: " + file_name + ": a job without direct=1 measures the page cache");
    }
    return benchmarks;
}

} // namespace handset::calibrate
