// SPDX-License-Identifier: GPL-2.0-or-later
const painters = {bars: drawBars, distributions: drawDistributions, timeline: drawTimeline};

for (const figure of document.querySelectorAll('figure')) {
  painters[figure.dataset.kind](figure, JSON.parse(figure.firstElementChild.textContent));
  figure.dataset.drawn = 'yes';
}
