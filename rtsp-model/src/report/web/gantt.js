// Tasks over time, in lanes, with the use of each resource below them.

const MOST_ZOOM = 64;

/** At first the chart is wide enough for a typical task to take this share of the screen, and hold its label. */
const TYPICAL_SHARE = 1 / 50;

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
      lanes.map(({ name, bars }) => row("div.lane", name, html("div.bars", bars.map((bar) => this.#bars.get(bar))))),
      profiles.map((profile) => row("div.lane.profile", profile.name, this.#profile(profile))),
    );
    this.#chart.classList.toggle("dense", lanes.length > 20);
    const stops = lanes.map(({ bars }) => bars.map((bar) => ({ node: this.#bars.get(bar), at: bar.start })));
    const controls = html("div.controls", button("Zoom out", () => this.#zoomBy(0.5)), button("Zoom in", () => this.#zoomBy(2)));
    const chart = html("div.board", walkable(this.#chart, stops, HORIZONTAL));
    this.node = html("div.card", html("div.toolbar", this.#status, controls), chart);
    const typical = quantile(this.tasks.map(({ start, end }) => this.#share(end) - this.#share(start)), 0.5);
    this.#zoomBy(typical ? 2 ** Math.ceil(Math.log2(TYPICAL_SHARE / typical)) : 1);
  }

  /** What the search box can find. */
  get entries() {
    return this.tasks.map((task) => ({
      keys: [task.label, task.name, this.groups[task.group] ?? ""],
      label: task.name,
      detail: this.#describe(task),
      open: () => this.#bars.get(task).focus(),
    }));
  }

  #share(time) {
    return (time - this.start) / (this.end - this.start);
  }

  #describe({ name, group, lane, start, end, note }) {
    return phrase(this.groups[group], lane !== name && lane, `from ${number(start)} to ${number(end)}`, note);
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
