// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/report/page.hpp"

#include "harness/support/files.hpp"
#include "harness/support/json.hpp"
#include "harness/support/paths.hpp"
#include "harness/support/text.hpp"

namespace handset {
namespace {

std::string text_element(const std::string& tag, const std::string& text) {
    return '<' + tag + '>' + escape_markup(text) + "</" + tag + ">\n";
}

Json series_json(const std::vector<Page::Series>& all_series) {
    auto list = Json::array();
    for (const auto& series : all_series) {
        auto values = Json::array();
        for (const auto& value : series.values) {
            values.push_back(value ? Json(*value) : Json());
        }
        list.push_back({{"name", series.name}, {"values", values}, {"margins", series.margins}});
    }
    return list;
}

std::string page_part(const char* name) {
    return read_file(resource("harness/report/page") / name);
}

} // namespace

Page::Page(const std::string& title) : title_(title), body_(text_element("h1", title)) {}

void Page::heading(const std::string& text) {
    body_ += text_element("h2", text);
}

void Page::subheading(const std::string& text) {
    body_ += text_element("h3", text);
}

void Page::paragraph(const std::string& text) {
    body_ += text_element("p", text);
}

void Page::table(const Table& table) {
    body_ += table.html();
}

void Page::bars(const Bars& chart) {
    figure("bars", {{"unit", chart.unit},
                    {"categories", chart.categories},
                    {"series", series_json(chart.series)},
                    {"stacked", chart.stacked}});
}

void Page::distributions(const std::string& unit, const std::vector<Series>& series) {
    figure("distributions", {{"unit", unit}, {"series", series_json(series)}});
}

void Page::timeline(const Json& sliced) {
    figure("timeline", sliced);
}

void Page::figure(const char* kind, const Json& data) {
    // With no "<" in it, no text in the data can end the element.
    const auto inert = join(split(json_line(data), '<'), "\\u003c");
    body_ += std::string("<figure data-kind=\"") + kind + "\"><script type=\"application/json\">" +
             inert + "</script></figure>\n";
}

std::string Page::html() const {
    return "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
           "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n" +
           text_element("title", title_) + "<style>\n" + page_part("page.css") +
           "</style>\n<main>\n" + body_ + "</main>\n<script>\n" + read_file(chart_script()) +
           "\n</script>\n<script>\n" + page_part("charts.js") + page_part("timeline.js") +
           page_part("page.js") + "</script>\n</html>\n";
}

} // namespace handset
