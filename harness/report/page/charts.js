// SPDX-License-Identifier: GPL-2.0-or-later
'use strict';

// Okabe and Ito's colours, which stay apart for colour-blind readers.
const palette = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#f0e442', '#555'];
const colourOf = index => palette[index % palette.length];
// Up to four lines, broken between words where that is possible.
const wrap = text => {
  const lines = text.match(/\S.{0,21}(?=\s|$)|\S{1,22}/gu) ?? [];
  return lines.length > 4 ? [...lines.slice(0, 3), lines[3] + '…'] : lines;
};
const titled = text => ({display: true, text});

function addChart(figure, config) {
  figure.style.height = '300px';
  Object.assign(config.options, {animation: false, maintainAspectRatio: false});
  return new Chart(figure.appendChild(document.createElement('canvas')), config);
}

const errorBars = {
  id: 'errorBars',
  afterDatasetsDraw(chart) {
    const {ctx, scales} = chart;
    ctx.strokeStyle = '#1f2933';
    ctx.beginPath();
    for (const {index, data: bars} of chart.getSortedVisibleDatasetMetas()) {
      const {data, margins} = chart.data.datasets[index];
      margins.forEach((margin, at) => {
        if (margin > 0) {
          ctx.moveTo(bars[at].x, scales.y.getPixelForValue(data[at] - margin));
          ctx.lineTo(bars[at].x, scales.y.getPixelForValue(data[at] + margin));
        }
      });
    }
    ctx.stroke();
  },
};

function drawBars(figure, {unit, categories, series, stacked}) {
  const datasets = series.map(({name, values, margins}, index) =>
    ({label: name, data: values, margins, backgroundColor: colourOf(index), maxBarThickness: 64}));
  addChart(figure, {
    type: 'bar',
    data: {labels: categories.map(wrap), datasets},
    options: {scales: {x: {stacked, grid: {display: false}}, y: {stacked, title: titled(unit)}}},
    plugins: [errorBars],
  });
}

function drawDistributions(figure, {unit, series}) {
  const datasets = series.map(({name, values}, index) => ({
    label: name,
    data: values.sort((a, b) => a - b).map((x, rank) => ({x, y: 100 * (rank + 1) / values.length})),
    borderColor: colourOf(index),
    backgroundColor: colourOf(index),
    showLine: true,
    stepped: true,
  }));
  addChart(figure, {
    type: 'scatter',
    data: {datasets},
    options: {
      scales: {
        x: {type: 'logarithmic', title: titled(unit)},
        y: {min: 0, max: 100, title: titled('% of samples at or below')},
      },
    },
  });
}
