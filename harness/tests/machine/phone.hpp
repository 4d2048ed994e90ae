// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "harness/tests/commands/fixture.hpp"

namespace handset::test {

/// A phone that is quick to boot, with its storage in the file phone.disk.
class KeptPhone : public InFolder {
protected:
    [[nodiscard]] Words command(const std::string& script, Words options = {}) const {
        options.insert(options.end(), {"--", "sh", "-ec", script});
        return words("exec --disk phone.disk --set memory.dram.size=256MiB --profile " + profile,
                     options);
    }

    Captured run(const std::string& script, const Words& options = {}, int status = 0) const {
        return expect_status(status, command(script, options));
    }

    [[nodiscard]] std::filesystem::path disk() const { return folder / "phone.disk"; }

    /// The copies of the file that were kept beside it.
    [[nodiscard]] std::vector<std::filesystem::path> old_files() const {
        std::vector<std::filesystem::path> found;
        for (const auto& entry : std::filesystem::directory_iterator(folder.path())) {
            if (entry.path().extension() == ".old") {
                found.push_back(entry.path());
            }
        }
        return found;
    }

    std::string profile = "nexus4";
};

} // namespace handset::test
