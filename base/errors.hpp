// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace handset {

/// Something that the user gave is wrong. The message names the file, line or key.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A model refuses a setting. Models do not know files, so the loader adds where the key was set.
class SettingError : public InputError {
public:
    SettingError(std::string key, const std::string& reason)
        : InputError(key + ": " + reason), key_(std::move(key)) {}

    [[nodiscard]] const std::string& key() const { return key_; }

private:
    std::string key_;
};

} // namespace handset
