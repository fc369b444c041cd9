//! Finds the blocks in a model.
//!
//! Whatever does not fit the view is left out, which makes the view a relaxation of the model.

use hashbrown::HashMap;

use super::{Block, Blocks, Demand, Order, Point};
use crate::base::variable::{IntVar, Signed};
use crate::graph::{LANES, Timing};
use crate::model::{Constraint, Model, Packing, PathConstraint};

/// Finds a path's variable by its direction, with the shift that the path's own view of it has.
type Directory<T> = HashMap<Signed, (T, i64)>;

fn look_up<T: Copy>(directory: &Directory<T>, view: IntVar) -> Option<(T, i64)> {
    let &(entry, offset) = directory.get(&view.signed).filter(|_| view.as_constant().is_none())?;
    Some((entry, view.offset - offset))
}

impl Blocks {
    /// `None` if the model has no paths.
    pub(crate) fn find(model: &Model) -> Option<Self> {
        let paths: Vec<_> = model.paths().collect();
        let padding = vec![-1.0; paths.iter().map(|path| path.graph.options()).max()? + LANES];
        let (mut steps, mut points) = (Directory::new(), Directory::new());
        let mut rest = model.objective.clone();
        let mut own_variables = 1;
        for (block, PathConstraint { vars, .. }) in paths.iter().enumerate() {
            steps
                .extend(vars.nodes.iter().enumerate().map(|(step, x)| (x.signed, ((block, step), x.offset))));
            points.insert(vars.start.signed, (Point { block, is_end: false }, vars.start.offset));
            points.insert(vars.end.signed, (Point { block, is_end: true }, vars.end.offset));
            rest.add_term(-1, vars.cost);
            own_variables += vars.variables().filter(|x| x.as_constant().is_none()).count();
        }
        rest.merge_terms();

        let mut view = Self {
            blocks: paths.into_iter().map(|path| Block::new(path, model)).collect(),
            capacity: padding.clone(),
            sizes: Vec::new(),
            orders: Vec::new(),
            rest: model.range_of(&rest).0,
            is_whole: rest.terms.is_empty() && own_variables == model.domains.len(),
            variables: model.domains.len(),
        };
        for constraint in &model.constraints {
            view.is_whole &= match constraint {
                Constraint::Path(_) => true,
                Constraint::Packing(packing) => view.add_packing(packing, &steps, model),
                Constraint::Precedence { before, after, conditions } if conditions.is_empty() => {
                    view.add_order(*before, *after, &points)
                }
                _ => false,
            };
        }
        view.capacity.extend(padding);
        view.sizes = view.blocks.iter().flat_map(|block| &block.demands).map(|d| d.size as i64).collect();
        view.sizes.sort_unstable();
        view.sizes.dedup();
        view.blocks.iter_mut().for_each(|block| block.finish(&view.sizes, model));
        Some(view)
    }

    /// Tells whether all of the packing fits the view.
    fn add_packing(&mut self, packing: &Packing, steps: &Directory<(usize, usize)>, model: &Model) -> bool {
        let Packing { items, limits, width } = packing;
        let first_place = self.capacity.len() as i64 * width;
        self.capacity.extend(limits.iter().map(|&limit| model.max_of(limit) as f64));
        let mut is_whole = limits.iter().all(|limit| limit.as_constant().is_some());
        for item in items {
            let Some(((block, step), shift)) = look_up(steps, item.place) else {
                is_whole = false;
                continue;
            };
            let block = &mut self.blocks[block];
            let (min, max) = block.ranges[step];
            block.ranges[step] = (min.max(-shift), max.min(packing.places() - 1 - shift));
            let (shift, width) = ((first_place + shift) as isize, *width as usize);
            block.demands.push(Demand { step, shift, width, size: item.size as f64, class: 0 });
        }
        is_whole
    }

    fn add_order(&mut self, before: IntVar, after: IntVar, points: &Directory<Point>) -> bool {
        let (Some((before, early)), Some((after, late))) = (look_up(points, before), look_up(points, after))
        else {
            return false;
        };
        if before.block != after.block {
            [before, after].iter().for_each(|point| self.blocks[point.block].orders.push(self.orders.len()));
            self.orders.push(Order { before, after, lag: early - late });
        }
        before.block != after.block
    }
}

fn range_of(view: IntVar, model: &Model) -> (i64, i64) {
    (model.min_of(view), model.max_of(view))
}

impl Block {
    fn new(path: &PathConstraint, model: &Model) -> Self {
        Self {
            path: path.clone(),
            ranges: path.vars.nodes.iter().map(|&node| range_of(node, model)).collect(),
            is_open: Vec::new(),
            demands: Vec::new(),
            demands_of: Vec::new(),
            options: path.graph.usable_options().collect(),
            orders: Vec::new(),
            costs: range_of(path.vars.cost, model),
        }
    }

    /// Indexes the demands and closes timings, once all packings are known.
    fn finish(&mut self, sizes: &[i64], model: &Model) {
        self.demands.sort_by_key(|demand| demand.step);
        for demand in &mut self.demands {
            demand.class = sizes.partition_point(|&size| size < demand.size as i64);
        }
        let first_of = |step| self.demands.partition_point(|demand| demand.step < step);
        self.demands_of = (0..self.ranges.len()).map(|step| first_of(step)..first_of(step + 1)).collect();

        let PathConstraint { graph, vars } = &self.path;
        let within = |view, period| (model.min_of(view)..=model.max_of(view)).contains(&period);
        let is_open = |timing: &Timing| {
            within(vars.start, timing.start())
                && within(vars.end, timing.end())
                && graph.meets(timing, &self.ranges)
        };
        self.is_open = graph.timings().iter().map(is_open).collect();
    }
}
