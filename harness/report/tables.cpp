// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/report/tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "devices/flash/counter_list.hpp"
#include "harness/report/reasons.hpp"
#include "harness/result/metrics.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

struct ShownFigure {
    std::string title;
    Figure figure;
    double scale = 1;
    int decimals = 1;
};

std::vector<ShownFigure> whole_run_figures() {
    const auto of_flash = [](const Counter& one) { return counter_figure(&Outcome::storage, one); };
    return {{"99th percentile, ms", latency_figure(all_apps, &Stats::p99)},
            {"flash read, MB", of_flash(flash::counter::host_bytes_read), 1e-6},
            {"flash written, MB", of_flash(flash::counter::host_bytes_written), 1e-6},
            {"moved by collection, MB", of_flash(flash::counter::gc_bytes_moved), 1e-6},
            {"write amplification", of_flash(flash::counter::write_amplification), 1, 2},
            {"energy, mJ", counter_figure(&Outcome::energy_mj, counter::total_energy)}};
}

ShownFigure shown_metric(const Comparison& comparison, const std::string& name) {
    const bool more = more_is_better(comparison.variants.front().experiment(), name);
    return {name + (more ? " (more is better)" : " (less is better)"), mean_metric(name), 1, 2};
}

/// Those that are not zero in every run.
std::vector<ShownFigure> whole_run_figures(const Comparison& comparison) {
    auto figures = whole_run_figures();
    std::erase_if(figures, [&](const ShownFigure& shown) {
        return std::ranges::all_of(comparison.results, [&](const Result& result) {
            return shown.figure(result.outcome).value_or(0) == 0;
        });
    });
    return figures;
}

std::vector<ShownFigure> metrics_and_whole_run_figures(const Comparison& comparison) {
    std::vector<ShownFigure> figures;
    for (const auto& name : comparison.metrics) {
        figures.push_back(shown_metric(comparison, name));
    }
    std::ranges::copy(whole_run_figures(comparison), std::back_inserter(figures));
    return figures;
}

std::vector<std::string> apps_and_all(const Comparison& comparison) {
    auto apps = comparison.apps;
    apps.push_back(all_apps);
    return apps;
}

std::string app_title(const Comparison& comparison, const std::string& app) {
    return app == all_apps ? overall_title(comparison) : app;
}

std::string figure_cell(const Variant& variant, const ShownFigure& shown) {
    auto interval = variant.interval(shown.figure);
    if (!interval) {
        return {};
    }
    interval->mean *= shown.scale;
    if (interval->margin) {
        *interval->margin *= shown.scale;
    }
    return interval->text(shown.decimals);
}

std::string change_cell(const std::optional<Change>& change) {
    return change ? change->text() : "";
}

std::string verdict_cell(const std::optional<Change>& latency) {
    return latency ? to_string(verdict_on(*latency)) : "";
}

/// `columns_of(app)` gives the same titles for every app.
Table table_of_apps(const Comparison& comparison, const Variant& variant,
                    const std::function<std::vector<ShownFigure>(const std::string&)>& columns_of) {
    Table::Row header{"app"};
    for (const auto& column : columns_of(all_apps)) {
        header.push_back(column.title);
    }
    Table table(header);
    for (const auto& app : apps_and_all(comparison)) {
        Table::Row row{app_title(comparison, app)};
        for (const auto& column : columns_of(app)) {
            row.push_back(figure_cell(variant, column));
        }
        if (std::ranges::count(row, "") + 1 < std::ssize(row)) {
            table.add_row(row);
        }
    }
    return table;
}

std::vector<TitledTable> single_variant_sections(const Comparison& comparison) {
    const auto& variant = comparison.variants.front();
    std::vector<TitledTable> sections;
    if (!comparison.apps.empty()) {
        sections.push_back({"", app_table(comparison, variant)});
    }
    if (!variant.values(time_spent(all_apps, &TimeSplit::cpu)).empty()) {
        const auto parts_of = [](const std::string& app) {
            std::vector<ShownFigure> parts;
            for (const auto& [name, member] : TimeSplit::parts()) {
                parts.push_back({name, time_spent(app, member)});
            }
            return parts;
        };
        sections.push_back(
            {"Where the time went, in ms", table_of_apps(comparison, variant, parts_of)});
    }
    Table totals({"whole run", ""});
    if (!variant.experiment().command.empty()) {
        totals.add_row({"elapsed, ms", figure_cell(variant, {"", mean_latency(all_apps), 1, 2})});
    }
    for (const auto& shown : metrics_and_whole_run_figures(comparison)) {
        totals.add_row({shown.title, figure_cell(variant, shown)});
    }
    sections.push_back({"", totals});
    return sections;
}

std::string bare_number(const std::optional<double>& value) {
    return value ? fmt::format("{:.4f}", *value) : "";
}

Table::Row flat_row(const Comparison& comparison, const Variant& variant, const std::string& app) {
    const auto latency = variant.interval(mean_latency(app));
    const auto change = comparison.change(variant, mean_latency(app));
    const auto bounds = change.value_or(Change{});
    Table::Row row{variant.scenario,
                   variant.profile,
                   variant.with,
                   variant.kernel,
                   variant.settings +
                       (variant.settings.empty() || variant.varied.empty() ? "" : ", ") +
                       variant.varied,
                   app_title(comparison, app),
                   std::to_string(variant.runs.size()),
                   latency ? bare_number(latency->mean) : "",
                   latency ? bare_number(latency->margin) : "",
                   change ? bare_number(change->mean) : "",
                   bare_number(bounds.margin)};
    for (const auto& figure :
         {latency_figure(app, &Stats::p50), latency_figure(app, &Stats::p99),
          latency_figure(app, &Stats::max), latency_figure(app, &Stats::mean, "warm"),
          app_figure(app, &AppOutcome::requests), app_figure(app, &AppOutcome::bytes_read)}) {
        const auto interval = variant.interval(figure);
        row.push_back(interval ? fmt::format("{:.10g}", interval->mean) : "");
    }
    row.insert(row.end(), {bare_number(bounds.low), bare_number(bounds.high), verdict_cell(change),
                           variant.label});
    for (const auto& name : comparison.metrics) {
        const auto value = app == all_apps ? variant.interval(mean_metric(name)) : std::nullopt;
        row.insert(row.end(), {value ? bare_number(value->mean) : "",
                               value ? bare_number(value->margin) : ""});
    }
    return row;
}

/// What a reader needs in order to repeat the figures.
std::string markdown_method(const Comparison& comparison) {
    std::vector<std::string> versions;
    for (const auto& [part, version] : comparison.results.front().versions) {
        versions.push_back(part + ' ' + version);
    }
    auto text = "\nTimes are virtual. " + escape_markdown(join(versions, ", ")) + ":\n\n";
    for (const auto& variant : comparison.variants) {
        auto line = command_line(variant.experiment());
        if (variant.runs.size() > 1) {
            line.insert(line.find(" --profile"), fmt::format(" --repeat {}", variant.runs.size()));
        }
        text += "    " + join(split(line, '\n'), "\n    ") + '\n';
    }
    return text;
}

} // namespace

std::string overall_title(const Comparison& comparison) {
    return comparison.results.front().experiment.command.empty() ? "all apps" : "the command";
}

Table side_by_side_table(const Comparison& comparison) {
    Table::Row header{"mean latency, ms"};
    for (const auto& variant : comparison.variants) {
        header.push_back(variant.label);
        if (variant.baseline) {
            header.insert(header.end(), {"change", "verdict"});
        }
    }
    Table table(header);
    const auto add_row = [&](const ShownFigure& shown,
                             const std::function<std::string(const Change&)>& verdict = {}) {
        Table::Row row{shown.title};
        for (const auto& variant : comparison.variants) {
            row.push_back(figure_cell(variant, shown));
            if (variant.baseline) {
                const auto change = comparison.change(variant, shown.figure);
                row.insert(row.end(),
                           {change_cell(change), change && verdict ? verdict(*change) : ""});
            }
        }
        if (std::ranges::count(row, "") + 1 < std::ssize(row)) {
            table.add_row(row);
        }
    };
    for (const auto& app : apps_and_all(comparison)) {
        add_row({app_title(comparison, app), mean_latency(app), 1, 2}, verdict_cell);
    }
    for (const auto& app : comparison.apps) {
        add_row({app + ", warm", latency_figure(app, &Stats::mean, "warm"), 1, 2}, verdict_cell);
    }
    table.add_row({});
    for (const auto& name : comparison.metrics) {
        const bool more = more_is_better(comparison.variants.front().experiment(), name);
        add_row(shown_metric(comparison, name),
                [more](const Change& change) { return metric_verdict(change, more); });
    }
    for (const auto& shown : whole_run_figures(comparison)) {
        add_row(shown);
    }
    return table;
}

Table app_table(const Comparison& comparison, const Variant& variant) {
    constexpr std::string_view unit = "_ms";
    std::set<std::string> other_series;
    for (const auto* result : variant.results) {
        for (const auto& [name, app] : result->outcome.apps) {
            for (const auto& [field, stats] : app.other_series) {
                other_series.insert(field.substr(0, field.rfind(unit)));
            }
        }
    }
    return table_of_apps(comparison, variant, [&](const std::string& app) {
        std::vector<ShownFigure> columns{{"samples", sample_count(app), 1, 0},
                                         {"latency, ms", mean_latency(app), 1, 2},
                                         {"max, ms", latency_figure(app, &Stats::max), 1, 2}};
        for (const auto& series : other_series) {
            columns.push_back({series + ", ms", latency_figure(app, &Stats::mean, series), 1, 2});
        }
        columns.push_back({"requests", app_figure(app, &AppOutcome::requests), 1, 0});
        columns.push_back({"read, MB", app_figure(app, &AppOutcome::bytes_read), 1e-6});
        return columns;
    });
}

Table variant_table(const Comparison& comparison) {
    const auto figures = metrics_and_whole_run_figures(comparison);
    Table::Row header{"point", "latency, ms", "change", "verdict"};
    for (const auto& shown : figures) {
        header.push_back(shown.title);
    }
    Table table(header);
    for (const auto& variant : comparison.variants) {
        const auto change = comparison.change(variant, mean_latency(all_apps));
        Table::Row row{variant.label, figure_cell(variant, {"", mean_latency(all_apps), 1, 2}),
                       change_cell(change), verdict_cell(change)};
        for (const auto& shown : figures) {
            row.push_back(figure_cell(variant, shown));
        }
        table.add_row(row);
    }
    return table;
}

Table flat_table(const Comparison& comparison) {
    Table::Row header{"scenario",    "profile",    "with",       "kernel",       "settings",
                      "app",         "seeds",      "latency_ms", "latency_ci95", "change_percent",
                      "change_ci95", "p50_ms",     "p99_ms",     "max_ms",       "warm_ms",
                      "requests",    "bytes_read", "change_low", "change_high",  "verdict",
                      "label"};
    for (const auto& name : comparison.metrics) {
        header.insert(header.end(), {name, name + "_ci95"});
    }
    Table table(header);
    for (const auto& variant : comparison.variants) {
        for (const auto& app : apps_and_all(comparison)) {
            if (app == all_apps || variant.has_app(app)) {
                table.add_row(flat_row(comparison, variant, app));
            }
        }
    }
    return table;
}

std::string caption(const Comparison& comparison) {
    const auto& first = comparison.variants.front();
    const auto shared = [&](std::string Variant::*field, const std::string& lead) {
        const bool same = std::ranges::all_of(comparison.variants, [&](const Variant& variant) {
            return variant.*field == first.*field;
        });
        return same && first.*field != "none" ? lead + first.*field : "";
    };
    std::set<std::size_t> counts;
    std::set<std::uint64_t> seeds;
    for (const auto& variant : comparison.variants) {
        counts.insert(variant.runs.size());
        seeds.insert(variant.seeds().front());
    }
    const auto most = *counts.rbegin();
    const auto how_many =
        (counts.size() > 1 ? fmt::format("{} to ", *counts.begin()) : "") + std::to_string(most);
    const auto subject = shared(&Variant::scenario, "");
    return (subject.empty() ? "Scenarios" : subject) + shared(&Variant::profile, " on ") +
           shared(&Variant::with, " with ") +
           (most > 1           ? ", means over " + how_many + " seeds ± 95% intervals"
            : seeds.size() > 1 ? ", one seed each"
                               : fmt::format(", seed {}", *seeds.begin()));
}

std::string printed_report(const Comparison& comparison, Layout layout, Markup markup) {
    std::vector<TitledTable> sections;
    if (layout == Layout::grid) {
        sections.push_back({"", variant_table(comparison)});
    } else if (comparison.variants.size() > 1) {
        sections.push_back({"", side_by_side_table(comparison)});
        std::ranges::move(reason_tables(comparison), std::back_inserter(sections));
    } else {
        sections = single_variant_sections(comparison);
    }
    const bool plain = markup == Markup::terminal;
    auto text = (plain ? caption(comparison) : escape_markdown(caption(comparison))) + '\n';
    for (const auto& [title, table] : sections) {
        text += '\n' + (title.empty() ? "" : title + (plain ? "\n" : "\n\n")) +
                (plain ? table.text() : table.markdown());
    }
    return plain ? text : text + markdown_method(comparison);
}

} // namespace handset
