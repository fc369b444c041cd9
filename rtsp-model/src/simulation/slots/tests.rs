//! What holds for every policy, and that the checker notices when it does not.

use super::data::{Booking, Place};
use super::*;
use crate::simulation::Simulation;
use crate::simulation::day_loop::Entry;
use crate::simulation::effort::Effort;
use crate::simulation::timetable::LONGEST_HOLD;

pub(super) const PATRICK: &str = include_str!("../../../../instances/studies/patrick.toml");
pub(super) const SAURE: &str = include_str!("../../../../instances/studies/saure.toml");
const DOSIMETRY: &str = include_str!("../../../../instances/studies/legrain-dosimetry.toml");

/// Two linacs that are overloaded within a week.
const CROWDED: &str = r#"
    format = 1
    kind = "scenario"
    days = 20
    department = { linacs = 2, slots = 8, slot_minutes = 60, calendar_days = true }
    overtime = { daily = 1, weekly = 2, cost = 5, urgent_only = true }
    parameters = { futures = 2, fresh_futures = 1, reserve = 0.25 }
    classes = [
        { name = "urgent", urgent = true, rate = 1, target = 1, sessions = "2x2", penalties = [[2, 20]] },
        { name = "short", rate = 0.7, ready = 2, target = 7, sessions = "1", penalties = [[8, 5]] },
        { name = "long", rate = 1.2, ready = 2, target = 7, sessions = "3, 5x2", penalties = [[8, 5]], known_ahead = true },
    ]
"#;

pub(super) fn study(text: &str) -> SlotStudy {
    Scenario::from_toml(text).unwrap().0.what_if(&Settings::default()).unwrap()
}

/// The scenario with dosimetry, with courses so short that it is quick.
fn short_dosimetry() -> SlotStudy {
    let text = DOSIMETRY.replace("[5, 44]", "[2, 6]").replace("slots = 29", "slots = 6");
    study(&text.replace("futures = 8", "futures = 2").replace("prepare = 4", "prepare = 6"))
}

fn history<'a>(study: &'a SlotStudy, policy: Policy, days: usize, seed: u64) -> History<'a> {
    let effort = Effort { seed, work_limit: Some(20_000) };
    let trial = Trial { policy, measured: 0..days, effort, keeps_schedule: false, passed: &|_| {} };
    let history = study.play(&trial).unwrap();
    assert_eq!(history.check(), Ok(()), "{policy}");
    history
}

fn named(name: &str) -> Policy {
    name.parse().unwrap()
}

/// Each policy with a study that suits it.
fn cases() -> Vec<(Policy, SlotStudy)> {
    let studies = [study(CROWDED), study(PATRICK), short_dosimetry()];
    let suited = |&policy: &Policy| {
        (
            policy,
            studies.iter().find(|study| study.lacks(policy).is_none()).expect("a study suits it").clone(),
        )
    };
    Policy::ALL.iter().map(suited).collect()
}

#[test]
fn removing_later_arrivals_leaves_the_earlier_bookings_unchanged() {
    const CUT: usize = 9;
    for (policy, study) in cases() {
        let [whole, cut] = [2 * CUT, CUT].map(|days| history(&study, policy, days, 1));
        assert!(whole.requests.len() > cut.requests.len() && whole.requests.starts_with(&cut.requests));
        let [whole, cut] = [whole, cut].map(|history| -> Vec<Entry<Booking>> {
            history.entries.into_iter().filter(|entry| entry.booked_on < CUT).collect()
        });
        assert!(!cut.is_empty(), "{policy}");
        // The references show that this test would notice a policy that looks ahead.
        assert_eq!(whole != cut, policy.sees_ahead(), "{policy}");
    }
}

#[test]
fn the_same_seed_gives_the_same_bookings_and_another_does_not() {
    for (policy, study) in cases() {
        let [first, again, other] = [3, 3, 4].map(|seed| history(&study, policy, 6, seed).entries);
        assert!(first == again && first != other, "{policy}");
    }
}

#[test]
fn recommended_books_within_five_days_and_keeps_urgent_courses_nearer_their_target() {
    let mut study = study(CROWDED);
    study.setting.parameters.reserve = 0.0;
    let [ours, first_fit] = ["recommended", "first-fit"].map(|name| history(&study, named(name), 40, 0));
    let holds = ours.starts().map(|(request, booked_on, _)| booked_on - request.admitted);
    assert_eq!(holds.max(), Some(LONGEST_HOLD));

    let urgent_lateness = |history: &History| -> usize {
        let urgent = history.starts().filter(|(request, ..)| request.is_urgent);
        urgent.map(|(request, _, place)| study.setting.lateness(request, place.start)).sum()
    };
    assert!(2 * urgent_lateness(&ours) < urgent_lateness(&first_fit));
}

#[test]
fn the_batches_book_routine_courses_on_their_days_and_delayed_ones_halfway() {
    let study = study(&CROWDED.replace("target = 7", "target = 14"));
    for (name, weekdays) in [("weekly-delayed", &[4][..]), ("twice-weekly-delayed", &[1, 4])] {
        for (request, booked_on, place) in history(&study, named(name), 12, 0).starts() {
            if request.is_urgent {
                assert_eq!(booked_on, request.admitted);
            } else {
                assert!(weekdays.contains(&(booked_on % 5)) && place.start >= request.admitted + 5, "{name}");
            }
        }
    }
}

#[test]
fn minding_dosimetry_leaves_no_appointment_without_a_plan() {
    let study = short_dosimetry();
    let cancelled = |name| {
        let tally = history(&study, named(name), 12, 0).tally(0..12);
        tally.periods(None).map(|sums| sums.cancelled).sum::<u64>()
    };
    assert!(cancelled("baseline") > 0);
    assert_eq!(cancelled("dosimetry"), 0);
}

#[test]
fn the_checker_notices_each_kind_of_fault() {
    fn places<'h>(history: &'h mut History) -> impl Iterator<Item = &'h mut Place> {
        history.entries.iter_mut().filter_map(|entry| match &mut entry.booking {
            Booking::Start(place) => Some(place),
            Booking::Diverted => None,
        })
    }
    type Fault = fn(&mut History);
    let faults: [(Fault, &str); 10] = [
        (|history| _ = history.entries.pop(), "one booking"),
        (|history| history.entries[0].booking = Booking::Diverted, "diversions"),
        (|history| history.entries.last_mut().unwrap().booked_on = 0, "order of time"),
        (|history| history.entries[0].booked_on = 99, "notice"),
        (|history| places(history).for_each(|place| place.start = 0), "ready day"),
        (|history| places(history).for_each(|place| place.linac = 2), "number of linacs"),
        (|history| places(history).for_each(|place| (place.start, place.linac) = (30, 0)), "capacity"),
        (|history| places(history).for_each(|place| place.time = Some(0)), "time of day"),
        (
            |history| history.jobs[0].tasks[1].dosimetrist = history.jobs[0].tasks[0].dosimetrist,
            "second pair",
        ),
        (|history| history.jobs[0].tasks.reverse(), "order of plan"),
    ];
    let study = short_dosimetry();
    let sound = history(&study, named("baseline"), 6, 0);
    for (fault, rule) in faults {
        let mut history = sound.clone();
        fault(&mut history);
        let verdict = history.check();
        assert!(verdict.as_ref().is_err_and(|broken| broken.contains(rule)), "{rule}: {verdict:?}");
    }
}

#[test]
fn the_checker_keeps_overtime_within_its_limits_and_for_urgent_courses() {
    let study = study(CROWDED);
    let mut history = history(&study, named("first-fit"), 3, 0);
    let mut verdict = |is_urgent, sessions| {
        let request = Request { is_urgent, sessions, admitted: 0, ready: 0, ..history.requests[0].clone() };
        history.requests = vec![request];
        history.entries = vec![Entry { request: 0, booked_on: 0, booking: Booking::Start(Place::new(0, 0)) }];
        history.check().err().unwrap_or_default()
    };
    assert_eq!(verdict(true, vec![9, 9, 8, 8, 8, 9]), "");
    assert!(verdict(true, vec![9, 9, 9]).contains("weekly overtime"));
    assert!(verdict(true, vec![10]).contains("capacity"));
    assert!(verdict(false, vec![9]).contains("for urgent courses"));
}

#[test]
fn what_is_too_large_is_refused_before_it_runs() {
    let class = |rest: &str| format!("{{ name = \"c\", target = 1, {rest} }},");
    let refusal = |head: &str, slots: u32, classes: String| {
        let text = format!(
            "format = 1\nkind = \"scenario\"\n{head}\nclasses = [{classes}]
             department = {{ linacs = 1, slots = {slots}, slot_minutes = 1 }}"
        );
        let simulation =
            Scenario::from_toml(&text).and_then(|own| Simulation::of_scenario(own, Settings::default()));
        simulation.expect_err(head).to_string()
    };
    let steps = String::from_iter((1..=101).map(|day| format!("[{day}, 1],")));
    for (head, slots, classes, told) in [
        ("days = 1", 9, class("rate = 1").repeat(101), "101 classes"),
        ("days = 1", 9, class(&format!("rate = 1, penalties = [{steps}]")), "101 steps"),
        (&format!("days = 1\nwithin = {:?}", [1; 21]), 9, class("rate = 1"), "21 waits"),
        (&format!("days = 1\npolicies = {:?}", ["daily"; 51]), 9, class("rate = 1"), "51 policies"),
        ("days = 1\nruns = 10000", 9, class("rate = 0").repeat(11), "220000 combinations"),
        ("days = 3000", 1000, class("rate = 1000"), "3000000 requests"),
        ("days = 3000", 9000, class("rate = 40, sessions = \"200x1\""), "24000000 sessions in"),
        ("days = 1", 9, class("rate = 1000, sessions = \"200x1\""), "200000 sessions asked"),
        ("days = 1000", 1, class("rate = 12"), "11000 days of work"),
    ] {
        let refusal = refusal(head, slots, classes);
        assert!(refusal.contains(told), "{refusal}");
    }
}

#[test]
fn a_reserve_of_the_whole_day_is_refused_in_percent() {
    let error = Settings { reserve: Some(1.0), ..Settings::default() }.validate().unwrap_err();
    assert_eq!(error.to_string(), "reserve: 100% of each day is out of range");
    assert!(error.remedy().starts_with("keep from 0% to 90%"));
}

/// Single visits, for a policy that weighs booking against waiting.
fn visits(class: &str) -> SlotStudy {
    study(&format!(
        r#"format = 1
        kind = "scenario"
        days = 1
        department = {{ linacs = 1, slots = 9, slot_minutes = 60, notice = 1 }}
        parameters = {{ discount = 0.5, horizon = 2 }}
        classes = [{{ name = "c", rate = 9, max_arrivals = 1, {class} }}]"#
    ))
}

#[test]
fn a_policy_that_would_rather_wait_for_ever_is_no_internal_error() {
    let effort = Effort { seed: 0, work_limit: Some(20_000) };
    let trial =
        Trial { policy: named("rejection"), measured: 0..1, effort, keeps_schedule: false, passed: &|_| {} };
    // In the second, the discounted cost of booking is beyond any integer.
    for class in ["target = 5", "target = 300, penalties = [[1, 5]]"] {
        assert!(matches!(visits(class).play(&trial), Err(SolveError::Unsuitable(_))), "{class}");
    }
}

#[test]
fn a_hopeless_backlog_of_treatment_plans_is_refused() {
    let text = DOSIMETRY.replace("hours = 8", "hours = 1").replace("prepare = 3", "prepare = 200");
    let effort = Effort { seed: 0, work_limit: Some(0) };
    let trial =
        Trial { policy: named("baseline"), measured: 0..50, effort, keeps_schedule: false, passed: &|_| {} };
    assert!(matches!(study(&text).play(&trial), Err(SolveError::TooLarge(_))));
}

#[test]
fn an_evening_that_outgrows_its_model_is_refused() {
    let refusal = |policy: &str, linacs: usize, classes: String| {
        let text = format!(
            "format = 1\nkind = \"scenario\"\ndays = 7\nparameters = {{ horizon = 365 }}\nclasses = [{classes}]
             department = {{ linacs = {linacs}, slots = 9000, slot_minutes = 1, notice = 1 }}"
        );
        let effort = Effort { seed: 0, work_limit: Some(0) };
        let trial =
            Trial { policy: named(policy), measured: 0..7, effort, keeps_schedule: false, passed: &|_| {} };
        study(&text).play(&trial).err().expect(policy).to_string()
    };
    let class = |rest: &str| format!("{{ name = \"c\", target = 1, {rest} }},");
    assert!(refusal("myopic", 1, class("rate = 1000").repeat(6)).contains("pairs of a waiting request"));
    assert!(refusal("offline", 200, class("rate = 95, sessions = \"200x1\"")).contains("booked together"));
}
