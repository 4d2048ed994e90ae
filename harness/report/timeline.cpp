// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/report/timeline.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "harness/result/result.hpp"
#include "harness/support/json.hpp"

namespace handset {
namespace {

using std::chrono::nanoseconds;

double in_milliseconds(nanoseconds time) {
    return std::chrono::duration<double, std::milli>(time).count();
}

void add_marked_spans(Timeline& timeline, const event::Mark& mark) {
    for (const auto& [core, from, to] : mark.core_timeline) {
        timeline.cores.push_back({"busy", core, nanoseconds(from), nanoseconds(to)});
    }
    for (const auto& [activity, value, from, to] : mark.storage_timeline) {
        auto& spans = activity == "queue_depth"                           ? timeline.queue_depths
                      : activity == "collection" || activity == "folding" ? timeline.collections
                                                                          : timeline.dies;
        spans.push_back({activity, value, nanoseconds(from), nanoseconds(to)});
    }
}

/// The mean over each slice of a quantity that spans add to.
class SlicedRow {
public:
    SlicedRow(const Timeline& timeline, std::size_t slices)
        : start_(timeline.start),
          slices_per_ms_(static_cast<double>(slices) /
                         in_milliseconds(std::max(timeline.end - timeline.start, nanoseconds(1)))),
          means_(slices) {}

    void add(const Timeline::Span& span, double weight) {
        const double from = in_milliseconds(span.start - start_) * slices_per_ms_;
        const double to = in_milliseconds(span.end - start_) * slices_per_ms_;
        const auto last = std::min(static_cast<std::size_t>(to) + 1, means_.size());
        for (auto slice = static_cast<std::size_t>(from); slice < last; ++slice) {
            const auto edge = static_cast<double>(slice);
            means_[slice] += weight * (std::min(to, edge + 1) - std::max(from, edge));
        }
    }

    /// In hundredths, which keeps the page small.
    [[nodiscard]] Json json(const std::string& name, const char* kind) const {
        std::vector<long> hundredths;
        for (const double mean : means_) {
            hundredths.push_back(std::lround(100 * mean));
        }
        return {{"name", name}, {"kind", kind}, {"values", hundredths}};
    }

private:
    nanoseconds start_;
    double slices_per_ms_;
    std::vector<double> means_;
};

} // namespace

Timeline::Timeline(const Run& run) {
    for (const auto& event : run.events) {
        if (const auto* mark = event.as<event::Mark>()) {
            add_marked_spans(*this, *mark);
            start = mark->label == event::measure_begins ? mark->time : start;
            end = mark->label == event::measure_ends ? mark->time : end;
        }
    }
    for (auto* spans : {&cores, &dies, &collections, &queue_depths}) {
        for (auto& span : *spans) {
            span = {span.name, span.value, std::max(span.start, start), std::min(span.end, end)};
        }
        std::erase_if(*spans, [](const Span& span) { return span.end <= span.start; });
    }
    for (const auto& sample : run.result.outcome.samples) {
        const auto series = sample.series == latency_series ? "" : " (" + sample.series + ")";
        const nanoseconds latency(std::llround(sample.latency_ms * 1e6));
        steps.push_back({sample.app + series, 0, sample.at, sample.at + latency});
    }
}

Json Timeline::sliced(std::size_t slices) const {
    auto rows = Json::array();
    const auto add_row_each = [&](const std::vector<Span>& spans, const char* kind) {
        std::map<std::uint32_t, SlicedRow> by_number;
        for (const auto& span : spans) {
            by_number.try_emplace(span.value, *this, slices).first->second.add(span, 1);
        }
        for (const auto& [number, row] : by_number) {
            rows.push_back(row.json(kind + (' ' + std::to_string(number)), kind));
        }
    };
    add_row_each(cores, "core");
    add_row_each(dies, "die");
    SlicedRow collecting(*this, slices);
    for (const auto& span : collections) {
        collecting.add(span, 1);
    }
    rows.push_back(collecting.json("collection", "collection"));
    SlicedRow depth(*this, slices);
    for (const auto& span : queue_depths) {
        depth.add(span, span.value);
    }
    rows.push_back(depth.json("queue depth", "depth"));
    auto bands = Json::array();
    for (const auto& step : steps) {
        bands.push_back({{"name", step.name},
                         {"start", in_milliseconds(step.start)},
                         {"end", in_milliseconds(step.end)}});
    }
    return {{"start", in_milliseconds(start)},
            {"end", in_milliseconds(end)},
            {"steps", bands},
            {"rows", rows}};
}

} // namespace handset
