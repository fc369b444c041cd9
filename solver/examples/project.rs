//! A building project with a crew, calendars, lags and a fine for lateness. Time is in days, from a Monday.

use std::ops::Range;

use fractio_solver::{Error, Model, Solver};

const WEEKS: i64 = 8;

/// The same days of every week.
fn weekly(days: Range<i64>) -> impl Iterator<Item = Range<i64>> {
    (0..WEEKS).map(move |week| 7 * week + days.start..7 * week + days.end)
}

fn main() -> Result<(), Error> {
    // Each activity has a name, its days and its workers.
    let plan =
        [("dig", 3, 2), ("pour", 1, 3), ("frame", 4, 3), ("roof", 2, 2), ("wire", 3, 1), ("fence", 4, 2)];
    let mut model = Model::new();
    let tasks = plan.map(|(name, days, _)| model.named(name).interval(0..=7 * WEEKS, days));
    let [dig, pour, frame, roof, wire, _] = tasks;

    model.precedence(frame, roof);
    model.precedence(frame, wire);
    // The trench must not stand open for long, and the concrete has to cure.
    model.lag(dig.end(), pour.start(), 0..=1);
    model.lag(pour.end(), frame.start(), 5..);

    // Nobody works at weekends or on the holiday, and concrete comes on Thursdays and Fridays.
    tasks.iter().for_each(|&task| model.forbid(task, weekly(5..7).chain(std::iter::once(14..15))));
    model.within(pour.start(), weekly(3..5).map(|days| days.start..=days.end - 1));

    let crew = model.named("crew").int(1..=6);
    model.cumulative(tasks.into_iter().zip(plan.map(|(.., workers)| workers)), crew);

    // First pay the least fine, which is 500 from day 25 and 100 for each further day. Then hire the fewest.
    let handover = model.max(tasks.map(|task| task.end()));
    let fine = model.piecewise(handover, [(0, 0, 0), (25, 500, 100)]);
    model.minimize(fine);
    model.then_minimize(crew);

    let outcome = Solver::new(&model).solve()?;
    let best = outcome.solution().expect("eight weeks are enough");
    println!("{:?}: a fine of {} with a crew of {}", outcome.status(), best.value(fine), best.value(crew));
    for ((name, ..), task) in plan.into_iter().zip(tasks) {
        println!("{name:6} days {:?}", best.value(task.start())..best.value(task.end()));
    }
    Ok(())
}

#[test]
fn finds_a_schedule() -> Result<(), Error> {
    main()
}
