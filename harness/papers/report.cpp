// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/papers/report.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <map>

#include "harness/report/page.hpp"
#include "harness/support/json.hpp"
#include "harness/support/text.hpp"

namespace handset::reproduce {
namespace {

std::string figure_cell(double value) {
    if (!std::isfinite(value)) {
        return "";
    }
    const double size = std::abs(value);
    const int decimals = size >= 1000 ? 0 : size >= 10 || size == 0 ? 1 : size >= 0.1 ? 2 : 3;
    return fmt::format("{:.{}f}", value, decimals);
}

std::string caption_of(const Figure& figure) {
    return figure.unit.empty() ? figure.title : figure.title + " (" + figure.unit + ")";
}

Table figure_table(const Figure& figure) {
    Table::Row header{""};
    for (const Figure::Series& series : figure.series) {
        header.push_back(series.name);
    }
    Table table(header);
    for (std::size_t row = 0; row < figure.categories.size(); ++row) {
        Table::Row cells{figure.categories[row]};
        for (const Figure::Series& series : figure.series) {
            cells.push_back(figure_cell(series.values.at(row)));
        }
        table.add_row(cells);
    }
    return table;
}

/// Commands are long and many claims share one, so the table refers to them by number.
struct ClaimTable {
    Table table{{"claim", "unit", "published", "measured", "command"}};
    std::vector<std::string> commands;

    explicit ClaimTable(const std::vector<Claim>& claims) {
        for (const Claim& claim : claims) {
            const std::size_t index = std::ranges::find(commands, claim.command) - commands.begin();
            if (index == commands.size()) {
                commands.push_back(claim.command);
            }
            table.add_row({claim.claim, claim.unit, figure_cell(claim.published),
                           figure_cell(claim.measured), fmt::format("[{}]", index + 1)});
        }
    }

    [[nodiscard]] std::vector<std::string> command_lines() const {
        std::vector<std::string> lines;
        for (std::size_t index = 0; index < commands.size(); ++index) {
            lines.push_back(fmt::format("[{}] {}", index + 1, commands[index]));
        }
        return lines;
    }
};

Json figure_json(const std::string& paper, const Figure& figure) {
    Json all_series = Json::array();
    for (const Figure::Series& series : figure.series) {
        all_series.push_back({{"name", series.name}, {"values", series.values}});
    }
    return {{"paper", paper},
            {"title", figure.title},
            {"unit", figure.unit},
            {"categories", figure.categories},
            {"series", all_series}};
}

Page::Bars bars_of(const Figure& figure) {
    Page::Bars bars{figure.unit, figure.categories};
    for (const Figure::Series& series : figure.series) {
        bars.series.push_back({series.name});
        for (const double value : series.values) {
            bars.series.back().values.push_back(std::isfinite(value) ? std::optional(value)
                                                                     : std::nullopt);
        }
    }
    return bars;
}

/// Published beside measured, in one figure for each unit.
std::map<std::string, Figure> claims_by_unit(const std::vector<Claim>& claims) {
    std::map<std::string, Figure> figures;
    for (const Claim& claim : claims) {
        Figure& figure = figures[claim.unit];
        figure.unit = claim.unit;
        figure.set(claim.claim, "published", claim.published);
        figure.set(claim.claim, "measured", claim.measured);
    }
    return figures;
}

void draw_claims(Page& page, const std::vector<Claim>& claims) {
    page.subheading("The paper's claims");
    for (const auto& [unit, figure] : claims_by_unit(claims)) {
        page.bars(bars_of(figure));
    }
    const ClaimTable table(claims);
    page.table(table.table);
    for (const std::string& line : table.command_lines()) {
        page.paragraph(line);
    }
}

} // namespace

Json report_json(const std::vector<Reproduction>& reproductions) {
    Json claims = Json::array();
    Json figures = Json::array();
    for (const auto& [paper, findings] : reproductions) {
        for (const Claim& claim : findings.claims) {
            claims.push_back({{"paper", paper},
                              {"claim", claim.claim},
                              {"unit", claim.unit},
                              {"published", claim.published},
                              {"measured", claim.measured},
                              {"command", claim.command}});
        }
        for (const Figure& figure : findings.figures) {
            figures.push_back(figure_json(paper, figure));
        }
    }
    return {{"schema", result_schema}, {"claims", claims}, {"figures", figures}};
}

std::string report_text(const std::vector<Reproduction>& reproductions) {
    std::string text;
    for (const auto& [paper, findings] : reproductions) {
        for (const Figure& figure : findings.figures) {
            text += paper + ": " + caption_of(figure) + "\n" + figure_table(figure).text() + "\n";
        }
        if (findings.claims.empty()) {
            continue;
        }
        const ClaimTable claims(findings.claims);
        text += paper + ": the paper's claims\n" + claims.table.text() + "\n" +
                join(claims.command_lines(), "\n") + "\n\n";
    }
    return text;
}

std::string report_html(const std::vector<Reproduction>& reproductions) {
    Page page("handset reproduce");
    for (const auto& [paper, findings] : reproductions) {
        page.heading(paper);
        if (!findings.claims.empty()) {
            draw_claims(page, findings.claims);
        }
        for (const Figure& figure : findings.figures) {
            page.subheading(caption_of(figure));
            page.bars(bars_of(figure));
            page.table(figure_table(figure));
        }
    }
    return page.html();
}

} // namespace handset::reproduce
