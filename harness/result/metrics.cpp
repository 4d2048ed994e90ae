// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/metrics.hpp"

#include <glib.h>

#include <charconv>
#include <cmath>
#include <memory>

#include "base/errors.hpp"
#include "base/spelling.hpp"
#include "harness/result/fio_metrics.hpp"

namespace handset {
namespace {

struct MetricRule {
    std::string name;
    std::string direction;
    std::optional<std::string> pattern;

    explicit MetricRule(const std::string& text) {
        const auto equals = text.find('=');
        const auto head = text.substr(0, equals);
        const auto colon = head.find(':');
        name = head.substr(0, colon);
        direction = colon == std::string::npos ? "" : head.substr(colon + 1);
        if (equals != std::string::npos) {
            pattern = text.substr(equals + 1);
        }
    }
};

using Pattern = std::unique_ptr<GRegex, decltype(&g_regex_unref)>;

Pattern compiled(const std::string& pattern) {
    g_autoptr(GError) error = nullptr;
    // Raw, since a program's output need not be UTF-8.
    const auto options = static_cast<GRegexCompileFlags>(G_REGEX_MULTILINE | G_REGEX_RAW);
    Pattern regex(g_regex_new(pattern.c_str(), options, {}, &error), g_regex_unref);
    if (!regex) {
        throw InputError(error->message);
    }
    if (g_regex_get_capture_count(regex.get()) == 0) {
        throw InputError(quote_for_message(pattern) + " needs a group, as in ([0-9.]+)");
    }
    return regex;
}

double matched_number(const std::string& name, std::string_view group) {
    auto digits = trim(group);
    digits.remove_prefix(digits.starts_with('+') ? 1 : 0);
    double number = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), number);
    if (error != std::errc{} || end != digits.end() || !std::isfinite(number)) {
        throw InputError("--metric " + name + ": its group matched " + quote_for_message(group) +
                         ", which is not a number");
    }
    return number;
}

std::vector<double> matches_in(const std::vector<std::string>& outputs, const std::string& name,
                               const std::string& pattern) {
    const auto regex = compiled(pattern);
    std::vector<double> numbers;
    for (const auto& output : outputs) {
        g_autoptr(GMatchInfo) match = nullptr;
        g_regex_match_full(regex.get(), output.data(), std::ssize(output), 0, {}, &match, nullptr);
        for (; g_match_info_matches(match) != FALSE; g_match_info_next(match, nullptr)) {
            g_autofree const char* group = g_match_info_fetch(match, 1);
            numbers.push_back(matched_number(name, group != nullptr ? group : ""));
        }
    }
    return numbers;
}

std::vector<std::string> outputs_of(const Outcome& outcome, const Events& events) {
    std::vector outputs{outcome.output, outcome.errors};
    for (const auto& event : events) {
        if (const auto* sample = event.as<event::Sample>();
            sample != nullptr && sample->series == latency_series) {
            outputs.push_back(event.payload + sample->answer);
        }
    }
    for (const auto& [list, records] : outcome.records) {
        std::ranges::transform(records, std::back_inserter(outputs), &Record::text);
    }
    return outputs;
}

} // namespace

void check_metric(const std::string& text) {
    const MetricRule rule(text);
    if (rule.name.empty() ||
        !(rule.direction.empty() || rule.direction == "higher" || rule.direction == "lower")) {
        throw InputError(quote_for_message(text) +
                         " is not NAME=REGEX, NAME:higher=REGEX or NAME:lower=REGEX");
    }
    const auto of_fio = fio_metric_names();
    if (rule.pattern) {
        compiled(*rule.pattern);
    } else if (std::ranges::count(of_fio, rule.name) == 0) {
        throw InputError(quote_for_message(text) +
                         " has no pattern, and is not one of fio's figures" +
                         did_you_mean(rule.name, {of_fio.begin(), of_fio.end()}));
    }
}

bool wants_output(const Experiment& experiment) {
    return !experiment.metrics.empty() || std::ranges::any_of(experiment.apps, [](const auto& app) {
        return g_regex_match_simple("fio.*--output-format[= ]\\S*json", app.c_str(), G_REGEX_RAW,
                                    {});
    });
}

Named<Stats> find_metrics(const Experiment& experiment, const Outcome& outcome,
                          const Events& events) {
    const auto outputs = outputs_of(outcome, events);
    auto numbers = fio_metrics(outputs);
    for (const auto& text : experiment.metrics) {
        const MetricRule rule(text);
        if (rule.pattern) {
            numbers[rule.name] = matches_in(outputs, rule.name, *rule.pattern);
        }
        // A command that failed has its own status to give.
        if (numbers[rule.name].empty() && outcome.status.value_or(0) == 0) {
            throw InputError(
                "--metric " + quote_for_message(text) + " matches nothing in " +
                (rule.pattern ? "the output" : "the output of fio --output-format=json"));
        }
    }
    Named<Stats> metrics;
    for (const auto& [name, values] : numbers) {
        metrics[name] = Stats::of(values);
    }
    return metrics;
}

bool more_is_better(const Experiment& experiment, const std::string& name) {
    for (const auto& text : experiment.metrics) {
        if (const MetricRule rule(text); rule.name == name && !rule.direction.empty()) {
            return rule.direction == "higher";
        }
    }
    const auto names = [&name](const char* pattern) {
        const auto options = static_cast<GRegexCompileFlags>(G_REGEX_CASELESS | G_REGEX_RAW);
        return g_regex_match_simple(pattern, name.c_str(), options, {}) != FALSE;
    };
    return names("iops|(^|[-_])per[-_]|/s|[kmg]i?b_s$|rate|throughput|bandwidth") ||
           !names(
               "(^|[-_.])([num]?s|[num]?secs?|seconds|[cs]?lat|latency|delay|elapsed|duration|"
               "cycles|p[0-9]+|faults|misses|errors|stalls?|size|rss|bytes|energy|cost)($|[-_.])|"
               "time");
}

} // namespace handset
