//! A path in the compact program.
//!
//! One column chooses a timing and a group of options. A *cell* is a run of steps in one period; it
//! has a column for each option, and one of them is 1 when the timing passes through. Timings that
//! overlap share their cells, so the size grows with the periods and not with timings times steps.

use std::collections::{BTreeMap, BTreeSet};

use fixedbitset::FixedBitSet;

use super::builder::{Place, total};
use super::charges::{Charge, Group, groups};
use super::encoding::Encoder;
use super::narrow::Reach;
use super::{Halt, Usage};
use crate::base::variable::IntVar;
use crate::graph::Route;
use crate::ip::label::Label;
use crate::model::{LinearExpr, PathConstraint};

/// The first step of a run, and a period.
type CellId = (usize, u32);

#[derive(Default)]
struct Cell {
    /// The timings that pass through.
    timings: Vec<IntVar>,
    /// The ways in, by the period of the step before.
    entries: BTreeMap<u32, Entry>,
    /// Members of the group, each with its column.
    visits: Vec<(usize, IntVar)>,
}

#[derive(Default)]
struct Entry {
    timings: Vec<IntVar>,
    /// The runs that the step before can be in. No timing has two of them in that period.
    runs: BTreeSet<usize>,
}

impl Cell {
    fn visits_to<'a>(&'a self, members: &'a FixedBitSet) -> impl Iterator<Item = IntVar> + 'a {
        self.visits.iter().filter(|&&(member, _)| members[member]).map(|&(_, column)| column)
    }
}

pub(super) fn state(
    encoder: &mut Encoder<'_>,
    index: usize,
    path: &PathConstraint,
    reach: &Reach,
    usage: &Usage,
) -> Result<(), Halt> {
    encoder.builder.place = Place::Path(index);
    path.vars.nodes.iter().for_each(|&node| encoder.open_choices(node));
    let groups = groups(&path.graph, encoder.builder.limits)?;
    let mut writer = PathWriter {
        start: encoder.route_at_start(path),
        encoder,
        index,
        path,
        reach,
        must_be_exact: !usage.is_only_minimised(path.vars.cost),
        chosen: Vec::new(),
        cost: LinearExpr::default(),
    };
    for group in &groups {
        let mut cells = writer.add_timings(group);
        cells.iter_mut().for_each(|(&id, cell)| writer.add_visits(group, id, cell));
        for &id in cells.keys() {
            (0..group.charges.len()).for_each(|charge| writer.add_charge(group, charge, &cells, id));
            writer.encoder.builder.check()?;
        }
    }
    let PathWriter { chosen, cost, .. } = writer;
    encoder.builder.equal(total(chosen), 1);
    encoder.set_cost(path, cost, usage);
    encoder.builder.check()
}

struct PathWriter<'w, 'a> {
    encoder: &'w mut Encoder<'a>,
    index: usize,
    path: &'w PathConstraint,
    reach: &'w Reach,
    start: Option<Route>,
    /// Whether the solver could gain by paying a charge that is not due.
    must_be_exact: bool,
    /// The columns of all timings.
    chosen: Vec<IntVar>,
    cost: LinearExpr,
}

impl PathWriter<'_, '_> {
    /// Returns the cells that the timings pass through.
    fn add_timings(&mut self, group: &Group) -> BTreeMap<CellId, Cell> {
        let PathConstraint { graph, vars } = self.path;
        let runs = &self.reach.runs;
        let is_member = |option: usize| group.options.binary_search(&option).is_ok();
        let start = self.start.as_ref().filter(|route| is_member(route.nodes[0] as usize % graph.options()));
        let mut cells: BTreeMap<CellId, Cell> = BTreeMap::new();
        for (index, _) in self.reach.timings.iter().filter(|(_, firsts)| firsts.ones().any(is_member)) {
            let timing = &graph.timings()[*index];
            let periods = &timing.periods;
            let label = Label::Timing {
                path: self.index,
                timing: *index,
                period: periods[0],
                group: group.options[0],
            };
            let column =
                self.encoder.builder.binary(label, start.is_some_and(|route| route.timing == *index));
            self.chosen.push(column);
            self.cost.add_term(timing.cost + (graph.steps() as i64 - 1) * group.base, column);
            self.encoder.add_choice(vars.start, timing.start(), column);
            self.encoder.add_choice(vars.end, timing.end(), column);
            for step in 0..graph.steps() {
                let cell = cells.entry((runs[step], periods[step])).or_default();
                cell.timings.push(column);
                if step > 0 {
                    let entry = cell.entries.entry(periods[step - 1]).or_default();
                    entry.timings.push(column);
                    entry.runs.insert(runs[step - 1]);
                }
            }
        }
        cells
    }

    fn add_visits(&mut self, group: &Group, (run, period): CellId, cell: &mut Cell) {
        let PathConstraint { graph, vars } = self.path;
        for (member, &option) in group.options.iter().enumerate() {
            let node = period * graph.options() as u32 + option as u32;
            let Some(cost) =
                graph.node_cost(run, node as usize).filter(|_| self.reach.nodes.contains(&(run, node)))
            else {
                continue;
            };
            let mut taken = self.start.iter().flat_map(|route| self.reach.runs.iter().zip(&route.nodes));
            let is_taken = taken.any(|visit| visit == (&run, &node));
            let label = Label::Visit { path: self.index, step: run, period, option };
            let column = self.encoder.builder.binary(label, is_taken);
            self.cost.add_term(cost, column);
            self.encoder.add_choice(vars.nodes[run], node.into(), column);
            cell.visits.push((member, column));
        }
        let visits = total(cell.visits.iter().map(|&(_, column)| column));
        self.encoder.builder.equal(visits, total(cell.timings.iter().copied()));
    }

    /// Makes the move into a cell pay a charge, if it reaches a target and did not leave an exempt option.
    fn add_charge(&mut self, group: &Group, charge: usize, cells: &BTreeMap<CellId, Cell>, id: CellId) {
        let (Charge { targets, exempt, cost }, cell) = (&group.charges[charge], &cells[&id]);
        let sources = |period: u32| cell.entries[&period].runs.iter().map(move |&run| &cells[&(run, period)]);
        let mut visits_before =
            cell.entries.keys().flat_map(|&period| sources(period)).flat_map(|cell| &cell.visits);
        let arrived = total(cell.visits_to(targets));
        if arrived.terms.is_empty() || visits_before.all(|&(member, _)| exempt[member]) {
            return;
        }

        // For each way in: whether an exempt option came before, and whether another way was taken.
        let ways: Vec<(LinearExpr, LinearExpr)> = (cell.entries.keys())
            .map(|&period| {
                let others = cell.entries.iter().filter(|&(&other, _)| other != period);
                let detour = total(others.flat_map(|(_, entry)| entry.timings.iter().copied()));
                (total(sources(period).flat_map(|source| source.visits_to(exempt))), detour)
            })
            .collect();
        let due =
            |(excused, detour): &(LinearExpr, LinearExpr)| arrived.clone() - excused.clone() - detour.clone();

        let builder = &mut self.encoder.builder;
        let paid = cost.map_or(IntVar::ZERO, |cost| {
            let label =
                Label::Move { path: self.index, step: id.0, period: id.1, group: group.options[0], charge };
            let paid = builder.binary(label, ways.iter().any(|way| builder.at_start(&due(way)) > 0));
            self.cost.add_term(cost, paid);
            paid
        });
        ways.iter().for_each(|way| builder.at_most(due(way), paid));
        if self.must_be_exact && cost.is_some() {
            builder.at_most(paid, arrived);
            ways.into_iter().for_each(|(excused, detour)| builder.at_most(paid + excused, detour + 1));
        }
    }
}
