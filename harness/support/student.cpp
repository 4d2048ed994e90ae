// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/support/student.hpp"

#include <boost/math/distributions/students_t.hpp>

namespace handset {

double student_t(double degrees_of_freedom) {
    // The last bits depend on the host's mathematics library, and on its long double.
    using InDouble = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
    const boost::math::students_t_distribution<double, InDouble> student(degrees_of_freedom);
    return std::round(quantile(student, 0.975) * 1e6) / 1e6;
}

} // namespace handset
