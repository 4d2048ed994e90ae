// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "harness/machine/events.hpp"
#include "harness/support/statistics.hpp"

namespace handset {

/// The series that makes a run's latency.
inline constexpr const char* latency_series = "latency";

/// The members of Outcome::memory and Outcome::energy_mj that no model declares.
namespace counter {
inline constexpr Counter guest{"guest", "",
                               "the gains of /proc/vmstat, and ctxt, cpu_us and psi_*_us"};
inline constexpr Counter kills{"kills", "", "apps that the low-memory killer ended"};
inline constexpr Counter wear{"wear", "", "of the PCM"};
inline constexpr Counter pages_written{"pages_written", "pages", "written since the power came on"};
inline constexpr Counter hottest_page_writes{"hottest_page_writes", "lines",
                                             "written to the page that has had the most"};
inline constexpr Counter hottest_page_years{"hottest_page_years", "years",
                                            "until that page wears out"};
inline constexpr Counter levelled_years{"levelled_years", "years",
                                        "until all wear out, were the writes spread evenly"};
inline constexpr Counter flash_energy{"flash", "mJ", "the flash's total"};
inline constexpr Counter dram_dynamic{"dram_dynamic", "mJ", "to read and write timed DRAM"};
inline constexpr Counter dram_idle{"dram_idle", "mJ", "to keep it powered"};
inline constexpr Counter pcm_dynamic{"pcm_dynamic", "mJ", "to read and write PCM"};
inline constexpr Counter pcm_idle{"pcm_idle", "mJ", "to keep it powered"};
inline constexpr Counter total_energy{"total", "mJ", "all of these"};
} // namespace counter

/// Every counter of a result that is ours, by its path from the result's top.
std::vector<ListedCounter> result_counters();

/// Where a latency went, in milliseconds. The parts add up to it.
struct TimeSplit {
    double cpu = 0;
    double core_wait = 0;
    double flash_service = 0;
    double flash_queueing = 0;
    double collection = 0;
    double decompression = 0;
    double memory_stalls = 0;
    double timers = 0;

    struct Part {
        const char* name;
        double TimeSplit::*member;
    };

    static constexpr std::array<Part, 8> parts() {
        return {{{"cpu", &TimeSplit::cpu},
                 {"core_wait", &TimeSplit::core_wait},
                 {"flash_service", &TimeSplit::flash_service},
                 {"flash_queueing", &TimeSplit::flash_queueing},
                 {"collection", &TimeSplit::collection},
                 {"decompression", &TimeSplit::decompression},
                 {"memory_stalls", &TimeSplit::memory_stalls},
                 {"timers", &TimeSplit::timers}}};
    }

    void fields(auto& visit) {
        for (const auto& part : parts()) {
            visit(part.name, this->*part.member);
        }
    }
};

/// One timed step.
struct Sample {
    std::string app = {};
    event::SampleKind kind = event::SampleKind::launch;
    std::string series = latency_series;
    std::chrono::nanoseconds at{};
    double latency_ms = 0;
    std::int64_t requests = 0;
    std::int64_t bytes_read = 0;
    std::string answer = {};
    Readings storage = {};
    event::Growth growth = {};
    Readings memory = {};
    std::optional<TimeSplit> breakdown_ms = {};

    /// What a counter of the guest's, or of a mechanism's, gained. One that is absent gained 0.
    [[nodiscard]] double guest(const std::string& counter) const;
    [[nodiscard]] double of_mechanism(const std::string& mechanism,
                                      const std::string& counter) const;

    void fields(auto& visit) {
        visit("app", app);
        visit("kind", kind);
        visit("series", series);
        visit("at_ns", at);
        visit("latency_ms", latency_ms);
        visit("requests", requests);
        visit("bytes_read", bytes_read);
        visit("answer", answer);
        visit("storage", storage);
        growth.fields(visit);
        visit.if_set("memory", memory);
        visit.if_set("breakdown_ms", breakdown_ms);
    }
};

/// The means are over the app's samples of the latency series.
struct AppOutcome {
    Stats latency_ms = {};
    double requests = 0;
    double bytes_read = 0;
    std::optional<TimeSplit> breakdown_ms = {};
    Named<Stats> other_series = {}; ///< each by its name and "_ms"

    /// Null if the app has no such series.
    [[nodiscard]] const Stats* series(const std::string& name) const;

    void fields(auto& visit) {
        visit.required("latency_ms", latency_ms);
        visit("requests", requests);
        visit("bytes_read", bytes_read);
        visit.if_set("breakdown_ms", breakdown_ms);
        visit.others(other_series);
    }
};

/// An entry that a step or a mechanism recorded. A mechanism's has members of its own.
struct Record {
    Readings members = {};

    [[nodiscard]] std::string app() const { return members["app"].text(); }
    [[nodiscard]] std::string text() const { return members["text"].text(); }
    bool operator==(const Record&) const = default;

    void fields(auto& visit) { visit.others(members); }
};

/// What came out. All of it covers the measured steps, or the time that the command ran.
struct Outcome {
    Stats latency_ms = {};
    Named<AppOutcome> apps = {};
    Readings storage = {};
    Readings memory = {};
    Readings energy_mj = {};
    std::optional<double> elapsed_ms = {};
    std::optional<TimeSplit> breakdown_ms = {};
    std::vector<Sample> samples = {};
    Named<std::vector<Record>> records = {};
    /// Only a command has these three, and it has no latencies, samples or records.
    std::optional<int> status = {};
    std::string output = {};
    std::string errors = {};
    std::optional<std::vector<event::PowerCut>> power_cuts = {};
    /// Older results lack these two.
    std::optional<std::uint64_t> instructions = {};
    std::optional<Named<Stats>> metrics = {};

    [[nodiscard]] std::vector<Sample> samples_of(const std::string& series) const;
    /// Throws if there is no such list.
    [[nodiscard]] const std::vector<Record>& recorded(const std::string& list) const;

    void fields(auto& visit) {
        if (!status) {
            visit("latency_ms", latency_ms);
            visit("apps", apps);
        }
        visit("storage", storage);
        visit("memory", memory);
        visit("energy_mj", energy_mj);
        visit.if_set("elapsed_ms", elapsed_ms);
        visit.if_set("breakdown_ms", breakdown_ms);
        if (!status) {
            visit("samples", samples);
            visit("records", records);
        }
        visit.if_set("status", status);
        if (status) {
            visit("stdout", output);
            visit("stderr", errors);
        }
        visit.if_set("power_cuts", power_cuts);
        visit.if_set("instructions", instructions);
        visit.if_set("metrics", metrics);
    }
};

} // namespace handset
