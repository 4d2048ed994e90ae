// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/calibrate/report.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/report/table.hpp"
#include "harness/support/json.hpp"

namespace handset::calibrate {
namespace {

/// To about four digits, and never with an exponent.
std::string figure_text(double value) {
    return fmt::format("{:.{}f}", value, value >= 1000 ? 0 : (value >= 100 ? 1 : 2));
}

std::string error_text(double error) {
    return fmt::format("{:+.1f}%", 100 * error);
}

Json figures_json(const std::vector<Figure>& figures) {
    Json json;
    json["mean_error"] = figures.empty() ? Json() : Json(mean_absolute_error(figures));
    json["figures"] = Json::array();
    for (const auto& figure : figures) {
        Json row;
        row["name"] = figure.name;
        row["unit"] = figure.unit;
        row["measured"] = figure.measured;
        row["modelled"] = figure.modelled;
        row["error"] = figure.error();
        json["figures"].push_back(row);
    }
    return json;
}

std::string figures_table(const std::string& title, const std::vector<Figure>& figures) {
    Table table({title, "Unit", "Measured", "Modelled", "Error"});
    for (const auto& figure : figures) {
        table.add_row({figure.name, std::string(figure.unit), figure_text(figure.measured),
                       figure_text(figure.modelled), error_text(figure.error())});
    }
    return table.text() + '\n';
}

std::vector<std::string> changed_keys(const Profile& start, const Profile& fitted) {
    std::vector<std::string> keys;
    for (const auto& [key, origin] : fitted.origins) {
        if (origin.written != start.origins.at(key).written) {
            keys.push_back(key);
        }
    }
    return keys;
}

} // namespace

Json calibration_json(const Profile& start, const Calibration& result, const HostMeter& host) {
    Json json;
    json["schema"] = result_schema;
    json["profile"] = start.name;
    json["values"] = Json::object();
    for (const auto& key : changed_keys(start, result.profile)) {
        json["values"][key]["from"] = start.origins.at(key).written;
        json["values"][key]["to"] = result.profile.origins.at(key).written;
    }
    json["before"] = figures_json(result.before);
    json["fitted"] = figures_json(result.fitted);
    json["held_out"] = figures_json(result.held_out);
    json["host"] = host.json();
    return json;
}

std::string calibration_text(const Profile& start, const Calibration& result) {
    Table values({"Key", "Was", "Fitted"});
    for (const auto& key : changed_keys(start, result.profile)) {
        values.add_row(
            {key, start.origins.at(key).written, result.profile.origins.at(key).written});
    }
    auto text = values.text() + '\n' + figures_table("Fitted", result.fitted);
    if (!result.held_out.empty()) {
        text += figures_table("Held out", result.held_out);
    }
    text += fmt::format("Mean error: {:.1f}% before, {:.1f}% fitted, ",
                        100 * mean_absolute_error(result.before),
                        100 * mean_absolute_error(result.fitted));
    return text + (result.held_out.empty()
                       ? "and no data was held out\n"
                       : fmt::format("{:.1f}% on data held out of the fit\n",
                                     100 * mean_absolute_error(result.held_out)));
}

Json accuracy_json(const Accuracy& accuracy, const HostMeter& host) {
    Json json;
    json["schema"] = result_schema;
    json["figures"] = Json::array();
    for (const auto& [profile, source, figure, tolerance] : accuracy.figures) {
        Json row;
        row["profile"] = profile;
        row["name"] = figure.name;
        row["source"] = source;
        row["unit"] = figure.unit;
        row["published"] = figure.measured;
        row["measured"] = figure.modelled;
        row["error"] = figure.error();
        row["tolerance"] = tolerance;
        json["figures"].push_back(row);
    }
    json["host"] = host.json();
    return json;
}

std::string accuracy_text(const Accuracy& accuracy) {
    Table table({"Profile", "Figure", "Unit", "Published", "Ours", "Error", ""});
    for (const auto& checked : accuracy.figures) {
        const auto& figure = checked.figure;
        table.add_row(
            {checked.profile, figure.name, std::string(figure.unit), figure_text(figure.measured),
             figure_text(figure.modelled), error_text(figure.error()),
             checked.met() ? "" : fmt::format("beyond {:.0f}%", 100 * checked.tolerance)});
    }
    return table.text();
}

} // namespace handset::calibrate
