// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/support/status.hpp"

#include "base/errors.hpp"

namespace handset {

int exit_status_of(const std::exception& error) {
    if (const auto* failure = dynamic_cast<const Failure*>(&error)) {
        return failure->status();
    }
    return dynamic_cast<const InputError*>(&error) != nullptr ? exit_status::bad_input
                                                              : exit_status::failed;
}

} // namespace handset
