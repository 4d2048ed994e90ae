// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <stdexcept>

namespace handset::agent {

// Any exception ends the run with an error event. These two say whose fault it is.

/// A step asks for something that cannot be done. handset exits with 2.
class BadStep : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A program failed, or its answer was wrong. handset exits with 1.
class FailedCheck : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

} // namespace handset::agent
