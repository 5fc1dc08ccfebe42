'use strict';

// The report goes to stdout as Markdown and progress to stderr, so that `> file` keeps the report.

const os = require('node:os');

function hardware() {
  const cpus = os.cpus();
  const memory = Math.round(os.totalmem() / 2 ** 30);
  const system = `${os.type()} ${os.arch()}, Node ${process.versions.node}`;
  return `${cpus[0]?.model.trim() ?? 'Unknown CPU'}, ${cpus.length} cores, ${memory} GiB, ${system}`;
}

function progress(label, done, total) {
  console.error(`[${process.uptime().toFixed(0).padStart(3)} s] ${label}: ${done}/${total}`);
}

/** Prints a table whose first row is its head. */
function printTable(rows) {
  const cells = rows.map((row) => row.map(String));
  const widths = cells[0].map((_, column) =>
    Math.max(3, ...cells.map((row) => row[column].length)),
  );
  cells.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  for (const row of cells) {
    console.log(`| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
  }
  console.log();
}

const verdict = (met) => (met ? 'met' : '**missed**');

module.exports = { hardware, printTable, progress, verdict };
