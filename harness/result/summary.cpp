// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/summary.hpp"

#include <map>

#include "harness/result/breakdown.hpp"
#include "harness/result/memory_usage.hpp"
#include "harness/support/statistics.hpp"

namespace handset {
namespace {

constexpr double nanoseconds_per_millisecond = 1e6;

/// What a device's counters gained between two marks.
Json growth_of(const Json& before, const Json& after) { // NOLINT(misc-no-recursion)
    if (after.is_number_integer() && before.is_number_integer()) {
        return after.get<std::int64_t>() - before.get<std::int64_t>();
    }
    if (after.is_number() && before.is_number()) {
        return after.get<double>() - before.get<double>();
    }
    auto grown = after;
    if (after.is_object() && before.is_object()) {
        for (auto member = grown.begin(); member != grown.end(); ++member) {
            // Health is a set of levels.
            if (member.key() != "health" && before.contains(member.key())) {
                *member = growth_of(before.at(member.key()), *member);
            }
        }
    }
    return grown;
}

Json storage_between(const Json& begin, const Json& end) {
    Json storage = {{"host_bytes_read", 0},
                    {"host_bytes_written", 0},
                    {"nand_bytes_written", 0},
                    {"gc_bytes_moved", 0},
                    {"erases", 0},
                    {"write_amplification", 0}};
    if (!end.contains("storage")) {
        return storage;
    }
    storage.update(growth_of(begin.at("storage"), end.at("storage")));
    const auto written = storage.at("host_bytes_written").get<double>();
    storage["write_amplification"] =
        written > 0 ? storage.at("nand_bytes_written").get<double>() / written : 0.0;
    if (storage.contains("read_response")) {
        auto& buckets = storage["read_response"];
        for (auto bucket = buckets.begin(); bucket != buckets.end();) {
            bucket = *bucket == 0 ? buckets.erase(bucket) : std::next(bucket);
        }
    }
    return storage;
}

Json describe_sample(const Json& sample, const Json& begin, const Json& end) {
    const auto began = begin.at("time_ns").get<std::int64_t>();
    const auto took = end.at("time_ns").get<std::int64_t>() - began;
    const auto storage = storage_between(begin, end);
    Json described = {
        {"app", sample.at("app")},
        {"kind", sample.at("kind")},
        {"series", sample.at("series")},
        {"at_ns", began},
        {"latency_ms", static_cast<double>(took) / nanoseconds_per_millisecond},
        {"requests", storage.contains("read") ? storage.at("read").at("count") : Json(0)},
        {"bytes_read", storage.at("host_bytes_read")},
        {"answer", sample.at("answer")},
        {"storage", storage},
        {"guest", sample.at("guest")},
        {"mechanisms", sample.at("mechanisms")}};
    if (end.contains("memory")) {
        described["memory"] = growth_of(begin.at("memory"), end.at("memory"));
    }
    return described;
}

/// A field of the samples of one series, of one app or, if that is null, of all.
Stats sample_stats(const Json& samples, const Json& app, const Json& series, const char* field) {
    std::vector<double> values;
    for (const auto& sample : samples) {
        if (sample.at("series") == series && (app.is_null() || sample.at("app") == app)) {
            values.push_back(sample.at(field).get<double>());
        }
    }
    return Stats::of(std::move(values));
}

/// The mean of each part over the samples that make up an app's latency, or, for null, the run's.
void add_mean_breakdown(Json& summary, const Json& samples, const Json& app) {
    for (const auto& sample : samples) {
        if (sample.at("series") != "latency" || !(app.is_null() || sample.at("app") == app) ||
            !sample.contains("breakdown_ms")) {
            continue;
        }
        const auto count = summary.at("latency_ms").at("count").get<double>();
        const auto& parts = sample.at("breakdown_ms");
        for (auto part = parts.begin(); part != parts.end(); ++part) {
            auto& mean = summary["breakdown_ms"][part.key()];
            mean = (mean.is_null() ? 0 : mean.get<double>()) + part->get<double>() / count;
        }
    }
}

Json summarize_apps(const Json& samples) {
    auto apps = Json::object();
    for (const auto& sample : samples) {
        const auto& name = sample.at("app");
        auto& app = apps[name.get<std::string>()];
        if (app.is_null()) {
            app["latency_ms"] = sample_stats(samples, name, "latency", "latency_ms");
            for (const auto* field : {"requests", "bytes_read"}) {
                app[field] = sample_stats(samples, name, "latency", field).mean;
            }
            add_mean_breakdown(app, samples, name);
        }
        const auto series = sample.at("series").get<std::string>() + "_ms";
        if (!app.contains(series)) {
            app[series] = sample_stats(samples, name, sample.at("series"), "latency_ms");
        }
    }
    return apps;
}

/// A run's events, sorted by kind.
struct RunEvents {
    Json samples = Json::array();
    Json records = Json::object();
    Json totals = Json::object();
    Json first_mark = Json::object();
    Json last_mark = Json::object();

    explicit RunEvents(const Events& events) {
        std::map<std::string, const Json*> latest; // by a label's first word
        GuestTraceReader trace;
        for (const auto& event : events) {
            const auto traced = trace.feed(event);
            const auto& fields = event.fields;
            if (event.is_event("mark")) {
                const auto label = fields.at("label").get<std::string>();
                latest[label.substr(0, label.find(' '))] = &fields;
                if (label == "measure begin" || label == "measure end") {
                    (label == "measure begin" ? first_mark : last_mark) = fields;
                }
            } else if (event.is_event("sample")) {
                samples.push_back(describe_sample(fields, *latest.at("begin"), *latest.at("end")));
                if (!traced.empty()) {
                    samples.back()["breakdown_ms"] = break_down(
                        traced, *latest.at("begin"), *latest.at("end"), samples.back()["storage"]);
                }
            } else if (event.is_event("record")) {
                records[fields.at("name").get<std::string>()].push_back(fields.at("entry"));
            } else if (event.is_event("totals")) {
                totals = fields;
            }
        }
    }
};

void add_energy(Json& result) {
    double total = 0;
    for (const auto& part : result.at("energy_mj")) {
        total += part.is_number() ? part.get<double>() : 0;
    }
    result["energy_mj"]["total"] = total;
}

} // namespace

Json summarize_run(const Events& events, const Settings& profile) {
    const RunEvents run(events);
    Json result = {{"latency_ms", sample_stats(run.samples, nullptr, "latency", "latency_ms")},
                   {"apps", summarize_apps(run.samples)},
                   {"storage", storage_between(run.first_mark, run.last_mark)},
                   {"memory", Json::object()},
                   {"energy_mj", Json::object()}};
    if (!run.totals.empty()) {
        result["memory"] = run.totals.at("mechanisms");
        result["memory"]["guest"] = run.totals.at("guest");
        result["memory"]["kills"] = run.totals.at("kills");
    }
    if (const auto storage = result.at("storage"); storage.contains("energy_mj")) {
        result["energy_mj"]["flash"] = storage.at("energy_mj").at("total");
    }
    if (!run.last_mark.empty()) {
        add_memory_usage(result, profile, run.first_mark, run.last_mark);
        result["elapsed_ms"] =
            growth_of(run.first_mark.at("time_ns"), run.last_mark.at("time_ns")).get<double>() /
            nanoseconds_per_millisecond;
    }
    add_energy(result);
    add_mean_breakdown(result, run.samples, nullptr);
    result["samples"] = run.samples;
    result["records"] = run.records;
    return result;
}

} // namespace handset
