//! Counting a course's linacs along its path.
//!
//! "The number of different linacs" is no sum over consecutive fractions: A-B-A uses two, and switches
//! twice. It becomes one if each option carries the set of linacs used so far, but the sets are too many.
//! So a tally remembers sets up to some size, and after that it sees only switches. If those are free it
//! never counts too many linacs, and gives a bound. If they are charged it never counts too few.

use fractio_solver::Transitions;

/// A move to another linac, once more linacs are used than a tally remembers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Switch {
    Free,
    Charged,
}

/// A linac, and the set of those used so far, itself included, unless that is too large to remember.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    linac: usize,
    used: Option<u64>,
}

/// The options of a course's path. It is exact for a course on up to `memory` linacs.
#[derive(Clone, Debug)]
pub(super) struct Tally {
    linacs: usize,
    memory: u32,
    switch: Switch,
    /// By option, in ascending order. Each linac has equally many.
    states: Vec<State>,
}

impl Tally {
    pub(super) fn new(linacs: usize, memory: u32, switch: Switch) -> Self {
        let mut tally = Self { linacs, memory, switch, states: Vec::new() };
        let mut sets = vec![Some(0)];
        for _ in 0..=memory {
            let states = sets.iter().flat_map(|&used| (0..linacs).map(move |linac| (used, linac)));
            let states: Vec<State> = states.map(|(used, linac)| tally.enter(used, linac)).collect();
            sets = states.iter().map(|state| state.used).collect();
            sets.sort_unstable();
            sets.dedup();
            tally.states.extend(states);
        }
        tally.states.sort_unstable();
        tally.states.dedup();
        tally
    }

    /// The most options that such a tally has, without making it.
    pub(super) fn size(linacs: usize, memory: u32) -> usize {
        let sets_by_size = (0..memory as usize).scan(1_usize, |sets, others| {
            let count = *sets;
            *sets = count.saturating_mul((linacs - 1).saturating_sub(others)) / (others + 1);
            Some(count)
        });
        sets_by_size.fold(1, usize::saturating_add).saturating_mul(linacs)
    }

    /// Whether it never counts more linacs than a course uses.
    pub(super) fn gives_bound(&self) -> bool {
        self.switch != Switch::Charged
    }

    pub(super) fn options(&self) -> usize {
        self.states.len()
    }

    /// The number of neighbouring options that stand for one linac.
    pub(super) fn width(&self) -> usize {
        self.options() / self.linacs
    }

    pub(super) fn linac(&self, option: usize) -> usize {
        self.states[option].linac
    }

    /// By option: what the first fraction pays, which is for its own linac.
    pub(super) fn first_costs(&self) -> impl Iterator<Item = Option<i64>> {
        self.states.iter().map(|&state| (state == self.enter(Some(0), state.linac)).then_some(1))
    }

    pub(super) fn transitions(&self) -> Transitions {
        Transitions::new(self.options(), |from, to| self.move_cost(self.states[from], self.states[to]))
    }

    /// The option of each fraction of a course on these linacs.
    pub(super) fn options_along(&self, linacs: &[usize]) -> impl Iterator<Item = usize> {
        linacs.iter().scan(Some(0), |used, &linac| {
            let state = self.enter(*used, linac);
            *used = state.used;
            self.states.binary_search(&state).ok()
        })
    }

    fn enter(&self, used: Option<u64>, linac: usize) -> State {
        State {
            linac,
            used: used.map(|used| used | 1 << linac).filter(|used| used.count_ones() <= self.memory),
        }
    }

    fn move_cost(&self, from: State, to: State) -> Option<i64> {
        match (from.used, self.switch) {
            _ if to != self.enter(from.used, to.linac) => None,
            _ if to.linac == from.linac => Some(0),
            (Some(_), _) => Some(i64::from(to.used != from.used)),
            (None, Switch::Free) => Some(0),
            (None, Switch::Charged) => Some(1),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count(tally: &Tally, linacs: &[usize]) -> Option<i64> {
        let options: Vec<usize> = tally.options_along(linacs).collect();
        assert!(options.iter().map(|&option| option / tally.width()).eq(linacs.iter().copied()));
        let moves =
            options.windows(2).map(|pair| tally.move_cost(tally.states[pair[0]], tally.states[pair[1]]));
        moves.chain(tally.first_costs().nth(options[0])).sum()
    }

    #[test]
    fn every_walk_is_counted_exactly_within_the_memory_and_bounded_beyond_it() {
        for memory in 0..=4 {
            let [free, charged] = [Switch::Free, Switch::Charged].map(|switch| Tally::new(4, memory, switch));
            assert!(free.options() <= Tally::size(4, memory));
            for code in 0..4_usize.pow(5) {
                let walk = [0, 2, 4, 6, 8].map(|shift| code >> shift & 3);
                let used = (0..4).filter(|linac| walk.contains(linac)).count() as i64;
                assert_eq!(count(&free, &walk), Some(used.min(i64::from(memory) + 1)), "{walk:?}");
                let most = count(&charged, &walk).unwrap();
                assert!(most == used || most > used && used > memory.into(), "{walk:?}");
            }
        }
    }
}
