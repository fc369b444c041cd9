//! A binary heap of choices by score, in which any score can rise.

/// Ties go to the choice that was added first.
#[derive(Default)]
pub(super) struct Ranking {
    score: Vec<f64>,
    heap: Vec<u32>,
    /// By choice: its place in the heap.
    place: Vec<Option<u32>>,
}

impl Ranking {
    /// Adds a choice with a score of zero, and returns its number.
    pub(super) fn add(&mut self) -> u32 {
        let choice = self.score.len() as u32;
        self.score.push(0.0);
        self.place.push(None);
        self.insert(choice);
        choice
    }

    pub(super) fn raise(&mut self, choice: u32, amount: f64) {
        self.score[choice as usize] += amount;
        if let Some(place) = self.place[choice as usize] {
            self.rise(place as usize, choice);
        }
    }

    pub(super) fn scale(&mut self, factor: f64) {
        self.score.iter_mut().for_each(|score| *score *= factor);
    }

    pub(super) fn top(&self) -> Option<u32> {
        self.heap.first().copied()
    }

    /// Takes the top choice out. It keeps its score.
    pub(super) fn pop(&mut self) {
        let top = self.heap.swap_remove(0);
        self.place[top as usize] = None;
        if let Some(&last) = self.heap.first() {
            self.sink(0, last);
        }
    }

    pub(super) fn insert(&mut self, choice: u32) {
        self.heap.push(choice);
        self.rise(self.heap.len() - 1, choice);
    }

    fn outranks(&self, a: u32, b: u32) -> bool {
        (self.score[a as usize], b) > (self.score[b as usize], a)
    }

    fn put(&mut self, place: usize, choice: u32) {
        self.heap[place] = choice;
        self.place[choice as usize] = Some(place as u32);
    }

    fn rise(&mut self, mut place: usize, choice: u32) {
        while place > 0 && self.outranks(choice, self.heap[(place - 1) / 2]) {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, choice);
    }

    fn sink(&mut self, mut place: usize, choice: u32) {
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let goes_right = self.heap.get(2 * place + 2).is_some_and(|&right| self.outranks(right, left));
            let child = 2 * place + 1 + usize::from(goes_right);
            if !self.outranks(self.heap[child], choice) {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, choice);
    }
}
