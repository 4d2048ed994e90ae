// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>

#include "harness/replay/replayer.hpp"
#include "harness/support/files.hpp"

namespace handset::replay {

/// One CSV row a request. The file is itself a trace, which replay and calibrate can read.
class PerRequestFile {
public:
    explicit PerRequestFile(const std::filesystem::path& path);

    /// `origin` is what the trace's clock read when the replay began.
    void add(const Outcome& outcome, flash::Time origin);
    void commit() { file_.commit(); }

private:
    AtomicFile file_;
};

} // namespace handset::replay
