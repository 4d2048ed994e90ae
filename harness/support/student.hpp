// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

namespace handset {

/// The 97.5th percentile of Student's t, to six places.
double student_t(double degrees_of_freedom);

} // namespace handset
