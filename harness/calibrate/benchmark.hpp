// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "base/toml_file.hpp"
#include "devices/profiles/profile.hpp"

namespace handset::calibrate {

using Warn = std::function<void(const std::string&)>;

/// One fio job, and the throughput that a real device gave it.
struct Stream {
    bool random = false;
    /// 1 for reads alone, 0 for writes alone.
    double read_share = 1;
    std::uint64_t block_bytes = 4096;
    unsigned jobs = 1;
    unsigned depth = 1;
    /// The range that the requests fall in.
    std::uint64_t span_bytes = std::uint64_t{1} << 30U;
    /// Sequential reads through the page cache, which reads ahead.
    bool buffered = false;
    /// A flush after every so many writes; 0 for none.
    unsigned flush_every = 0;
    double bytes_per_second = 0;

    /// fio's name for the pattern: "read", "randwrite", "randrw" and so on.
    [[nodiscard]] std::string pattern() const;
    /// Sets `random` and `read_share`; false if fio has no such pattern of reads and writes.
    bool set_pattern(std::string_view name);
    /// Throws an InputError with the reason alone.
    void check() const;
};

/// Streams that ran side by side.
struct Benchmark {
    std::string name;
    std::string source;
    std::vector<Stream> streams;
    /// The error that `accuracy` allows.
    double tolerance = 0.15;

    /// The benchmark's name, and the stream's pattern if there are several.
    [[nodiscard]] std::string name_of(const Stream& stream) const;
};

/// Reads a file of published figures, such as devices/profiles/figures/pixel4.toml.
std::vector<Benchmark> parse_figures(const TomlValue& file);

/// Each stream's bytes a second as fio would see them in the guest, without booting one: the flash
/// model, and the time that the guest's cores spend on each request.
std::vector<double> predict(const Benchmark& benchmark, const Profile& profile, std::uint64_t seed);

} // namespace handset::calibrate
