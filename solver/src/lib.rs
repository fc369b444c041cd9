//! A constraint-programming engine for scheduling.
