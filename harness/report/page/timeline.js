// SPDX-License-Identifier: GPL-2.0-or-later
const rowColours = {core: palette[0], die: palette[2], collection: palette[5], depth: palette[3]};
const labelWidth = 96;
const stepsHeight = 22;
const axisHeight = 20;
const heightOf = row => row.kind === 'depth' ? 48 : 13;
const shorten = text => text.length > 28 ? text.slice(0, 27) + '…' : text;

// One column for each slice of time in which anything happened. A row's values are hundredths: of
// the time that it was busy, or of a command.
function columnsOf({start, end, steps, rows}) {
  const slices = rows[0].values.length;
  const columns = [];
  for (let slice = 0; slice < slices; slice++) {
    const time = start + (end - start) * (slice + 0.5) / slices;
    const step = steps.find(span => span.start <= time && time <= span.end);
    if (step || rows.some(({values}) => values[slice] >= 10)) {
      const afterGap = columns.length > 0 && slice - columns.at(-1).slice > slices / 200;
      columns.push({slice, time, step, afterGap});
    }
  }
  return columns;
}

function drawRow(context, row, columns, columnWidth, top) {
  const height = heightOf(row) - 1;
  const full = row.kind === 'depth' ? Math.max(100, ...row.values) : 100;
  context.fillStyle = '#f5f7fa';
  context.fillRect(labelWidth, top, columns.length * columnWidth, height);
  context.fillStyle = rowColours[row.kind];
  columns.forEach(({slice}, at) => {
    const filled = height * Math.min(row.values[slice] / full, 1);
    context.fillRect(labelWidth + at * columnWidth, top + height - filled, columnWidth, filled);
  });
  context.fillStyle = '#1f2933';
  context.fillText(row.name, 0, top + 10);
  if (row.kind === 'depth') {
    context.fillText(`0 to ${(full / 100).toFixed(1)}`, 0, top + 24);
  }
}

function drawSteps(context, steps, columns, columnWidth) {
  for (const step of steps) {
    const left = labelWidth + columnWidth * columns.findIndex(column => column.step === step);
    const width = columnWidth * columns.filter(column => column.step === step).length;
    context.fillStyle = '#d9dee3';
    context.fillRect(left, 0, Math.max(width - 1, 0), stepsHeight - 4);
    context.fillStyle = '#1f2933';
    if (context.measureText(shorten(step.name)).width + 4 < width) {
      context.fillText(shorten(step.name), left + 2, 13);
    }
  }
}

function drawAxis(context, columns, columnWidth, top) {
  const columnsPerTick = Math.ceil(columns.length / 8);
  columns.forEach(({time, afterGap}, at) => {
    const left = labelWidth + at * columnWidth;
    if (afterGap) {
      context.fillRect(left, 0, 0.5, top);
    }
    if (at % columnsPerTick === 0) {
      context.fillRect(left, top, 1, 14);
      context.fillText(`${(time / 1000).toFixed(3)} s`, left + 4, top + 14);
    }
  });
}

function describeColumn(rows, {slice, time, step}) {
  const sumOf = kind => rows.filter(row => row.kind === kind)
    .reduce((sum, {values}) => sum + values[slice] / 100, 0).toFixed(1);
  return `--break-at ${time.toFixed(3)}ms · ${sumOf('core')} cores and ${sumOf('die')} dies ` +
    `busy · queue depth ${sumOf('depth')}${step ? ' · ' + step.name : ''}`;
}

function drawTimeline(figure, timeline) {
  const {steps, rows} = timeline;
  const columns = columnsOf(timeline);
  const canvas = figure.appendChild(document.createElement('canvas'));
  const caption = figure.appendChild(document.createElement('figcaption'));
  const width = figure.clientWidth;
  const columnWidth = (width - labelWidth) / columns.length;
  const height = rows.reduce((sum, row) => sum + heightOf(row), stepsHeight + axisHeight);
  const density = 2;
  Object.assign(canvas, {width: density * width, height: density * height});
  canvas.style.width = '100%';
  const context = canvas.getContext('2d');
  context.scale(density, density);
  context.font = '11px system-ui, sans-serif';
  drawSteps(context, steps, columns, columnWidth);
  let top = stepsHeight;
  for (const row of rows) {
    drawRow(context, row, columns, columnWidth, top);
    top += heightOf(row);
  }
  drawAxis(context, columns, columnWidth, top);
  caption.textContent = 'A row is filled as far as it was busy. Idle time is cut out at the thin ' +
    'lines. Point at a moment to see its time.';
  canvas.addEventListener('mousemove', ({offsetX}) => {
    const left = offsetX * width / canvas.clientWidth;
    const column = columns[Math.floor((left - labelWidth) / columnWidth)];
    if (column) {
      caption.textContent = describeColumn(rows, column);
    }
  });
}
