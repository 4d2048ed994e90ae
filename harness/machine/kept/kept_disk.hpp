// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <filesystem>
#include <optional>

#include "harness/machine/kept/carry_over.hpp"
#include "harness/machine/last_act.hpp"

namespace handset {

/// The file of --disk during one run. From open() on, the run's writes are kept or said to be
/// dropped, however it ends.
class KeptDisk {
public:
    explicit KeptDisk(DiskUser user);
    KeptDisk(const KeptDisk&) = delete;
    KeptDisk& operator=(const KeptDisk&) = delete;
    ~KeptDisk();

    /// Fills the folder, for this run's image. Returns false if there is no file yet. Throws an
    /// InputError if the file does not fit this phone.
    [[nodiscard]] bool open(const std::filesystem::path& media);
    /// Replaces the file in one step.
    void keep(const std::filesystem::path& media);
    void say_about(const std::string& text) const;

private:
    [[nodiscard]] std::string storage() const;
    void check_fit(const DiskContents& disk) const;
    void adapt(DiskContents& disk) const;
    void keep_old_file_for(const std::string& missing) const;

    DiskUser user_;
    DiskFile file_;
    GuestImage image_;
    std::string dropped_;
    std::optional<LastAct> until_kept_;
};

} // namespace handset
