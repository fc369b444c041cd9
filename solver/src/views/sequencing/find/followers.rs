//! An order in which the other variables follow from the times and the switches.

use super::{Draft, Reading, Source};
use crate::base::jagged::Jagged;
use crate::model::Constraint;
use crate::views::sequencing::formulas::{Formula, target_of};

impl Source {
    fn with(self, other: Self) -> Self {
        let parts = |source| match source {
            Self::Interval(interval) => Some((Some(interval), None)),
            Self::Anchor(anchor) => Some((None, Some(anchor))),
            Self::Both { interval, anchor } => Some((Some(interval), Some(anchor))),
            Self::Peak(_) | Self::Several => None,
        };
        let agree = |a: Option<usize>, b: Option<usize>| a.zip(b).is_none_or(|(a, b)| a == b);
        match parts(self).zip(parts(other)) {
            _ if self == other => self,
            Some((a, b)) if agree(a.0, b.0) && agree(a.1, b.1) => match a.0.or(b.0).zip(a.1.or(b.1)) {
                Some((interval, anchor)) => Self::Both { interval, anchor },
                None => self,
            },
            _ => Self::Several,
        }
    }
}

impl Draft<'_> {
    /// Turns `constraints` into formulas, and gives every variable its source.
    ///
    /// A target follows as soon as its inputs are known. When none can, the oldest other variable is next:
    /// a model makes a variable after those that it follows from. If nothing bounds it yet, it is an anchor.
    pub(super) fn order_followers(&mut self, constraints: &[usize], reading: Reading) -> Option<()> {
        let (model, count) = (self.model, self.sources.len());
        let uses = constraints.iter().flat_map(|&at| self.variables[at].iter().map(move |&x| (x, at)));
        let uses = Jagged::new(count, uses);
        let (mut unknowns, mut is_target) = (vec![0; model.constraints.len()], vec![false; count]);
        let mut ready = Vec::new();
        for &at in constraints {
            unknowns[at] = self.variables[at].iter().filter(|&&x| self.sources[x].is_none()).count();
            target_of(&model.constraints[at]).into_iter().for_each(|x| is_target[x.variable()] = true);
            match unknowns[at] {
                0 => self.add_check(at)?,
                1 => ready.extend(self.unknown_target(at)),
                _ => {}
            }
        }

        let mut others = (1..count).filter(|&variable| !is_target[variable]);
        while let Some(variable) = ready.pop().or_else(|| others.next()) {
            if self.sources[variable].is_some() {
                continue;
            }
            (!model.domains[variable].is_optional()).then_some(())?;
            let own: Vec<usize> = uses[variable].iter().copied().filter(|&at| unknowns[at] == 1).collect();
            let source = if own.is_empty() { Source::Anchor(variable) } else { self.source_of(&own)? };
            let is_peak =
                reading == Reading::Peaks && source == Source::Several && self.add_peak(variable, &own);
            self.sources[variable] = Some(if is_peak { Source::Peak(variable) } else { source });
            for &at in &uses[variable] {
                unknowns[at] -= 1;
                ready.extend(self.unknown_target(at).filter(|_| unknowns[at] == 1));
            }
            if !own.is_empty() && !is_peak {
                let is_best_low = own.len() == uses[variable].len() && self.weights[variable] >= 0;
                self.formulas
                    .push((Formula { variable: Some(variable), constraints: own, is_best_low }, source));
            }
        }
        self.sources[1..].iter().all(Option::is_some).then_some(())
    }

    fn unknown_target(&self, constraint: usize) -> Option<usize> {
        let target = target_of(&self.model.constraints[constraint])?.variable();
        (target != 0 && self.sources[target].is_none()).then_some(target)
    }

    /// That of the known variables in some constraints, if there are any.
    fn source_of(&self, constraints: &[usize]) -> Option<Source> {
        let variables = constraints.iter().flat_map(|&at| &self.variables[at]);
        variables.filter_map(|&variable| self.sources[variable]).reduce(Source::with)
    }

    /// Takes in a constraint on times and switches alone.
    fn add_check(&mut self, at: usize) -> Option<()> {
        let model = self.model;
        if let Constraint::Maximum { target, operands } = &model.constraints[at]
            && let Some(most) = target.as_constant()
            && operands.iter().any(|&operand| model.min_of(operand) == most)
            && operands.iter().all(|&operand| model.max_of(operand) <= most)
        {
            return Some(());
        }
        let source = self.source_of(&[at]).filter(|source| matches!(source, Source::Interval(_)))?;
        self.formulas.push((Formula { variable: None, constraints: vec![at], is_best_low: false }, source));
        Some(())
    }
}
