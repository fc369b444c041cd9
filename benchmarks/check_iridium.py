"""Checks a schedule of the Iridium year against the three exports, sharing no code with the product.

Only the holidays and the linacs' beams come from the clinic file.
"""

import csv
import tomllib
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from pathlib import Path

from check_booking import require

WINDOWS = [(time(8), time(12, 30)), (time(12, 30), time(17))]
# By the export's code: the name, and the days to the target.
PRIORITIES = {"1": ("A", 2), "2": ("B", 14), "3": ("C", 28)}
FRIDAY = 4


@dataclass(frozen=True, order=True)
class Slot:
    start: datetime
    end: datetime
    linac: str
    course: str


@dataclass
class Course:
    requested: date
    protocol: dict[str, str]
    minutes: list[int]
    follows: str | None


def read_export(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter=";"))


def read_schedule(path: Path) -> dict[str, Slot]:
    """By appointment id."""
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    slots = {}
    for row in rows:
        start, end = (datetime.fromisoformat(f"{row['date']} {row[key]}") for key in ("start", "end"))
        slots[row["appointment"]] = Slot(start, end, row["machine"], row["course"])
    require(len(slots) == len(rows), "two rows have one id")
    return slots


class Year:
    def __init__(self, data: Path, clinic: Path) -> None:
        settings = tomllib.loads(clinic.read_text())
        self.holidays = set(settings["calendar"]["holidays"])
        self.linacs = {machine["id"]: machine["beam"] for machine in settings["machines"]}
        protocols = {row["RTTreatment"]: row for row in read_export(data / "Protocols.csv")}
        self.courses = {}
        for row in read_export(data / "2020_PatientArrivals.csv"):
            minutes = [int(row["SessionTimeFirst"])] + [int(row["SessionTimeSecond"])] * (int(row["NoFractions"]) - 1)
            follows = row["FollowsCourseID"] if row["FollowsCourseID"] not in ("", row["CourseID"]) else None
            requested = date.fromisoformat(row["CreationDate"][:10])
            self.courses[row["CourseID"]] = Course(requested, protocols[row["RTTreatment"]], minutes, follows)
        self.carried_over = set()
        for row in read_export(data / "2020_InputScheduleFrom2019.csv"):
            start, end = (datetime.fromisoformat(row[f"{key} time of appointment"]) for key in ("Start", "End"))
            self.carried_over.add(Slot(start, end, row["MachineID"], row["CourseID"]))

    def is_open(self, day: date) -> bool:
        return day.weekday() <= FRIDAY and day not in self.holidays

    def after(self, day: date, treatment_days: int) -> date:
        while treatment_days:
            day += timedelta(1)
            treatment_days -= self.is_open(day)
        return day


def by_course(slots: set[Slot]) -> dict[str, list[Slot]]:
    courses = defaultdict(list)
    for slot in sorted(slots):
        courses[slot.course].append(slot)
    return courses


def check_clock(year: Year, new: set[Slot], old: set[Slot]) -> None:
    days = defaultdict(list)
    for slot in new | old:
        days[slot.linac, slot.start.date()].append(slot)
    for slot in new:
        require(year.is_open(slot.start.date()), f"{slot}: no treatment day")
        require(any(a <= slot.start.time() and slot.end.time() <= b for a, b in WINDOWS), f"{slot}: in no window")
        rivals = (other for other in days[slot.linac, slot.start.date()] if other is not slot)
        require(all(other.end <= slot.start or slot.end <= other.start for other in rivals), f"{slot}: overlaps")


def check_course(year: Year, course: Course, slots: list[Slot]) -> None:
    name, note = slots[0].course, course.protocol["Minimum number of fractions per week"]
    require([(slot.end - slot.start).seconds // 60 for slot in slots] == course.minutes, f"{name}: wrong lengths")
    require(all(course.protocol[slot.linac] != "-1" for slot in slots), f"{name}: a forbidden linac")
    require(len({year.linacs[slot.linac] for slot in slots}) == 1, f"{name}: two beams")
    require(course.protocol["Priority"] == "1" or slots[0].start.weekday() != FRIDAY, f"{name}: starts on a Friday")
    for number, (before, after) in enumerate(pairwise(slots), 1):
        day = before.start.date()
        if note.startswith("2x per day") and number % 2:
            require(after.start.date() == day and after.start - before.end >= timedelta(hours=6), f"{name}: no pair")
        else:
            rest = timedelta("1 day rest" in note)
            require(after.start.date() == year.after(day + rest, 1), f"{name}: off its pattern after {day}")


def check_year(year: Year, schedule: dict[str, Slot], last_evening: date) -> list[tuple[str, int, bool]]:
    """For each course: its priority, the calendar days that it waits, and whether it is late."""
    slots = set(schedule.values())
    require(year.carried_over <= slots, "a carried-over appointment has moved")
    check_clock(year, slots - year.carried_over, year.carried_over)
    booked = by_course(slots - year.carried_over)
    wanted = {name for name, course in year.courses.items() if course.requested <= last_evening}
    require(set(booked) == wanted, f"missing or unknown courses: {sorted(set(booked) ^ wanted)[:5]}")

    waits, queues = [], defaultdict(list)
    for name, own in booked.items():
        course, start = year.courses[name], own[0].start.date()
        check_course(year, course, own)
        ready = year.after(course.requested, int(course.protocol["Minimum number of days for pre-treatment"]))
        require(start >= ready and start > course.requested, f"{name}: starts too soon")
        priority, target_days = PRIORITIES[course.protocol["Priority"]]
        if course.follows:
            end = booked[course.follows][-1].start.date()
            is_one_batch = year.courses[course.follows].requested == course.requested
            require(end < start and (start <= year.after(end, 3) or not is_one_batch), f"{name}: a broken chain")
            ready = max(ready, year.after(end, 1))
        else:
            queues[course.requested, course.protocol["RTTreatment"]].append((ready, start))
        waits.append((priority, (start - ready).days, (start - ready).days > target_days))
    for queue in queues.values():
        require(all(a[1] <= b[1] for a, b in pairwise(sorted(queue))), "a queue is out of order")
    return waits


def check_replanning(
    year: Year, before: dict[str, Slot], after: dict[str, Slot], linac: str, days: set[date]
) -> tuple[int, int]:
    """The numbers of appointments that were lost, and that were moved."""
    require(before.keys() == after.keys(), "an appointment has come or gone")
    require(not any(slot.linac == linac and slot.start.date() in days for slot in after.values()), "on a lost day")
    moved = {name for name in before if before[name] != after[name]}
    require(all(min(before[name].start, after[name].start).date() >= min(days) for name in moved), "the past moved")
    check_clock(year, {after[name] for name in moved}, {after[name] for name in after.keys() - moved})
    old, new = by_course(set(before.values())), by_course(set(after.values()))
    for name in {after[name].course for name in moved}:
        beams = [{year.linacs[slot.linac] for slot in slots} for slots in (old[name], new[name])]
        require(len(beams[1]) <= len(beams[0]), f"{name}: two beams")
        if course := year.courses.get(name):
            require(all(course.protocol[slot.linac] != "-1" for slot in new[name]), f"{name}: a forbidden linac")
            require(not course.follows or new[course.follows][-1].end < new[name][0].start, f"{name}: a broken chain")
    lost = sum(slot.linac == linac and slot.start.date() in days for slot in before.values())
    return lost, len(moved)
