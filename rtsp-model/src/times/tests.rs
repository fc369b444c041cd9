use fractio_solver::{Solver, Status};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Lag, Series, Session, Steadiness, TimeModel, TimeWeights, Timetable};

const DAY: i64 = 7;

fn draw(random: &mut impl Rng) -> Timetable {
    let mut below = |limit: i64| random.random_range(0..limit);
    let mut session = || {
        let (hole, wish) = (below(DAY), below(DAY));
        Session {
            track: below(3) as usize,
            length: 1 + below(3),
            open: vec![below(2)..hole, hole + below(2)..DAY],
            preferred: (below(2) == 0).then_some(wish..=wish + 1),
            promised: (below(4) == 0).then(|| below(DAY)),
            hint: None,
        }
    };
    let sessions = vec![session(), session(), session(), session()];
    let measure = [Steadiness::Spread, Steadiness::Deviation][below(2) as usize];
    let usual = (below(3) == 0).then(|| below(DAY));
    Timetable {
        sessions,
        series: vec![Series { sessions: (0..=below(4) as usize).collect(), measure, usual }],
        lags: Vec::from_iter((below(3) == 0).then(|| Lag { before: 0, after: 3, gap: below(2) })),
        apart: Vec::from_iter((below(3) == 0).then(|| vec![1, 2])),
        weights: TimeWeights { outside: below(4), unsteady: below(4), moved: below(4) },
    }
}

/// `None` if the starts break a rule.
fn cost(timetable: &Timetable, starts: &[i64]) -> Option<i64> {
    let Timetable { sessions, series, lags, apart, weights } = timetable;
    let end = |at: usize| starts[at] + sessions[at].length;
    let mut cost = 0;
    for (at, (session, &start)) in sessions.iter().zip(starts).enumerate() {
        session.open.iter().find(|open| open.start <= start && end(at) <= open.end)?;
        let is_rival = |&other: &usize| {
            sessions[other].track == session.track
                || apart.iter().any(|set| set.contains(&at) && set.contains(&other))
        };
        (0..at).filter(is_rival).all(|other| end(other) <= start || end(at) <= starts[other]).then_some(())?;
        let outside = session.preferred.clone().and_then(|wish| wish.map(|time| (time - start).abs()).min());
        cost += weights.outside * outside.unwrap_or(0)
            + weights.moved * (session.promised.unwrap_or(start) - start).abs();
    }
    lags.iter().all(|lag| end(lag.before) + lag.gap <= starts[lag.after]).then_some(())?;
    for Series { sessions, measure, usual } in series {
        let own = || sessions.iter().map(|&at| starts[at]);
        let deviation = |from: i64| own().map(|start| (start - from).abs()).sum::<i64>();
        let unsteadiness = match measure {
            Steadiness::Spread => own().chain(*usual).max()? - own().chain(*usual).min()?,
            Steadiness::Deviation => usual.map(deviation).or((0..DAY).map(deviation).min())?,
        };
        cost += weights.unsteady * unsteadiness;
    }
    Some(cost)
}

#[test]
fn the_optimum_is_that_of_trying_all_starts_and_valid_hints_need_no_search() {
    let mut feasible = 0;
    for seed in 0..150 {
        let mut timetable = draw(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let all = (0..DAY.pow(4)).map(|code| [0, 1, 2, 3].map(|digit| code / DAY.pow(digit) % DAY));
        let valid: Vec<_> = all.filter_map(|starts| Some((cost(&timetable, &starts)?, starts))).collect();

        let model = TimeModel::new(&timetable);
        let outcome = Solver::new(model.model()).threads(1).solve().unwrap();
        let (Some((least, _)), Some((most, worst))) = (valid.iter().min(), valid.iter().max()) else {
            assert_eq!(outcome.status(), Status::Infeasible, "seed {seed}");
            continue;
        };
        let best = outcome.solution().unwrap();
        assert_eq!(
            (best.objective(), cost(&timetable, &model.starts(best))),
            (*least, Some(*least)),
            "seed {seed}"
        );

        timetable.sessions.iter_mut().zip(worst).for_each(|(session, &start)| session.hint = Some(start));
        let hinted = TimeModel::new(&timetable);
        let outcome = Solver::new(hinted.model()).work_limit(0).solve().unwrap();
        assert_eq!(outcome.objectives(), [*most], "seed {seed}");
        feasible += 1;
    }
    assert!(feasible > 80);
}
