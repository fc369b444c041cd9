"""Makes an instance's file, runs a solver on it, and verifies the answer."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import instances
from instances import Json
from score import SCORERS, BrokenRule
from suites import MAXIMISED, PARTICLE, Case

SOLVERS = ("fractio", "cp-sat")
PEER = Path(__file__).with_name("peer.py")
POLL_SECONDS = 0.02

Command = list[str | Path]


def generate(case: Case, binaries: Path, file: Path) -> None:
    command: Command = [binaries / "examples" / case.problem, *case.flags, "--save", file]
    if case.problem in PARTICLE:
        command = [binaries / "fractio", "generate", "--particle", case.problem, *case.flags, "--out", file]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"cannot make {case.group} {case.seed}: {done.stderr.strip()}")


def command_for(solver: str, case: Case, binaries: Path, file: Path, out: Path) -> Command:
    limits = ["--time-limit", str(case.seconds), "--threads", "2"]
    if case.best_known is not None:
        limits += ["--stop-at", str(case.best_known)]
    if solver == "cp-sat":
        return [sys.executable, PEER, file, *limits, "--out", out]
    if case.problem in PARTICLE:
        return [binaries / "fractio", "solve", file, *limits, "--out", out, "--json"]
    return [binaries / "examples" / case.problem, "--file", file, *limits, "--json"]


def measure(command: Command, out: Path) -> Json:
    """What the command prints, with its wall time, its peak memory, and when `out` appeared if it does not say."""
    printed, errors = out.with_suffix(".stdout"), out.with_suffix(".stderr")
    began, first_seconds, ended = time.monotonic(), None, 0
    with open(printed, "wb") as stdout, open(errors, "wb") as stderr:
        process = subprocess.Popen(command, stdout=stdout, stderr=stderr)
    while not ended:
        # Streaming every schedule would slow the solver down, so only the first is watched for.
        ended, status, usage = os.wait4(process.pid, os.WNOHANG if first_seconds is None else 0)
        if first_seconds is None and out.exists():
            first_seconds = time.monotonic() - began
        elif not ended:
            time.sleep(POLL_SECONDS)
    process.returncode = os.waitstatus_to_exitcode(status)
    measured = {"wall_seconds": time.monotonic() - began, "megabytes": usage.ru_maxrss / 1024, "first_seconds": first_seconds}
    try:
        return measured | json.loads(printed.read_text())
    except json.JSONDecodeError:
        fault = f"exit code {process.returncode}: {errors.read_text()[-300:].strip()}"
        return measured | {"status": "failed", "seconds": measured["wall_seconds"], "wrong": fault}


def verified_objective(said: Json, binaries: Path, file: Path, out: Path) -> int | None:
    problem, instance = instances.read(file)
    if problem in SCORERS:
        schedule = said.get("schedule")
        return schedule and SCORERS[problem](instance, [at and (at["machine"], at["start"]) for at in schedule])
    if not out.exists():
        return None
    done = subprocess.run([binaries / "fractio", "check", file, out, "--json"], capture_output=True, text=True, check=False)
    if done.returncode:
        raise BrokenRule((done.stdout or done.stderr)[:300])
    return json.loads(done.stdout)["objective"]


def run(solver: str, case: Case, binaries: Path, file: Path) -> Json:
    """A line of the results. `wrong` says what is wrong with the answer, if anything."""
    out = file.with_name(f"{solver}.csv")
    said = measure(command_for(solver, case, binaries, file, out), out)
    objective, wrong = None, said.get("wrong", "")
    try:
        objective = verified_objective(said, binaries, file, out)
    except BrokenRule as broken:
        wrong = str(broken)
    if objective is not None and (claimed := said.get("objective")) is not None:
        # CP-SAT's models only bound some costs from below, so a schedule may be better than it says.
        excess = claimed - objective if case.problem in MAXIMISED else objective - claimed
        if excess > 0 or (excess < 0 and solver == "fractio"):
            wrong = f"it says {claimed}, but the schedule scores {objective}"
    result = {"suite": case.suite, "class": case.group, "seed": case.seed, "solver": solver, "limit": case.seconds}
    result |= {"problem": case.problem, "status": said["status"], "objective": objective, "bound": said.get("bound")}
    result |= {key: said[key] and round(said[key], 3) for key in ("seconds", "first_seconds", "wall_seconds", "megabytes")}
    if case.problem == "makespan":
        result["simple_bound"] = instances.simple_makespan_bound(instances.read(file)[1])
    return result | {"best_known": case.best_known, "wrong": wrong}
