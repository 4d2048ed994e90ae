// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/papers/asap/measures.hpp"

#include <sstream>
#include <stdexcept>
#include <unordered_set>

#include "harness/support/text.hpp"

namespace handset::reproduce::asap {
namespace {

struct SwitchMarks {
    const event::Mark* begin = nullptr;
    const event::Mark* end = nullptr;
};

/// The marks around each sample.
std::vector<SwitchMarks> switch_marks(const Run& run) {
    std::vector<SwitchMarks> switches;
    SwitchMarks latest;
    for (const Event& event : run.events) {
        if (const auto* mark = event.as<event::Mark>()) {
            latest.begin = mark->label.starts_with(event::sample_begins) ? mark : latest.begin;
            latest.end = mark->label.starts_with(event::sample_ends) ? mark : latest.end;
        } else if (event.as<event::Sample>() != nullptr) {
            switches.push_back(latest);
        }
    }
    return switches;
}

double total_busy_ns(const event::Mark& mark) {
    double total = 0;
    for (const auto& core : mark.cores) {
        total += static_cast<double>(core.busy.count());
    }
    return total;
}

/// The kernel touches a file's page for the app in a read or write call. It also fills every
/// anonymous page that it prepages, so for those only the app's own instructions count.
std::unordered_set<std::uint64_t> touched_frames(const event::Mark& mark, const std::string& kind) {
    std::unordered_set<std::uint64_t> frames;
    for (const auto& [how, ranges] : mark.touched.value()) {
        if (kind != "file" && !how.starts_with("user_")) {
            continue;
        }
        for (const auto& [first, count] : ranges) {
            for (std::uint64_t offset = 0; offset < count; ++offset) {
                frames.insert(first + offset);
            }
        }
    }
    return frames;
}

std::vector<std::string> answers_of(const Run& run) {
    std::vector<std::string> answers;
    for (const Sample& sample : run.result.outcome.samples) {
        answers.push_back(sample.answer);
    }
    for (const Record& state : run.result.outcome.recorded("state")) {
        answers.push_back(state.text());
    }
    return answers;
}

} // namespace

std::map<std::string, double> app_latencies(const Run& run, const std::string& series) {
    std::map<std::string, double> latencies;
    for (const auto& [name, app] : run.result.outcome.apps) {
        if (const Stats* stats = app.series(series)) {
            latencies[name] = stats->mean;
        }
    }
    return latencies;
}

std::vector<double> record_values(const Run& run, const std::string& name,
                                  const std::string& field) {
    std::vector<double> values;
    for (const Record& entry : run.result.outcome.recorded(name)) {
        values.push_back(entry.members[field].number());
    }
    return values;
}

double busy_percent(const Run& run) {
    double busy = 0;
    double offered = 0;
    for (const auto& [begin, end] : switch_marks(run)) {
        busy += total_busy_ns(*end) - total_busy_ns(*begin);
        offered += static_cast<double>((end->time - begin->time).count() * std::ssize(end->cores));
    }
    return 100 * busy / offered;
}

void require_same_answers(const Run& stock, const Run& changed) {
    if (answers_of(stock) != answers_of(changed)) {
        throw std::runtime_error("an app's state under " +
                                 join(changed.result.experiment.with, ",") +
                                 " differs from its state under the stock kernel");
    }
}

Accuracy accuracy_by_kernel(const Run& run, const std::string& kind) {
    const auto pages = [&](const char* fate) {
        return mean_of(sample_values(run, mechanism_counter("asap", "audit_" + kind + "_" + fate)));
    };
    return {pages("used"), pages("wasted"), pages("missed")};
}

Accuracy accuracy_by_plugin(const Run& run, const std::string& kind) {
    const auto switches = switch_marks(run);
    const auto& listings = run.result.outcome.recorded("frames");
    const double share = 1 / static_cast<double>(switches.size());
    Accuracy accuracy;
    for (std::size_t index = 0; index < switches.size(); ++index) {
        const auto touched = touched_frames(*switches[index].end, kind);
        std::istringstream listing(listings.at(index).text());
        std::uint64_t frame = 0;
        for (std::string its_kind, origin; listing >> frame >> its_kind >> origin;) {
            if (its_kind == kind && origin == "prepaged") {
                (touched.contains(frame) ? accuracy.used : accuracy.wasted) += share;
            } else if (its_kind == kind && touched.contains(frame)) {
                accuracy.missed += share;
            }
        }
    }
    return accuracy;
}

Plugin touch_plugin() {
    return {
        "page-touch",
        {std::string("begin=") + event::sample_begins, std::string("end=") + event::sample_ends}};
}

} // namespace handset::reproduce::asap
