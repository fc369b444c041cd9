#!/usr/bin/env python3
"""Give Fractio inputs that are past its limits, under a memory cap of 1 GB, and print a Markdown table.

Exits 1 unless each is refused within a second, with exit code 2 and a remedy. Needs `prlimit`, so Linux.
"""

import argparse
import json
import shutil
import sys
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

from workloads import Fractio

SAMPLES = Path(__file__).resolve().parents[2] / "tests/stored/0.1"
MILLION, BILLION, GIGABYTE = 10**6, 10**9, 2**30
SHEET = "xl/worksheets/sheet1.xml"

# Writes its files beside the samples, and returns the arguments of a command.
Case = Callable[[Fractio], str]


def command(arguments: str) -> Case:
    return lambda _: arguments


def written(name: str, text: Callable[[], str], arguments: str = "solve {}") -> Case:
    return lambda fractio: arguments.format(fractio.write(name, text()))


def edited(name: str, old: str, new: object, arguments: str = "solve {}") -> Case:
    def text() -> str:
        sample = (SAMPLES / name).read_text()
        assert old in sample, f"{name} has no {old}"
        return sample.replace(old, str(new), 1)

    return written(name, text, arguments)


def workbook(old: str, new: Callable[[], str]) -> Case:
    def case(fractio: Fractio) -> str:
        with (
            zipfile.ZipFile(SAMPLES / "clinic.schedule.xlsx") as sample,
            zipfile.ZipFile(fractio.folder / "big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy,
        ):
            for part in sample.namelist():
                copy.writestr(part, sample.read(part).decode().replace(old, new() + old, 1) if part == SHEET else sample.read(part))
        return "check clinic.toml big.xlsx"

    return case


def beam_day(jobs: int) -> str:
    listed = [{"id": f"J{n}", "room": "R", "before": 1, "beam": 1, "after": 1} for n in range(jobs)]
    return json.dumps({"format": 1, "kind": "beam-day", "objective": "makespan", "jobs": listed})


def table(heading: str, row: str, count: int) -> Callable[[], str]:
    return lambda: "\n".join([heading, *(row.format(n) for n in range(count))])


CASES: dict[str, Case] = {
    "A file without an end": command("solve /dev/zero"),
    "A stream without an end": command("report booking.json booking.schedule.csv --stream /dev/zero --out r.html"),
    "JSON nested a million deep": written("deep.json", lambda: '{"kind": ' + "[" * MILLION),
    "JSON of 20 million values": written("wide.json", lambda: '{"jobs": [' + "0," * 20 * MILLION + "0]}"),
    "TOML nested a million deep": written("deep.toml", lambda: "format = " + "[" * MILLION),
    "A TOML key of a million dots": written("dots.toml", lambda: "a." * MILLION + "a = 1"),
    "A schedule of two million rows": written(
        "rows.csv", table("course,fraction,day,machine,window", "0,1,0,0,0", 2 * MILLION), "check booking.json {}"
    ),
    "A row of 60 million commas": written("row.csv", lambda: "," * 60 * MILLION, "check booking.json {}"),
    "A workbook that unpacks to 200 MB": workbook("</sheetData>", lambda: " " * 200 * MILLION),
    "A cell beyond the last row": workbook("</sheetData>", lambda: f'<row r="{BILLION}"><c r="A{BILLION}"><v>1</v></c></row>'),
    "A clinic of 100,000 courses": written(
        "courses.csv", table("Course no.,protocol,fractions", "N{},Breast,5", 100_000), "solve clinic.toml"
    ),
    "A course of a billion fractions": edited("courses.csv", ",15,", f",{BILLION},", "solve clinic.toml"),
    "A job shop that claims a billion jobs": written("big.jss", lambda: f"{BILLION} {BILLION}\n0 1\n"),
    "A job shop of a million tasks": written("big.jss", table(f"{MILLION} 1", "0 1", MILLION)),
    "A project that claims a billion jobs": edited("project.sm", "):  8", f"):  {BILLION}"),
    "A CHUM file that claims a billion patients": edited("chum.csv", "patients;14", f"patients;{BILLION}"),
    "A CHUM file that claims a billion linacs": edited("chum.csv", "K;2", f"K;{BILLION}"),
    "A beam day of 100,000 jobs": written("day.json", lambda: beam_day(100_000)),
    "A path of a billion steps": edited("model.toml", "count = 2", f"count = {BILLION}"),
    "A range beyond 2⁴⁸": edited("model.toml", "range = [1, 9]", f"range = [1, {2**62}]"),
    "A billion arrivals a day": edited("scenario.toml", "rate = 5\nmax_arrivals = 15", f"rate = {BILLION}", "simulate {}"),
    "A billion days to simulate": command(f"simulate scenario.toml --days {BILLION}"),
    "A billion linacs to generate": command(f"generate --linacs {BILLION}"),
    "A billion jobs to generate": command(f"generate --particle makespan --jobs {BILLION}"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", type=Path, help="path of a fractio binary")
    args, faults = parser.parse_args(), []
    print("| Input | Seconds | Message |\n|---|--:|---|")
    for name, case in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            shutil.copytree(SAMPLES, folder, dirs_exist_ok=True)
            fractio = Fractio(args.solver, Path(folder))
            run = fractio.run(case(fractio), memory_cap=GIGABYTE)
        message = run.stderr.partition("error: ")[2].partition("\n")[0] or run.stderr.strip()
        print(f"| {name} | {run.seconds:.2f} | {message[:160]} |", flush=True)
        if run.code != 2 or run.seconds >= 1 or "help: " not in run.stderr:
            faults.append(name)
    if faults:
        sys.exit(f"Not refused clearly and in time: {'; '.join(faults)}")


if __name__ == "__main__":
    main()
