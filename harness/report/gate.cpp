// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/report/gate.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/errors.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

using Fate = Check::Outcome;

bool same_apps(const Comparison& current, const Variant& variant, const Comparison& baseline,
               const Variant& before) {
    const auto alike = [&](const auto& app) { return variant.has_app(app) == before.has_app(app); };
    return std::ranges::all_of(current.apps, alike) && std::ranges::all_of(baseline.apps, alike);
}

void judge_means(Check& check, double before_ms, double tolerance) {
    const double percent = 100 * (check.latency_ms - before_ms) / before_ms;
    check.outcome = percent > tolerance    ? Fate::regressed
                    : percent < -tolerance ? Fate::improved
                                           : Fate::passed;
    check.detail += fmt::format(", {:+.1f}%", percent);
}

/// Where the seeds have run out before it is sure, a latency fails if it is surely worse, and more
/// likely than not by more than the tolerance.
void judge_interval(Check& check, const Change& change, double tolerance) {
    check.is_sure = change.is_above(tolerance) || (change.high && *change.high <= tolerance);
    check.outcome = change.mean > tolerance && !(change.low && *change.low <= 0) ? Fate::regressed
                    : change.mean < -tolerance && change.is_below(0)             ? Fate::improved
                                                                                 : Fate::passed;
    check.detail += ", " + change.text();
}

void compare_with(Check& check, const Variant& variant, const Variant* before, const Figure& figure,
                  const GateRules& rules) {
    const auto earlier = before != nullptr ? before->interval(figure) : std::nullopt;
    const auto change = before != nullptr ? variant.change_from(*before, figure) : std::nullopt;
    if (!earlier || earlier->mean <= 0 || !change) {
        check.outcome = Fate::skipped;
        check.detail += "; the baseline has no like figure";
        return;
    }
    rules.by_interval ? judge_interval(check, *change, rules.tolerance_percent)
                      : judge_means(check, earlier->mean, rules.tolerance_percent);
    check.detail += fmt::format(" from the baseline's {:.2f} ms (tolerance {}%)", earlier->mean,
                                rules.tolerance_percent);
}

std::string junit_case(const Check& check) {
    const auto detail = escape_markup(check.detail);
    const char* element = check.outcome == Fate::regressed ? "failure"
                          : check.outcome == Fate::broken  ? "error"
                                                           : "skipped";
    const auto body = check.outcome == Fate::passed || check.outcome == Fate::improved
                          ? "<system-out>" + detail + "</system-out>"
                          : fmt::format(R"(<{0} message="{1}">{2}</{0}>)", element,
                                        detail.substr(0, detail.find('\n')), detail);
    return fmt::format(R"(    <testcase classname="{}" name="{}" time="{:.6f}">{}</testcase>)",
                       escape_markup(check.suite), escape_markup(check.name),
                       check.latency_ms / 1000, body) +
           '\n';
}

} // namespace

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
        const int score = (other.settings == variant.settings ? 4 : 0) +
                          (other.options == variant.options ? 2 : 0) +
                          (other.kernel == variant.kernel ? 1 : 0);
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

std::vector<Check> judge(const Comparison& current, const Comparison* baseline,
                         const GateRules& rules) {
    std::vector<Check> checks;
    auto apps = current.apps;
    apps.push_back(all_apps);
    for (const auto& variant : current.variants) {
        const auto* before = baseline ? &counterpart(variant, current, *baseline) : nullptr;
        bool judged = false;
        for (const auto& app : apps) {
            const auto latency = variant.interval(mean_latency(app));
            if (!latency) {
                continue;
            }
            auto& check =
                checks.emplace_back(Check{suite_name(variant), app == all_apps ? "all apps" : app,
                                          Fate::passed, latency->text(2) + " ms", latency->mean});
            if (before != nullptr) {
                const bool alike =
                    app != all_apps || same_apps(current, variant, *baseline, *before);
                compare_with(check, variant, alike ? before : nullptr, mean_latency(app), rules);
            }
            judged = judged || check.outcome != Fate::skipped;
        }
        if (before != nullptr && !judged) {
            throw InputError("the baseline has none of the apps of " + suite_name(variant));
        }
    }
    return checks;
}

std::string junit_report(const std::vector<Check>& checks) {
    const auto count = [&checks](Fate fate) {
        return std::ranges::count(checks, fate, &Check::outcome);
    };
    const auto totals = fmt::format(R"(tests="{}" failures="{}" errors="{}")", checks.size(),
                                    count(Fate::regressed), count(Fate::broken));
    auto xml = fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n"
                           "  <testsuite name=\"handset\" {0} skipped=\"{1}\">\n",
                           totals, count(Fate::skipped));
    for (const auto& check : checks) {
        xml += junit_case(check);
    }
    return xml + "  </testsuite>\n</testsuites>\n";
}

} // namespace handset
