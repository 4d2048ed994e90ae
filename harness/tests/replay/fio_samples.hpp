// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>

#include <fmt/core.h>

namespace handset::test {

inline std::string fio_entry(const std::string& name, int group, const std::string& options,
                             const std::string& direction, double bytes_per_second) {
    return fmt::format(R"({{"jobname": "{}", "groupid": {}, "job options": {{{}}}, "{}": )"
                       R"({{"bw_bytes": {}}}}})",
                       name, group, options, direction, bytes_per_second);
}

inline std::string fio_report(const std::string& entries) {
    return "note: both iodepth >= 1 and synchronous I/O engine are selected\n"
           R"({"global options": {"ioengine": "psync", "iodepth": "4"}, "jobs": [)" +
           entries + "]}";
}

} // namespace handset::test
