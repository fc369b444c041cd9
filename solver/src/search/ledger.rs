//! What is known about each part of a model, and what that adds up to.

use std::sync::Arc;

use super::parts::{Piece, Split};
use crate::model::{Model, Solution};
use crate::relaxation::Relaxation;
use crate::strategy::{NO_SOLUTION, Standing};
use crate::views::levelling::Levelling;
use crate::views::project::Project;
use crate::views::sequencing::{Lineup, Sequencing};

/// An independent part of the whole model.
pub(super) struct Part {
    pub(super) model: Model,
    /// The whole model's numbers for the part's variables 1, 2 and so on.
    variables: Vec<usize>,
    pub(super) project: Option<Arc<Project>>,
    pub(super) relaxation: Option<Arc<Relaxation>>,
    pub(super) sequencing: Option<Arc<Sequencing>>,
    pub(super) lineup: Option<Arc<Lineup>>,
    pub(super) levelling: Option<Arc<Levelling>>,
}

impl Part {
    /// `numbering` gives the whole model's number for each variable of the model that was split.
    pub(super) fn new(Piece { mut model, variables }: Piece, numbering: impl Fn(usize) -> usize) -> Self {
        let relaxation = Relaxation::of(&model).map(Arc::new);
        let project = Project::find(&model).map(Arc::new);
        let sequencing = if project.is_none() { Sequencing::find(&model).map(Arc::new) } else { None };
        let lineup = sequencing.as_ref().and_then(Lineup::of).map(Arc::new);
        let sequencing = sequencing.filter(|view| view.can_be_resequenced() || lineup.is_some());
        let implied = project.as_ref().map(|project| project.load_limits(&model));
        model.constraints.extend(implied.into_iter().flatten());
        Self {
            levelling: Levelling::find(&model).map(Arc::new),
            model,
            project,
            sequencing,
            lineup,
            variables: variables.into_iter().map(numbering).collect(),
            relaxation,
        }
    }

    pub(super) fn is_all_blocks(&self) -> bool {
        self.relaxation.as_ref().is_some_and(|relaxation| relaxation.view.is_whole)
    }

    pub(super) fn subdivide(&self, Split { pieces, values, offset }: Split) -> Subdivision {
        let mut settled =
            Vec::from_iter(self.variables.iter().zip(&values[1..]).map(|(&x, &value)| Some((x, value))));
        pieces.iter().flat_map(|piece| &piece.variables).for_each(|&x| settled[x - 1] = None);
        let parts = pieces.into_iter().map(|piece| Self::new(piece, |x| self.variables[x - 1]));
        Subdivision { parts: parts.collect(), settled: settled.into_iter().flatten().collect(), offset }
    }

    /// This part's share of a solution of the whole, if it lies within the part's narrower domains.
    fn share_of(&self, values: &[i64]) -> Option<Solution> {
        let own = self.variables.iter().zip(&self.model.domains[1..]).map(|(&variable, domain)| {
            // An absent variable may have any value, so it may be moved.
            if domain.is_optional() {
                values[variable].clamp(domain.min, domain.max)
            } else {
                values[variable]
            }
        });
        self.model.solution([0].into_iter().chain(own).collect())
    }
}

/// What takes the place of a part.
pub(super) struct Subdivision {
    parts: Vec<Part>,
    /// The variables that are in none of them, with their values. The best solution may have others where they are absent.
    settled: Vec<(usize, i64)>,
    offset: i64,
}

struct Account {
    part: Arc<Part>,
    standing: Standing,
}

pub(super) struct Ledger {
    /// By part; `None` once it has been split further.
    accounts: Vec<Option<Account>>,
    /// The settled variables, and each part's best solution.
    values: Vec<i64>,
    /// What the objective adds to the sum over the parts.
    offset: i64,
    /// A bound on the whole, which can be higher than the sum over the parts.
    known_bound: i64,
}

impl Ledger {
    pub(super) fn new(Split { pieces, values, offset }: Split) -> Self {
        let mut ledger = Self { accounts: Vec::new(), values, offset, known_bound: i64::MIN };
        pieces.into_iter().for_each(|piece| ledger.open(Part::new(piece, |variable| variable)));
        ledger
    }

    fn open(&mut self, part: Part) {
        self.accounts.push(Some(Account { standing: Standing::new(&part.model), part: Arc::new(part) }));
    }

    /// The number of parts that there have been. They are known by their position in that list.
    pub(super) fn len(&self) -> usize {
        self.accounts.len()
    }

    /// A part that still needs work.
    pub(super) fn open_part(&self, id: usize) -> Option<(&Arc<Part>, &Standing)> {
        let Account { part, standing } = self.accounts[id].as_ref()?;
        (!standing.is_proved()).then_some((part, standing))
    }

    pub(super) fn standing_mut(&mut self, id: usize) -> Option<&mut Standing> {
        Some(&mut self.accounts[id].as_mut()?.standing)
    }

    /// Keeps a part's solution if it is the best so far.
    pub(super) fn record(&mut self, id: usize, solution: Solution) {
        if let Some(Account { part, standing }) = &mut self.accounts[id]
            && solution.objective < standing.objective()
        {
            part.variables.iter().zip(&solution.values[1..]).for_each(|(&x, &value)| self.values[x] = value);
            standing.best = Some(Arc::new(solution));
        }
    }

    /// Keeps whichever parts of a solution of the whole are the best so far.
    pub(super) fn record_whole(&mut self, values: &[i64]) {
        for id in 0..self.len() {
            if let Some(solution) = self.open_part(id).and_then(|(part, _)| part.share_of(values)) {
                self.record(id, solution);
            }
        }
    }

    pub(super) fn raise_bound(&mut self, bound: i64) {
        self.known_bound = self.known_bound.max(bound);
    }

    /// Replaces a solved part by smaller ones that still hold its best solution.
    pub(super) fn replace(&mut self, id: usize, Subdivision { parts, settled, offset }: Subdivision) {
        if self.open_part(id).is_some() && parts.iter().all(|part| part.share_of(&self.values).is_some()) {
            self.raise_bound(self.bound());
            self.accounts[id] = None;
            self.offset += offset;
            settled.into_iter().for_each(|(x, value)| self.values[x] = value);
            parts.into_iter().for_each(|part| self.open(part));
            self.record_whole(&self.values.clone());
        }
    }

    fn total(&self, of: impl Fn(&Standing) -> i64) -> i64 {
        let mut terms = self.accounts.iter().flatten().map(|account| of(&account.standing));
        terms
            .try_fold(self.offset, |sum, term| (term < NO_SOLUTION).then(|| sum + term))
            .unwrap_or(NO_SOLUTION)
    }

    pub(super) fn objective(&self) -> i64 {
        self.total(Standing::objective)
    }

    pub(super) fn bound(&self) -> i64 {
        self.total(|standing| standing.bound).max(self.known_bound)
    }

    /// The parts' best solutions, put together. Meaningful once the objective is finite.
    pub(super) fn values(&self) -> &[i64] {
        &self.values
    }
}
