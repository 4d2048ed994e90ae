// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/papers/asap/measures.hpp"

#include <sstream>
#include <stdexcept>
#include <unordered_set>

#include "harness/papers/paper.hpp"

namespace handset::reproduce::asap {
namespace {

struct SwitchMarks {
    const Json* begin;
    const Json* end;
};

/// The marks around each sample.
std::vector<SwitchMarks> switch_marks(const Run& run) {
    std::vector<SwitchMarks> switches;
    const Json* begin = nullptr;
    const Json* end = nullptr;
    for (const Message& event : run.events) {
        if (event.is_event("mark")) {
            const auto label = event.fields.at("label").get<std::string>();
            begin = label.starts_with("begin ") ? &event.fields : begin;
            end = label.starts_with("end ") ? &event.fields : end;
        } else if (event.is_event("sample")) {
            switches.push_back({begin, end});
        }
    }
    return switches;
}

double total_busy_ns(const Json& mark) {
    double total = 0;
    for (const Json& core : mark.at("cores")) {
        total += core.at("busy_ns").get<double>();
    }
    return total;
}

/// The kernel touches a file's page for the app in a read or write call. It also fills every
/// anonymous page that it prepages, so for those only the app's own instructions count.
std::unordered_set<std::uint64_t> touched_frames(const Json& mark, const std::string& kind) {
    std::unordered_set<std::uint64_t> frames;
    for (const auto& [how, ranges] : mark.at("touched").items()) {
        if (kind != "file" && !how.starts_with("user_")) {
            continue;
        }
        for (const Json& range : ranges) {
            for (std::uint64_t offset = 0; offset < range.at(1); ++offset) {
                frames.insert(range.at(0).get<std::uint64_t>() + offset);
            }
        }
    }
    return frames;
}

std::vector<std::string> answers_of(const Run& run) {
    std::vector<std::string> answers;
    for (const Json& sample : run.result.at("samples")) {
        answers.push_back(sample.at("answer").get<std::string>());
    }
    for (const Json& state : run.result.at("records").at("state")) {
        answers.push_back(state.at("text").get<std::string>());
    }
    return answers;
}

} // namespace

std::vector<double> sample_values(const Run& run, const std::string& field,
                                  const std::string& series) {
    const Json::json_pointer pointer(field);
    std::vector<double> values;
    for (const Json& sample : run.result.at("samples")) {
        if (sample.at("series") == series) {
            values.push_back(sample.contains(pointer) ? sample.at(pointer).get<double>() : 0);
        }
    }
    return values;
}

std::map<std::string, double> app_latencies(const Run& run, const std::string& series) {
    std::map<std::string, double> latencies;
    for (const auto& [name, app] : run.result.at("apps").items()) {
        latencies[name] = app.at(series + "_ms").at("mean").get<double>();
    }
    return latencies;
}

std::vector<double> record_values(const Run& run, const std::string& name,
                                  const std::string& field) {
    std::vector<double> values;
    for (const Json& entry : run.result.at("records").at(name)) {
        values.push_back(entry.at(field).get<double>());
    }
    return values;
}

double busy_percent(const Run& run) {
    double busy = 0;
    double offered = 0;
    for (const auto& [begin, end] : switch_marks(run)) {
        busy += total_busy_ns(*end) - total_busy_ns(*begin);
        offered += (end->at("time_ns").get<double>() - begin->at("time_ns").get<double>()) *
                   static_cast<double>(end->at("cores").size());
    }
    return 100 * busy / offered;
}

void require_same_answers(const Run& stock, const Run& changed) {
    if (answers_of(stock) != answers_of(changed)) {
        throw std::runtime_error("an app's state under " + json_line(changed.result.at("with")) +
                                 " differs from its state under the stock kernel");
    }
}

Accuracy accuracy_by_kernel(const Run& run, const std::string& kind) {
    const auto pages = [&](const char* fate) {
        return mean_of(sample_values(run, "/mechanisms/asap/audit_" + kind + "_" + fate));
    };
    return {pages("used"), pages("wasted"), pages("missed")};
}

Accuracy accuracy_by_plugin(const Run& run, const std::string& kind) {
    const auto switches = switch_marks(run);
    const Json& listings = run.result.at("records").at("frames");
    const double share = 1 / static_cast<double>(switches.size());
    Accuracy accuracy;
    for (std::size_t index = 0; index < switches.size(); ++index) {
        const auto touched = touched_frames(*switches[index].end, kind);
        std::istringstream listing(listings.at(index).at("text").get<std::string>());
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
    return {"page-touch", {"begin=begin ", "end=end "}};
}

} // namespace handset::reproduce::asap
