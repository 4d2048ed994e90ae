// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <nlohmann/json_fwd.hpp>

namespace handset {

/// Objects keep their keys in the order in which they were added.
using Json = nlohmann::ordered_json;

} // namespace handset
