// An adapter for an analysis. Replace `analyse` with a call to your library.
//
//   exactstats validate anova --command 'node anova.js'
const readline = require("node:readline");

const sum = (values) => values.reduce((a, b) => a + b, 0);
const mean = (values) => sum(values) / values.length;

function analyse({ y, groups }) {
  const parts = [...new Set(groups)].sort().map((group) => y.filter((_, i) => groups[i] === group));
  const means = parts.map(mean);
  const between = sum(groups.map((group) => (means[group] - mean(y)) ** 2));
  const within = sum(groups.map((group, i) => (y[i] - means[group]) ** 2));
  const f = between / (parts.length - 1) / (within / (y.length - parts.length));
  return { between_sum_of_squares: between, residual_sum_of_squares: within, f };
}

// Left to itself, JSON.stringify writes an infinity as null.
const spelt = (_, value) => (Math.abs(value) === Infinity ? String(value) : value);

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  try {
    console.log(JSON.stringify(analyse(JSON.parse(line)), spelt));
  } catch (error) {
    console.log(`error: ${String(error).replace(/\s+/g, " ")}`);
  }
});
