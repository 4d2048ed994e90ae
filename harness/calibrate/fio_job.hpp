// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "harness/calibrate/fio_options.hpp"

namespace handset::calibrate {

/// Works out what an entry of fio's report measured. The options that it states may not be those
/// that ran, since a group shows one job's and the [global] sections are listed as one. So they
/// are checked against its totals. InputErrors and warnings give the reason alone.
class FioJob : private FioOptions {
public:
    FioJob(const FioEntry& entry, Warn warn) : FioOptions(entry), warn_(std::move(warn)) {}

    /// Without group_reporting, each of `numjobs` has an entry of its own.
    [[nodiscard]] bool is_clone_of(const FioEntry& previous) const;
    /// Whether fio ran it beside the entry before it. new_group splits the report, not the run.
    [[nodiscard]] bool runs_beside(const FioEntry& previous) const;
    /// Nothing if no option says.
    [[nodiscard]] std::optional<bool> is_direct() const;

    /// `clones` is how many entries in a row are of this job.
    [[nodiscard]] Stream stream(std::size_t clones) const;

private:
    void require_device_measured() const;
    void set_pattern(Stream& stream) const;
    [[nodiscard]] unsigned jobs(std::size_t clones) const;
    [[nodiscard]] unsigned depth() const;
    [[nodiscard]] std::uint64_t block_bytes(const Stream& stream) const;
    [[nodiscard]] double bytes_per_second(const FioTotals& totals, std::uint64_t block) const;

    Warn warn_;
};

} // namespace handset::calibrate
