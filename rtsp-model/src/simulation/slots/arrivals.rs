//! Where requests come from.

use std::ops::Range;

use super::data::{Class, Facility, Request, Sessions, Setting};
use crate::simulation::day_loop::Day;
use crate::simulation::dice::Dice;

#[derive(Clone, Debug)]
pub(super) enum Source {
    /// The classes' own.
    Rates,
    /// In order of admission, with `demand` copies of each on average.
    Replayed { requests: Vec<Request>, demand: f64 },
    /// Drawn from these, at so many a day.
    Resampled { requests: Vec<Request>, rate: f64 },
}

impl Source {
    /// The requests of the first `days`, in order of admission. More days only add to them.
    pub(super) fn arrivals(&self, setting: &Setting, days: usize, dice: &mut Dice) -> Vec<Request> {
        let mut arrivals = Vec::new();
        match self {
            Self::Rates => arrivals = draw(setting, 0..days, |_| true, dice),
            Self::Replayed { requests, demand } => {
                let mut unused_ids = requests.iter().map(|request| request.id + 1).max().unwrap_or(0)..;
                for request in requests.iter().take_while(|request| request.admitted < days) {
                    let ids = std::iter::once(request.id).chain(&mut unused_ids).take(dice.round(*demand));
                    arrivals.extend(ids.map(|id| Request { id, ..request.clone() }));
                }
            }
            Self::Resampled { requests, rate } => {
                for day in 0..days {
                    for _ in 0..dice.poisson(*rate) {
                        let model = &requests[dice.roll(0..=requests.len() - 1)];
                        arrivals
                            .push(Request { id: arrivals.len(), ..repeated(model, day, &setting.facility) });
                    }
                }
            }
        }
        arrivals
    }
}

/// Poisson arrivals of the classes that are `wanted`, in a random order within each day.
pub(super) fn draw(
    setting: &Setting,
    days: Range<Day>,
    wanted: impl Fn(&Class) -> bool,
    dice: &mut Dice,
) -> Vec<Request> {
    let mut arrivals = Vec::new();
    for day in days {
        let mut classes = Vec::new();
        for (position, class) in setting.classes.iter().enumerate().filter(|(_, class)| wanted(class)) {
            let count = dice.poisson(class.rate).min(class.max_arrivals.unwrap_or(usize::MAX));
            classes.extend(std::iter::repeat_n(position, count));
        }
        dice.shuffle(&mut classes);
        for class in classes {
            arrivals.push(request(setting, arrivals.len(), class, day, dice));
        }
    }
    arrivals
}

fn request(setting: &Setting, id: usize, class: usize, admitted: Day, dice: &mut Dice) -> Request {
    let Class { is_urgent, ready, target, ref sessions, .. } = setting.classes[class];
    let in_time = (admitted..).take_while(|&day| setting.facility.days_between(admitted, day) <= target);
    Request {
        id,
        class,
        is_urgent,
        admitted,
        ready: admitted + ready,
        due: in_time.last().unwrap_or(admitted),
        target: target as i64,
        sessions: match sessions {
            Sessions::Fixed(slots) => slots.clone(),
            Sessions::Uniform(counts) => vec![1; dice.roll(counts.clone())],
        },
    }
}

/// A request like `model` that is admitted on another day, with as many working days to get ready and start.
pub(super) fn repeated(model: &Request, admitted: Day, facility: &Facility) -> Request {
    let [ready, due] = [model.ready, model.due].map(|day| admitted + day.saturating_sub(model.admitted));
    Request { admitted, ready, due, target: facility.days_between(admitted, due) as i64, ..model.clone() }
}
