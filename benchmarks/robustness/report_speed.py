#!/usr/bin/env python3
"""Measure how soon a large clinic's report is usable in headless Chromium, and how fast it then responds.

It makes up a department with ten linacs, fills it with booked courses, and has Fractio book a few more.
Needs Chromium on the PATH and `pip install playwright`. The last line of output is a JSON summary.
"""

import argparse
import json
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, sync_playwright

from workloads import FRACTIONS, write_clinic

LINACS, NEW_COURSES = 10, 20

# The second frame begins only when the first has been painted.
PAINTED = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def time_steps(page: Page, report: Path) -> dict[str, float]:
    """The seconds from each action until its result is painted."""
    steps: dict[str, tuple[Callable[[], object], str]] = {
        "open": (lambda: page.goto(report.as_uri()), ".visit"),
        "show_day": (lambda: page.locator(".heat button").nth(7).click(), ".column.selected"),
        "search": (lambda: page.locator(".search input").fill("P1"), "#results li"),
    }
    seconds = {}
    for name, (act, result) in steps.items():
        began = time.monotonic()
        act()
        page.wait_for_selector(result)
        page.evaluate(PAINTED)
        seconds[name] = time.monotonic() - began
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", type=Path, help="path of a fractio binary")
    parser.add_argument("--appointments", type=int, default=60_000)
    parser.add_argument("--runs", type=int, default=5)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder, report = Path(name), Path(name) / "report.html"
        write_clinic(folder, LINACS, args.appointments // FRACTIONS - NEW_COURSES, NEW_COURSES)
        command = [args.solver.resolve(), "solve", "clinic.toml", "--work-limit", "20000000", "--out", report]
        subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, check=True)
        runs = []
        for _ in range(args.runs):
            # A new browser each time, so that nothing is cached.
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
            page = browser.new_page(viewport={"width": 1280, "height": 800})
            runs.append(time_steps(page, report))
            shown = page.evaluate("JSON.parse(document.getElementById('data').textContent).diary.visits.length")
            browser.close()
        summary = {"appointments": shown, "megabytes": round(report.stat().st_size / 1e6, 1)}
    summary |= {f"median_{step}_seconds": round(median(run[step] for run in runs), 2) for step in runs[0]}
    print(json.dumps(summary | {"max_open_seconds": round(max(run["open"] for run in runs), 2)}))


if __name__ == "__main__":
    main()
