//! Radiotherapy scheduling models, checkers and file formats.

pub mod booking;
mod input;

pub use input::InputError;
