"""Inputs of every kind at any scale, where 1 is the usual size, and a measured run of Fractio."""

import json
import os
import random
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

SEATS, FRACTIONS, MINUTES = 30, 20, 12
MONDAY = date(2027, 1, 4)


@dataclass
class Run:
    code: int
    seconds: float
    megabytes: float
    stderr: str


@dataclass
class Fractio:
    binary: Path
    folder: Path

    def run(self, arguments: str, memory_cap: int | None = None) -> Run:
        cap = ["prlimit", f"--as={memory_cap}"] if memory_cap else []
        command = [*cap, str(self.binary.resolve()), *arguments.split()]
        with tempfile.TemporaryFile() as stderr:
            began = time.monotonic()
            process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL, stderr=stderr)
            _, status, usage = os.wait4(process.pid, 0)
            seconds, process.returncode = time.monotonic() - began, os.waitstatus_to_exitcode(status)
            stderr.seek(0)
            return Run(process.returncode, seconds, usage.ru_maxrss / 1024, stderr.read().decode(errors="replace"))

    def succeed(self, arguments: str) -> Run:
        run = self.run(arguments)
        if run.code != 0:
            raise SystemExit(f"fractio {arguments}: exit code {run.code}\n{run.stderr[-500:]}")
        return run

    def write(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def generate(self, flags: str) -> str:
        self.succeed(f"generate {flags} --out problem.json")
        return "problem.json"


def write_clinic(folder: Path, linacs: int, booked_courses: int, new_courses: int) -> str:
    """A department whose mornings fill up with booked courses, one after the other."""
    rows = ["course,patient,protocol,fraction,fractions,machine,date,start,minutes"]
    for number in range(booked_courses * FRACTIONS):
        course, fraction = divmod(number, FRACTIONS)
        period, seat = divmod(course, linacs * SEATS)
        slot, linac = divmod(seat, linacs)
        weeks, weekday = divmod(period * FRACTIONS + fraction, 5)
        hour, minute = divmod(8 * 60 + slot * MINUTES, 60)
        when = f"{MONDAY + timedelta(weeks=weeks, days=weekday)},{hour:02}:{minute:02},{MINUTES}"
        rows.append(f"C{course},P{course},Breast,{fraction + 1},{FRACTIONS},M{linac},{when}")
    (folder / "booked.csv").write_text("\n".join(rows))
    machines = ", ".join(f'{{ id = "M{linac}" }}' for linac in range(linacs))
    courses = ", ".join(f'{{ id = "N{new}", protocol = "Breast", fractions = {FRACTIONS} }}' for new in range(new_courses))
    (folder / "clinic.toml").write_text(f"""
        name = "A large department"
        timezone = "Europe/Brussels"
        calendar = {{ first_day = {MONDAY}, windows = ["08:00-17:00"] }}
        machines = [{machines}]
        protocols = [{{ id = "Breast", priority = "C", minutes = {MINUTES} }}]
        courses = [{courses}]
        booked = {{ file = "booked.csv" }}
    """)
    return "clinic.toml"


def chum(fractio: Fractio, scale: int) -> str:
    linacs, dice = 6 * scale, random.Random(1)
    booked, new = 12 * linacs, 12 * linacs
    courses = [f"{n};T{n};P{n};Plan;P3;10;-1;0;0;5;0;120" for n in range(booked)]
    for n in range(booked, booked + new):
        priority, fractions, blocks = dice.randint(1, 4), dice.randint(1, 30), dice.randint(4, 8)
        courses.append(f"{n};T{n};P{n};Plan;P{priority};{fractions};0;1;{5 * priority};{blocks};0;60")
    visits = [f"{day};{n % linacs};{n};{n // linacs * 5};{n // linacs * 5 + 4}" for day in range(10) for n in range(booked)]
    lines = [
        f"Name;Scaled\nK;{linacs}\nS;120\nLambda;-1.0\nT;80\nscope in days;81\nnoSimulationDays;1\ncurrent day;0",
        f"no patients;{len(courses)}",
        "index;treatmentID;patID;careplan;priority;noSections;admissionDay;releaseDay;dueDay;duration;TWMin;TWMax",
        *courses,
        f"fixed appointment;{len(visits)}\nday;linac;patientid;appointmenttime;",
        *visits,
    ]
    return fractio.write("problem.csv", "\n".join(lines))


def job_shop(fractio: Fractio, scale: int) -> str:
    jobs, machines, dice = 100 * scale, 20, random.Random(1)
    rows = (" ".join(f"{m} {dice.randint(1, 99)}" for m in dice.sample(range(machines), machines)) for _ in range(jobs))
    return fractio.write("problem.jss", "\n".join([f"{jobs} {machines}", *rows]))


def model(fractio: Fractio, scale: int) -> str:
    dice, tasks = random.Random(1), [f"t{n}" for n in range(1000 * scale)]
    intervals = [{"name": task, "type": "interval", "window": [0, 10_000], "size": dice.randint(1, 99)} for task in tasks]
    crews = [
        {"type": "cumulative", "tasks": tasks[n : n + 50], "demands": [dice.randint(1, 4) for _ in range(50)], "capacity": 7}
        for n in range(0, len(tasks), 50)
    ]
    makespan = {"name": "makespan", "type": "max", "of": [f"{task}.end" for task in tasks]}
    parts = {"variables": [*intervals, makespan], "constraints": crews, "objectives": [{"minimize": "makespan"}]}
    return fractio.write("problem.json", json.dumps({"format": 1, "kind": "model"} | parts))


# Each writes its files, and returns the name of the input.
WORKLOADS: dict[str, Callable[[Fractio, int], str]] = {
    "clinic": lambda fractio, scale: write_clinic(fractio.folder, 10 * scale, 300 * scale, 20 * scale),
    "booking": lambda fractio, scale: fractio.generate(f"--linacs {10 * scale} --seed 1"),
    "chum": chum,
    "week": lambda fractio, scale: fractio.generate(f"--week --linacs {5 * scale}"),
    "beam-day": lambda fractio, scale: fractio.generate(f"--particle makespan --jobs {200 * scale}"),
    "beam-plan": lambda fractio, scale: fractio.generate(f"--particle plan --therapies {30 * scale}"),
    "job-shop": job_shop,
    "model": model,
}
