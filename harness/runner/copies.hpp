// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/machine/events.hpp"
#include "harness/result/experiment.hpp"
#include "harness/support/files.hpp"

namespace handset {

/// "HOST_PATH:GUEST_PATH" and "GUEST_PATH:HOST_PATH". A guest's path is absolute. A destination
/// that ends in a slash is the folder to copy into. Both throw InputError.
Copy parse_copy_in(const std::string& text);
Copy parse_copy_out(const std::string& text);

/// The bytes come from `source`, which is the copy's own or stands in for it.
std::string copy_in_steps(const Copy& copy, const std::filesystem::path& source);
std::string copy_out_steps(const std::vector<Copy>& copies);

/// Writes the files that copy_out_steps() make the guest send, and nothing outside their
/// destinations, whatever the guest says.
class CopyReceiver {
public:
    explicit CopyReceiver(std::vector<Copy> copies) : copies_(std::move(copies)) {}

    /// Returns false for an event that is not part of a copy.
    bool take(const Event& event);
    /// Completes the last file.
    void finish();

private:
    void begin_entry(const event::File& entry);

    std::vector<Copy> copies_;
    std::size_t begun_ = 0;
    std::optional<AtomicFile> file_;
    std::filesystem::path file_path_;
    std::filesystem::perms file_mode_{};
};

} // namespace handset
