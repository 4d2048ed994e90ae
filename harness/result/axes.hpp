// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <string>
#include <vector>

#include "harness/result/experiment.hpp"

/// An axis is what --vary names: a profile key, a parameter, a guest's file, or `append`.
namespace handset {

/// Makes one experiment for each value of "NAME=A,B,..." out of each of these. A value that is a
/// list goes in brackets. Throws InputError.
std::vector<Experiment> crossed(const std::vector<Experiment>& experiments,
                                const std::string& axis);
void set_on_axis(Experiment& experiment, const std::string& name, const std::string& value);
/// As it was before it was given a place on any axis.
Experiment off_axes(Experiment experiment);

} // namespace handset
