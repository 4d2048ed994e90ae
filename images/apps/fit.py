# SPDX-License-Identifier: GPL-2.0-or-later
import numpy

x = numpy.linspace(-1, 1, 200)
a, b, c = numpy.polyfit(x, 3 * x**2 - 2 * x + 5, 2)
print(f"y = {a:.3f} x^2 - {-b:.3f} x + {c:.3f}")
