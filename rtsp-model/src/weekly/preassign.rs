//! The published way to make a week smaller: settle roughly where each new patient goes before the search.

use super::{Patient, Problem};
use crate::InputError;

impl Problem {
    /// The same week, with each new patient confined to one cluster of linacs.
    ///
    /// In the order of the file, each goes to the eligible linac with the least load, and may then use any
    /// eligible linac of its cluster. A linac that is in no cluster is one of its own. The clusters share no
    /// patient, so the engine solves them apart. Bounds and proofs then hold for this narrower week only.
    pub fn preassigned(&self, clusters: &[Vec<usize>]) -> Result<Self, InputError> {
        let cluster_of = self.cluster_numbers(clusters)?;
        let open_minutes = |linac| -> i64 {
            (1..=self.days())
                .flat_map(|day| self.open_minutes(linac, day))
                .map(|open| open.end - open.start)
                .sum()
        };
        let capacities: Vec<i64> = (1..=self.linacs).map(open_minutes).collect();
        let mut loads = vec![0; self.linacs];
        for patient in &self.patients {
            patient.current.into_iter().for_each(|linac| loads[linac - 1] += self.volume(patient));
        }

        let mut week = self.clone();
        for patient in week.patients.iter_mut().filter(|patient| patient.current.is_none()) {
            let volume = self.volume(patient);
            let rank = |&at: &usize| (loads[at] + volume > capacities[at], loads[at]);
            let chosen =
                patient.linacs.iter().map(|linac| linac - 1).min_by_key(rank).expect("a patient has a linac");
            loads[chosen] += volume;
            patient.linacs.retain(|linac| cluster_of[linac - 1] == cluster_of[chosen]);
        }
        Ok(week)
    }

    /// The minutes that a patient takes in a week that begins with the first session.
    pub(super) fn volume(&self, patient: &Patient) -> i64 {
        patient.sessions.min(self.days().div_ceil(patient.spacing)) as i64 * patient.minutes
    }

    /// By linac, counting from 0.
    fn cluster_numbers(&self, clusters: &[Vec<usize>]) -> Result<Vec<usize>, InputError> {
        let mut numbers = vec![None; self.linacs];
        for (number, cluster) in clusters.iter().enumerate() {
            for &linac in cluster {
                let Some(own) = linac.checked_sub(1).and_then(|at| numbers.get_mut(at)) else {
                    let remedy = format!("name linacs from 1 to {}", self.linacs);
                    return Err(InputError::new(format!("there is no linac {linac}"), remedy).at("clusters"));
                };
                if own.replace(number).is_some() {
                    let cause = format!("linac {linac} is named twice");
                    return Err(InputError::new(cause, "put each linac into one cluster").at("clusters"));
                }
            }
        }
        Ok(numbers.into_iter().zip(clusters.len()..).map(|(number, own)| number.unwrap_or(own)).collect())
    }
}
