#!/usr/bin/env python3
"""Reproduce the figures of docs/simulation.md, and hold them against the published ones.

Each study prints its figures and then its claims. The exit status is 1 if a claim does not hold.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from statistics import mean, stdev
from typing import Any

HERE = Path(__file__).parent
STUDIES = HERE.parent / "instances" / "studies"

Results = dict[str, Any]
Claims = Iterator[tuple[str, bool]]


@dataclass
class Bench:
    fractio: str
    data: Path

    def simulate(self, *arguments: object) -> dict[str, Results]:
        """The results by policy."""
        began = time.monotonic()
        command = [self.fractio, "simulate", *map(str, arguments), "--json"]
        output = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
        print(f"$ fractio {' '.join(command[1:])}  ({time.monotonic() - began:.0f} s)")
        return {policy["policy"]: policy for policy in json.loads(output)["policies"]}


def text(estimate: Results) -> str:
    return f"{estimate['mean']:.2f}" + ("" if estimate["margin"] is None else f" ±{estimate['margin']:.2f}")


def show(policies: dict[str, Results], *figures: str) -> None:
    for name, policy in policies.items():
        print(f"  {name}")
        for figure in figures:
            by_priority = " / ".join(f"{own[figure]['mean']:.2f}" for own in policy["priorities"])
            print(f"    {figure:12} {text(policy['all'][figure]):16} {by_priority}")
        worst, hold = policy["all"]["most_days_late"], policy["all"]["longest_hold"]
        print(f"    at worst {worst} days late, and booked after {hold}", flush=True)


def patrick(bench: Bench) -> Claims:
    policies = bench.simulate(STUDIES / "patrick.toml")
    show(policies, "overdue", "diverted", "utilisation")
    rule = {figure: policies["overtime-rule"]["all"][figure]["mean"] for figure in ("overdue", "diverted", "utilisation")}
    yield "at most 0.3% are late", rule["overdue"] <= 0.3
    yield "diversion is within 0.3 points of 0.78%", abs(rule["diverted"] - 0.78) <= 0.3
    yield "utilisation is within 0.3 points of 99.05%", abs(rule["utilisation"] - 99.05) <= 0.3


def rejection(bench: Bench) -> Claims:
    policies = bench.simulate(STUDIES / "patrick-rejection.toml", "--runs", 2, "--days", 1500)
    show(policies, "overdue", "diverted", "utilisation")
    first, _, last = (own["diverted"]["mean"] for own in policies["rejection"]["priorities"])
    yield "the least urgent class is turned away more often than the most urgent", last > first


def saure(bench: Bench) -> Claims:
    policies = bench.simulate(STUDIES / "saure.toml")
    for name, published, margin in [("myopic", 73, 6), ("value-function", 96, 3)]:
        figures = policies[name]["all"]
        shares = [within["share"] for within in figures["within"]]
        print(f"  {name}: within 1, 5, 10 days {' / '.join(map(text, shares))}")
        print(f"    utilisation {text(figures['utilisation'])}, overtime {text(figures['overtime'])}")
        yield f"{name} starts {published} ±{margin}% within 10 days", abs(shares[-1]["mean"] - published) <= margin


def legrain(bench: Bench) -> Claims:
    policies = bench.simulate(STUDIES / "legrain.toml")
    show(policies, "cost", "overdue", "wait", "overtime")
    costs = {name: policy["run_costs"] for name, policy in policies.items()}
    for name, own in costs.items():
        ratios = [cost / best for cost, best in zip(own, costs["offline"])]
        print(f"  {name}: {mean(own) / mean(costs['offline']):.2f} x the mean offline cost, mean ratio {mean(ratios):.2f}")
    for better, worse in pairwise(["offline", "clairvoyant", "stochastic", "baseline"]):
        savings = [b - a for a, b in zip(costs[better], costs[worse])]
        margin = 1.97 * stdev(savings) / len(savings) ** 0.5
        yield f"{better} costs less than {worse}, by {mean(savings):.0f} ±{margin:.0f} a run", mean(savings) > 0


def dosimetry(bench: Bench) -> Claims:
    policies = bench.simulate(STUDIES / "legrain-dosimetry.toml")
    show(policies, "cancelled", "overdue", "wait", "overtime")
    cancelled = {name: policy["all"]["cancelled"]["mean"] for name, policy in policies.items()}
    for other in ("baseline", "clairvoyant"):
        yield f"at least 90% fewer cancellations than {other}", cancelled["dosimetry"] <= 0.1 * cancelled[other]


def chum(bench: Bench) -> Claims:
    real = bench.data / "chum" / "real.csv"
    with tempfile.TemporaryDirectory() as folder:
        out, began = Path(folder) / "schedule.csv", time.monotonic()
        ours = bench.simulate(real, "--policy", "recommended", "--days", 180, "--out", out)
        seconds = time.monotonic() - began
        checked = subprocess.run([sys.executable, HERE / "check_chum.py", real, out], check=True, stdout=subprocess.PIPE)
    show(ours, "wait", "late", "on_time", "utilisation")
    score = json.loads(checked.stdout)
    print(f"  check_chum.py: {score}")
    yield "it takes at most five minutes", seconds <= 300
    yield "all 1,950 courses are booked, each on one linac", (score["courses"], score["courses_on_several_linacs"]) == (1950, 0)
    yield "each is booked within five working days", ours["recommended"]["all"]["longest_hold"] <= 5
    for group, published in [("all", 17.69), ("P1", 1.21), ("P2", 1.00)]:
        yield f"mean lateness of {group} is at most {published:.2f}", score["mean_late"][group] <= published


def pham(bench: Bench) -> Claims:
    names = "first-fit,first-fit-delayed"
    policies = bench.simulate(bench.data / "chum" / "real.csv", "--policy", names, "--days", 180)
    show(policies, "wait", "late", "on_time", "utilisation")
    late = policies["first-fit-delayed"]["all"]["late"]["mean"]
    yield "delayed first fit is within half a day of the published 17.80", abs(late - 17.80) <= 0.5


def iridium(bench: Bench) -> Claims:
    exports = bench.data / "iridium"
    tables = ["--courses", exports / "2020_PatientArrivals.csv", "--protocols", exports / "Protocols.csv"]
    policies = bench.simulate(HERE / "iridium" / "clinic.toml", *tables, "--policy", "first-fit,rolling,recommended")
    show(policies, "wait", "late", "on_time", "utilisation", "cost")
    for name, policy in policies.items():
        yield f"{name} books every course", policy["all"]["diverted"]["mean"] == 0


ALL: list[Callable[[Bench], Claims]] = [patrick, rejection, saure, legrain, dosimetry, chum, pham, iridium]


def main() -> None:
    studies = {study.__name__: study for study in ALL}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fractio", help="path of a fractio binary")
    parser.add_argument("--only", nargs="+", choices=studies, default=list(studies))
    parser.add_argument("--data", type=Path, default=HERE.parent.parent / "shared" / "data", help="holds chum/ and iridium/")
    args = parser.parse_args()
    failures = 0
    for name in args.only:
        for claim, holds in studies[name](Bench(args.fractio, args.data)):
            print(f"{'holds' if holds else 'FAILS'}: {claim}", flush=True)
            failures += not holds
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main()
