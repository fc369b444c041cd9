"""Tasks that use particle-therapy resources at fixed offsets from their start."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ortools.sat.python import cp_model

from instances import Json

FOREVER = 10**9


class Hours(NamedTuple):
    opening: int
    closing: int
    regular_end: int
    closed: list[list[int]]

    @staticmethod
    def of(resource: Json) -> "Hours":
        opening, closing = resource.get("open") or (0, FOREVER)
        return Hours(opening, closing, resource.get("regular_end", closing), resource.get("closed", []))


class Task(NamedTuple):
    # Each resource, with the offsets from and until which it is held.
    uses: list[tuple[str, int, int]]
    # The first and the last start of each period in which its resources are available.
    windows: list[tuple[int, int]]

    @staticmethod
    def of(task: Json, hours: Mapping[str, Hours], first: int, last: int) -> "Task":
        uses = uses_of(task)
        allowed = cp_model.Domain(first, last)
        for resource, begin, end in uses:
            barred = [[since - end + 1, until - begin - 1] for since, until in hours[resource].closed if since < until]
            allowed = allowed.intersection_with(cp_model.Domain(hours[resource].opening - begin, hours[resource].closing - end))
            allowed = allowed.intersection_with(cp_model.Domain.from_intervals(barred).complement())
        ends = allowed.flattened_intervals()
        return Task(uses, list(zip(ends[::2], ends[1::2])))

    def earliest(self, free_from: Mapping[str, int], ready: int = 0) -> int | None:
        """The first start behind all earlier uses of its resources."""
        ready = max(ready, *(free_from.get(resource, 0) - begin for resource, begin, _ in self.uses))
        return next((max(first, ready) for first, last in self.windows if ready <= last), None)

    def ends(self, start: int) -> dict[str, int]:
        return {resource: start + end for resource, _, end in self.uses}


def uses_of(task: Json) -> list[tuple[str, int, int]]:
    return [(use["resource"], *use.get("during", (0, task["duration"]))) for use in task["uses"]]


def add_tasks(model: cp_model.CpModel, tasks: Iterable[Task]) -> list[cp_model.IntVar]:
    """The starts of tasks that do not overlap on any resource."""
    starts, intervals = [], defaultdict(list)
    for task in tasks:
        if not task.windows:
            model.add_bool_or([])
        starts.append(model.new_int_var_from_domain(cp_model.Domain.from_intervals(task.windows or [(0, 0)]), ""))
        for resource, begin, end in task.uses:
            intervals[resource].append(model.new_fixed_size_interval_var(starts[-1] + begin, end - begin, ""))
    for uses in intervals.values():
        model.add_no_overlap(uses)
    return starts


def add_last_uses(
    model: cp_model.CpModel, tasks: list[Task], starts: list[cp_model.IntVar], floors: Mapping[str, int]
) -> dict[str, cp_model.IntVar]:
    """For each resource with a floor, a time no earlier than that and than the end of its last use."""
    horizon = max((task.windows[-1][1] + end for task in tasks if task.windows for _, _, end in task.uses), default=0)
    lasts = {resource: model.new_int_var(floor, max(floor, horizon), "") for resource, floor in floors.items()}
    for task, start in zip(tasks, starts):
        for resource, _, end in task.uses:
            if resource in lasts:
                model.add(lasts[resource] >= start + end)
    return lasts
