// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/report/gate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "harness/report/tables.hpp"
#include "harness/result/metrics.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

using Fate = Check::Outcome;

bool same_apps(const Comparison& current, const Variant& variant, const Comparison& baseline,
               const Variant& before) {
    const auto alike = [&](const auto& app) { return variant.has_app(app) == before.has_app(app); };
    return std::ranges::all_of(current.apps, alike) && std::ranges::all_of(baseline.apps, alike);
}

/// As a change in which more is worse.
Change as_loss(Change change, bool more_is_better) {
    if (more_is_better && change.low && change.high) {
        return {-change.mean, change.margin, -*change.high, -*change.low};
    }
    return more_is_better ? Change{-change.mean} : change;
}

/// Where the seeds have run out before it is sure, a figure fails if it is surely worse, and more
/// likely than not by more than the tolerance.
void judge_loss(Check& check, const Change& loss, double tolerance) {
    const bool may_be_none = loss.low && !loss.is_above(0) && !loss.is_below(0);
    check.is_sure = !loss.high || loss.is_above(tolerance) || *loss.high <= tolerance;
    check.outcome = may_be_none || std::abs(loss.mean) <= tolerance ? Fate::passed
                    : loss.mean > 0                                 ? Fate::regressed
                                                                    : Fate::improved;
}

/// A latency or a metric.
struct GatedFigure {
    std::string name;
    Figure figure;
    const char* unit = " ms";
    bool more_is_better = false;
};

void compare_with(Check& check, const Variant& variant, const Variant* before,
                  const GatedFigure& gated, const GateRules& rules) {
    const auto values = before != nullptr ? before->values(gated.figure) : std::vector<double>();
    const double earlier = values.empty() ? 0 : Interval::of(values).mean;
    const auto change =
        values.empty() ? std::nullopt
        : rules.by_interval
            ? variant.change_from(*before, gated.figure)
            : Change::paired({earlier}, {Interval::of(variant.values(gated.figure)).mean});
    if (!change) {
        check.outcome = Fate::skipped;
        check.detail += "; the baseline has no like figure";
        return;
    }
    judge_loss(check, as_loss(*change, gated.more_is_better), rules.tolerance_percent);
    check.detail += fmt::format(", {} from the baseline's {:.2f}{} (tolerance {}%)", change->text(),
                                earlier, gated.unit, rules.tolerance_percent);
}

std::vector<GatedFigure> gated_figures(const Comparison& current, const Variant& variant) {
    std::vector<GatedFigure> figures;
    for (const auto& app : current.apps) {
        figures.push_back({app, mean_latency(app)});
    }
    figures.push_back({all_apps, mean_latency(all_apps)});
    for (const auto& name : current.metrics) {
        figures.push_back(
            {name, mean_metric(name), "", more_is_better(variant.experiment(), name)});
    }
    return figures;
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
    return fmt::format("{} on {} with {}{}{}{}", variant.scenario, variant.profile, variant.with,
                       variant.settings.empty() ? "" : ", " + variant.settings,
                       variant.varied.empty() ? "" : ", " + variant.varied,
                       variant.kernel == builtin_kernel ? "" : ", kernel " + variant.kernel);
}

/// The kernel and the settings are what a user changes to test them, so they need not match. If
/// there is but one variant on each side, nothing need.
const Variant& counterpart(const Variant& variant, const Comparison& current,
                           const Comparison& baseline) {
    const Variant* best = nullptr;
    int best_score = -1;
    for (const auto& other : baseline.variants) {
        const int score = (other.varied == variant.varied ? 8 : 0) +
                          (other.settings == variant.settings ? 4 : 0) +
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
    for (const auto& variant : current.variants) {
        const auto* before = baseline ? &counterpart(variant, current, *baseline) : nullptr;
        bool judged = false;
        for (const auto& gated : gated_figures(current, variant)) {
            const auto value = variant.interval(gated.figure);
            if (!value) {
                continue;
            }
            const bool overall = gated.name == all_apps;
            auto& check = checks.emplace_back(Check{
                suite_name(variant), overall ? overall_title(current) : gated.name, Fate::passed,
                value->text(2) + gated.unit, *gated.unit != 0 ? value->mean : 0});
            if (before != nullptr) {
                const bool alike = !overall || same_apps(current, variant, *baseline, *before);
                compare_with(check, variant, alike ? before : nullptr, gated, rules);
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
