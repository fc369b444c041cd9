//! The one day loop, and the one interface between it and every policy.
//!
//! Each evening the day's requests join those that wait, and the policy books as many as it likes. Bookings
//! are final. The loop alone holds the arrivals, and shows a policy only those up to tonight.

use hashbrown::HashSet;

use crate::{InputError, InternalError, SolveError};

/// A working day, counted from the first of the simulation.
pub(super) type Day = usize;

/// A policy that books nothing for so many evenings after the last arrival never will.
const PATIENCE: usize = 1000;

/// What a policy books into.
pub(super) trait Department {
    type Request;
    /// What is promised in answer to a request.
    type Booking;

    fn admitted(request: &Self::Request) -> Day;

    /// Makes the evening's bookings final, and lets the day pass.
    fn close(&mut self, today: Day, bookings: &[(&Self::Request, &Self::Booking)]) -> Result<(), SolveError>;
}

/// All that a policy can know.
pub(super) struct Evening<'a, D: Department> {
    pub(super) today: Day,
    pub(super) department: &'a D,
    /// Every request so far, oldest first.
    pub(super) requests: &'a [D::Request],
    /// The positions of those that are not booked yet, in order.
    pub(super) waiting: &'a [usize],
}

impl<'a, D: Department> Evening<'a, D> {
    /// The requests that wait, each with its position, oldest first.
    pub(super) fn queue(&self) -> impl Iterator<Item = (usize, &'a D::Request)> + use<'a, D> {
        let requests = self.requests;
        self.waiting.iter().map(move |&position| (position, &requests[position]))
    }
}

/// Bookings, each with the position of its request.
pub(super) type Decisions<D> = Vec<(usize, <D as Department>::Booking)>;

pub(super) trait Policy<D: Department> {
    /// Books some of the waiting requests. The others wait for another evening.
    fn decide(&mut self, evening: &Evening<D>) -> Result<Decisions<D>, SolveError>;
}

/// A booking, and when it was made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Entry<Booking> {
    /// A position among the arrivals.
    pub(super) request: usize,
    pub(super) booked_on: Day,
    pub(super) booking: Booking,
}

/// Plays the `arrivals`, which are in order of admission, and goes on until nobody waits.
///
/// Returns the bookings in the order in which they were made. `passed` hears of each day.
pub(super) fn play<D: Department>(
    department: &mut D,
    arrivals: &[D::Request],
    policy: &mut dyn Policy<D>,
    passed: &dyn Fn(Day),
) -> Result<Vec<Entry<D::Booking>>, SolveError> {
    let mut entries = Vec::with_capacity(arrivals.len());
    let (mut waiting, mut known, mut last_news) = (Vec::<usize>::new(), 0, 0);
    for today in 0.. {
        if entries.len() == arrivals.len() {
            break;
        }
        let arrived = arrivals[known..].iter().take_while(|request| D::admitted(request) <= today).count();
        waiting.extend(known..known + arrived);
        known += arrived;

        let decisions =
            policy.decide(&Evening { today, department, requests: &arrivals[..known], waiting: &waiting })?;
        let booked: HashSet<usize> = decisions.iter().map(|(request, _)| *request).collect();
        if waiting.extract_if(.., |request| booked.contains(request)).count() != decisions.len() {
            return Err(InternalError("a policy booked a request that was not waiting".to_owned()).into());
        }
        if known < arrivals.len() || !decisions.is_empty() {
            last_news = today;
        } else if today > last_news + PATIENCE {
            return Err(never_booked(waiting.len()));
        }

        let bookings: Vec<_> =
            decisions.iter().map(|(request, booking)| (&arrivals[*request], booking)).collect();
        department.close(today, &bookings)?;
        entries.extend(decisions.into_iter().map(|(request, booking)| Entry {
            request,
            booked_on: today,
            booking,
        }));
        passed(today);
    }
    Ok(entries)
}

/// Policies that weigh booking against waiting do this where waiting is the cheaper.
fn never_booked(requests: usize) -> SolveError {
    let cause = format!("a policy never books {requests} of the requests, since holding them costs less");
    SolveError::Unsuitable(InputError::new(
        cause,
        "give each class higher `penalties`, or choose another policy",
    ))
}
