// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/summary.hpp"

#include "devices/flash/counter_list.hpp"
#include "harness/result/breakdown.hpp"
#include "harness/result/memory_usage.hpp"
#include "harness/support/json.hpp"

namespace handset {
namespace {

double milliseconds_between(const event::Mark& begin, const event::Mark& end) {
    return static_cast<double>((end.time - begin.time).count()) / 1e6;
}

Readings storage_between(const event::Mark& begin, const event::Mark& end) {
    namespace of_flash = flash::counter;
    Readings storage;
    for (const auto& promised :
         {of_flash::host_bytes_read, of_flash::host_bytes_written, of_flash::nand_bytes_written,
          of_flash::gc_bytes_moved, of_flash::erases, of_flash::write_amplification}) {
        storage.set(promised, std::int64_t{0});
    }
    if (end.storage.empty()) {
        return storage;
    }
    storage.update(end.storage.since(begin.storage));
    const double written = storage[of_flash::host_bytes_written].number();
    storage.set(of_flash::write_amplification,
                written > 0 ? storage[of_flash::nand_bytes_written].number() / written : 0.0);
    storage.member(of_flash::read_response).drop_zeros();
    storage.set(of_flash::health, end.storage[of_flash::health].value());
    return storage;
}

Sample sample_between(const event::Sample& timed, const event::Mark& begin,
                      const event::Mark& end) {
    const auto storage = storage_between(begin, end);
    return {.app = timed.app,
            .kind = timed.kind,
            .series = timed.series,
            .at = begin.time,
            .latency_ms = milliseconds_between(begin, end),
            .requests = storage[flash::counter::read][flash::counter::count].whole(),
            .bytes_read = storage[flash::counter::host_bytes_read].whole(),
            .answer = timed.answer,
            .storage = storage,
            .growth = timed.growth,
            .memory = end.memory.since(begin.memory)};
}

template <typename Number>
Stats stats_of(const std::vector<const Sample*>& samples, Number Sample::*figure) {
    std::vector<double> values;
    for (const auto* sample : samples) {
        values.push_back(static_cast<double>(sample->*figure));
    }
    return Stats::of(std::move(values));
}

std::optional<TimeSplit> mean_split(const std::vector<const Sample*>& samples) {
    std::optional<TimeSplit> mean;
    for (const auto* sample : samples) {
        if (const auto& split = sample->breakdown_ms) {
            auto& sum = mean ? *mean : mean.emplace();
            for (const auto& part : TimeSplit::parts()) {
                sum.*part.member += (*split).*part.member / static_cast<double>(samples.size());
            }
        }
    }
    return mean;
}

void add_latencies(Outcome& outcome) {
    std::vector<const Sample*> latencies;
    Named<Named<std::vector<const Sample*>>> by_app_and_series;
    for (const auto& sample : outcome.samples) {
        by_app_and_series[sample.app][sample.series].push_back(&sample);
        if (sample.series == latency_series) {
            latencies.push_back(&sample);
        }
    }
    outcome.latency_ms = stats_of(latencies, &Sample::latency_ms);
    outcome.breakdown_ms = mean_split(latencies);
    for (const auto& [name, by_series] : by_app_and_series) {
        auto& app = outcome.apps[name];
        for (const auto& [series, samples] : by_series) {
            if (series == latency_series) {
                app.latency_ms = stats_of(samples, &Sample::latency_ms);
                app.requests = stats_of(samples, &Sample::requests).mean;
                app.bytes_read = stats_of(samples, &Sample::bytes_read).mean;
                app.breakdown_ms = mean_split(samples);
            } else if (series != "breakdown") { // whose field is taken
                app.other_series[series + "_ms"] = stats_of(samples, &Sample::latency_ms);
            }
        }
    }
}

void add_totals(Readings& memory, const event::Totals& totals) {
    memory.update(read_as<Readings>(as_json(totals.growth.mechanisms)));
    memory.set(counter::guest, read_as<Readings>(as_json(totals.growth.guest)).value());
    memory.set(counter::kills, totals.kills);
}

/// Takes a run's events in order.
class Summarizer {
public:
    void take(const Event& event) {
        const auto traced = trace_.feed(event);
        if (const auto* mark = event.as<event::Mark>()) {
            note(*mark);
        } else if (const auto* timed = event.as<event::Sample>()) {
            auto& sample = outcome_.samples.emplace_back(sample_between(*timed, *began_, *ended_));
            if (!traced.empty()) {
                sample.breakdown_ms = break_down(traced, *began_, *ended_, sample.storage);
            }
        } else if (const auto* record = event.as<event::Record>()) {
            outcome_.records[record->list].push_back(read_as<Record>(as_json(record->entry)));
        } else if (const auto* totals = event.as<event::Totals>()) {
            add_totals(outcome_.memory, *totals);
        } else if (const auto* output = event.as<event::Output>()) {
            (output->stream == event::Stream::output ? outcome_.output : outcome_.errors) +=
                event.payload;
        } else if (const auto* exit = event.as<event::Exit>()) {
            outcome_.status = exit->status;
        } else if (const auto* cut = event.as<event::PowerCut>()) {
            (outcome_.power_cuts ? *outcome_.power_cuts : outcome_.power_cuts.emplace())
                .push_back(*cut);
        }
    }

    Outcome finish(const Settings& profile) {
        add_latencies(outcome_);
        outcome_.storage = storage_between(*first_, *last_);
        if (const auto& energy = outcome_.storage[flash::counter::energy]; !energy.empty()) {
            outcome_.energy_mj.set(counter::flash_energy,
                                   energy[flash::counter::total_energy].value());
        }
        if (last_ != &no_mark_) {
            add_memory_usage(outcome_, profile, *first_, *last_);
            outcome_.elapsed_ms = milliseconds_between(*first_, *last_);
        }
        double total_mj = 0;
        for (const auto& part : outcome_.energy_mj.members()) {
            total_mj += part.number();
        }
        outcome_.energy_mj.set(counter::total_energy, total_mj);
        outcome_.instructions = instructions_until(*last_) - instructions_until(*first_);
        return std::move(outcome_);
    }

private:
    void note(const event::Mark& mark) {
        first_ = mark.label == event::measure_begins ? &mark : first_;
        last_ = mark.label == event::measure_ends ? &mark : last_;
        began_ = mark.label.starts_with(event::sample_begins) ? &mark : began_;
        ended_ = mark.label.starts_with(event::sample_ends) ? &mark : ended_;
    }

    static std::uint64_t instructions_until(const event::Mark& mark) {
        std::uint64_t sum = 0;
        for (const auto& core : mark.cores) {
            sum += core.instructions;
        }
        return sum;
    }

    const event::Mark no_mark_{};
    const event::Mark* first_ = &no_mark_;
    const event::Mark* last_ = &no_mark_;
    const event::Mark* began_ = &no_mark_;
    const event::Mark* ended_ = &no_mark_;
    GuestTraceReader trace_;
    Outcome outcome_;
};

} // namespace

Outcome summarize_run(const Events& events, const Settings& profile) {
    Summarizer summarizer;
    for (const auto& event : events) {
        summarizer.take(event);
    }
    return summarizer.finish(profile);
}

} // namespace handset
