// The appointments, indexed by day and by patient. Views draw only the part that they show.

const STANDINGS = {
  booked: { mark: "", name: "Booked before" },
  new: { mark: "+", name: "New" },
  moved: { mark: "→", name: "Moved" },
};

const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const MILLISECONDS_PER_DAY = 86_400_000;

class Diary {
  constructor({ machines, windows, has_clock, note, days, first_day, courses, visits }) {
    Object.assign(this, { machines, windows, note, hasClock: has_clock, firstDay: first_day });
    this.days = days.map((day, index) => ({
      index,
      ...nameDay(day.name),
      shifts: day.open.map((open) => new Shift(windows, open, has_clock)),
    }));

    // A course whose patient is unknown stands for one.
    const patients = new Map();
    this.courses = courses.map((course) => {
      const name = course.patient ? `Patient ${course.patient}` : `Course ${course.id}`;
      if (!patients.has(name)) patients.set(name, { name, id: course.patient, courses: [], visits: [] });
      const label = course.patient || course.id;
      const known = {
        ...course,
        person: patients.get(name),
        // A bare number would be taken for a count.
        label: /^\d{1,4}$/.test(label) ? `#${label}` : label,
        detail: phrase(course.patient && course.id && `Course ${course.id}`, course.protocol),
      };
      known.person.courses.push(known);
      return known;
    });
    this.patients = [...patients.values()];
    this.coursesById = new Map(this.courses.map((course) => [course.id || course.patient, course]));

    for (const [course, fraction, day, machine, start, end, standing, was] of visits) {
      const visit = { course: this.courses[course], fraction, day, machine, start, end, standing, was };
      this.days[day].shifts[machine].visits.push(visit);
      visit.course?.person.visits.push(visit);
    }
  }

  /** What takes a linac's time without being a fraction. Without a clock, earlier bookings come as a lump. */
  get otherUse() {
    return this.hasClock ? "Other use" : "Earlier bookings";
  }

  when({ start, end }) {
    if (this.hasClock) return `${clock(start)}–${clock(end)}`;
    const window = this.windows.length > 1 && `Window ${this.windows.findLastIndex(([opens]) => opens <= start)}`;
    return phrase(window, `${end - start} min`);
  }

  describe(visit) {
    const { course } = visit;
    if (!course) return phrase(this.when(visit), this.otherUse);
    const fraction = visit.fraction != null && `fraction ${fractionOf(visit)}`;
    return phrase(this.when(visit), course.person.name, course.detail, fraction, remarks(visit));
  }
}

/** One linac on one day. Its visits are in order of time. */
class Shift {
  visits = [];

  constructor(windows, open, hasClock) {
    Object.assign(this, { open, hasClock });
    this.openMinutes = sum(open, ([start, end]) => end - start);
    this.down = windows.flatMap((window) => without(window, open));
  }

  get fractions() {
    return this.visits.filter(({ course }) => course);
  }

  /** Other use, such as a check before opening, counts only within the open hours. */
  minutesOf({ course, start, end }) {
    if (course || !this.hasClock) return end - start;
    return sum(this.open, ([from, until]) => Math.max(Math.min(end, until) - Math.max(start, from), 0));
  }

  /** The percentage of the open time that is taken, or null if there is none. Only a full day is 100. */
  get load() {
    const exact = (100 * sum(this.visits, (visit) => this.minutesOf(visit))) / this.openMinutes;
    return this.openMinutes ? (exact < 100 ? Math.min(Math.round(exact), 99) : Math.ceil(exact)) : null;
  }

  get summary() {
    const load = this.openMinutes ? `${this.load}% full` : "not open";
    return phrase(load, count(this.fractions.length, "fraction"));
  }
}

/** The parts of a range that none of `holes` covers. These are in order. */
function without([start, end], holes) {
  const rest = [];
  for (const [from, until] of [...holes, [end, end]]) {
    if (Math.min(from, end) > start) rest.push([start, Math.min(from, end)]);
    start = Math.max(start, until);
  }
  return rest;
}

/** Dates are read as UTC, so that the zone of the reader's computer cannot shift them. */
function nameDay(name) {
  if (typeof name === "number") return { name: `Day ${name}`, short: name, month: "Day", week: 0 };
  const moment = new Date(`${name}T00:00Z`);
  const [weekday, short] = [WEEKDAYS[moment.getUTCDay()], moment.getUTCDate()];
  const month = `${MONTHS[moment.getUTCMonth()]} ${moment.getUTCFullYear()}`;
  // The epoch was a Thursday, and weeks start on Monday.
  const week = Math.floor((moment / MILLISECONDS_PER_DAY + 3) / 7);
  return { name: `${weekday} ${short} ${month}`, short, weekday, month, week };
}

const clock = (minute) =>
  [Math.floor(minute / 60) % 24, minute % 60].map((part) => String(part).padStart(2, "0")).join(":");

const fractionOf = ({ fraction, course }) =>
  fraction == null ? "" : course.fractions ? `${fraction}/${course.fractions}` : String(fraction);

function remarks({ fraction, standing, was }) {
  const change = was ? `Moved from ${was}` : standing !== "booked" && STANDINGS[standing].name;
  return phrase(change, fraction === 1 && "First fraction");
}
