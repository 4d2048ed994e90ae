// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/report/table.hpp"
#include "harness/support/json_fwd.hpp"

namespace handset {

/// An HTML page that needs no other file and no network. All text is taken as plain text.
class Page {
public:
    struct Series {
        std::string name;
        std::vector<std::optional<double>> values = {}; ///< one a category
        std::vector<double> margins = {};               ///< of 95% intervals, if there are any
    };

    struct Bars {
        std::string unit;
        std::vector<std::string> categories = {};
        std::vector<Series> series = {};
        bool stacked = false;
    };

    explicit Page(const std::string& title);

    void heading(const std::string& text);
    void subheading(const std::string& text);
    void paragraph(const std::string& text);
    void table(const Table& table);
    void bars(const Bars& chart);
    /// Each series' values are samples, of which it draws the cumulative distribution.
    void distributions(const std::string& unit, const std::vector<Series>& series);
    /// Takes what Timeline::sliced() gives.
    void timeline(const Json& sliced);

    [[nodiscard]] std::string html() const;

private:
    void figure(const char* kind, const Json& data);

    std::string title_;
    std::string body_;
};

} // namespace handset
