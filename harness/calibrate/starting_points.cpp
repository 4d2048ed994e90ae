// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/calibrate/starting_points.hpp"

#include <algorithm>
#include <cmath>

#include "devices/flash/config.hpp"

namespace handset::calibrate {
namespace {

/// The most bytes a second that any benchmark moved each way.
struct PeakRates {
    double read = 0, write = 0;

    explicit PeakRates(const std::vector<Measurement>& measurements) {
        for (const auto& measurement : measurements) {
            double reads = 0;
            double writes = 0;
            for (const auto& stream : measurement.streams) {
                reads += stream.bytes_per_second * stream.read_share;
                writes += stream.bytes_per_second * (1 - stream.read_share);
            }
            read = std::max(read, reads);
            write = std::max(write, writes);
        }
    }
};

/// How many times as long as the model the real device took, as a geometric mean.
template <typename Chosen>
double slowdown(const std::vector<Figure>& figures, Chosen chosen) {
    double logarithms = 0;
    double count = 0;
    for (const auto& figure : figures) {
        if (chosen(figure) && figure.modelled > 0) {
            logarithms +=
                std::log(figure.measured / figure.modelled) * (figure.unit == "us" ? 1 : -1);
            ++count;
        }
    }
    return count > 0 ? std::exp(logarithms / count) : 0;
}

/// Scales the costs of reads, those of writes and those that they share.
KeyValues scaled_times(const Settings& settings, double reads, double writes) {
    KeyValues values;
    const auto scale = [&](std::initializer_list<const char*> keys, double factor) {
        for (const std::string key : keys) {
            if (factor > 0) {
                values["storage." + key] = settings.number("storage." + key) * factor;
            }
        }
    };
    const double shared = reads > 0 && writes > 0 ? std::min(reads, writes) : reads + writes;
    scale({"nand.read", "slc_cache.read", "mapping.read", "firmware.read", "firmware.read_unit",
           "firmware.scattered_read", "firmware.scattered_read_unit"},
          reads);
    scale({"nand.program", "slc_cache.program", "firmware.write", "firmware.write_unit",
           "firmware.packed_write"},
          writes);
    scale({"link.latency", "firmware.turnaround"}, shared);
    scale({"link.rate", "nand.channel_rate"}, shared > 0 ? 1 / shared : 0);
    return values;
}

} // namespace

KeyValues least_rates(const Profile& profile, const std::vector<Measurement>& measurements) {
    const PeakRates peak(measurements);
    // Writes may have gone no further than the buffer.
    return {{"storage.link.rate", std::max(peak.read, peak.write)},
            {"storage.nand.channel_rate",
             peak.read / flash::Config::from(profile.settings).nand.channels}};
}

std::vector<KeyValues> implied_values(const Profile& profile,
                                      const std::vector<Measurement>& measurements,
                                      const std::vector<Figure>& figures) {
    const auto& settings = profile.settings;
    const auto times_from = [&](auto chosen) {
        const auto of = [&](flash::Operation operation) {
            return slowdown(figures, [&](const Figure& figure) {
                return figure.operation == operation && chosen(figure);
            });
        };
        return scaled_times(settings, of(flash::Operation::read), of(flash::Operation::write));
    };
    std::vector<KeyValues> points{times_from([](const Figure&) { return true; })};
    const PeakRates peak(measurements);
    if (peak.read + peak.write == 0) {
        return points;
    }
    // Small requests show the fixed costs, the fastest stream shows the link, and the fastest
    // write shows how long all the planes take to program a page each.
    constexpr double headroom = 1.15;
    auto& point =
        points.emplace_back(times_from([](const Figure& figure) { return figure.unit == "IOPS"; }));
    const auto config = flash::Config::from(settings);
    const double fastest = headroom * std::max(peak.read, peak.write);
    point["storage.link.rate"] = fastest;
    point["storage.nand.channel_rate"] =
        std::max(settings.number("storage.nand.channel_rate"), 2 * fastest / config.nand.channels);
    if (peak.write > 0) {
        const double stripe_bytes =
            static_cast<double>(config.dies()) * config.nand.planes_per_die * config.nand.page_size;
        const auto* key =
            config.slc_cache.size > 0 ? "storage.slc_cache.program" : "storage.nand.program";
        point[key] = 1e9 * stripe_bytes / (headroom * peak.write);
    }
    return points;
}

} // namespace handset::calibrate
