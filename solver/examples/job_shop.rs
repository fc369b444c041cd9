//! A job shop: each job visits the machines in its own order, and the last should end early.

use fractio_solver::{Error, Model, Solver};

/// The operations of each job, as `(machine, duration)`.
const JOBS: [[(usize, i64); 3]; 4] =
    [[(0, 4), (1, 3), (2, 5)], [(1, 6), (0, 2), (2, 3)], [(2, 4), (1, 5), (0, 3)], [(0, 5), (2, 2), (1, 4)]];

fn main() -> Result<(), Error> {
    let mut model = Model::new();
    let mut machines = [const { Vec::new() }; 3];
    let jobs = JOBS.map(|job| {
        let tasks = job.map(|(_, duration)| model.interval(0..=1000, duration));
        job.iter().zip(tasks).for_each(|(&(machine, _), task)| machines[machine].push(task));
        tasks.windows(2).for_each(|pair| model.precedence(pair[0], pair[1]));
        tasks
    });
    machines.into_iter().for_each(|tasks| model.disjunctive(tasks));
    let makespan = model.max(jobs.map(|[.., last]| last.end()));
    model.minimize(makespan);

    let outcome = Solver::new(&model).solve()?;
    let best = outcome.solution().expect("the horizon is long enough");
    println!("{:?}: makespan {}", outcome.status(), best.objective());
    for (job, tasks) in jobs.iter().enumerate() {
        println!("job {job} starts its operations at {:?}", tasks.map(|task| best.value(task.start())));
    }
    Ok(())
}

#[test]
fn finds_a_schedule() -> Result<(), Error> {
    main()
}
