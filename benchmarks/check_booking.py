#!/usr/bin/env python3
"""Check a schedule against a window-booking instance and score it, independently of the product.

usage: check_booking.py INSTANCE.json SCHEDULE.csv OBJECTIVE(1-4)
Prints the six terms and the objective as JSON. Exits 1 and names the broken rule if there is one.
The rules and both file formats are in docs/booking.md.
"""

import csv
import itertools
import json
import sys
from collections import Counter, defaultdict

TERMS = ("wait", "late", "window_switch", "window_preference", "machine_preference", "machine_switch")
WEIGHTS = {
    1: (50, 100, 1, 0, 10, 10),
    2: (50, 100, 1, 1, 0, 0),
    3: (100, 0, 1, 0, 10, 0),
    4: (100, 0, 1, 5, 10, 10),
}

Session = tuple[int, int, int, int]  # fraction, day, machine, window


class BrokenRule(Exception):
    pass


def require(holds: bool, message: str) -> None:
    if not holds:
        raise BrokenRule(message)


def read_schedule(path: str) -> dict[int, list[Session]]:
    courses: dict[int, list[Session]] = defaultdict(list)
    with open(path, newline="", encoding="utf-8-sig") as file:
        for row in csv.DictReader(file):
            session = (int(row["fraction"]), int(row["day"]), int(row["machine"]), int(row["window"]))
            courses[int(row["course"])].append(session)
    return {course: sorted(sessions) for course, sessions in courses.items()}


def score(instance: dict, schedule: dict[int, list[Session]], objective: int) -> dict[str, int]:
    courses = instance["patientInfo"]
    windows = instance["timeWindowsQty"]
    matching = instance["machineBeamMatching"]
    free = instance["machinesCapacity"]
    require(sorted(schedule) == list(range(len(courses))), "the schedule's courses are not the instance's")

    terms = Counter(dict.fromkeys(TERMS, 0))
    load: Counter[tuple[int, int, int]] = Counter()
    for index, course in enumerate(courses):
        sessions = schedule[index]
        start = sessions[0][1]
        expected = [(n + 1, start + n) for n in range(course["numFractions"])]
        require([s[:2] for s in sessions] == expected, f"course {index}: not one fraction per consecutive day")
        require(course["dMin"] <= start and sessions[-1][1] < len(free), f"course {index}: outside its days")
        require(bool(course["allowedDays"][start]), f"course {index}: may not start on day {start}")
        used = {s[2] for s in sessions}
        require(all(0 <= m < len(matching) for m in used), f"course {index}: unknown machine")
        require(all(matching[a][b] for a in used for b in used), f"course {index}: machines not beam-matched")

        terms["wait"] += course["cost"] * (start - course["dMin"])
        terms["late"] += course["cost"] * max(0, start - course["dTarget"])
        for (_, day, machine, window), minutes in zip(sessions, course["fractionsDuration"]):
            eligibility = instance["machineEligibility"][index][machine]
            require(eligibility > 0, f"course {index}: machine {machine} is not allowed")
            require(0 <= window < windows, f"course {index}: unknown window {window}")
            load[day, machine, window] += minutes
            terms["machine_preference"] += eligibility != 2
            if course["twPref"] is not None:
                terms["window_preference"] += abs(window - course["twPref"])
        for before, after in itertools.pairwise(sessions):
            terms["window_switch"] += before[3] != after[3]
            terms["machine_switch"] += matching[before[2]][after[2]] != 2

    for (day, machine, window), minutes in load.items():
        require(
            minutes <= free[day][machine * windows + window],
            f"day {day}, machine {machine}, window {window}: overbooked",
        )
    for queue in instance["patientsGroupedByProtocol"].values():
        for first, second in itertools.pairwise(queue):
            if courses[first]["dTarget"] <= courses[second]["dTarget"]:
                require(schedule[first][0][1] <= schedule[second][0][1], f"course {second} starts before {first}")

    total = 1 + sum(weight * terms[name] for name, weight in zip(TERMS, WEIGHTS[objective]))
    return {**terms, "objective": total}


def main() -> None:
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    with open(sys.argv[1], encoding="utf-8") as file:
        instance = json.load(file)
    try:
        print(json.dumps(score(instance, read_schedule(sys.argv[2]), int(sys.argv[3]))))
    except BrokenRule as broken:
        sys.exit(f"invalid: {broken}")


if __name__ == "__main__":
    main()
