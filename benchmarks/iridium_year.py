#!/usr/bin/env python3
"""Books the Iridium year one evening at a time, and then loses each linac for two days.

usage: iridium_year.py FRACTIO DATA_FOLDER [--evenings N] [--time-limit SECONDS] [--keep FOLDER]

Each evening's output is the next one's booked table. The result is checked here, from the three exports alone.
"""

import argparse
import json
import subprocess
import tempfile
import time
from collections import defaultdict
from datetime import date, timedelta
from pathlib import Path
from statistics import mean
from typing import Any

from check_iridium import Year, check_replanning, check_year, read_schedule

CLINIC = Path(__file__).with_name("iridium") / "clinic.toml"
SHARED = "../../../shared/data/iridium"
# The last evenings before two breakdowns, each of which takes the next two days.
BREAKDOWNS = [date(2020, 3, 9), date(2020, 9, 15)]


class Runner:
    def __init__(self, binary: str, data: Path, folder: Path) -> None:
        self.binary, self.folder = binary, folder
        folder.mkdir(parents=True, exist_ok=True)
        self.settings = CLINIC.read_text().replace(SHARED, data.resolve().as_posix())

    def solve(self, evening: date, booked: Path | None, out: Path, *flags: str, down: str = "") -> dict[str, Any]:
        """Books what was requested up to `evening`. `down` is a linac that loses the next two days."""
        first_day = evening + timedelta(1)
        outage = f'id = "{down}"\ndown = ["{first_day} to {first_day + timedelta(1)}"]\n'
        clinic = self.folder / "clinic.toml"
        clinic.write_text(self.settings.replace(f'id = "{down}"\n', outage))
        command = [self.binary, "solve", str(clinic), "--requested-by", str(evening), "--first-day", str(first_day)]
        command += ["--booked", str(booked)] if booked else []
        command += ["--include-booked", "--out", str(out), "--threads", "2", "--json", *flags]
        began = time.monotonic()
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        if run.returncode != 0:
            raise SystemExit(f"{' '.join(command)}\nexit {run.returncode}: {run.stderr}")
        return dict(json.loads(run.stdout), wall=time.monotonic() - began)


def gap(result: dict[str, Any]) -> float:
    return float(100 * (result["objective"] / result["bound"] - 1))


def first_week(runner: Runner) -> None:
    result = runner.solve(date(2020, 1, 8), None, runner.folder / "week.csv")
    courses, status = result["review"]["courses"], result["status"]
    print(f"First week: {courses} courses, {status}, {gap(result):.2f}% from the bound, {result['wall']:.2f} s")


def book_year(runner: Runner, year: Year, evenings: list[date], time_limit: str) -> Path:
    booked, results = None, []
    for number, evening in enumerate(evenings):
        out = runner.folder / (f"{evening}.csv" if evening in BREAKDOWNS else f"evening-{number % 2}.csv")
        results.append(runner.solve(evening, booked, out, "--time-limit", time_limit))
        booked = out
    assert booked is not None
    proved = sum(result["status"] == "optimal" for result in results)
    seconds, worst = sum(result["wall"] for result in results), max(map(gap, results))
    print(f"Year: {len(results)} evenings in {seconds:.0f} s, {proved} proved, worst gap {worst:.2f}%")
    warnings = [warning for result in results for warning in result["review"]["warnings"]]
    print(f"Warnings: {len(warnings)}", *warnings[:3], sep="\n  ")

    waits = defaultdict(list)
    for priority, wait, late in check_year(year, read_schedule(booked), evenings[-1]):
        waits[priority].append((wait, late))
    print("| Priority | Courses | Mean wait | Longest | Within target |\n|---|--:|--:|--:|--:|")
    for priority, courses in sorted(waits.items()):
        days, in_time = [wait for wait, _ in courses], 100 * mean(not late for _, late in courses)
        print(f"| {priority} | {len(days)} | {mean(days):.2f} | {max(days)} | {in_time:.1f}% |")
    return booked


def break_down(runner: Runner, year: Year, evening: date) -> None:
    before, out = runner.folder / f"{evening}.csv", runner.folder / "replanned.csv"
    print(f"\nTwo days lost after {evening}\n| Linac | Lost | Moved | Fewest | Seconds |\n|---|--:|--:|--:|--:|")
    for linac in year.linacs:
        result = runner.solve(evening, before, out, "--replan", down=linac)
        lost_days = {evening + timedelta(1), evening + timedelta(2)}
        lost, moved = check_replanning(year, read_schedule(before), read_schedule(out), linac, lost_days)
        assert moved == len(result["review"]["changes"])
        print(f"| {linac} | {lost} | {moved} | {result['review']['fewest_changes'] or 0} | {result['wall']:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("data", type=Path)
    parser.add_argument("--evenings", type=int, help="stop after this many")
    parser.add_argument("--time-limit", default="1.5", help="for each evening")
    parser.add_argument("--keep", type=Path, help="leave the schedules in this folder")
    arguments = parser.parse_args()
    year = Year(arguments.data, CLINIC)
    evenings = sorted({course.requested for course in year.courses.values()})[: arguments.evenings]
    with tempfile.TemporaryDirectory() as scratch:
        runner = Runner(arguments.binary, arguments.data, arguments.keep or Path(scratch))
        first_week(runner)
        book_year(runner, year, evenings, arguments.time_limit)
        for evening in BREAKDOWNS:
            if evening in evenings:
                break_down(runner, year, evening)


if __name__ == "__main__":
    main()
