"""A multi-week plan, in stages, since one model of 6,500 treatments would not get past presolve within a minute.

1. plan_days.py chooses the days against each resource's load: greedily, and then in one model.
2. plan_times.py dispatches each day greedily, and then solves the dearest days one at a time, refitting the
   nominal times in between.

Both use neighbourhood search alone. For the times it gained twice as much as `no_lp`, and they repay the time better
than the days do. The greedy steps take some ten seconds of Python, which is not charged. There is no bound.
"""

from cp_sat import plan_days
from cp_sat.plan_times import Timetable
from cp_sat.resources import Hours
from cp_sat.search import Search
from instances import Json

SHARE_FOR_DAYS = 0.15


def working_days(plan: Json) -> dict[int, dict[str, Hours]]:
    """The hours of the resources that can be used on each working day."""
    days = {day for day in range(plan["days"]) if day % 7 < 5} | set(plan.get("saturdays", []))
    return {
        day: {
            resource["id"]: Hours.of(next((own for own in resource.get("special_days", []) if own["day"] == day), resource))
            for resource in plan["resources"]
            if day not in resource.get("days_off", [])
        }
        for day in sorted(days - set(plan.get("holidays", [])))
    }


def solve(instance: Json, search: Search) -> list[Json] | None:
    hours = working_days(instance)
    therapies = [plan_days.Therapy(therapy, instance, hours) for therapy in instance["therapies"]]
    days = plan_days.choose(therapies, instance["resources"], hours, search, SHARE_FOR_DAYS * search.limit)
    if days is None:
        return None
    timetable = Timetable(therapies, days, hours)
    if not timetable.fill():
        return None
    timetable.improve(search)
    return timetable.rows()
