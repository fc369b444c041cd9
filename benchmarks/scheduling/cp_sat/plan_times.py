"""The second stage of a multi-week plan: the times of each day, and the nominal times of each week."""

from collections import Counter, defaultdict

from ortools.sat.python import cp_model

from cp_sat.plan_days import OVERTIME, Calendar, Therapy
from cp_sat.resources import Task, add_last_uses, add_tasks
from cp_sat.search import LIGHT_PRESOLVE, LNS_ONLY, Search
from instances import Json

DAY, WITHIN_WEEK, BETWEEN_WEEKS = 1440, 30, 120
DAY_SECONDS = 0.5
# The treatments that the dispatching rule chooses among.
CHOICES = 12

# By therapy.
Starts = dict[int, int]


def excess(time: int, centre: int, tolerance: int) -> int:
    return max(0, abs(time - centre) - tolerance)


class Timetable:
    def __init__(self, therapies: list[Therapy], days: list[list[int]], hours: Calendar) -> None:
        self.therapies, self.days, self.hours = therapies, days, hours
        self.tasks: dict[int, dict[int, Task]] = defaultdict(dict)
        for number, (therapy, own) in enumerate(zip(therapies, days)):
            for treatment, day in zip(therapy.treatments, own):
                self.tasks[day][number] = Task.of(treatment, hours[day], 0, DAY - treatment["duration"])
        self.starts: dict[int, Starts] = {}
        # By therapy and week, once a treatment that counts has a time.
        self.nominals: list[dict[int, int]] = [{} for _ in therapies]

    def target(self, therapy: int, day: int) -> tuple[int, int] | None:
        """The time that a treatment should keep to, and how closely."""
        nominals = self.nominals[therapy]
        if day == self.days[therapy][0] or not nominals:
            return None
        if day // 7 in nominals:
            return nominals[day // 7], WITHIN_WEEK
        return nominals[max(nominals)], WITHIN_WEEK + BETWEEN_WEEKS

    def overtime_cost(self, day: int, starts: Starts) -> int:
        lasts: dict[str, int] = {}
        for therapy in sorted(starts, key=starts.__getitem__):
            for resource, end in self.tasks[day][therapy].ends(starts[therapy]).items():
                lasts[resource] = max(end, lasts.get(resource, 0))
        return OVERTIME * sum(max(0, last - self.hours[day][resource].regular_end) for resource, last in lasts.items())

    def cost(self, day: int, starts: Starts) -> int:
        drift = sum(excess(start, *target) for therapy, start in starts.items() if (target := self.target(therapy, day)))
        return self.overtime_cost(day, starts) + drift

    def dispatch(self, day: int, loyalty: float, balance: float, waits: bool) -> Starts | None:
        """Appends the treatment that can start first, with some regard for its usual time and for busy resources."""
        tasks, hours, wishes = self.tasks[day], self.hours[day], {}
        left: Counter[str] = Counter()
        targets = {therapy: self.target(therapy, day) for therapy in tasks}
        for therapy, task in tasks.items():
            left.update({resource: end - begin for resource, begin, end in task.uses})
            if not task.windows:
                return None
            first, last = task.windows[0][0], min(hours[resource].regular_end - end for resource, _, end in task.uses)
            # Newcomers are spread over the regular hours of their resources.
            usual = target[0] if (target := targets[therapy]) else first + (last - first) * (therapy * 0.618 % 0.8)
            wishes[therapy] = min(usual, first + 0.9 * (last - first))
        waiting, starts = sorted(tasks, key=wishes.__getitem__), {}
        free_from: dict[str, int] = {}
        while waiting:
            ranked = []
            for therapy in waiting[:CHOICES]:
                task, target = tasks[therapy], targets[therapy]
                start = task.earliest(free_from, target[0] - target[1] if waits and target else 0)
                if start is None:
                    return None
                pressure = sum(max(0, start + left[resource] - hours[resource].regular_end + 120) for resource, _, _ in task.uses)
                ranked.append((start + loyalty * wishes[therapy] - balance * pressure, therapy, start))
            _, therapy, start = min(ranked)
            waiting.remove(therapy)
            starts[therapy] = start
            free_from |= tasks[therapy].ends(start)
            left.subtract({resource: end - begin for resource, begin, end in tasks[therapy].uses})
        return starts

    def refit(self, therapy: int, week: int) -> None:
        """The best nominal time of a week is the median of the ends of all tolerances that bear on it."""
        days, nominals = self.days[therapy][1:], self.nominals[therapy]
        pulls = [(self.starts[day][therapy], WITHIN_WEEK) for day in days if day // 7 == week and day in self.starts]
        if pulls:
            pulls += [(nominals[other], BETWEEN_WEEKS) for other in (week - 1, week + 1) if other in nominals]
            ends = sorted(centre + side * tolerance for centre, tolerance in pulls for side in (-1, 1))
            nominals[week] = min(DAY, max(0, (ends[len(pulls) - 1] + ends[len(pulls)]) // 2))

    def adopt(self, day: int, starts: Starts) -> None:
        self.starts[day] = starts
        for therapy in starts:
            self.refit(therapy, day // 7)

    def fill(self) -> bool:
        """Gives each day in turn the best of a few greedy timetables."""
        rules = [(0.02, 0.1, False), (0.05, 0.03, False), (0.1, 0.1, False), (0.3, 0, False), (0.1, 0.03, True), (1, 0, True)]
        for day in sorted(self.tasks):
            drafts = [starts for rule in rules if (starts := self.dispatch(day, *rule))]
            if not drafts:
                return False
            costs = [self.cost(day, starts) for starts in drafts]
            self.adopt(day, drafts[costs.index(min(costs))])
        return True

    def solve_day(self, day: int, search: Search) -> Starts:
        model, tasks, hints = cp_model.CpModel(), list(self.tasks[day].values()), self.starts[day]
        starts = dict(zip(self.tasks[day], add_tasks(model, tasks)))
        floors = {resource: self.hours[day][resource].regular_end for task in tasks for resource, _, _ in task.uses}
        costs = []
        for resource, last in add_last_uses(model, tasks, list(starts.values()), floors).items():
            ends = (task.ends(hints[therapy]).get(resource, 0) for therapy, task in self.tasks[day].items())
            model.add_hint(last, max(floors[resource], *ends))
            costs.append(OVERTIME * (last - floors[resource]))
        for therapy, start in starts.items():
            model.add_hint(start, hints[therapy])
            if target := self.target(therapy, day):
                drift = model.new_int_var(0, DAY, "")
                model.add(drift >= start - target[0] - target[1])
                model.add(drift >= target[0] - target[1] - start)
                model.add_hint(drift, excess(hints[therapy], *target))
                costs.append(drift)
        model.minimize(sum(costs))
        solver = search.solve_part(model, LNS_ONLY + LIGHT_PRESOLVE, DAY_SECONDS)
        return {therapy: solver.value(start) for therapy, start in starts.items()} if solver else hints

    def improve(self, search: Search) -> None:
        """Solves the dearest day again and again. Each visit makes a day less urgent."""
        visits: Counter[int] = Counter()
        while search.left:
            urgency, day = max((self.cost(day, starts) / 3 ** visits[day], day) for day, starts in self.starts.items())
            if urgency < 1e-3:
                return
            visits[day] += 1
            self.adopt(day, self.solve_day(day, search))

    def rows(self) -> list[Json]:
        rows = []
        for number, (therapy, days, nominals) in enumerate(zip(self.therapies, self.days, self.nominals)):
            # A week with only the first treatment takes the nominal time of the next.
            fallback = nominals[min(nominals)] if nominals else 0
            for fraction, day in enumerate(days, 1):
                start, nominal = self.starts[day][number], nominals.get(day // 7, fallback)
                rows.append({"task": therapy.id, "fraction": fraction, "day": day, "start": start, "nominal": nominal})
        return rows
