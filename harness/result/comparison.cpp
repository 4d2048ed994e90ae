// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/result/comparison.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "harness/result/axes.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

using LabelPart = std::string Variant::*;

/// A file is known by its last part.
std::string place_on_axes(const Experiment& experiment) {
    auto places = experiment.varied;
    for (auto& place : places) {
        place.erase(0, place.rfind('/', place.find('=')) + 1);
    }
    return join(places, " ");
}

Variant variant_of(const Experiment& asked) {
    const auto experiment = off_axes(asked);
    auto settings = experiment.overrides;
    std::ranges::copy(experiment.scenario_overrides, std::back_inserter(settings));
    std::ranges::copy(experiment.writes, std::back_inserter(settings));
    Variant variant;
    variant.varied = place_on_axes(asked);
    variant.scenario = experiment.work();
    variant.profile = experiment.profile;
    variant.with = experiment.with.empty() ? "none" : join(experiment.with, ",");
    variant.kernel =
        experiment.machine.kernel.empty() ? builtin_kernel : experiment.machine.kernel.string();
    variant.settings = join(settings, ", ");
    variant.options = machine_option_line(experiment);
    return variant;
}

auto phone_of(const Variant& variant) {
    return std::tie(variant.scenario, variant.profile, variant.settings);
}

bool any_differ(const std::vector<Variant>& variants, LabelPart part) {
    return std::ranges::any_of(
        variants, [&](const Variant& other) { return other.*part != variants.front().*part; });
}

/// Returns whether the labels tell all the variants apart.
bool label_by(std::vector<Variant>& variants, std::vector<LabelPart> parts) {
    std::erase_if(parts, [&variants](auto part) { return !any_differ(variants, part); });
    std::set<std::string> labels;
    for (auto& variant : variants) {
        std::vector<std::string> words;
        for (const auto part : parts) {
            words.push_back(variant.*part);
        }
        std::erase(words, "");
        variant.label = words.empty() ? variant.profile : join(words, " ");
        if (const auto& own = variant.experiment().label; !own.empty()) {
            variant.label = own;
        }
        labels.insert(variant.label);
    }
    return labels.size() == variants.size();
}

void label_variants(std::vector<Variant>& variants) {
    std::vector<LabelPart> parts{&Variant::scenario, &Variant::profile, &Variant::settings,
                                 &Variant::options,  &Variant::kernel,  &Variant::with,
                                 &Variant::varied};
    if (!label_by(variants, parts)) {
        parts.insert(parts.begin(), &Variant::file);
        label_by(variants, parts);
    }
}

void choose_baselines(std::vector<Variant>& variants) {
    const bool same_phone = any_differ(variants, &Variant::with) ||
                            any_differ(variants, &Variant::kernel) ||
                            any_differ(variants, &Variant::varied);
    for (auto& variant : variants) {
        const auto first = std::ranges::find_if(variants, [&](const Variant& other) {
            return same_phone ? phone_of(other) == phone_of(variant)
                              : other.scenario == variant.scenario;
        });
        if (&*first != &variant) {
            variant.baseline = first - variants.begin();
        }
    }
}

template <typename Value>
void add_new_names(std::vector<std::string>& names, const Named<Value>& values) {
    for (const auto& entry : values) {
        if (std::ranges::count(names, entry.first) == 0) {
            names.push_back(entry.first);
        }
    }
}

} // namespace

std::string metric_verdict(const Change& change, bool more_is_better) {
    const auto verdict = verdict_on(change);
    if (verdict != Verdict::faster && verdict != Verdict::slower) {
        return to_string(verdict);
    }
    return (change.mean > 0) == more_is_better ? "better" : "worse";
}

Verdict verdict_on(const Change& latency) {
    if (latency.is_below(0) || latency.is_above(0)) {
        return latency.mean < 0 ? Verdict::faster : Verdict::slower;
    }
    return latency.mean == 0 && latency.margin == 0 ? Verdict::no_change : Verdict::inconclusive;
}

std::string to_string(Verdict verdict) {
    return names_of(verdict).at(static_cast<std::size_t>(verdict));
}

std::vector<std::uint64_t> Variant::seeds() const {
    std::vector<std::uint64_t> all;
    for (const auto* result : results) {
        all.push_back(result->experiment.seed);
    }
    return all;
}

bool Variant::has_app(const std::string& app) const {
    return std::ranges::any_of(results, [&app](const Result* result) {
        return result->outcome.apps.find(app) != nullptr;
    });
}

std::vector<double> Variant::values(const Figure& figure) const {
    std::vector<double> found;
    for (const auto* result : results) {
        if (const auto value = figure(result->outcome)) {
            found.push_back(*value);
        }
    }
    return found;
}

std::optional<Interval> Variant::interval(const Figure& figure) const {
    const auto found = values(figure);
    return found.empty() ? std::nullopt : std::optional(Interval::of(found));
}

std::optional<Change> Variant::change_from(const Variant& other, const Figure& figure) const {
    const auto before = other.values(figure);
    const auto after = values(figure);
    if (before.empty() || after.empty()) {
        return std::nullopt;
    }
    std::map<std::uint64_t, std::optional<double>> before_by_seed;
    for (const auto* result : other.results) {
        before_by_seed[result->experiment.seed] = figure(result->outcome);
    }
    std::vector<double> partners;
    for (const auto* result : results) {
        if (const auto partner = before_by_seed[result->experiment.seed];
            partner && figure(result->outcome)) {
            partners.push_back(*partner);
        }
    }
    return partners.size() == after.size() ? Change::paired(partners, after)
                                           : Change::unpaired(before, after);
}

Comparison::Comparison(std::vector<Result> all, const std::vector<std::string>& files)
    : results(std::move(all)) {
    std::multimap<std::string, std::size_t> variants_by_setup;
    for (std::size_t index = 0; index < results.size(); ++index) {
        const auto& result = results[index];
        const auto file = files.empty() ? "" : files[index];
        // With no provenance, nothing shows that two files were made in the same way.
        const auto setup = setup_of(result) + (result.provenance ? "" : file);
        const auto [first, last] = variants_by_setup.equal_range(setup);
        auto known = std::find_if(first, last, [&](const auto& entry) {
            return std::ranges::count(variants[entry.second].seeds(), result.experiment.seed) == 0;
        });
        if (known == last) {
            known = variants_by_setup.emplace(setup, variants.size());
            variants.emplace_back(variant_of(result.experiment)).file = file;
        }
        variants[known->second].runs.push_back(index);
        variants[known->second].results.push_back(&result);
        add_new_names(apps, result.outcome.apps);
        add_new_names(metrics, result.outcome.metrics.value_or(Named<Stats>()));
    }
    label_variants(variants);
    choose_baselines(variants);
}

std::optional<Change> Comparison::change(const Variant& variant, const Figure& figure) const {
    return variant.baseline ? variant.change_from(variants[*variant.baseline], figure)
                            : std::nullopt;
}

std::optional<Verdict> Comparison::verdict(const Variant& variant, const std::string& app) const {
    if (!variant.baseline) {
        return std::nullopt;
    }
    const auto latency = change(variant, mean_latency(app));
    return latency ? verdict_on(*latency) : Verdict::inconclusive;
}

} // namespace handset
