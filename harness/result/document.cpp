// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/document.hpp"

#include "base/errors.hpp"
#include "harness/result/metrics.hpp"
#include "harness/result/why.hpp"
#include "harness/support/files.hpp"
#include "harness/support/json.hpp"

namespace handset {
namespace {

/// The latency of an app, or of all apps together, in one variant.
struct LatencySummary {
    std::optional<Interval> latency_ms = {};
    std::optional<Change> change_percent = {};
    std::optional<Verdict> verdict = {};

    void fields(auto& visit) {
        visit("latency_ms", latency_ms);
        visit("change_percent", change_percent);
        visit("verdict", verdict);
    }
};

struct MetricSummary {
    Interval value = {};
    bool more_is_better = true;
    std::optional<Change> change_percent = {};
    std::optional<std::string> verdict = {};

    void fields(auto& visit) {
        value.fields(visit);
        visit("more_is_better", more_is_better);
        visit("change_percent", change_percent);
        visit("verdict", verdict);
    }
};

struct Reasons {
    std::vector<MovedCounter> counters = {};

    void fields(auto& visit) { visit("counters", counters); }
};

struct VariantSummary {
    std::string label;
    std::vector<std::size_t> runs;
    std::optional<std::size_t> baseline;
    LatencySummary overall;
    Named<LatencySummary> apps = {};
    Named<MetricSummary> metrics = {};
    std::optional<Reasons> why = {};

    void fields(auto& visit) {
        visit("label", label);
        visit("runs", runs);
        visit("baseline", baseline);
        overall.fields(visit);
        visit("apps", apps);
        visit("metrics", metrics);
        visit("why", why);
    }
};

VariantSummary summary_of(const Comparison& comparison, const Variant& variant) {
    const auto latency_of = [&](const std::string& app) -> LatencySummary {
        return {variant.interval(mean_latency(app)), comparison.change(variant, mean_latency(app)),
                comparison.verdict(variant, app)};
    };
    VariantSummary summary{variant.label, variant.runs, variant.baseline, latency_of(all_apps)};
    for (const auto& app : comparison.apps) {
        if (variant.has_app(app)) {
            summary.apps[app] = latency_of(app);
        }
    }
    for (const auto& name : comparison.metrics) {
        if (const auto value = variant.interval(mean_metric(name))) {
            const bool more = more_is_better(variant.experiment(), name);
            const auto change = comparison.change(variant, mean_metric(name));
            summary.metrics[name] = {*value, more, change,
                                     change ? std::optional(metric_verdict(*change, more))
                                            : std::nullopt};
        }
    }
    if (variant.baseline) {
        summary.why = {moved_counters(comparison.variants[*variant.baseline], variant)};
    }
    return summary;
}

SavedResults results_in(const Json& document, const std::string& file) {
    schema::Reader<Json> reader(document);
    std::uint64_t version = 0;
    reader.required("schema", version);
    if (version > result_schema) {
        throw InputError(file + ": has schema " + std::to_string(version) +
                         ", and this handset reads up to " + std::to_string(result_schema));
    }
    std::optional<std::vector<Result>> runs;
    std::vector<FailedRun> failures;
    reader("runs", runs);
    reader("failures", failures);
    if (!runs) {
        return {{read_as<Result>(document)}, {}, true};
    }
    if (runs->empty()) {
        throw InputError(file + ": holds no run");
    }
    return {std::move(*runs), std::move(failures)};
}

} // namespace

SavedResults read_results(const std::filesystem::path& file) {
    try {
        return results_in(parse_json(read_text_file(file), file), file);
    } catch (const schema::Mismatch& mismatch) {
        throw InputError(file.string() + ": is not a result of run or compare: " + mismatch.what());
    }
}

std::string result_document(const Result& result) {
    return json_document(result);
}

std::string comparison_document(const Comparison& comparison,
                                const std::vector<FailedRun>& failures) {
    std::vector<VariantSummary> summary;
    for (const auto& variant : comparison.variants) {
        summary.push_back(summary_of(comparison, variant));
    }
    schema::Writer<Json> writer;
    writer("schema", result_schema);
    writer("runs", comparison.results);
    writer("summary", summary);
    writer.if_set("failures", failures);
    return json_document(writer.object);
}

} // namespace handset
