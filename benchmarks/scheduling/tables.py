"""Markdown tables of the results, and the contradictions among them."""

from collections.abc import Callable, Iterator
from statistics import mean

from instances import Json
from suites import MAXIMISED

Runs = list[Json]


def is_proved(run: Json) -> bool:
    return run["status"] == "infeasible" or (run["objective"] is not None and run["objective"] == run["bound"])


def is_better(run: Json, value: int | None, other: int | None) -> bool:
    """Whether `value` beats `other` in the run's problem. None stands for no schedule."""
    if value is None or other is None:
        return value is not None
    return value > other if run["problem"] in MAXIMISED else value < other


def average(values: list[float | None], style: str) -> str:
    """The mean. If some runs have no value, also the number that do."""
    known = [value for value in values if value is not None]
    if not known:
        return "-"
    return style.format(mean(known)) + ("" if len(known) == len(values) else f" ({len(known)} of {len(values)})")


def gap(runs: Runs, reference: str, base: str) -> str:
    """The mean distance of the objective from `reference`, as a share of `base`."""

    def share(run: Json) -> float | None:
        if run["objective"] is None or run[reference] is None:
            return None
        distance = abs(run["objective"] - run[reference])
        return distance / max(abs(run[base]), 1)

    return average([share(run) for run in runs], "{:.3%}")


def count(runs: Runs, holds: Callable[[Json], bool]) -> str:
    return f"{sum(map(holds, runs))}/{len(runs)}"


def reaches_best_known(run: Json) -> bool:
    return not is_better(run, run["best_known"], run["objective"])


def slowest_start(runs: Runs) -> str:
    if any(run["objective"] is None for run in runs):
        return "never"
    return f"{max(run['seconds'] if run['first_seconds'] is None else run['first_seconds'] for run in runs):.2f}"


COLUMNS: dict[str, Callable[[Runs], str]] = {
    "Mean objective": lambda runs: average([run["objective"] for run in runs], "{:,.1f}"),
    "Gap to own bound": lambda runs: gap(runs, "bound", "bound" if runs[0]["problem"] == "makespan" else "objective"),
    "Gap to simple bound": lambda runs: gap(runs, "simple_bound", "simple_bound"),
    "Proved": lambda runs: count(runs, is_proved),
    "Best known reached": lambda runs: count(runs, reaches_best_known),
    "Zero optima found": lambda runs: count([run for run in runs if run["best_known"] == 0], reaches_best_known),
    "Gap on the rest": lambda runs: gap([run for run in runs if run["best_known"]], "best_known", "best_known"),
    "Mean s": lambda runs: average([run["seconds"] for run in runs], "{:.2f}"),
    "Slowest first schedule, s": slowest_start,
    "Peak MB": lambda runs: f"{max(run['megabytes'] for run in runs):,.0f}",
}
USUAL = ["Mean objective", "Gap to own bound", "Proved", "Mean s"]
TARDINESS = ["Best known reached", "Zero optima found", "Gap on the rest", "Mean s"]
LAYOUTS = {
    "makespan": ["Mean objective", "Gap to own bound", "Gap to simple bound", "Proved", "Mean s"],
    "multi-week": ["Mean objective", "Gap to own bound", "Slowest first schedule, s", "Peak MB"],
    "wt40": TARDINESS,
    "wt100": TARDINESS,
}
# Suites whose target is a share of all their instances.
TOTALLED = ("prize-40", "high-resolution")


def rivals(run: Json, runs: Runs) -> Runs:
    """The other solvers' runs on the same instance."""
    return [other for other in runs if other is not run and all(other[key] == run[key] for key in ("suite", "class", "seed"))]


def record(own: Runs, runs: Runs) -> str:
    pairs = [(run, other) for run in own for other in rivals(run, runs)]
    wins = sum(is_better(run, run["objective"], other["objective"]) for run, other in pairs)
    losses = sum(is_better(run, other["objective"], run["objective"]) for run, other in pairs)
    return f"{wins}-{len(pairs) - wins - losses}-{losses}" if pairs else "-"


def table(suite: str, runs: Runs) -> str:
    columns = LAYOUTS.get(suite, USUAL)
    groups = {name: [run for run in runs if run["class"] == name] for name in dict.fromkeys(run["class"] for run in runs)}
    if suite in TOTALLED:
        groups["all"] = runs
    rows = [["Class", "Solver", *columns, "Won-tied-lost"], ["---", "---", *["--:"] * (len(columns) + 1)]]
    for name, group in groups.items():
        for solver in sorted({run["solver"] for run in group}, reverse=True):
            own = [run for run in group if run["solver"] == solver]
            rows.append([name, solver, *(COLUMNS[column](own) for column in columns), record(own, group)])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def faults(runs: Runs) -> Iterator[str]:
    """Wrong answers, and bounds or proofs that some valid schedule refutes."""
    for run in runs:
        name = f"{run['solver']} on {run['suite']} {run['class']} {run['seed']}"
        if run["wrong"]:
            yield f"{name}: {run['wrong']}"
        values = {run["objective"], run["best_known"], *(other["objective"] for other in rivals(run, runs))}
        for value in values - {None}:
            if run["status"] == "infeasible" or (run["bound"] is not None and is_better(run, value, run["bound"])):
                yield f"{name}: it says {run['status']} with bound {run['bound']}, but a schedule scores {value}"
