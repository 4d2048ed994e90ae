// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/runner/grid.hpp"

#include <functional>

#include "base/toml_file.hpp"
#include "harness/result/axes.hpp"
#include "harness/result/metrics.hpp"
#include "harness/runner/copies.hpp"

namespace handset {
namespace {

namespace fs = std::filesystem;

/// A key holds one value or a list of them.
std::vector<TomlValue> axis_values(const TomlValue& axis) {
    if (axis.kind != TomlValue::Kind::array) {
        return {axis};
    }
    if (axis.array().empty()) {
        axis.fail("is empty");
    }
    return axis.array();
}

/// A value as --set and --param take it.
std::string assigned_text(const TomlValue& value, bool quoted = false) {
    if (value.kind == TomlValue::Kind::table) {
        value.fail("must not be a table");
    }
    if (value.kind != TomlValue::Kind::array) {
        return quoted && value.kind == TomlValue::Kind::text ? toml_string(value.written)
                                                             : value.written;
    }
    std::string items;
    for (const auto& item : value.array()) {
        items += (items.empty() ? "" : ", ") + assigned_text(item, true);
    }
    return '[' + items + ']';
}

using Assigner = std::function<void(Experiment&, const std::string& key, const std::string& value)>;

Assigner adding_to(std::vector<std::string> Experiment::*list) {
    return [list](Experiment& point, const auto& key, const auto& value) {
        (point.*list).push_back(key + '=' + value);
    };
}

/// Gives a fault in a text the place where the text stands.
void with_each_text(const TomlValue* list, const std::function<void(const std::string&)>& use) {
    for (const auto& item : list != nullptr ? axis_values(*list) : std::vector<TomlValue>()) {
        const auto& text = item.text();
        try {
            use(text);
        } catch (const InputError& error) {
            item.fail(error.what());
        }
    }
}

class Grid {
public:
    using Setter = std::function<void(Experiment&, const TomlValue&)>;

    Grid(const fs::path& file, Experiment first) : folder_(file.parent_path()), points_{first} {}

    /// Makes one point for each value out of each point so far.
    void cross(const TomlValue* axis, const Setter& set) {
        if (axis == nullptr) {
            return;
        }
        const auto values = axis_values(*axis);
        require_room(*axis, values.size());
        for (const auto& point : std::exchange(points_, {})) {
            for (const auto& value : values) {
                set(points_.emplace_back(point), value);
            }
        }
    }

    /// Each key of the table, however it is nested, is an axis.
    void cross_assignments(const TomlValue* table, const Assigner& assign,
                           const std::string& prefix = {}) {
        if (table == nullptr) {
            return;
        }
        for (const auto& member : table->table()) {
            const auto key = prefix + member.name;
            if (member.kind == TomlValue::Kind::table) {
                cross_assignments(&member, assign, key + '.');
                continue;
            }
            cross(&member, [&](Experiment& point, const TomlValue& value) {
                assign(point, key, assigned_text(value));
            });
        }
    }

    void repeat(const TomlValue& count) {
        if (count.count() == 0) {
            count.fail("must be at least 1");
        }
        require_room(count, count.count());
        for (const auto& point : std::exchange(points_, {})) {
            const auto seeds = over_seeds(point, count.count());
            points_.insert(points_.end(), seeds.begin(), seeds.end());
        }
    }

    /// A file is named relative to the sweep's own.
    [[nodiscard]] std::string path_of(const TomlValue& value) const {
        return (folder_ / value.text()).lexically_normal();
    }

    [[nodiscard]] std::string name_or_path(const TomlValue& value) const {
        const auto& text = value.text();
        if (text.find('/') == std::string::npos && !text.ends_with(".toml")) {
            return text;
        }
        const auto path = path_of(value);
        return path.find('/') == std::string::npos ? "./" + path : path;
    }

    [[nodiscard]] const std::vector<Experiment>& points() const { return points_; }

private:
    void require_room(const TomlValue& axis, std::uint64_t factor) const {
        if (factor > max_experiments / points_.size()) {
            axis.fail("takes the sweep past the limit of " + std::to_string(max_experiments) +
                      " points");
        }
    }

    fs::path folder_;
    std::vector<Experiment> points_;
};

Experiment shared_by_all_points(const TomlValue& sweep, const fs::path& folder) {
    Experiment point;
    with_each_text(sweep.find("append"),
                   [&](const auto& word) { point.machine.kernel_arguments.push_back(word); });
    with_each_text(sweep.find("copy"), [&](const auto& text) {
        auto& copy = point.copies_in.emplace_back(parse_copy_in(text));
        copy.source = folder / copy.source;
    });
    with_each_text(sweep.find("metrics"),
                   [&](const auto& text) { check_metric(point.metrics.emplace_back(text)); });
    if (const auto* apps = sweep.find("apps")) {
        point.apps = apps->texts();
    }
    if (const auto* packages = sweep.find("packages")) {
        point.machine.packages = packages->texts();
    }
    if (const auto* timeout = sweep.find("timeout")) {
        point.machine.timeout = timeout->duration();
    }
    return point;
}

} // namespace

std::vector<Experiment> read_sweep(const fs::path& file) {
    const auto sweep = read_toml_file(file);
    sweep.require_version(sweep_format_version);
    sweep.allow_only({"version", "scenarios", "profiles", "set", "param", "kernels", "with",
                      "repeat", "seeds", "apps", "packages", "timeout", "write", "vary", "append",
                      "copy", "metrics"});
    Grid grid(file, shared_by_all_points(sweep, file.parent_path()));
    grid.cross(sweep.find("scenarios"), [&grid](Experiment& point, const TomlValue& value) {
        point.scenario = grid.name_or_path(value);
    });
    grid.cross(&sweep.at("profiles"), [&grid](Experiment& point, const TomlValue& value) {
        point.profile = grid.name_or_path(value);
    });
    grid.cross_assignments(sweep.find("set"), adding_to(&Experiment::overrides));
    grid.cross_assignments(sweep.find("param"), adding_to(&Experiment::scenario_overrides));
    grid.cross_assignments(sweep.find("write"), adding_to(&Experiment::writes));
    grid.cross(sweep.find("kernels"), [&grid](Experiment& point, const TomlValue& value) {
        point.machine.kernel = value.text() == builtin_kernel ? "" : grid.path_of(value);
    });
    grid.cross(sweep.find("with"), [](Experiment& point, const TomlValue& value) {
        static_cast<void>(value.text());
        with_each_text(&value, [&point](const auto& list) { point.with = split_mechanisms(list); });
    });
    grid.cross_assignments(sweep.find("vary"), set_on_axis);
    if (const auto* seeds = sweep.find("seeds")) {
        if (seeds->kind != TomlValue::Kind::array || sweep.find("repeat") != nullptr) {
            seeds->fail(
                "give either a list, as in seeds = [1, 2, 3], or a count, as in repeat = 3");
        }
        grid.cross(seeds, [](Experiment& point, const auto& value) { point.seed = value.count(); });
    } else if (const auto* count = sweep.find("repeat")) {
        grid.repeat(*count);
    }
    return grid.points();
}

} // namespace handset
