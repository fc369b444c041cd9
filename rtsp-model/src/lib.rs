//! Radiotherapy scheduling models, checkers and file formats.
