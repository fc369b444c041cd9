#!/usr/bin/env python3
"""Solve one phase of a CHUM instance with CP-SAT on two threads and print one JSON line.

usage: peer_chum.py days INSTANCE.csv SECONDS OUT.csv
       peer_chum.py times INSTANCE.csv SECONDS OUT.csv DAYS.csv
Phase 2 keeps the days and linacs of the schedule DAYS.csv, and ignores its clock times.
Needs `pip install ortools`. Building a model and its hint is not counted in `seconds`.

Both models leave out what a good schedule hardly uses: late starts in phase 1, and moves of booked
appointments in phase 2. That finds better schedules, but a bound or proof holds for the smaller model only.
Each phase uses the subsolver that did better than both the default and neighbourhood search alone.
"""

import csv
import json
import sys
from collections import Counter, defaultdict
from itertools import count

from ortools.sat.python import cp_model

from check_chum import LATENESS_WEIGHT, Instance, Patient, Row, read_instance, read_schedule

SPARE_DAYS = 5  # how much later than the last course of the hint a course may start

LinacDay = tuple[int, int]  # day, linac


def solve(model: cp_model.CpModel, seconds: float, subsolver: str) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 2
    solver.parameters.subsolvers.append(subsolver)  # for one thread; the other searches neighbourhoods
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        sys.exit(f"CP-SAT found no schedule: {solver.status_name(status)}")
    result = {"status": solver.status_name(status).lower(), "objective": round(solver.objective_value)}
    print(json.dumps({**result, "bound": round(solver.best_objective_bound), "seconds": round(solver.wall_time, 3)}))
    return solver


def free_blocks(instance: Instance) -> defaultdict[LinacDay, int]:
    free: defaultdict[LinacDay, int] = defaultdict(lambda: instance.blocks_per_day)
    for (_, day), (linac, _, blocks) in instance.booked.items():
        free[day, linac] -= blocks
    return free


def start_cost(patient: Patient, start: int) -> int:
    return (start - patient.ready) ** 2 + LATENESS_WEIGHT * max(0, start - patient.due) ** 2


def first_fit(instance: Instance, new: dict[int, Patient]) -> dict[int, LinacDay]:
    """The start and the one linac of each course, booked in order of due day."""
    free, plan = free_blocks(instance), {}
    for who, patient in sorted(new.items(), key=lambda item: (item[1].due, item[1].fractions * item[1].blocks)):
        plan[who] = start, linac = next(
            (start, linac)
            for start in count(patient.ready)
            for linac in range(instance.linacs)
            if all(free[start + n, linac] >= patient.blocks for n in range(patient.fractions))
        )
        for day in range(start, start + patient.fractions):
            free[day, linac] -= patient.blocks
    return plan


def solve_days(instance: Instance, seconds: float) -> list[Row]:
    """A Boolean for each start, for each linac-day with room, and for each linac that a course uses."""
    new = {who: patient for who, patient in instance.patients.items() if patient.admitted >= 0}
    free, hint, linacs = free_blocks(instance), first_fit(instance, new), range(instance.linacs)
    last_start = max(start for start, _ in hint.values()) + SPARE_DAYS
    model, costs, visits = cp_model.CpModel(), [], {}
    loads, day_loads = defaultdict(list), defaultdict(list)

    def flag(hinted: bool) -> cp_model.IntVar:
        variable = model.new_bool_var("")
        model.add_hint(variable, hinted)
        return variable

    for who, patient in new.items():
        hinted_start, hinted_linac = hint[who]
        starts = {start: flag(start == hinted_start) for start in range(patient.ready, last_start + 1)}
        uses = [flag(linac == hinted_linac) for linac in linacs]
        model.add_exactly_one(starts.values())
        model.add_bool_or(uses)
        costs += [start_cost(patient, start) * chosen for start, chosen in starts.items()] + uses
        for day in range(patient.ready, last_start + patient.fractions):
            is_hinted = hinted_start <= day < hinted_start + patient.fractions
            is_treated = flag(is_hinted)
            model.add(is_treated == sum(starts.get(day - n, 0) for n in range(patient.fractions)))
            day_loads[day].append(patient.blocks * is_treated)
            roomy = [linac for linac in linacs if free[day, linac] >= patient.blocks]
            for linac in roomy:
                visits[who, day, linac] = visit = flag(is_hinted and linac == hinted_linac)
                model.add_implication(visit, uses[linac])
                loads[day, linac].append(patient.blocks * visit)
            model.add_exactly_one([~is_treated, *(visits[who, day, linac] for linac in roomy)])
    for linac_day, load in loads.items():
        model.add(sum(load) <= free[linac_day])
    for day, load in day_loads.items():  # implied, but gives the cuts a whole day to work on
        model.add(sum(load) <= sum(free[day, linac] for linac in linacs if (day, linac) in loads))
    model.minimize(sum(costs))

    solver = solve(model, seconds, "max_lp")
    return [{"course": who, "day": day, "machine": linac} for (who, day, linac), visit in visits.items() if solver.value(visit)]


def pack(instance: Instance, rows: list[Row], opening: Counter[LinacDay]) -> None:
    """Gives each row a block: in order of preferred time, and as near to it as the later ones allow."""
    linac_days = defaultdict(list)
    for row in rows:
        linac_days[row["day"], row["machine"]].append((instance.patients[row["course"]], row))
    for linac_day, fractions in linac_days.items():
        fractions.sort(key=lambda pair: (pair[0].earliest_block + pair[0].latest_block, -pair[0].fractions))
        block, to_come = opening[linac_day], sum(patient.blocks for patient, _ in fractions)
        for patient, row in fractions:
            row["block"] = min(max(block, patient.earliest_block), instance.blocks_per_day - to_come)
            block, to_come = row["block"] + patient.blocks, to_come - patient.blocks


def solve_times(instance: Instance, seconds: float, days: list[Row]) -> list[Row]:
    """An interval for each new fraction, after the booked appointments, which fill the start of each day."""
    opening: Counter[LinacDay] = Counter()
    for (_, day), (linac, block, blocks) in instance.booked.items():
        opening[day, linac] = max(opening[day, linac], block + blocks)
    rows = [dict(row) for row in days if instance.patients[row["course"]].admitted >= 0]
    pack(instance, rows, opening)
    model, costs, starts = cp_model.CpModel(), [], []
    intervals, series = defaultdict(list), defaultdict(list)

    def integer(least: int, most: int, hinted: int) -> cp_model.IntVar:
        variable = model.new_int_var(least, most, "")
        model.add_hint(variable, hinted)
        return variable

    closing = instance.blocks_per_day
    for row in rows:
        patient, linac_day, hinted = instance.patients[row["course"]], (row["day"], row["machine"]), row["block"]
        start = integer(opening[linac_day], closing - patient.blocks, hinted)
        starts.append(start)
        intervals[linac_day].append(model.new_fixed_size_interval_var(start, patient.blocks, ""))
        if patient.priority > 2:
            series[row["course"]].append((start, hinted))
            outside = integer(0, closing, max(0, patient.earliest_block - hinted, hinted - patient.latest_block))
            model.add(outside >= patient.earliest_block - start)
            model.add(outside >= start - patient.latest_block)
            costs.append(outside)
    for rivals in intervals.values():
        model.add_no_overlap(rivals)
    for members in series.values():
        hints = [hinted for _, hinted in members]
        earliest, spread = integer(0, closing, min(hints)), integer(0, closing, max(hints) - min(hints))
        for start, _ in members:
            model.add(start >= earliest)
            model.add(start <= earliest + spread)
        costs.append(spread)
    model.minimize(sum(costs))

    solver = solve(model, seconds, "no_lp")
    booked = [
        {"course": who, "day": day, "machine": linac, "block": block} for (who, day), (linac, block, _) in instance.booked.items()
    ]
    return booked + [row | {"block": solver.value(start)} for row, start in zip(rows, starts)]


def main() -> None:
    match sys.argv[1:]:
        case ["days", instance, seconds, out]:
            rows = solve_days(read_instance(instance), float(seconds))
        case ["times", instance, seconds, out, days]:
            rows = solve_times(read_instance(instance), float(seconds), read_schedule(days))
        case _:
            sys.exit(__doc__)
    with open(out, "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


if __name__ == "__main__":
    main()
