"""Reading the files that both solvers get."""

import json
from pathlib import Path
from typing import Any

Json = dict[str, Any]
# For each task of a machine problem, its machine and start, or None if it is left out.
Schedule = list[tuple[int, int] | None]


def read(path: Path) -> tuple[str, Json]:
    """The name of a file's problem, and its instance."""
    file = json.loads(path.read_text(encoding="utf-8"))
    if "instance" in file:
        return file["format"], file["instance"]
    return file.get("objective") or file["kind"].removeprefix("beam-"), file


def simple_makespan_bound(day: Json) -> int:
    """The work of the beam with the shortest lead-in and lead-out, or that of the busiest room."""
    jobs = day["jobs"]
    beam = min(job["before"] for job in jobs) + sum(job["beam"] for job in jobs) + min(job["after"] for job in jobs)
    rooms = {job["room"] for job in jobs}
    return max(beam, *(sum(j["before"] + j["beam"] + j["after"] for j in jobs if j["room"] == room) for room in rooms))


def worths(network: Json) -> list[int]:
    """What each job with time windows earns: a priority outweighs all below it."""
    jobs = network["jobs"]
    earnings = [0] * len(jobs)
    for priority in sorted({job["priority"] for job in jobs}):
        weight = sum(earnings) + 1
        earnings = [weight * job["benefit"] if job["priority"] == priority else old for job, old in zip(jobs, earnings)]
    return earnings
