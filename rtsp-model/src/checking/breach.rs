//! A broken rule, under any set of rules.

use std::fmt;

use serde::ser::{Serialize, SerializeStruct, Serializer};

/// A rule and what breaks it, with an explanation for people.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Breach<Rule, Id = usize> {
    rule: Rule,
    ids: Vec<Id>,
    message: String,
}

impl<Rule: Copy, Id> Breach<Rule, Id> {
    pub(crate) fn new(rule: Rule, ids: impl Into<Vec<Id>>, message: String) -> Self {
        Self { rule, ids: ids.into(), message }
    }

    /// The rule that is broken.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// The courses, tasks or patients involved.
    pub fn ids(&self) -> &[Id] {
        &self.ids
    }

    /// What is wrong, without the rule's name.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl<Rule: fmt::Display, Id> fmt::Display for Breach<Rule, Id> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.rule, self.message)
    }
}

impl<Rule: Rulebook, Id: Serialize> Serialize for Breach<Rule, Id> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut breach = serializer.serialize_struct("Breach", 3)?;
        breach.serialize_field("rule", &self.rule)?;
        breach.serialize_field(Rule::IDS, &self.ids)?;
        breach.serialize_field("message", &self.message)?;
        breach.end()
    }
}

/// The rules of one kind of problem.
pub(crate) trait Rulebook: Serialize {
    /// The key under which a breach's ids are serialised.
    const IDS: &str;
}

/// Makes a [`Rulebook`] of an enum that counts from 1 and has a method `name`.
macro_rules! numbered_rules {
    ($rule:ty, $ids:expr) => {
        impl $rule {
            /// Its number in the manual.
            pub fn number(self) -> u8 {
                self as u8
            }
        }

        impl $crate::checking::Rulebook for $rule {
            const IDS: &str = $ids;
        }

        impl serde::Serialize for $rule {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_u8(self.number())
            }
        }

        impl std::fmt::Display for $rule {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "rule {} ({})", self.number(), self.name())
            }
        }
    };
}

pub(crate) use numbered_rules;
