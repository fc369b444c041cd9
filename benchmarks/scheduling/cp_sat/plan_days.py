"""The first stage of a multi-week plan: the days of the treatments, against each resource's daily load."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from ortools.sat.python import cp_model

from cp_sat.resources import Hours, uses_of
from cp_sat.search import LIGHT_PRESOLVE, LNS_ONLY, Search
from instances import Json

OVERTIME, FINISH = 10, 6
# The share of its regular hours that a resource can be kept busy.
USABLE = 0.88
# A beam that runs late keeps the rooms and much of the staff late too.
KNOCK_ON = {"beam": 7, "room": 2}
GREEDY_PASSES = 3
# The days by which a therapy may end later than in the greedy plan.
LEEWAY = 7

Calendar = dict[int, dict[str, Hours]]
# By day and resource, the minutes that are left before overtime is to be expected.
Room = dict[tuple[int, str], int]


class Therapy:
    def __init__(self, therapy: Json, plan: Json, hours: Calendar) -> None:
        self.id, (self.fewest, self.most), self.gap = therapy["id"], therapy["per_week"], therapy["gap"]
        self.treatments = [entry for entry in therapy["treatments"] for _ in range(entry.get("count", 1))]
        self.loads = [{resource: end - begin for resource, begin, end in uses_of(entry)} for entry in self.treatments]
        self.ranges = [entry.get("days", (0, plan["days"] - 1)) for entry in self.treatments]
        self.hours, self.working = hours, Counter(day // 7 for day in hours)
        self.first_days = [day for day in hours if day % 7 in plan.get("start_weekdays", (0, 1)) and self.allows(0, day)]

    def allows(self, number: int, day: int) -> bool:
        first, last = self.ranges[number]
        return first <= day <= last and day in self.hours and self.loads[number].keys() <= self.hours[day].keys()

    def quota(self, week: int) -> int:
        return min(self.fewest, self.working[week])

    def steps(self, day: int, in_week: int) -> Iterator[tuple[int, int]]:
        """The days that may follow, each with the number of treatments that its week then has."""
        for later in range(day + self.gap[0], day + self.gap[1] + 1):
            if later // 7 == day // 7:
                if in_week < self.most:
                    yield later, in_week + 1
            elif in_week >= self.quota(day // 7):
                skips_a_week = any(self.quota(week) for week in range(day // 7 + 1, later // 7))
                is_saturday_then_monday = (day % 7, later - day) == (5, 2)
                if not skips_a_week and not is_saturday_then_monday:
                    yield later, 1

    def cheapest_days(self, room: Room, rates: dict[str, int]) -> list[int] | None:
        def price(number: int, day: int) -> int:
            return sum(rates[r] * max(0, load - max(0, room[day, r])) for r, load in self.loads[number].items())

        best = {(day, 1): (price(0, day), [day]) for day in self.first_days}
        for number in range(1, len(self.treatments)):
            reached: dict[tuple[int, int], tuple[int, list[int]]] = {}
            for state, way in best.items():
                for step in self.steps(*state):
                    reached[step] = min(way, reached.get(step, way))
            best = {
                step: (cost + price(number, step[0]), [*days, step[0]])
                for step, (cost, days) in reached.items()
                if self.allows(number, step[0])
            }
        return min(((cost + FINISH * days[-1], days) for cost, days in best.values()), default=(0, None))[1]

    def add_to(
        self, model: cp_model.CpModel, hint: list[int], loads: dict[tuple[int, str], list]
    ) -> tuple[dict, cp_model.LinearExpr]:
        """Whether it is treated on each day, and its last day. Later treatments count with the loads of the last."""
        last = len(self.treatments) - 1
        days = [day for day in self.hours if self.first_days[0] <= day <= hint[-1] + LEEWAY]
        treated = {day: model.new_bool_var("") for day in days}
        begins = {day: model.new_bool_var("") for day in self.first_days if day in treated}
        ends = {day: model.new_bool_var("") for day in days[last:]}
        for flags, hinted in ((treated, hint), (begins, hint[:1]), (ends, hint[-1:])):
            for day, flag in flags.items():
                model.add_hint(flag, day in hinted)
        for flags in (begins, ends):
            model.add_exactly_one(flags.values())
            for day, flag in flags.items():
                model.add_implication(flag, treated[day])

        def among(flags: dict, first: int, final: int) -> list[cp_model.IntVar]:
            return [flag for day, flag in flags.items() if first <= day <= final]

        model.add(sum(treated.values()) == last + 1)
        for day, flag in treated.items():
            model.add_at_most_one(flag, *among(begins, day + 1, days[-1]))
            model.add_at_most_one(flag, *among(ends, 0, day - 1))
            model.add_bool_or(~flag, *among(ends, day, day), *among(treated, day + 1, day + self.gap[1]))
            model.add_at_most_one(among(treated, day, day + max(self.gap[0] - 1, 2 if day % 7 == 5 else 0)))
            if not self.loads[last].keys() <= self.hours[day].keys():
                model.add(flag <= begins.get(day, 0))
            for resource in self.loads[0] | self.loads[last]:
                usual = self.loads[last].get(resource, 0)
                loads[day, resource].append(usual * flag + (self.loads[0].get(resource, 0) - usual) * begins.get(day, 0))
        for week in {day // 7 for day in days}:
            count, sunday = sum(among(treated, 7 * week, 7 * week + 6)), 7 * week + 6
            model.add(count <= self.most)
            model.add(count >= self.quota(week) * (sum(among(begins, 0, sunday)) - sum(among(ends, 0, sunday))))
        for number, (first, final) in enumerate(self.ranges[1:], 1):
            if first > days[0]:
                model.add(sum(among(treated, 0, first - 1)) <= number)
            if final < days[-1]:
                model.add(sum(among(treated, 0, final)) > number)
        return treated, sum(day * flag for day, flag in ends.items())


def usable_minutes(hours: Hours) -> int:
    closed = sum(max(0, min(until, hours.regular_end) - max(since, hours.opening)) for since, until in hours.closed)
    return round(USABLE * (hours.regular_end - hours.opening - closed))


def greedy(therapies: list[Therapy], room: Room, rates: dict[str, int]) -> list[list[int]] | None:
    """Gives each therapy in turn its cheapest days, a few times over, and takes them out of `room`."""

    def book(therapy: Therapy, days: list[int], sign: int) -> None:
        for day, loads in zip(days, therapy.loads):
            for resource, load in loads.items():
                room[day, resource] -= sign * load

    chosen: list[list[int]] = [[] for _ in therapies]
    for number, therapy in GREEDY_PASSES * sorted(enumerate(therapies), key=lambda pair: pair[1].ranges[0][1]):
        book(therapy, chosen[number], -1)
        if (days := therapy.cheapest_days(room, rates)) is None:
            return None
        chosen[number] = days
        book(therapy, days, 1)
    return chosen


def choose(
    therapies: list[Therapy], resources: list[Json], hours: Calendar, search: Search, seconds: float
) -> list[list[int]] | None:
    rates = {resource["id"]: OVERTIME * KNOCK_ON.get(resource.get("role", ""), 1) for resource in resources}
    room = {(day, resource): usable_minutes(own) for day in hours for resource, own in hours[day].items()}
    if (hints := greedy(therapies, left := dict(room), rates)) is None:
        return None
    model = cp_model.CpModel()
    loads: dict[tuple[int, str], list] = defaultdict(list)
    stated = [therapy.add_to(model, hint, loads) for therapy, hint in zip(therapies, hints)]
    costs = [FINISH * last_day for _, last_day in stated]
    for cell in sorted(loads.keys() & room.keys()):
        overtime = model.new_int_var(0, 10 * 1440, "")
        model.add(sum(loads[cell]) <= room[cell] + overtime)
        model.add_hint(overtime, max(0, -left[cell]))
        costs.append(rates[cell[1]] * overtime)
    model.minimize(sum(costs))
    solver = search.solve_part(model, LNS_ONLY + LIGHT_PRESOLVE, seconds)
    return [[day for day, flag in treated.items() if solver.value(flag)] for treated, _ in stated] if solver else hints
