// Load by linac and day. It shows as many days as fit, and each cell leads to the timeline.

const CELL_PIXELS = 29;
const LABEL_PIXELS = 90;

/** Paper cannot turn to later days, so it gets them all, in strips of this many. */
const DAYS_PER_STRIP = 20;

/** The lowest load of each shade after the first. */
const SHADES = [1, 50, 70, 85, 95, 101];

class HeatMap {
  #grid = html("div.heat-screen");
  #strips = html("div.heat-strips");
  #earlier = button("‹ Earlier", () => this.#turn(-1));
  #later = button("Later ›", () => this.#turn(1));
  #first;
  #width = 0;
  #selected;

  constructor(diary, onPick) {
    Object.assign(this, { diary, onPick });
    this.#first = this.#selected = diary.firstDay;
    const shades = ["under 50%", "50–69", "70–84", "85–94", "95–100", "overbooked"];
    const key = shades.map((text, index) => [`shade-${index + 1}`, "", text]);
    this.node = html(
      "div.card",
      html(
        "div.toolbar",
        html("p.note", "The percentage of each linac's open time that is taken.", html("span.hint", " Choose a cell to see its day.")),
        html("div.controls", this.#earlier, this.#later),
      ),
      this.#grid,
      this.#strips,
      legend([...key, ["shade-0.partly-down", "", "partly down"], ["down", "×", "not open"], ["down", "!", "not open, yet booked"]]),
    );
    new ResizeObserver(() => requestAnimationFrame(() => this.fit())).observe(this.#grid);
    addEventListener("beforeprint", () => this.#drawStrips());
    addEventListener("afterprint", () => fill(this.#strips));
  }

  /** Draws the map, if the number of days that fit has changed. */
  fit() {
    const fitting = Math.floor((this.#grid.clientWidth - LABEL_PIXELS) / CELL_PIXELS);
    const width = Math.min(Math.max(fitting, 5), this.diary.days.length);
    if (!this.#grid.clientWidth || width === this.#width) return;
    this.#width = width;
    this.select(this.#selected);
  }

  select(day) {
    this.#selected = day;
    if (day < this.#first || day >= this.#first + this.#width) this.#first = day;
    this.#draw();
  }

  #turn(direction) {
    this.#first += direction * this.#width;
    this.#draw();
  }

  #draw() {
    const last = this.diary.days.length - this.#width;
    this.#first = clamp(this.#first, 0, last);
    this.#earlier.ariaDisabled = this.#first === 0;
    this.#later.ariaDisabled = this.#first === last;

    const days = this.diary.days.slice(this.#first, this.#first + this.#width);
    const { grid, lanes } = this.#table(days, this.#selected);
    fill(this.#grid, walkable(grid, lanes, HORIZONTAL, lanes[0]?.[this.#selected - this.#first]?.node));
  }

  #drawStrips() {
    const days = this.diary.days.slice(this.diary.firstDay);
    const strips = Map.groupBy(days, (_, index) => Math.floor(index / DAYS_PER_STRIP));
    fill(this.#strips, [...strips.values()].map((strip) => this.#table(strip).grid));
  }

  #table(days, selected) {
    const lanes = this.diary.machines.map((_, machine) =>
      days.map((day) => ({ node: this.#cell(day, machine), at: day.index })),
    );
    const column = (day) =>
      `${day.index === selected ? "selected" : ""}.${day.week === this.diary.days[day.index - 1]?.week ? "" : "new-week"}`;
    const months = [...Map.groupBy(days, ({ month }) => month)].map(([month, { length }]) =>
      html("th.month", { colspan: length, scope: "colgroup" }, month),
    );
    const dates = days.map((day) =>
      html(`th.${column(day)}`, { scope: "col" }, day.weekday && html("small", day.weekday.slice(0, 2)), day.short),
    );
    const rows = this.diary.machines.map((name, machine) =>
      html(
        "tr",
        html("th", { scope: "row", title: name }, name),
        days.map((day, index) => html(`td.${column(day)}`, lanes[machine][index].node)),
      ),
    );
    const head = html("thead", html("tr", html("td.corner"), months), html("tr", html("td"), dates));
    return { grid: html("table.heat", { style: { "--days": days.length } }, head, html("tbody", rows)), lanes };
  }

  #cell(day, machine) {
    const { load, down, summary, fractions } = day.shifts[machine];
    const isPartlyDown = load != null && down.length > 0;
    const shade = load == null ? "down" : `shade-${SHADES.filter((floor) => load >= floor).length}`;
    const label = phrase(this.diary.machines[machine], day.name, summary, isPartlyDown && "partly down");
    return html(
      `button.${shade}.${isPartlyDown ? "partly-down" : ""}`,
      { title: label, "aria-label": label, onclick: () => this.onPick(day.index, machine) },
      load ?? (fractions.length ? "!" : "×"),
    );
  }
}
