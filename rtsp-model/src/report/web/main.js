// Puts the page together from the parts that its data has.

function section(id, heading, ...content) {
  document.querySelector("nav").append(html("a", { href: `#${id}` }, heading));
  document.querySelector("main").append(html("section", { id, "aria-label": heading }, html("h2", heading), content));
}

/** The views of a diary, each of which leads to the others. */
function diaryViews(page) {
  const diary = new Diary(page.diary);
  const sheets = new Sheets(page.title, diary, (visit) => timeline.reveal(visit.day, visit.machine, visit));
  const heatMap = new HeatMap(diary, (day, machine) => timeline.reveal(day, machine));
  const timeline = new Timeline(diary, sheets, (day) => heatMap.select(day));
  const entries = diary.patients.filter(({ visits }) => visits.length).map((patient) => {
    const { name, id, courses, visits } = patient;
    const ids = courses.map((course) => course.id);
    const from = `${count(visits.length, "appointment")} from ${diary.days[visits[0].day].name}`;
    const detail = phrase(id && ids.join(", "), courses[0].protocol, from);
    return { keys: [id, ...ids, name], label: name, detail, open: () => sheets.card(patient) };
  });
  const openCourse = (id) => diary.coursesById.has(id) && (() => sheets.card(diary.coursesById.get(id).person));
  return { diary, heatMap, timeline, entries, openCourse };
}

function main(page) {
  const views = page.diary?.days.length ? diaryViews(page) : null;
  const gantt = page.gantt && new Gantt(page.gantt);

  document.title = phrase(page.title, "Fractio");
  fill(document.querySelector("main"), html("h1", page.title), html("p.note", page.subject));
  if (page.comparison) return comparisonSections(page.comparison);
  section("attention", "Attention", attention(page, views?.openCourse ?? (() => null)));
  if (views) {
    section("load", "Load", views.heatMap.node);
    section("day", "Day", views.timeline.node);
    views.heatMap.fit();
    views.timeline.show(views.diary.firstDay);
    document.querySelector("header").append(search("Find a patient or course", views.entries));
  }
  if (page.gantt_days.length) {
    const days = new GanttDays(page.gantt_days);
    section("day", "Day", days.node);
    section("gantt", "All days", gantt.node);
    document.querySelector("header").append(search("Find a therapy", days.entries));
  } else if (gantt) {
    section("gantt", "Gantt chart", gantt.node);
    document.querySelector("header").append(search("Find a task or job", gantt.entries));
  }
  if (page.waiting.length) section("waiting", "Waiting", html("div.cards", page.waiting.map(waitingChart)));
  const result = [page.trace.length && searchChart(page.trace, page.objective.name), ...page.tables.map(tableCard)].filter(Boolean);
  if (result.length) section("result", "Result", html("div.cards", result));
}

main(JSON.parse(document.getElementById("data").textContent));
