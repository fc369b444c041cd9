// Policies side by side, after a simulation.

const SERIES_COLOURS = 7;
const BARS = { width: 360, label: 62, value: 52, row: 13, gap: 9 };

const seriesClass = (index) => `series-${index % SERIES_COLOURS}`;
const policyName = ({ policy, sees_ahead }) => (sees_ahead ? `${policy}*` : policy);
const policyLegend = (policies, style, mark = () => "") =>
  legend(policies.map((policy, index) => [`${style}.${seriesClass(index)}`, mark(index), policyName(policy)]));

/** Policies often share a stretch of curve. Each has dashes of its own, through which the others show. */
const DASHES = ["none", "12 4", "7 6", "4 6", "2 5", "6 14", "2 10"];
const curve = (index, d) => svg(`path.${seriesClass(index)}`, { d, "stroke-dasharray": DASHES[index % DASHES.length] });
const curveSample = (index) => svg("svg.plot", { viewBox: "0 0 28 16" }, curve(index, "M0 8H28"));

/** A bar for each policy within each group, with a whisker for its confidence interval. */
function estimateChart({ key, heading, unit }, groups, policies) {
  const estimates = groups.flatMap(({ figures }) => figures.map((own) => own[key]));
  const high = highest(estimates.map(({ mean, margin }) => mean + (margin ?? 0))) || 1;
  const x = (value) => BARS.label + ((BARS.width - BARS.label - BARS.value) * Math.max(value, 0)) / high;
  const groupHeight = policies.length * BARS.row + BARS.gap;
  const rounded = (value) => number(Number(value.toFixed(high < 1000 ? 2 : 0)));

  const bar = ({ mean, margin }, index, top) => {
    const [y, reach] = [top + (index + 0.5) * BARS.row, margin ?? 0];
    return svg(
      "g",
      svg("title", `${policyName(policies[index])}: ${rounded(mean)}${margin == null ? "" : ` ±${rounded(margin)}`} ${unit}`),
      svg(`rect.mean.${seriesClass(index)}`, { x: x(0), width: x(mean) - x(0), y: y - 5, height: 10 }),
      svg("line.interval", { x1: x(mean - reach), x2: x(mean + reach), y1: y, y2: y }),
      svg("text", { x: x(mean + reach) + 4, y: y + 4 }, rounded(mean)),
    );
  };
  const rows = groups.map(({ name, figures }, position) => {
    const top = position * groupHeight;
    return [
      svg("text.end.strong", { x: BARS.label - 6, y: top + (groupHeight - BARS.gap) / 2 + 4 }, name),
      figures.map((own, index) => bar(own[key], index, top)),
    ];
  });
  const frame = { viewBox: `0 0 ${BARS.width} ${groups.length * groupHeight}`, role: "img", "aria-label": `${heading}, in ${unit}` };
  return html("article.card", html("h3", heading), html("p.note", unit), svg("svg.plot", frame, rows), policyLegend(policies, "mean"));
}

/** The share of the started courses that had waited no longer than each number of days. */
function startedChart({ name, figures }, policies, units) {
  const end = highest([1, ...figures.map(({ waits }) => waits.length)]);
  const across = { low: 0, high: end, ticks: ticks(0, end, 8), title: `${units.days} from ${units.wait_from}` };
  const up = { low: 0, high: 100, ticks: ticks(0, 100, 5), title: "% started" };
  const draw = (x, y) =>
    figures.map(({ waits }, index) => {
      const all = sum(waits) || 1;
      let started = 0;
      const steps = waits.map((courses, days) => `H${x(days)}V${y((100 * (started += courses)) / all)}`);
      return curve(index, `M${x(0)} ${y(0)}${steps.join("")}H${x(end)}`);
    });
  const heading = name === "all" ? "All courses" : `Priority ${name}`;
  const chart = plot(`${heading}: the share started by each day of waiting`, across, up, draw);
  return html("article.card", html("h3", heading), chart, policyLegend(policies, "curve", curveSample));
}

function comparisonSections({ results: { policies, units }, tables, notes }) {
  const group = (of) => ({ name: of(policies[0]).priority, figures: policies.map(of) });
  const priorities = policies[0].priorities.map((_, index) => group((policy) => policy.priorities[index]));
  const groups = [group(({ all }) => all), ...priorities.filter(({ figures }) => figures[0].courses.mean > 0)];
  const measures = [
    { key: "wait", heading: "Waiting", unit: units.days },
    { key: "late", heading: "Lateness", unit: units.days },
    { key: "on_time", heading: "Started within target", unit: "% of requests" },
    { key: "utilisation", heading: "Utilisation", unit: "% of regular hours" },
    { key: "overtime", heading: "Overtime", unit: "minutes a day" },
    { key: "diverted", heading: "Given no start", unit: "% of requests" },
    { key: "cancelled", heading: "Cancelled", unit: "first appointments a run" },
    { key: "cost", heading: "Cost", unit: "a run" },
  ].filter(({ key }) => policies.some(({ all }) => all[key].mean > 0));

  const charts = measures.map((measure) => estimateChart(measure, groups, policies));
  section("policies", "Policies", notes.map((note) => html("p.note", note)), html("div.cards", charts));
  section("waiting", "Waiting", html("div.cards", groups.map((own) => startedChart(own, policies, units))));
  const card = ({ heading, rows: [columns, ...rows] }) =>
    html("article.card.wide", html("h3", heading), table("table.figures", columns, rows));
  section("figures", "Figures", tables.map(card));
}
