// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/report/comparison.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "harness/machine/options.hpp"
#include "harness/support/json.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

void collect_figures(const Json& value, const std::string& path, Variant::Figures& figures) {
    if (value.is_number()) {
        figures[path].push_back(value.get<double>());
    } else if (value.is_object() && path != "apps" && path != "host") {
        for (const auto& [key, part] : value.items()) {
            collect_figures(part, path.empty() ? key : path + '.' + key, figures);
        }
    }
}

Variant variant_of(const Json& result) {
    const auto words = [&result](const char* field) {
        return result.value(field, std::vector<std::string>());
    };
    auto settings = words("set");
    std::ranges::copy(words("param"), std::back_inserter(settings));
    Variant variant;
    variant.scenario = result.at("scenario");
    variant.profile = result.at("profile");
    variant.with = words("with").empty() ? "none" : join(words("with"), ",");
    variant.kernel = result.value("kernel", builtin_kernel);
    variant.settings = join(settings, ", ");
    return variant;
}

auto phone_of(const Variant& variant) {
    return std::tie(variant.scenario, variant.profile, variant.settings);
}

bool any_differ(const std::vector<Variant>& variants, std::string Variant::*field) {
    return std::ranges::any_of(
        variants, [&](const Variant& other) { return other.*field != variants.front().*field; });
}

void label_variants(std::vector<Variant>& variants) {
    std::vector<std::string Variant::*> telling{&Variant::scenario, &Variant::profile,
                                                &Variant::settings, &Variant::kernel,
                                                &Variant::with};
    std::erase_if(telling, [&variants](auto field) { return !any_differ(variants, field); });
    for (auto& variant : variants) {
        std::vector<std::string> parts;
        for (const auto field : telling) {
            parts.push_back(variant.*field);
        }
        variant.label = parts.empty() ? variant.profile : join(parts, " ");
    }
}

void choose_baselines(std::vector<Variant>& variants) {
    const bool same_phone =
        any_differ(variants, &Variant::with) || any_differ(variants, &Variant::kernel);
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

} // namespace

const std::vector<double>* Variant::values(const std::string& app,
                                           const std::string& figure) const {
    const auto of_app = figures.find(app);
    if (of_app == figures.end() || !of_app->second.contains(figure)) {
        return nullptr;
    }
    return &of_app->second.at(figure);
}

std::optional<Interval> Variant::interval(const std::string& app, const std::string& figure) const {
    const auto* found = values(app, figure);
    return found != nullptr ? std::optional(Interval::of(*found)) : std::nullopt;
}

Comparison::Comparison(const Json& results) {
    for (std::size_t index = 0; index < results.size(); ++index) {
        const auto& result = results.at(index);
        const auto fresh = variant_of(result);
        const auto seed = result.at("seed").get<std::uint64_t>();
        const auto known = std::ranges::find_if(variants, [&](const Variant& other) {
            return phone_of(other) == phone_of(fresh) && other.with == fresh.with &&
                   other.kernel == fresh.kernel && std::ranges::count(other.seeds, seed) == 0;
        });
        auto& variant = known != variants.end() ? *known : variants.emplace_back(fresh);
        variant.seeds.push_back(seed);
        variant.runs.push_back(index);
        collect_figures(result, "", variant.figures[""]);
        for (const auto& [app, measured] : result.at("apps").items()) {
            collect_figures(measured, "", variant.figures[app]);
            if (std::ranges::count(apps, app) == 0) {
                apps.push_back(app);
            }
        }
    }
    label_variants(variants);
    choose_baselines(variants);
}

std::optional<Interval> Comparison::change(const Variant& variant, const std::string& app,
                                           const std::string& figure) const {
    if (!variant.baseline || variants[*variant.baseline].seeds != variant.seeds) {
        return std::nullopt;
    }
    const auto* before = variants[*variant.baseline].values(app, figure);
    const auto* after = variant.values(app, figure);
    if (before == nullptr || after == nullptr || before->size() != after->size()) {
        return std::nullopt;
    }
    const auto percent = Interval::of_change(*before, *after);
    return std::isfinite(percent.mean) ? std::optional(percent) : std::nullopt;
}

Json Comparison::summary() const {
    auto rows = Json::array();
    for (const auto& variant : variants) {
        const auto add_latency = [&](Json& row, const std::string& app) {
            const auto latency = variant.interval(app, mean_latency);
            const auto percent = change(variant, app, mean_latency);
            row["latency_ms"] = latency ? Json(*latency) : Json();
            row["change_percent"] = percent ? Json(*percent) : Json();
        };
        Json row{{"label", variant.label}, {"runs", variant.runs}};
        row["baseline"] = variant.baseline ? Json(*variant.baseline) : Json();
        add_latency(row, "");
        row["apps"] = Json::object();
        for (const auto& app : apps) {
            if (variant.figures.contains(app)) {
                add_latency(row["apps"][app], app);
            }
        }
        rows.push_back(std::move(row));
    }
    return rows;
}

} // namespace handset
