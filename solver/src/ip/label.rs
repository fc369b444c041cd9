//! What each variable of a program stands for, and its name in files.
//!
//! Names are a format that is read back. They mention only positions in the model, never in the
//! program, so a solution means the same however much of the program was pruned.

use std::fmt;

/// Starts every name: "Fractio, format 1".
pub(super) const PREFIX: &str = "f1_";

/// Variables, constraints and paths are numbered in the order of the model, paths among themselves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Label {
    /// Fixed at 1, to carry the objective's constant.
    One,
    /// A variable of the model.
    Value { variable: usize },
    /// A path takes this option in this period, at a step of the run that begins with `step`.
    Visit { path: usize, step: usize, period: u32, option: usize },

    // The labels above are enough to tell a solution. The rest are never read from a file.
    /// A path has this timing, and stays in the group of options whose lowest is `group`.
    Timing { path: usize, timing: usize, period: u32, group: usize },
    /// A path's move into this period pays one of the charges of a group.
    Move { path: usize, step: usize, period: u32, group: usize, charge: usize },
    /// A path takes one of the routes that column generation listed.
    Route { path: usize, route: usize },
    /// A variable has this value.
    Is { variable: usize, value: i64 },
    /// A variable has at most this value.
    AtMost { variable: usize, value: i64 },
    /// A helper of one constraint, about two of its tasks or operands.
    Helper { constraint: usize, role: Role, members: (u32, u32) },
}

/// What a [`Label::Helper`] says about its first member.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    /// It is the largest operand.
    Largest,
    /// It ends before the second starts.
    Before,
    /// It starts later than the second.
    Later,
    /// Its demand at the start of the second.
    Load,
}

/// A name that begins like ours, but is not of this format.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct UnknownName;

impl Label {
    /// Whether `name` is of this format or of any other version of it.
    pub(super) fn is_name(name: &str) -> bool {
        let version = name.strip_prefix('f').and_then(|rest| rest.split_once('_'));
        version.is_some_and(|(version, _)| version.parse::<u32>().is_ok())
    }

    /// The label with this name, or `None` for a variable that a solution does not need.
    pub(super) fn parse(name: &str) -> Result<Option<Self>, UnknownName> {
        fn number<T: std::str::FromStr>(word: &str, letter: char) -> Result<T, UnknownName> {
            word.strip_prefix(letter).and_then(|digits| digits.parse().ok()).ok_or(UnknownName)
        }
        let words: Vec<&str> = name.strip_prefix(PREFIX).ok_or(UnknownName)?.splitn(6, '_').collect();
        Ok(match words[..] {
            ["value", variable] => Some(Self::Value { variable: number(variable, 'x')? }),
            ["visit", path, step, period, option] => Some(Self::Visit {
                path: number(path, 'p')?,
                step: number(step, 's')?,
                period: number(period, 'd')?,
                option: number(option, 'o')?,
            }),
            ["value" | "visit", ..] => return Err(UnknownName),
            _ => None,
        })
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(PREFIX)?;
        match *self {
            Self::One => write!(f, "one"),
            Self::Value { variable } => write!(f, "value_x{variable}"),
            Self::Visit { path, step, period, option } => {
                write!(f, "visit_p{path}_s{step}_d{period}_o{option}")
            }
            Self::Timing { path, timing, period, group } => {
                write!(f, "timing_p{path}_t{timing}_d{period}_g{group}")
            }
            Self::Move { path, step, period, group, charge } => {
                write!(f, "move_p{path}_s{step}_d{period}_g{group}_k{charge}")
            }
            Self::Route { path, route } => write!(f, "route_p{path}_r{route}"),
            Self::Is { variable, value } => write!(f, "is_x{variable}_{}", Signless(value)),
            Self::AtMost { variable, value } => write!(f, "atmost_x{variable}_{}", Signless(value)),
            Self::Helper { constraint, role, members: (first, second) } => match role {
                Role::Largest => write!(f, "largest_c{constraint}_{first}"),
                Role::Before => write!(f, "before_c{constraint}_{first}_{second}"),
                Role::Later => write!(f, "later_c{constraint}_{first}_{second}"),
                Role::Load => write!(f, "load_c{constraint}_{first}_{second}"),
            },
        }
    }
}

/// Writes -3 as `m3`, since some solvers take a minus in a name for an operator.
struct Signless(i64);

impl fmt::Display for Signless {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.0 < 0 { "m" } else { "" }, self.0.unsigned_abs())
    }
}
