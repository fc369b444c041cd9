//! The load that later arrivals will bring, if they come as those of the past did.

use crate::simulation::slots::data::Request;

/// By the working days from today: the slots taken by courses that arrive after today and start when ready.
///
/// It is nothing for today, and rises to the mean daily demand as more of those arrivals can reach a day.
pub(super) struct Forecast {
    mean: Vec<f64>,
    variance: Vec<f64>,
}

impl Forecast {
    /// From the requests that came in so many days.
    pub(super) fn new<'a>(past: impl Iterator<Item = &'a Request>, days: usize) -> Self {
        let (mut mean, mut variance) = (vec![0.0], vec![0.0]);
        for request in past {
            // If it came tomorrow its sessions would fall on these days, and if it came later on later ones.
            for (lead, slots) in request.sessions_from(1 + request.ready - request.admitted) {
                for moments in [&mut mean, &mut variance] {
                    moments.resize(moments.len().max(lead + 1), 0.0);
                }
                mean[lead] += f64::from(slots) / days as f64;
                // Poisson arrivals: the variance of a sum is the rate times the squared sizes.
                variance[lead] += f64::from(slots).powi(2) / days as f64;
            }
        }
        for moments in [&mut mean, &mut variance] {
            (1..moments.len()).for_each(|lead| moments[lead] += moments[lead - 1]);
        }
        Self { mean, variance }
    }

    /// From this many days ahead, the forecast is steady.
    pub(super) fn reach(&self) -> usize {
        self.mean.len() - 1
    }

    pub(super) fn mean(&self, lead: usize) -> f64 {
        self.mean[lead.min(self.reach())]
    }

    pub(super) fn deviation(&self, lead: usize) -> f64 {
        self.variance[lead.min(self.reach())].sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_load_rises_as_more_arrivals_can_reach_a_day() {
        // In two days, one course of 6 and then 4 slots, ready the day after its admission.
        let request = Request {
            id: 0,
            class: 0,
            is_urgent: true,
            admitted: 1,
            ready: 2,
            due: 3,
            target: 2,
            sessions: vec![6, 4],
        };
        let forecast = Forecast::new([&request].into_iter(), 2);
        assert_eq!([0, 1, 2, 3, 90].map(|lead| forecast.mean(lead)), [0.0, 0.0, 3.0, 5.0, 5.0]);
        assert_eq!(forecast.deviation(90), 26.0_f64.sqrt());
    }
}
