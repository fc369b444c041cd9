#!/usr/bin/env python3
"""Measure how soon the first schedule appears, and the peak memory, for each case of a suite.

The time runs from the start of the process until both --out and --stream hold a schedule, as seen
from outside. Unix only. The last line of output is a JSON summary.
"""

import argparse
import csv
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

POLL_SECONDS = 0.001


def has_schedule(out: Path, stream: Path) -> bool:
    return out.exists() and stream.exists() and b"\n" in stream.read_bytes()


def measure(solver: str, instance: Path, preset: str, seconds: float) -> tuple[float, float]:
    """Seconds until the first schedule, infinite if there is none, and peak megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        out, stream = Path(folder) / "schedule.csv", Path(folder) / "stream.jsonl"
        flags = ["--time-limit", str(seconds), "--threads", "2", "--out", str(out), "--stream", str(stream)]
        command = [solver, "solve", str(instance), *flags, *(["--objective", preset] if preset else [])]
        began = time.monotonic()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        while not has_schedule(out, stream) and time.monotonic() - began < seconds:
            time.sleep(POLL_SECONDS)
        first = time.monotonic() - began if has_schedule(out, stream) else float("inf")
        return first, os.wait4(process.pid, 0)[2].ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("solver", help="path of a fractio binary")
    parser.add_argument("--seconds", type=float, default=10)
    args = parser.parse_args()
    with open(args.suite, newline="") as file:
        cases = list(csv.DictReader(file))
    times, memories = [], []
    for case in cases:
        first, memory = measure(args.solver, args.suite.parent / case["instance"], case["objective"], args.seconds)
        print(case["instance"], case["objective"], f"{first:.3f} s {memory:.0f} MB", flush=True)
        times.append(round(first, 3))
        memories.append(round(memory))
    print(json.dumps({"median_seconds": median(times), "max_seconds": max(times), "max_megabytes": max(memories)}))


if __name__ == "__main__":
    main()
