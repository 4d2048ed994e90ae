// SPDX-License-Identifier: GPL-2.0-or-later
const rowColours = {core: palette[0], die: palette[2], collection: palette[5], depth: palette[3]};
const labelWidth = 96;
const stepsHeight = 22;
const axisHeight = 20;
const heightOf = row => row.kind === 'depth' ? 48 : 13;

// A row's values are hundredths: of the time that it was busy, or of a command.
function drawRow(context, row, top, width) {
  const sliceWidth = width / row.values.length;
  const height = heightOf(row) - 1;
  const peak = Math.max(100, ...row.values);
  context.fillStyle = '#f5f7fa';
  context.fillRect(labelWidth, top, width, height);
  context.fillStyle = rowColours[row.kind];
  row.values.forEach((value, slice) => {
    const filled = height * (row.kind === 'depth' ? value / peak : Math.min(value / 100, 1));
    context.fillRect(labelWidth + slice * sliceWidth, top + height - filled, sliceWidth, filled);
  });
  context.fillStyle = '#1f2933';
  context.fillText(row.name, 0, top + 10);
  if (row.kind === 'depth') {
    context.fillText(`0 to ${(peak / 100).toFixed(1)}`, 0, top + 24);
  }
}

function drawSteps(context, steps, xOf) {
  for (const {name, start, end} of steps) {
    context.save();
    context.beginPath();
    context.rect(xOf(start), 0, Math.max(xOf(end) - xOf(start) - 1, 1), stepsHeight - 4);
    context.fillStyle = '#d9dee3';
    context.fill();
    context.clip();
    context.fillStyle = '#1f2933';
    context.fillText(name, xOf(start) + 2, 13);
    context.restore();
  }
}

function describeMoment({start, end, steps, rows}, share) {
  const time = start + share * (end - start);
  const meanOf = kind => rows.filter(row => row.kind === kind)
    .reduce((sum, {values}) => sum + values[Math.floor(share * values.length)] / 100, 0).toFixed(1);
  const step = steps.find(span => span.start <= time && time <= span.end);
  return `--break-at ${time.toFixed(3)}ms · ${meanOf('core')} cores and ${meanOf('die')} dies ` +
    `busy · queue depth ${meanOf('depth')}${step ? ' · ' + step.name : ''}`;
}

function drawTimeline(figure, timeline) {
  const {start, end, steps, rows} = timeline;
  const canvas = figure.appendChild(document.createElement('canvas'));
  const caption = figure.appendChild(document.createElement('figcaption'));
  const width = figure.clientWidth - labelWidth;
  const height = rows.reduce((sum, row) => sum + heightOf(row), stepsHeight + axisHeight);
  const density = 2;
  Object.assign(canvas, {width: density * (labelWidth + width), height: density * height});
  canvas.style.width = '100%';
  const context = canvas.getContext('2d');
  context.scale(density, density);
  context.font = '11px system-ui, sans-serif';
  const xOf = time => labelWidth + width * (time - start) / (end - start);
  drawSteps(context, steps, xOf);
  let top = stepsHeight;
  for (const row of rows) {
    drawRow(context, row, top, width);
    top += heightOf(row);
  }
  for (let tick = 0; tick < 8; tick++) {
    const time = start + (end - start) * tick / 8;
    context.fillRect(xOf(time), top, 1, 14);
    context.fillText(`${(time / 1000).toFixed(3)} s`, xOf(time) + 4, top + 14);
  }
  caption.textContent = 'Point at a moment to see its time. A row is filled as far as it was busy.';
  canvas.addEventListener('mousemove', ({offsetX}) => {
    const share = (offsetX * (labelWidth + width) / canvas.clientWidth - labelWidth) / width;
    if (share >= 0 && share < 1) {
      caption.textContent = describeMoment(timeline, share);
    }
  });
}
