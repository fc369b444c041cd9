// Tasks over time, in lanes, with the use of each resource below them.

const MOST_ZOOM = 64;

/** At first the chart is wide enough for a typical task to take this share of the screen, and hold its label. */
const TYPICAL_SHARE = 1 / 50;

const LANE_KEY = [["down", "", "Closed"], ["overtime", "", "Overtime"]];

/** Successive multiples of the golden angle keep any few groups apart in hue. */
const hueOf = (group) => (210 + 137.5 * group) % 360;

class Gantt {
  #status = html("p.note", { role: "status" }, "Choose a task to see its times, and the tasks that go with it.");
  #chart = html("div.gantt");
  #bars;
  #zoom = 1;

  constructor({ lanes, groups, profiles }) {
    Object.assign(this, { lanes, groups, profiles });
    this.tasks = lanes.flatMap(({ name, bars }) => bars.map((bar) => Object.assign(bar, { lane: name })));
    this.start = lowest([0, ...this.tasks.map(({ start }) => start)]);
    this.end = highest([this.start + 1, ...this.tasks.map(({ end }) => end)]);
    this.#bars = new Map(this.tasks.map((task) => [task, this.#bar(task)]));

    const row = (selector, name, content) => html(selector, html("div.name", { title: name }, name), content);
    this.axis = html("div.bars");
    fill(
      this.#chart,
      row("div.lane.axis", "", this.axis),
      lanes.map((lane) => row("div.lane", lane.name, html("div.bars", this.#shades(lane), lane.bars.map((bar) => this.#bars.get(bar))))),
      profiles.map((profile) => row("div.lane.profile", profile.name, this.#profile(profile))),
    );
    this.#chart.classList.toggle("dense", lanes.length > 20);
    const stops = lanes.map(({ bars }) => bars.map((bar) => ({ node: this.#bars.get(bar), at: bar.start })));
    const controls = html("div.controls", button("Zoom out", () => this.#zoomBy(0.5)), button("Zoom in", () => this.#zoomBy(2)));
    const chart = html("div.board", walkable(this.#chart, stops, HORIZONTAL));
    const key = LANE_KEY.filter(([style]) => this.#chart.querySelector(`.${style}`));
    this.node = html("div.card", html("div.toolbar", this.#status, controls), chart, key.length > 0 && legend(key));
    const typical = quantile(this.tasks.map(({ start, end }) => this.#share(end) - this.#share(start)), 0.5);
    this.#zoomBy(typical ? 2 ** Math.ceil(Math.log2(TYPICAL_SHARE / typical)) : 1);
  }

  /** What the search box can find. */
  get entries() {
    return this.tasks.map((task) => ({
      keys: [task.label, task.name, this.groups[task.group] ?? ""],
      label: task.name,
      detail: this.#describe(task),
      open: () => this.focus(task),
    }));
  }

  focus(task) {
    this.#bars.get(task).focus();
  }

  #share(time) {
    return (time - this.start) / (this.end - this.start);
  }

  #describe({ name, group, lane, start, end, note }) {
    return phrase(this.groups[group], lane !== name && lane, `from ${number(start)} to ${number(end)}`, note);
  }

  #shades({ closed, overtime }) {
    const shade = (style, { start, end }) => {
      const [left, right] = [start, end].map((time) => clamp(this.#share(time), 0, 1));
      return left < right && html(`div.shade.${style}`, { style: { left: percent(left), width: percent(right - left) } });
    };
    return [overtime && shade("overtime", overtime), closed.map((period) => shade("down", period))];
  }

  #bar(task) {
    const [left, right] = [this.#share(task.start), this.#share(task.end)];
    const style = { left: percent(left), width: percent(right - left), "--hue": hueOf(task.group ?? 0) };
    const label = phrase(task.name, this.#describe(task));
    const select = () => {
      fill(this.#status, label);
      for (const [other, bar] of this.#bars) {
        bar.classList.toggle("kin", other === task || (task.group != null && other.group === task.group));
      }
    };
    return html("button.task", { style, title: label, "aria-label": label, onfocus: select, onclick: select }, task.label);
  }

  #profile({ name, capacity, steps }) {
    const outline = steps.map(([time, use]) => `H${this.#share(time)}V${1 - use / (capacity || 1)}`).join("");
    const label = `${name}: at most ${highest([0, ...steps.map(([, use]) => use)])} of ${capacity} in use`;
    const area = svg(
      "svg",
      { viewBox: "0 0 1 1", preserveAspectRatio: "none", role: "img", "aria-label": label },
      svg("title", label),
      svg("path", { d: `M0 1${outline}V1Z` }),
    );
    return html("div.bars", area, html("small", `capacity ${number(capacity)}`));
  }

  #zoomBy(factor) {
    const board = this.#chart.parentElement;
    const [before, scrolled] = [this.#zoom, board.scrollLeft];
    this.#zoom = clamp(before * factor, 1, MOST_ZOOM);
    this.#chart.style.setProperty("--zoom", this.#zoom);
    board.scrollLeft = (scrolled * this.#zoom) / before;
    const marks = ticks(this.start, this.end, 12 * this.#zoom);
    fill(this.axis, marks.map((time) => html("span", { style: { left: percent(this.#share(time)) } }, number(time))));
  }
}

/** A chart for each day, drawn when its day is chosen. */
class GanttDays {
  #board = html("div");
  #picker;
  #previous = button("‹", () => this.show(this.day - 1), { "aria-label": "Previous day" });
  #next = button("›", () => this.show(this.day + 1), { "aria-label": "Next day" });

  constructor(days) {
    this.days = days;
    const onchange = ({ target }) => this.show(target.selectedIndex);
    this.#picker = html("select", { "aria-label": "Day", onchange }, days.map(({ name }) => html("option", name)));
    this.node = html("div.days", html("div.controls", this.#previous, this.#picker, this.#next), this.#board);
    this.show(0);
  }

  /** What the search box can find: the first bar of each group on each day. */
  get entries() {
    return this.days.flatMap(({ name, gantt }, day) =>
      [...Map.groupBy(gantt.lanes.flatMap(({ bars }) => bars), ({ group }) => group).values()].map(([task]) => ({
        keys: [task.label, task.name],
        label: task.name,
        detail: phrase(name, task.note),
        open: () => this.show(day).focus(task),
      })),
    );
  }

  show(index) {
    this.day = this.#picker.selectedIndex = clamp(index, 0, this.days.length - 1);
    this.#previous.ariaDisabled = this.day === 0;
    this.#next.ariaDisabled = this.day === this.days.length - 1;
    const chart = new Gantt(this.days[this.day].gantt);
    fill(this.#board, chart.node);
    return chart;
  }
}
