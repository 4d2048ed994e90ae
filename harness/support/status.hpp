// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <exception>
#include <stdexcept>

namespace handset {

namespace exit_status {
inline constexpr int done = 0;
inline constexpr int check_failed = 1;
inline constexpr int bad_input = 2;
inline constexpr int panicked = 123;
inline constexpr int timed_out = 124;
inline constexpr int failed = 125;
} // namespace exit_status

/// A failure with an exit status of its own.
class Failure : public std::runtime_error {
public:
    Failure(int status, const std::string& message) : runtime_error(message), status_(status) {}

    [[nodiscard]] int status() const { return status_; }

private:
    int status_;
};

/// A Failure's own status, 2 for an InputError, and 125 for anything else.
int exit_status_of(const std::exception& error);

} // namespace handset
