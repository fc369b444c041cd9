//! A path as a choice among listed routes: the master problem of column generation.

use hashbrown::HashSet;

use super::builder::{Place, total, weighted};
use super::encoding::Encoder;
use super::{Halt, Usage};
use crate::graph::{Graph, Route};
use crate::ip::label::Label;
use crate::model::PathConstraint;

/// Drops the first routes of the longest lists, until there are at most `room` in all.
pub(super) fn keep_latest(lists: &mut [Vec<Route>], room: usize) {
    let kept = |length: &usize| lists.iter().map(|list| list.len().min(*length)).sum::<usize>();
    let longest = lists.iter().map(Vec::len).max().unwrap_or(0);
    let length = (0..=longest).rfind(|length| kept(length) <= room).unwrap_or(0);
    for list in lists {
        list.drain(..list.len().saturating_sub(length));
    }
}

/// Leaves in `routes` what the labels refer to: each route once, the incumbent's among them.
pub(super) fn state(
    encoder: &mut Encoder<'_>,
    index: usize,
    path: &PathConstraint,
    routes: &mut Vec<Route>,
    usage: &Usage,
) -> Result<(), Halt> {
    let PathConstraint { graph, vars } = path;
    encoder.builder.place = Place::Path(index);
    let start = encoder.route_at_start(path);
    routes.extend(start.clone());
    let mut seen = HashSet::new();
    routes.retain(|route| seen.insert(route.nodes.clone()));

    let mut costs = Vec::new();
    for (position, route) in routes.iter().enumerate() {
        let Some(cost) = graph.cost(route) else { continue };
        let label = Label::Route { path: index, route: position };
        let chosen = encoder.builder.binary(label, start.as_ref() == Some(route));
        let timing = &graph.timings()[route.timing];
        encoder.add_choice(vars.start, timing.start(), chosen);
        encoder.add_choice(vars.end, timing.end(), chosen);
        for (&variable, &node) in vars.nodes.iter().zip(&route.nodes) {
            encoder.add_choice(variable, node.into(), chosen);
        }
        costs.push((cost, chosen));
    }
    encoder.builder.equal(total(costs.iter().map(|&(_, chosen)| chosen)), 1);
    encoder.set_cost(path, weighted(costs), usage);
    encoder.builder.check()
}

/// A route in the words of the compact program.
pub(super) fn visits(path: usize, graph: &Graph, route: &Route) -> impl Iterator<Item = Label> {
    let options = graph.options() as u32;
    route.nodes.iter().enumerate().map(move |(step, node)| Label::Visit {
        path,
        step,
        period: node / options,
        option: (node % options) as usize,
    })
}
