// One day: time runs down, and each linac has a column.

/** One line of text, which all but the shortest tenth of appointments get. */
const VISIT_PIXELS = 18;

class Timeline {
  #board = html("div.board");
  #picker;
  #previous = button("‹", () => this.show(this.day - 1), { "aria-label": "Previous day" });
  #next = button("›", () => this.show(this.day + 1), { "aria-label": "Next day" });
  #buttons = new Map();

  constructor(diary, sheets, onShow) {
    Object.assign(this, { diary, sheets, onShow });
    this.#picker = html(
      "select",
      { "aria-label": "Day", onchange: ({ target }) => this.show(target.selectedIndex) },
      diary.days.map(({ name }) => html("option", name)),
    );
    const visits = diary.patients.flatMap(({ visits }) => visits);
    const short = quantile(visits.map(({ start, end }) => end - start), 0.1) ?? 15;
    this.scale = clamp(VISIT_PIXELS / short, 0.8, 4);

    const standings = new Set(visits.map(({ standing }) => standing));
    const key = [...standings].sort().map((name) => [name, STANDINGS[name].mark, STANDINGS[name].name]);
    const shifts = diary.days.flatMap((day) => day.shifts);
    key.push(["bare", "★", "First fraction"]);
    if (shifts.some((shift) => shift.visits.length > shift.fractions.length)) key.push(["other", "", diary.otherUse]);
    if (shifts.some((shift) => shift.down.length)) key.push(["down", "", "Down"]);
    const lists = () => sheets.dayLists(diary.days[this.day], [...diary.machines.keys()]);
    this.node = html(
      "div.card",
      html(
        "div.toolbar",
        html("div.controls", this.#previous, this.#picker, this.#next, button("Day lists", lists)),
        legend(key),
      ),
      diary.note ? html("p.note", diary.note) : null,
      this.#board,
    );
  }

  show(index) {
    const { days, windows, machines } = this.diary;
    this.day = this.#picker.selectedIndex = clamp(index, 0, days.length - 1);
    this.#previous.ariaDisabled = this.day === 0;
    this.#next.ariaDisabled = this.day === days.length - 1;

    const { shifts } = days[this.day];
    const minutes = [...windows.flat(), ...shifts.flatMap(({ visits }) => visits.flatMap((v) => [v.start, v.end]))];
    const [opens, closes] = [lowest(minutes), highest(minutes)];
    const place = (start, end) => ({ top: `${(start - opens) * this.scale}px`, height: `${(end - start) * this.scale}px` });
    const idle = shifts.some((shift) => shift.openMinutes) ? "Down" : "Closed";

    this.#buttons.clear();
    const lanes = shifts.map(() => []);
    const columns = shifts.map((shift, machine) => {
      const stop = (key, at, node) => {
        this.#buttons.set(key, node);
        lanes[machine].push({ node, at });
        return node;
      };
      const head = stop(shift, -1e6, this.#head(shift, machine));
      const track = html(
        "div.track",
        { style: { height: place(opens, closes).height } },
        windows.map((window) => html("div.window", { style: place(...window) })),
        shift.down.map((hours) => html("div.down", { style: place(...hours) }, html("span", idle))),
        sideBySide(shift.visits).map(([visit, across]) =>
          stop(visit, visit.start, this.#visit(visit, { ...place(visit.start, visit.end), ...across })),
        ),
      );
      return html("div.column", { role: "group", "aria-label": machines[machine] }, head, track);
    });
    const marks = this.#marks(opens, closes).map(([minute, text]) => html("span", { style: place(minute, minute) }, text));
    const axis = html("div.column.axis", { "aria-hidden": true }, html("div.head"), html("div.track", marks));
    fill(this.#board, walkable(html("div.columns", axis, columns), lanes, VERTICAL));
    this.onShow(this.day);
  }

  /** Goes to a day, and puts the focus on a linac or on one of its visits. */
  reveal(day, machine, visit) {
    this.show(day);
    const node = this.#buttons.get(visit ?? this.diary.days[day].shifts[machine]);
    node.closest(".column").classList.add("selected");
    this.node.closest("section").scrollIntoView();
    node.focus();
  }

  #marks(opens, closes) {
    const { hasClock, windows } = this.diary;
    if (!hasClock) return windows.length > 1 ? windows.map(([start], window) => [start, `Window ${window}`]) : [];
    const halfHours = Array.from({ length: Math.ceil(closes / 30) }, (_, index) => 30 * index);
    return halfHours.filter((minute) => minute >= opens).map((minute) => [minute, clock(minute)]);
  }

  #head(shift, machine) {
    const name = this.diary.machines[machine];
    const onclick = () => this.sheets.dayLists(this.diary.days[this.day], [machine]);
    const load = shift.load == null ? "not open" : `${shift.load}% full`;
    return html("button.head", { onclick, title: `Day list of ${name}` }, html("strong", name), html("small", load));
  }

  #visit(visit, style) {
    const { course, standing, fraction } = visit;
    const label = this.diary.describe(visit);
    const attributes = { style, title: label, "aria-label": label };
    if (!course) return html("div.visit.other", { ...attributes, role: "img" }, html("span", this.diary.otherUse));
    return html(
      `button.visit.${standing}`,
      { ...attributes, onclick: () => this.sheets.card(course.person) },
      html("span", STANDINGS[standing].mark, " ", course.label),
      html("span.protocol", course.protocol),
      html("small", fraction === 1 && "★ ", fractionOf(visit)),
    );
  }
}

/** Each visit with its `left` and `width`. Those that overlap, as booked ones may, share the column. */
function sideBySide(visits) {
  const clusters = [];
  for (const visit of visits) {
    if (clusters.at(-1)?.ends.every((end) => end <= visit.start) ?? true) clusters.push({ ends: [], members: [] });
    const { ends, members } = clusters.at(-1);
    const free = ends.findIndex((end) => end <= visit.start);
    const lane = free < 0 ? ends.length : free;
    ends[lane] = visit.end;
    members.push([visit, lane]);
  }
  return clusters.flatMap(({ ends, members }) =>
    members.map(([visit, lane]) => [visit, { left: percent(lane / ends.length), width: percent(1 / ends.length) }]),
  );
}
