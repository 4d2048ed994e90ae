// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <string_view>

#include "images/protocol/steps.hpp"

namespace handset {

/// The step as it goes over the link. It says nothing of where it was written, because even its
/// length reaches the guest's clock. Throws an InputError for text that is not UTF-8.
std::string encode(const step::Any& step, std::string_view payload = {});

} // namespace handset
