// Small charts: waiting against targets, and the course of the search.

const PLOT = { width: 360, height: 190, top: 18, right: 12, bottom: 36 };
const MOST_BARS = 36;

/** Axes `{low, high, ticks, title, warp}` around the marks that `draw(x, y)` returns. */
function plot(description, across, up, draw) {
  const labels = up.ticks.map(number);
  const left = 10 + 6.5 * highest([2, ...labels.map(({ length }) => length)]);
  const scale = ({ low, high, warp = (value) => value }, from, to) => (value) =>
    from + ((to - from) * (warp(value) - warp(low))) / (warp(high) - warp(low));
  const [right, floor] = [PLOT.width - PLOT.right, PLOT.height - PLOT.bottom];
  const [x, y] = [scale(across, left, right), scale(up, floor, PLOT.top)];
  return svg(
    "svg.plot",
    { viewBox: `0 0 ${PLOT.width} ${PLOT.height}`, role: "img", "aria-label": description },
    up.ticks.map((tick, index) => [
      svg("line.rule", { x1: left, x2: right, y1: y(tick), y2: y(tick) }),
      svg("text.end", { x: left - 6, y: y(tick) + 4 }, labels[index]),
    ]),
    across.ticks.map((tick) => svg("text.middle", { x: x(tick), y: floor + 15 }, number(tick))),
    svg("text.middle", { x: (left + right) / 2, y: PLOT.height - 4 }, across.title),
    svg("text", { x: 0, y: 9 }, up.title),
    draw(x, y),
  );
}

/** A histogram whose bars never straddle the target. */
function waitingChart({ priority, measure, target, waits, late_courses }) {
  const longest = highest(waits);
  const width = Math.ceil((Math.max(longest, target) + 1) / MOST_BARS);
  const firstDayOfBar = (wait) => target + 1 + width * Math.floor((wait - target - 1) / width);
  const bars = [...Map.groupBy(waits, firstDayOfBar)].map(([from, { length }]) => {
    return { from: Math.max(from, 0), to: from + width - 1, courses: length };
  });
  const [end, tallest] = [highest([target + 2, ...bars.map(({ to }) => to)]), highest(bars.map((bar) => bar.courses))];
  const across = { low: -0.5, high: end + 0.5, ticks: ticks(0, end, 8), title: measure };
  const up = { low: 0, high: tallest, ticks: ticks(0, tallest, 4), title: "courses" };
  const inTime = `${number(waits.length - late_courses)} of ${count(waits.length, "course")} in time`;
  const summary = phrase(inTime, `mean ${(sum(waits) / waits.length).toFixed(1)}`, `longest ${longest}`);

  const draw = (x, y) => {
    const bar = ({ from, to, courses }) =>
      svg(
        `rect.${from > target ? "late" : "timely"}`,
        { x: x(from - 0.45), width: x(to + 0.45) - x(from - 0.45), y: y(courses), height: y(0) - y(courses) },
        svg("title", `${count(courses, "course")}: ${from === to ? from : `${from} to ${to}`} ${measure}`),
      );
    const line = x(target + 0.5);
    return [
      bars.map(bar),
      svg("line.target", { x1: line, x2: line, y1: y(0), y2: PLOT.top - 5 }),
      svg("text.middle.strong", { x: clamp(line, 85, PLOT.width - 30), y: 9 }, `target ${target}`),
    ];
  };
  const chart = plot(`Waiting of priority ${priority}: ${summary}`, across, up, draw);
  return html("article.card", html("h3", `Priority ${priority}`), html("p.note", summary), chart);
}

/** The best objective and the bound. If the first schedules are far off, the scale is logarithmic. */
function searchChart(trace, name) {
  const last = trace.at(-1);
  const objectives = trace.map(({ objective }) => objective);
  // A first bound is often trivial, and would flatten all the rest.
  const reach = 2 * highest(objectives.map((objective) => Math.abs(objective - last.bound)));
  const bounded = trace.filter(({ bound }) => Math.abs(bound - last.bound) <= Math.max(reach, Math.abs(last.bound) / 2));
  const values = [...objectives, ...bounded.map(({ bound }) => bound)];
  const [low, high] = [lowest(values), highest(values)];
  const isLogarithmic = low > 0 && high > 100 * low;
  const margin = Math.max((high - low) / 10, 1);
  const up = isLogarithmic
    ? { low, high, warp: Math.log, ticks: ticks(Math.log10(low), Math.log10(high), 5).map((power) => 10 ** power) }
    : { low: low - margin, high: high + margin, ticks: ticks(low - margin, high + margin, 4) };
  up.title = isLogarithmic ? `${name}, logarithmic` : name;
  const end = Math.max(last.seconds, 0.001) * 1.05;
  const across = { low: 0, high: end, ticks: ticks(0, end, 6, 0.001), title: "seconds" };

  const line = (x, y, series, [first, ...later]) => {
    const steps = later.map((point) => `H${x(point.seconds)}V${y(point[series])}`).join("");
    return [
      svg(`path.${series}`, { d: `M${x(first.seconds)} ${y(first[series])}${steps}H${x(end)}` }),
      svg(`circle.${series}`, { cx: x(last.seconds), cy: y(last[series]), r: 3 }),
    ];
  };
  // The dashed line goes on top, so that both show where they meet.
  const draw = (x, y) => [line(x, y, "objective", trace), line(x, y, "bound", bounded)];
  const found = trace.find(({ objective }) => objective === last.objective).seconds;
  const summary = `${number(last.objective)} was found after ${number(found)} s`;
  const rows = trace.map(({ seconds, objective, bound }) => [seconds, objective, bound].map(number));
  return html(
    "article.card",
    html("h3", "Objective and bound over time"),
    html("p.note", summary),
    plot(summary, across, up, draw),
    legend([["line.objective", "", "best schedule"], ["line.bound", "", "bound: none can be better"]]),
    html("details", html("summary", "As a table"), table("table.figures", ["Seconds", "Objective", "Bound"], rows)),
  );
}

const tableCard = ({ heading, columns, rows }) =>
  html("article.card.wide", html("h3", heading), table("table.figures", columns, rows));
