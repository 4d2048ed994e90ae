// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/report/tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

namespace handset {
namespace {

constexpr std::string_view breakdown_prefix = "breakdown_ms.";
constexpr const char* all_apps = "all apps";

struct ShownFigure {
    std::string title;
    std::string path;
    double scale = 1;
    int decimals = 1;
};

std::vector<ShownFigure> whole_run_figures() {
    return {{"99th percentile, ms", "latency_ms.p99"},
            {"flash read, MB", "storage.host_bytes_read", 1e-6},
            {"flash written, MB", "storage.host_bytes_written", 1e-6},
            {"moved by collection, MB", "storage.gc_bytes_moved", 1e-6},
            {"write amplification", "storage.write_amplification", 1, 2},
            {"energy, mJ", "energy_mj.total"}};
}

std::string figure_cell(const Variant& variant, const std::string& app, const ShownFigure& shown) {
    auto interval = variant.interval(app, shown.path);
    if (!interval) {
        return {};
    }
    interval->mean *= shown.scale;
    if (interval->margin) {
        *interval->margin *= shown.scale;
    }
    return interval->text(shown.decimals);
}

std::string change_cell(const std::optional<Interval>& change) {
    return change ? change->change_text() : "";
}

/// The distinct X of every figure PREFIX X SUFFIX that an app has.
std::vector<std::string> figure_names(const Variant& variant, std::string_view prefix,
                                      std::string_view suffix) {
    std::set<std::string> names;
    for (const auto& [app, figures] : variant.figures) {
        for (const auto& [path, values] : figures) {
            if (!app.empty() && path.starts_with(prefix) && path.ends_with(suffix)) {
                names.insert(
                    path.substr(prefix.size(), path.size() - prefix.size() - suffix.size()));
            }
        }
    }
    return {names.begin(), names.end()};
}

Table table_of_apps(const Comparison& comparison, const Variant& variant,
                    const std::vector<ShownFigure>& columns) {
    Table::Row header{"app"};
    for (const auto& column : columns) {
        header.push_back(column.title);
    }
    Table table(header);
    auto apps = comparison.apps;
    apps.emplace_back();
    for (const auto& app : apps) {
        Table::Row row{app.empty() ? all_apps : app};
        for (const auto& column : columns) {
            row.push_back(figure_cell(variant, app, column));
        }
        if (std::ranges::count(row, "") < std::ssize(columns)) {
            table.add_row(row);
        }
    }
    return table;
}

std::string single_variant_report(const Comparison& comparison) {
    const auto& variant = comparison.variants.front();
    auto text = app_table(comparison, variant).text();
    std::vector<ShownFigure> parts;
    for (const auto& part : breakdown_parts(variant)) {
        parts.push_back({part, std::string(breakdown_prefix) + part});
    }
    if (!parts.empty()) {
        text += "\nWhere the time went, in ms\n" + table_of_apps(comparison, variant, parts).text();
    }
    Table totals({"whole run", ""});
    for (const auto& shown : whole_run_figures()) {
        if (const auto cell = figure_cell(variant, "", shown); !cell.empty()) {
            totals.add_row({shown.title, cell});
        }
    }
    return text + '\n' + totals.text();
}

void add_bare_interval(Table::Row& row, const std::optional<Interval>& interval) {
    row.push_back(interval ? fmt::format("{:.4f}", interval->mean) : "");
    row.push_back(interval && interval->margin ? fmt::format("{:.4f}", *interval->margin) : "");
}

} // namespace

Table side_by_side_table(const Comparison& comparison) {
    Table::Row header{"mean latency, ms"};
    for (const auto& variant : comparison.variants) {
        header.push_back(variant.label);
        if (variant.baseline) {
            header.emplace_back("change");
        }
    }
    Table table(header);
    const auto add_row = [&](const std::string& app, const ShownFigure& shown) {
        Table::Row row{shown.title};
        for (const auto& variant : comparison.variants) {
            row.push_back(figure_cell(variant, app, shown));
            if (variant.baseline) {
                row.push_back(change_cell(comparison.change(variant, app, shown.path)));
            }
        }
        if (std::ranges::count(row, "") + 1 < std::ssize(row)) {
            table.add_row(row);
        }
    };
    for (const auto& app : comparison.apps) {
        add_row(app, {app, mean_latency});
    }
    add_row("", {all_apps, mean_latency});
    table.add_row({});
    for (const auto& shown : whole_run_figures()) {
        add_row("", shown);
    }
    return table;
}

Table app_table(const Comparison& comparison, const Variant& variant) {
    std::vector<ShownFigure> columns{{"samples", "latency_ms.count", 1, 0},
                                     {"latency, ms", mean_latency},
                                     {"max, ms", "latency_ms.max"}};
    for (const auto& series : figure_names(variant, "", "_ms.mean")) {
        if (series != "latency") {
            columns.push_back({series + ", ms", series + "_ms.mean"});
        }
    }
    columns.push_back({"requests", "requests", 1, 0});
    columns.push_back({"read, MB", "bytes_read", 1e-6});
    return table_of_apps(comparison, variant, columns);
}

Table variant_table(const Comparison& comparison) {
    const auto figures = whole_run_figures();
    Table::Row header{"point", "latency, ms", "change"};
    for (const auto& shown : figures) {
        header.push_back(shown.title);
    }
    Table table(header);
    for (const auto& variant : comparison.variants) {
        Table::Row row{variant.label, figure_cell(variant, "", {"", mean_latency}),
                       change_cell(comparison.change(variant, "", mean_latency))};
        for (const auto& shown : figures) {
            row.push_back(figure_cell(variant, "", shown));
        }
        table.add_row(row);
    }
    return table;
}

Table flat_table(const Comparison& comparison) {
    constexpr std::array plain_figures{"latency_ms.p50", "latency_ms.p99", "latency_ms.max",
                                       "warm_ms.mean",   "requests",       "bytes_read"};
    Table table({"scenario", "profile", "with", "kernel", "settings", "app", "seeds", "latency_ms",
                 "latency_ci95", "change_percent", "change_ci95", "p50_ms", "p99_ms", "max_ms",
                 "warm_ms", "requests", "bytes_read"});
    auto apps = comparison.apps;
    apps.emplace_back();
    for (const auto& variant : comparison.variants) {
        for (const auto& app : apps) {
            if (!variant.figures.contains(app)) {
                continue;
            }
            Table::Row row{variant.scenario,
                           variant.profile,
                           variant.with,
                           variant.kernel,
                           variant.settings,
                           app.empty() ? all_apps : app,
                           std::to_string(variant.seeds.size())};
            add_bare_interval(row, variant.interval(app, mean_latency));
            add_bare_interval(row, comparison.change(variant, app, mean_latency));
            for (const auto* figure : plain_figures) {
                const auto interval = variant.interval(app, figure);
                row.push_back(interval ? fmt::format("{:.10g}", interval->mean) : "");
            }
            table.add_row(row);
        }
    }
    return table;
}

std::vector<std::string> breakdown_parts(const Variant& variant) {
    return figure_names(variant, breakdown_prefix, "");
}

std::string caption(const Comparison& comparison) {
    const auto& first = comparison.variants.front();
    const auto shared = [&](std::string Variant::*field, const std::string& lead) {
        const bool same = std::ranges::all_of(comparison.variants, [&](const Variant& variant) {
            return variant.*field == first.*field;
        });
        return same && first.*field != "none" ? lead + first.*field : "";
    };
    const auto subject = shared(&Variant::scenario, "");
    return (subject.empty() ? "Scenarios" : subject) + shared(&Variant::profile, " on ") +
           shared(&Variant::with, " with ") +
           (first.seeds.size() == 1
                ? fmt::format(", seed {}", first.seeds.front())
                : fmt::format(", means over {} seeds ± 95% intervals", first.seeds.size()));
}

std::string terminal_report(const Comparison& comparison) {
    return caption(comparison) + "\n\n" +
           (comparison.variants.size() == 1 ? single_variant_report(comparison)
                                            : side_by_side_table(comparison).text());
}

} // namespace handset
