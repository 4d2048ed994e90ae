// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/study/baseline.hpp"

#include <fmt/core.h>

#include "harness/result/differences.hpp"
#include "harness/result/document.hpp"
#include "harness/support/progress.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

std::set<std::uint64_t> seeds_of(const Variant& variant) {
    const auto seeds = variant.seeds();
    return {seeds.begin(), seeds.end()};
}

std::string seeds_in_words(const std::set<std::uint64_t>& seeds) {
    return seeds.size() == 1 ? std::to_string(*seeds.begin())
                             : fmt::format("{} from {}", seeds.size(), *seeds.begin());
}

} // namespace

Baseline::Baseline(const std::filesystem::path& file) : comparison_(read_results(file).runs) {}

void Baseline::tell_differences(const Comparison& current, bool compare_seeds, bool strict) const {
    std::set<std::string> told;
    for (const auto& variant : current.variants) {
        const auto& before = counterpart(variant, current, comparison_);
        const auto& result = *variant.results.front();
        auto found = differences(*before.results.front(), result);
        if (compare_seeds && seeds_of(before) != seeds_of(variant)) {
            found.push_back({fmt::format("the seeds ({}, now {})", seeds_in_words(seeds_of(before)),
                                         seeds_in_words(seeds_of(variant)))});
        }
        if (result.provenance && !result.provenance->unlocked.empty()) {
            found.push_back({"versions that are not the locked ones (" +
                             join(result.provenance->unlocked, ", ") + ')'});
        }
        const auto tested = in_words(found, true);
        const auto others = in_words(found, false);
        if (strict && !others.empty()) {
            throw InputError(
                "--strict: " + suite_name(variant) +
                " differs from the baseline in more than what is under test: " + others);
        }
        if (!tested.empty() && told.insert(tested).second) {
            say("under test: " + tested);
        }
        if (!others.empty() && told.insert(others).second) {
            say("also differs from the baseline: " + others);
        }
    }
}

std::vector<Plan> Baseline::plans_for(const Variant& variant,
                                      const std::set<std::uint64_t>& seeds) {
    const auto& saved = *variant.results.front();
    if (seeds.empty() || beyond_repeating_.contains(setup_of(saved))) {
        return {};
    }
    std::string obstacle = "it has no provenance, or it used a disk or copied files out";
    try {
        if (saved.provenance && saved.experiment.machine.disk.empty() &&
            saved.experiment.copies_out.empty()) {
            std::vector experiments(
                seeds.size(), (repeater_ ? *repeater_ : repeater_.emplace()).experiment_of(saved));
            auto seed = seeds.begin();
            for (auto& experiment : experiments) {
                experiment.seed = *seed++;
            }
            auto plans = plan_experiments(experiments);
            if (setup_of(plans.front().blank_result()) == setup_of(saved)) {
                return plans;
            }
            const auto found = differences(saved, plans.front().blank_result());
            obstacle = "it would differ in " + in_words(found, in_words(found, false).empty());
        }
    } catch (const InputError& error) {
        obstacle = error.what();
    }
    say(fmt::format("the baseline has {} seeds of {}, and no more can be run here: {}",
                    variant.runs.size(), suite_name(variant), obstacle));
    beyond_repeating_.insert(setup_of(saved));
    return {};
}

void Baseline::add_seeds_of(const Comparison& current, RunnerOptions options) {
    std::vector<Plan> plans;
    for (const auto& before : comparison_.variants) {
        std::set<std::uint64_t> lacking;
        for (const auto& variant : current.variants) {
            if (&counterpart(variant, current, comparison_) == &before) {
                lacking.merge(seeds_of(variant));
            }
        }
        for (const auto seed : before.seeds()) {
            lacking.erase(seed);
        }
        std::ranges::move(plans_for(before, lacking), std::back_inserter(plans));
    }
    if (plans.empty()) {
        return;
    }
    say(fmt::format("adding {} runs to the baseline's", plans.size()));
    // Every gate against this baseline needs the same ones.
    options.resume = true;
    auto results = comparison_.results;
    for (auto& run : run_plans(plans, options)) {
        results.push_back(std::move(run.result));
    }
    comparison_ = Comparison(std::move(results));
}

} // namespace handset
