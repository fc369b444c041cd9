// Counting, and writing numbers.

const sum = (items, value = (item) => item) => items.reduce((total, item) => total + value(item), 0);

// `Math.max(...values)` overflows the stack on long lists.
const highest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const lowest = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
const least = (items, cost) => items.reduce((best, item) => (cost(item) < cost(best) ? item : best), items[0]);
const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * values.length)];
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

const NUMBER = new Intl.NumberFormat("en-GB", { maximumFractionDigits: 3 });
const number = (value) => NUMBER.format(value);
const count = (amount, noun) => `${number(amount)} ${noun}${amount === 1 ? "" : "s"}`;
const percent = (share) => `${100 * share}%`;
const phrase = (...parts) => parts.filter(Boolean).join(" · ");

/** At most about `wanted` round values from `low` to `high`, no closer than `finest`. */
function ticks(low, high, wanted, finest = 1) {
  const rough = Math.max((high - low) / wanted, finest);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step + 0);
}
