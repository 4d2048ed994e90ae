// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/report/gate.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text_decoder.hpp"
#include "harness/machine/options.hpp"
#include "harness/support/files.hpp"
#include "harness/support/json.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

using Outcome = Verdict::Outcome;

/// PowerShell, for one, saves a command's output as UTF-16.
std::string read_text(const std::filesystem::path& path) {
    const auto bytes = read_file(path);
    std::string text;
    try {
        TextDecoder decoder;
        decoder.decode(bytes, text);
        decoder.decode({}, text);
    } catch (const InputError& error) {
        throw InputError(path.string() + ": " + error.what());
    }
    return text;
}

std::string suite_name(const Variant& variant) {
    return fmt::format("{} on {} with {}{}{}", variant.scenario, variant.profile, variant.with,
                       variant.settings.empty() ? "" : ", " + variant.settings,
                       variant.kernel == builtin_kernel ? "" : ", kernel " + variant.kernel);
}

/// The kernel and the settings are what a user changes to test them, so they need not match. If
/// there is but one variant on each side, nothing need.
const Variant& counterpart(const Variant& variant, const Comparison& current,
                           const Comparison& baseline) {
    const Variant* best = nullptr;
    int best_score = -1;
    for (const auto& other : baseline.variants) {
        const int score =
            (other.settings == variant.settings ? 2 : 0) + (other.kernel == variant.kernel ? 1 : 0);
        if (other.scenario == variant.scenario && other.profile == variant.profile &&
            other.with == variant.with && score > best_score) {
            best = &other;
            best_score = score;
        }
    }
    if (best == nullptr && (current.variants.size() > 1 || baseline.variants.size() > 1)) {
        throw InputError("the baseline has no run of " + suite_name(variant));
    }
    return best != nullptr ? *best : baseline.variants.front();
}

bool same_apps(const Variant& left, const Variant& right) {
    return std::ranges::equal(left.figures, right.figures, [](const auto& one, const auto& other) {
        return one.first == other.first;
    });
}

void compare_with(Verdict& verdict, const std::optional<Interval>& before, double tolerance) {
    if (!before || before->mean <= 0) {
        verdict.outcome = Outcome::skipped;
        verdict.detail += "; the baseline has no like figure";
        return;
    }
    const double percent = 100 * (verdict.latency_ms - before->mean) / before->mean;
    verdict.outcome = percent > tolerance ? Outcome::regressed : Outcome::passed;
    verdict.detail += fmt::format(", {:+.1f}% from the baseline's {:.2f} ms (tolerance {}%)",
                                  percent, before->mean, tolerance);
}

std::string junit_case(const Verdict& verdict) {
    const auto detail = escape_markup(verdict.detail);
    const char* element = verdict.outcome == Outcome::regressed ? "failure"
                          : verdict.outcome == Outcome::broken  ? "error"
                                                                : "skipped";
    const auto body = verdict.outcome == Outcome::passed
                          ? "<system-out>" + detail + "</system-out>"
                          : fmt::format(R"(<{0} message="{1}">{2}</{0}>)", element,
                                        detail.substr(0, detail.find('\n')), detail);
    return fmt::format(R"(    <testcase classname="{}" name="{}" time="{:.6f}">{}</testcase>)",
                       escape_markup(verdict.suite), escape_markup(verdict.name),
                       verdict.latency_ms / 1000, body) +
           '\n';
}

} // namespace

Comparison read_baseline(const std::filesystem::path& path) {
    const auto document = parse_json(read_text(path), path.string());
    try {
        if (document.at("schema").get<double>() > result_schema) {
            throw InputError(fmt::format("{}: has schema {}, and this handset reads up to {}",
                                         path.string(), json_line(document.at("schema")),
                                         result_schema));
        }
        Comparison baseline(document.contains("runs") ? document.at("runs")
                                                      : Json::array({document}));
        if (baseline.variants.empty()) {
            throw InputError(path.string() + ": holds no run");
        }
        return baseline;
    } catch (const Json::exception& error) {
        const std::string reason = error.what();
        throw InputError(path.string() + ": is not a result of run or compare:" +
                         reason.substr(reason.find(']') + 1));
    }
}

std::vector<Verdict> judge(const Comparison& current, const std::optional<Comparison>& baseline,
                           double tolerance_percent) {
    std::vector<Verdict> verdicts;
    auto apps = current.apps;
    apps.emplace_back();
    for (const auto& variant : current.variants) {
        const auto* before = baseline ? &counterpart(variant, current, *baseline) : nullptr;
        bool judged = false;
        for (const auto& app : apps) {
            const auto latency = variant.interval(app, mean_latency);
            if (!latency) {
                continue;
            }
            auto& verdict = verdicts.emplace_back(
                Verdict{suite_name(variant), app.empty() ? "all apps" : app, Outcome::passed,
                        latency->text(2) + " ms", latency->mean});
            if (before != nullptr) {
                const bool alike = !app.empty() || same_apps(variant, *before);
                compare_with(verdict, alike ? before->interval(app, mean_latency) : std::nullopt,
                             tolerance_percent);
            }
            judged = judged || verdict.outcome != Outcome::skipped;
        }
        if (before != nullptr && !judged) {
            throw InputError("the baseline has none of the apps of " + suite_name(variant));
        }
    }
    return verdicts;
}

std::string junit_report(const std::vector<Verdict>& verdicts) {
    const auto count = [&verdicts](Outcome outcome) {
        return std::ranges::count(verdicts, outcome, &Verdict::outcome);
    };
    const auto totals = fmt::format(R"(tests="{}" failures="{}" errors="{}")", verdicts.size(),
                                    count(Outcome::regressed), count(Outcome::broken));
    auto xml = fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n"
                           "  <testsuite name=\"handset\" {0} skipped=\"{1}\">\n",
                           totals, count(Outcome::skipped));
    for (const auto& verdict : verdicts) {
        xml += junit_case(verdict);
    }
    return xml + "  </testsuite>\n</testsuites>\n";
}

} // namespace handset
