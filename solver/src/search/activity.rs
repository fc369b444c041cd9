//! Variables ordered by their part in recent conflicts.

use crate::kernel::Domains;
use crate::variable::IntVar;

/// Each conflict counts this much more than the one before.
const GROWTH: f64 = 1.05;

/// A binary heap that can raise any entry. Ties go to the variable that was made first.
pub(super) struct Activity {
    score: Vec<f64>,
    increment: f64,
    heap: Vec<u32>,
    /// By variable: its place in the heap.
    place: Vec<Option<u32>>,
    /// Variables that left the heap, with the level at which they were found settled.
    settled: Vec<(u32, usize)>,
}

impl Activity {
    pub(super) fn new(variables: usize) -> Self {
        let heap: Vec<u32> = (0..variables as u32).collect();
        let place = heap.iter().copied().map(Some).collect();
        Self { score: vec![0.0; variables], increment: 1.0, heap, place, settled: Vec::new() }
    }

    pub(super) fn bump(&mut self, variables: &[usize]) {
        for &variable in variables {
            self.score[variable] += self.increment;
            if let Some(place) = self.place[variable] {
                self.rise(place as usize, variable as u32);
            }
        }
        self.increment *= GROWTH;
        if self.increment > 1e100 {
            self.score.iter_mut().for_each(|score| *score /= self.increment);
            self.increment = 1.0;
        }
    }

    /// The most active variable that is not settled.
    pub(super) fn most_active(&mut self, domains: &Domains) -> Option<IntVar> {
        loop {
            let top = *self.heap.first()?;
            if !domains.is_settled(IntVar::new(top as usize)) {
                return Some(IntVar::new(top as usize));
            }
            self.settled.push((top, domains.level()));
            self.place[top as usize] = None;
            let last = self.heap.pop()?;
            if last != top {
                self.sink(0, last);
            }
        }
    }

    /// Takes back the variables that were found settled above `level`.
    pub(super) fn restore(&mut self, level: usize) {
        while let Some((variable, _)) = self.settled.pop_if(|(_, found_at)| *found_at > level) {
            self.heap.push(variable);
            self.rise(self.heap.len() - 1, variable);
        }
    }

    fn outranks(&self, a: u32, b: u32) -> bool {
        (self.score[a as usize], b) > (self.score[b as usize], a)
    }

    fn put(&mut self, place: usize, variable: u32) {
        self.heap[place] = variable;
        self.place[variable as usize] = Some(place as u32);
    }

    fn rise(&mut self, mut place: usize, variable: u32) {
        while place > 0 && self.outranks(variable, self.heap[(place - 1) / 2]) {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, variable);
    }

    fn sink(&mut self, mut place: usize, variable: u32) {
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let goes_right = self.heap.get(2 * place + 2).is_some_and(|&right| self.outranks(right, left));
            let child = 2 * place + 1 + usize::from(goes_right);
            if !self.outranks(self.heap[child], variable) {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, variable);
    }
}
