//! What a model file says, with its names resolved.

use hashbrown::HashMap;

#[derive(Clone, Debug, Default)]
pub(super) struct Document {
    pub(super) slots: Slots,
    /// The cost of moving between options, for paths to share.
    pub(super) transitions: Vec<Costs>,
    /// Each fills the next slots, and refers only to earlier ones.
    pub(super) declarations: Vec<Placed<Declaration>>,
    pub(super) rules: Vec<Placed<Rule>>,
    pub(super) objectives: Vec<Objective>,
    pub(super) hints: Vec<(usize, i64)>,
    pub(super) groups: Vec<Vec<usize>>,
}

/// Rows of costs, where `None` forbids.
pub(super) type Costs = Vec<Vec<Option<i64>>>;

/// Something, and where the file says it.
#[derive(Clone, Debug)]
pub(super) struct Placed<T> {
    pub(super) place: String,
    pub(super) item: T,
}

/// One integer of a solution, such as `load` or `cut.start`.
#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub(super) name: String,
    /// The slot that must be 1 for this one to have a value.
    pub(super) presence: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Slots {
    slots: Vec<Slot>,
    by_name: HashMap<String, usize>,
}

impl Slots {
    pub(super) fn add(&mut self, name: String, presence: Option<usize>) {
        self.by_name.insert(name.clone(), self.slots.len());
        self.slots.push(Slot { name, presence });
    }

    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }
}

impl std::ops::Deref for Slots {
    type Target = [Slot];

    fn deref(&self) -> &[Slot] {
        &self.slots
    }
}

/// A constant plus weighted slots.
#[derive(Clone, Debug, Default)]
pub(super) struct Sum {
    pub(super) terms: Vec<(i64, usize)>,
    pub(super) constant: i64,
}

/// A sum of at most one term, whose weight is 1 or -1.
pub(super) type Operand = Sum;

/// The claim that an operand is at most zero.
#[derive(Clone, Debug)]
pub(super) struct Condition(pub(super) Operand);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    AtMost,
    Equal,
    Different,
}

/// An interval, by its first slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Task(pub(super) usize);

impl Task {
    /// Its slots, in order.
    pub(super) const PARTS: [&str; 4] = ["presence", "start", "size", "end"];
}

#[derive(Clone, Debug)]
pub(super) enum Declaration {
    Int([i64; 2]),
    Interval { window: [i64; 2], size: Operand, is_optional: bool },
    Max(Vec<Operand>),
    Min(Vec<Operand>),
    Element { index: Operand, array: Vec<Operand> },
    Piecewise { of: Operand, pieces: Vec<[i64; 3]> },
    TimeOr { time: Operand, absent: i64 },
    Path(Route),
}

/// A path. Its slots are the nodes, and then its [`PARTS`](Self::PARTS).
#[derive(Clone, Debug)]
pub(super) struct Route {
    pub(super) transitions: usize,
    /// Runs of steps, each with the costs of their options.
    pub(super) runs: Vec<(usize, Vec<Option<i64>>)>,
    pub(super) exceptions: Vec<Exception>,
    /// Each with its cost and periods.
    pub(super) timings: Vec<(i64, Vec<usize>)>,
}

/// What some steps of a path pay for their options in one period.
#[derive(Clone, Debug)]
pub(super) struct Exception {
    pub(super) steps: Vec<usize>,
    pub(super) period: usize,
    pub(super) costs: Vec<Option<i64>>,
}

impl Route {
    pub(super) const PARTS: [&str; 3] = ["start", "end", "cost"];

    pub(super) fn steps(&self) -> usize {
        self.runs.iter().fold(0, |steps, run| steps.saturating_add(run.0))
    }
}

#[derive(Clone, Debug)]
pub(super) enum Rule {
    Clause(Vec<Condition>),
    /// How `excess` relates to zero.
    Linear {
        excess: Sum,
        relation: Relation,
        conditions: Vec<Condition>,
    },
    Precedence {
        before: Task,
        after: Task,
    },
    Lag {
        from: Operand,
        to: Operand,
        min: Option<i64>,
        max: Option<i64>,
    },
    Within {
        value: Operand,
        ranges: Vec<[i64; 2]>,
    },
    Forbid {
        tasks: Vec<Task>,
        periods: Vec<[i64; 2]>,
    },
    Alternative {
        task: Task,
        options: Vec<Task>,
    },
    Span {
        task: Task,
        parts: Vec<Task>,
    },
    Disjunctive {
        tasks: Vec<Task>,
        setups: Option<Vec<Vec<i64>>>,
    },
    Cumulative {
        tasks: Vec<Task>,
        demands: Vec<Operand>,
        capacity: Operand,
    },
    AllDifferent(Vec<Operand>),
    Table {
        values: Vec<Operand>,
        rows: Vec<Vec<i64>>,
    },
    BinPacking {
        bins: Vec<Operand>,
        sizes: Vec<i64>,
        limits: Vec<Operand>,
        width: u32,
    },
}

#[derive(Clone, Debug)]
pub(super) struct Objective {
    pub(super) place: String,
    pub(super) name: String,
    pub(super) sum: Sum,
    pub(super) is_maximized: bool,
}
