// SPDX-License-Identifier: GPL-2.0-or-later
#include "devices/flash/ftl/victim_policy.hpp"

#include "base/errors.hpp"
#include "devices/flash/policy_list.hpp"

namespace handset::flash {

#define HANDSET_DECLARE_POLICY(text, function) VictimPolicy function;
HANDSET_FLASH_POLICIES(HANDSET_DECLARE_POLICY)

VictimPolicy* find_victim_policy(std::string_view name) {
#define HANDSET_MATCH_POLICY(text, function)                                                       \
    if (name == (text)) {                                                                          \
        return function;                                                                           \
    }
    HANDSET_FLASH_POLICIES(HANDSET_MATCH_POLICY)
    throw SettingError("storage.gc.policy", "must be one of " HANDSET_FLASH_POLICY_NAMES);
}

} // namespace handset::flash
