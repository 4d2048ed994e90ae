// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "harness/calibrate/fio_report.hpp"

namespace handset::calibrate {

/// The options that an entry of fio's report states. InputErrors give the reason alone.
class FioOptions {
public:
    explicit FioOptions(const FioEntry& entry) : entry_(entry) {}

    using Names = std::initializer_list<std::string_view>;

    /// The values that an option, under any of its names, may have had: the job's own, or else
    /// each that a [global] section gave.
    [[nodiscard]] std::vector<std::string> values(Names names) const;
    /// Fails if there are several.
    [[nodiscard]] std::optional<std::string> option(Names names) const;
    [[nodiscard]] bool is_on(Names names) const;
    [[nodiscard]] std::vector<unsigned> counts(std::string_view name, unsigned fallback) const;
    [[nodiscard]] std::optional<std::uint64_t> size(const std::string& text) const;

    [[noreturn]] static void refuse_unclear(std::string_view name,
                                            const std::vector<std::string>& values);

protected:
    const FioEntry& entry_;
};

} // namespace handset::calibrate
