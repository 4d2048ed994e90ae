// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "harness/runner/plan.hpp"

namespace handset::test {

/// Does the plan's job on an unpatched QEMU with an untimed virtio disk: the baseline for speed.
/// Its marks have only their labels and the guest's own time.
JobOutcome run_on_stock_qemu(const Plan& plan);

} // namespace handset::test
