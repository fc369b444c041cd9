// What is handed out on paper: a patient's appointment card, and a linac's day list.

class Sheets {
  #dialog = document.querySelector("dialog");
  /** A browser prints only the part of a dialog that is in view, so the printer gets a copy. */
  #paper = document.getElementById("paper");

  constructor(title, diary, onReveal) {
    Object.assign(this, { title, diary, onReveal });
    this.#dialog.addEventListener("close", () => this.#dialog.open || fill(this.#paper));
    this.#dialog.addEventListener("click", ({ target }) => target === this.#dialog && this.#dialog.close());
  }

  /** It goes to the patient, so it says nothing of priorities, targets or other patients. */
  card({ name, courses, visits }) {
    const { days, machines } = this.diary;
    const reveal = (visit) => {
      this.#dialog.close();
      this.onReveal(visit);
    };
    const hasSeveral = courses.length > 1;
    const rows = visits.map((visit) => [
      [link(days[visit.day].name, () => reveal(visit)), visit.was && html("small", `Moved from ${visit.was}`)],
      this.diary.when(visit),
      machines[visit.machine],
      phrase(hasSeveral && visit.course.id, fractionOf(visit)),
    ]);
    const columns = ["Day", "Time", "Linac", "Fraction"];
    const about = courses.map(({ detail }) => detail);
    const summary = phrase(...about, count(visits.length, "appointment"));
    this.#open("Appointment card", [this.#sheet(name, summary, columns, rows)]);
  }

  dayLists(day, machines) {
    const lists = machines.map((machine) => {
      const { visits, down, summary } = day.shifts[machine];
      const row = (visit) => {
        const { course } = visit;
        if (!course) return [this.diary.otherUse, "", "", ""];
        const who = link(course.patient || course.person.name, () => this.card(course.person));
        return [who, phrase(course.patient && course.id, course.protocol), fractionOf(visit), remarks(visit)];
      };
      const entries = [
        ...down.map(([start, end]) => [{ start, end }, [html("strong", "Down"), "", "", ""]]),
        ...visits.map((visit) => [visit, row(visit)]),
      ].sort(([a], [b]) => a.start - b.start);
      const rows = entries.map(([hours, cells]) => [this.diary.when(hours), ...cells]);
      const columns = ["Time", "Patient", "Course", "Fraction", "Note"];
      return this.#sheet(phrase(this.diary.machines[machine], day.name), summary, columns, rows);
    });
    this.#open(machines.length > 1 ? "Day lists" : "Day list", lists);
  }

  #sheet(heading, summary, columns, rows) {
    return html(
      "article.sheet",
      html("p.note", this.title),
      html("h3", heading),
      html("p", summary),
      this.diary.note ? html("p.note", this.diary.note) : null,
      rows.length ? table("table.list", columns, rows) : html("p.note", "Nothing is booked."),
    );
  }

  #open(kind, sheets) {
    const close = button("Close", () => this.#dialog.close());
    const controls = html("div.controls", button("Print", () => print()), close);
    fill(this.#dialog, html("div.toolbar", html("h2", { id: "sheet-title" }, kind), controls), sheets);
    fill(this.#paper, sheets.map((sheet) => sheet.cloneNode(true)));
    if (!this.#dialog.open) this.#dialog.showModal();
    this.#dialog.scrollTop = 0;
    close.focus();
  }
}
