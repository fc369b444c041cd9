//! The partial lists that others are compared with.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::{DefaultHashBuilder, HashMap};

use super::outlook::State;

#[derive(Default)]
pub(super) struct Peers {
    /// By the hash of the items that they have dealt with, each after its layer.
    states: HashMap<u64, Vec<(i64, Arc<State>)>>,
    hasher: DefaultHashBuilder,
    layer: i64,
    /// The layer at which the old ones were last forgotten.
    tidied: i64,
}

impl Peers {
    /// Goes on to a layer, and remembers at least `recall` layers before it.
    pub(super) fn advance(&mut self, layer: i64, recall: i64) {
        self.layer = layer;
        if layer > self.tidied + recall / 2 {
            self.tidied = layer;
            self.states.retain(|_, peers| {
                peers.retain(|(own, _)| own + recall >= layer);
                !peers.is_empty()
            });
        }
    }

    fn of(&self, state: &State) -> impl Iterator<Item = &Arc<State>> {
        self.states.get(&self.hasher.hash_one(&state.done)).into_iter().flatten().map(|(_, peer)| peer)
    }

    pub(super) fn dominate(&self, state: &State, work: &mut u64) -> bool {
        *work += 5;
        self.of(state).inspect(|_| *work += 1).any(|peer| peer.dominates(state))
    }

    /// Forgets those that it dominates.
    pub(super) fn add(&mut self, state: &Arc<State>) {
        let peers = self.states.entry(self.hasher.hash_one(&state.done)).or_default();
        peers.retain(|(_, peer)| !state.dominates(peer));
        peers.push((self.layer, Arc::clone(state)));
    }

    pub(super) fn holds(&self, state: &Arc<State>) -> bool {
        self.of(state).any(|peer| Arc::ptr_eq(peer, state))
    }
}
