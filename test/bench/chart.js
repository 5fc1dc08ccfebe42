'use strict';

const { titleOn } = require('./contenders');

const WIDTH = 760;
const MARGIN = 20;
const BARS_START = 190;
const LONGEST_BAR = 440;
const ROW = 19;

function colourOf(contender) {
  if (contender === 'koexist') return '#0b6bcb';
  return contender.startsWith('koa') ? '#8593a3' : '#c9d1da';
}

const text = (x, y, content, attributes = '') =>
  `<text x="${x}" y="${y}"${attributes && ` ${attributes}`}>${content}</text>`;

function bar(y, workload, contender, { cost, ratio }, scale) {
  const width = Math.round(cost * scale);
  const ours = contender === 'koexist';
  const weight = `font-weight="${ours ? 'bold' : 'normal'}"`;
  const figure = `${cost.toFixed(1)} µs${ours ? '' : ` (${ratio.toFixed(2)}×)`}`;
  const box = `x="${BARS_START}" y="${y - 11}" width="${width}" height="14"`;
  return [
    text(BARS_START - 8, y, titleOn(contender, workload), `text-anchor="end" ${weight}`),
    `<rect ${box} rx="2" fill="${colourOf(contender)}"/>`,
    text(BARS_START + width + 6, y, figure, weight),
  ];
}

/** An SVG with a group of bars for each workload, all on one scale, and `caption` beneath. */
module.exports = function chart(results, caption) {
  const costs = results.flatMap(({ scores }) => Object.values(scores).map(({ cost }) => cost));
  const scale = LONGEST_BAR / Math.max(...costs);
  const title = 'Server CPU time a request';
  const key = "Shorter is better. In brackets: the median of each round's ratio to koexist.";

  let y = 52;
  const parts = [
    text(MARGIN, y - 20, title, 'font-size="17" font-weight="bold"'),
    text(MARGIN, y, key, 'fill="#59636e"'),
  ];
  for (const { workload, scores } of results) {
    const heading = workload.title.replace(/^./, (letter) => letter.toUpperCase());
    parts.push(text(MARGIN, (y += 32), heading, 'font-size="13" font-weight="bold"'));
    y += 3;
    for (const [contender, score] of Object.entries(scores).sort((a, b) => a[1].cost - b[1].cost)) {
      parts.push(...bar((y += ROW), workload, contender, score, scale));
    }
  }
  parts.push(text(MARGIN, (y += 32), caption, 'fill="#59636e"'));

  const height = y + MARGIN;
  const size = `width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}"`;
  const font = 'font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#1f2328"';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" role="img" ${size} ${font}>`,
    `<title>${title}</title>`,
    // Its own background keeps it legible on a dark page.
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...parts,
    '</svg>\n',
  ].join('\n');
};
