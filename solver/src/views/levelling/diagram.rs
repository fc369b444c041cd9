//! All solutions of a small model, as the paths of a decision diagram.
//!
//! A depth-first search tries each value of the first open variable. Two of its nodes are one if what is left to
//! decide is the same: the bounds of the open variables, and the values of the settled ones that a constraint still
//! ties to them. Rules that only look a little way back, as those of a rota do, so give a narrow diagram.

use std::ops::Range;

use hashbrown::HashMap;

use crate::base::budget::{Budget, Stop};
use crate::base::jagged::Jagged;
use crate::base::variable::IntVar;
use crate::constraints::{self, is_entailed};
use crate::kernel::{Bounds, Engine, Halt};
use crate::model::Model;

/// The most work that goes into one diagram.
const COMPILATION: u64 = 10_000_000;

/// The node at which every variable is settled.
const SINK: u32 = 0;

#[derive(Clone)]
struct Arc {
    /// Where its labels are.
    labels: Range<u32>,
    target: u32,
}

#[derive(Default)]
pub(super) struct Diagram {
    /// Each variable with each value that it has on some arc. Arcs know them by their positions here, as *labels*.
    pub(super) assignments: Vec<(usize, i64)>,
    labels: Vec<u32>,
    arcs: Vec<Arc>,
    /// By node: where its arcs are. They lead to earlier nodes, and the last node is the source.
    nodes: Vec<Range<u32>>,
}

fn slice<'a, T>(all: &'a [T], range: &Range<u32>) -> &'a [T] {
    &all[range.start as usize..range.end as usize]
}

impl Diagram {
    /// `None` if the model has no solution, or if that is too much work.
    pub(super) fn compile(model: &Model, work: &mut u64) -> Option<Self> {
        let ties = model.constraints.iter().enumerate().flat_map(|(at, constraint)| {
            let variables = constraint.variables();
            let is_shared = variables.iter().any(|&variable| variable != variables[0]);
            variables.into_iter().filter(move |_| is_shared).map(move |variable| (variable, at))
        });
        let mut compiler = Compiler {
            model,
            ties: Jagged::new(model.domains.len(), ties),
            engine: constraints::load(model).0,
            budget: Budget::new(COMPILATION, Stop::default()),
            known: HashMap::new(),
            labels: HashMap::new(),
            diagram: Self { nodes: vec![0..0; 1], ..Self::default() },
        };
        let source = compiler.follow(&Vec::from_iter(1..model.domains.len()), &[]);
        *work += compiler.budget.spent();
        compiler.add_node(vec![source.ok()??]);
        Some(compiler.diagram)
    }

    pub(super) fn size(&self) -> usize {
        self.labels.len() + self.arcs.len()
    }

    /// The labels of the path on which the prices, by label, add up to least. `to_go` is room to work in.
    pub(super) fn cheapest(&self, prices: &[f64], to_go: &mut Vec<f64>) -> impl Iterator<Item = usize> {
        let through = |arc: &Arc, to_go: &[f64]| {
            slice(&self.labels, &arc.labels)
                .iter()
                .fold(to_go[arc.target as usize], |sum, &label| sum + prices[label as usize])
        };
        to_go.clear();
        to_go.push(0.0);
        for arcs in &self.nodes[1..] {
            to_go.push(
                slice(&self.arcs, arcs).iter().map(|arc| through(arc, to_go)).fold(f64::INFINITY, f64::min),
            );
        }
        let best = move |node: usize| {
            slice(&self.arcs, &self.nodes[node]).iter().find(|arc| through(arc, to_go) == to_go[node])
        };
        let arcs = std::iter::successors(best(self.nodes.len() - 1), move |arc| best(arc.target as usize));
        arcs.flat_map(|arc| slice(&self.labels, &arc.labels)).map(|&label| label as usize)
    }
}

struct Compiler<'a> {
    model: &'a Model,
    /// By variable: the constraints that it shares with others.
    ties: Jagged<usize>,
    engine: Engine,
    budget: Budget,
    /// By what is left to decide: its node, unless it has no solution.
    known: HashMap<Vec<(usize, i64, i64)>, Option<u32>>,
    labels: HashMap<(usize, i64), u32>,
    diagram: Diagram,
}

/// The work has run out.
struct TooLarge;

impl Compiler<'_> {
    fn propagate(&mut self) -> Result<bool, TooLarge> {
        match self.engine.propagate(&mut self.budget) {
            Err(Halt::Conflict) => Ok(false),
            Ok(()) if !self.budget.is_exhausted() => Ok(true),
            _ => Err(TooLarge),
        }
    }

    /// The arc for the last decision, unless it leads to no solution. Before it, `open` were the open variables, and
    /// `frontier` the settled ones that mattered to them.
    fn follow(&mut self, open: &[usize], frontier: &[usize]) -> Result<Option<Arc>, TooLarge> {
        if !self.propagate()? {
            return Ok(None);
        }
        let domains = self.engine.domains();
        let (settled, open): (Vec<usize>, Vec<usize>) =
            open.iter().partition(|&&x| domains.is_settled(IntVar::new(x)));
        let matters =
            |&&x: &&usize| self.ties[x].iter().any(|&at| !is_entailed(&self.model.constraints[at], domains));
        let frontier: Vec<usize> = frontier.iter().chain(&settled).filter(matters).copied().collect();
        let bounds = |&x: &usize| (x, domains.min(IntVar::new(x)), domains.max(IntVar::new(x)));
        let mut rest: Vec<_> = open.iter().chain(&frontier).map(bounds).collect();
        rest.sort_unstable();
        let values: Vec<(usize, i64)> = settled.iter().map(bounds).map(|(x, value, _)| (x, value)).collect();
        self.budget.spend(50 + 3 * rest.len() as u64);

        let target = match self.known.get(&rest) {
            _ if open.is_empty() => Some(SINK),
            Some(&node) => node,
            None => {
                let node = self.branch(&open, &frontier)?;
                *self.known.entry(rest).or_insert(node)
            }
        };
        Ok(target.map(|target| Arc { labels: self.add_labels(values), target }))
    }

    /// The node of the present bounds, unless they hold no solution.
    fn branch(&mut self, open: &[usize], frontier: &[usize]) -> Result<Option<u32>, TooLarge> {
        let (x, level, mut arcs) = (IntVar::new(open[0]), self.engine.domains().level(), Vec::new());
        loop {
            let (value, inner) = (self.engine.domains().min(x), self.engine.domains().level());
            let is_last = self.engine.domains().is_settled(x);
            if !is_last {
                self.engine.decide(x.at_most(value));
            }
            arcs.extend(self.follow(open, frontier)?);
            if is_last {
                break;
            }
            self.engine.backtrack(inner);
            self.engine.decide(x.at_least(value + 1));
            if !self.propagate()? {
                break;
            }
        }
        self.engine.backtrack(level);
        Ok((!arcs.is_empty()).then(|| self.add_node(arcs)))
    }

    fn add_labels(&mut self, values: Vec<(usize, i64)>) -> Range<u32> {
        let Diagram { assignments, labels, .. } = &mut self.diagram;
        let first = labels.len() as u32;
        for own in values {
            labels.push(*self.labels.entry(own).or_insert_with(|| {
                assignments.push(own);
                assignments.len() as u32 - 1
            }));
        }
        first..labels.len() as u32
    }

    fn add_node(&mut self, own: Vec<Arc>) -> u32 {
        let Diagram { arcs, nodes, .. } = &mut self.diagram;
        nodes.push(arcs.len() as u32..(arcs.len() + own.len()) as u32);
        arcs.extend(own);
        nodes.len() as u32 - 1
    }
}
