//! Everything that a reader has to say about an input, so that one run tells it all.

use std::cell::{Cell, RefCell};

use super::{InputError, InputFault};

const MAX_LISTED: usize = 100;

/// One column that is wrong throughout must not crowd out the other faults.
const MAX_LISTED_PER_COLUMN: usize = 20;

/// Collects faults and notices. It is shared, since every part of a reader adds to it.
#[derive(Default)]
pub(crate) struct Findings {
    listed: RefCell<Vec<InputFault>>,
    unlisted: Cell<usize>,
    errors: Cell<usize>,
    notices: RefCell<Vec<String>>,
}

impl Findings {
    /// Records an error. A fault that repeats one in the same column is told together with that one.
    pub(crate) fn fault(&self, error: InputError) {
        self.errors.update(|errors| errors + 1);
        self.unlisted.update(|unlisted| unlisted + error.unlisted);
        error.faults.into_iter().for_each(|fault| self.list(fault));
    }

    fn list(&self, fault: InputFault) {
        let mut listed = self.listed.borrow_mut();
        let mut in_column = 0;
        for earlier in listed.iter_mut().filter(|earlier| earlier.file == fault.file) {
            match (&mut earlier.series, &fault.series) {
                (Some(series), Some(next)) if series.column == next.column => {
                    if earlier.cause == fault.cause {
                        if series.rows.last() != next.rows.last() {
                            series.rows.extend(&next.rows);
                        }
                        return;
                    }
                    in_column += 1;
                }
                _ => {}
            }
        }
        if listed.contains(&fault) {
            return;
        }
        if in_column < MAX_LISTED_PER_COLUMN && listed.len() < MAX_LISTED {
            listed.push(fault);
        } else {
            self.unlisted.update(|unlisted| unlisted + 1);
        }
    }

    /// The value, or `None` once the error is recorded.
    pub(crate) fn keep<T>(&self, result: Result<T, InputError>) -> Option<T> {
        result.map_err(|error| self.fault(error)).ok()
    }

    /// How many errors have been recorded.
    pub(crate) fn errors(&self) -> usize {
        self.errors.get()
    }

    /// Records, once, something that was passed over or interpreted.
    pub(crate) fn notice(&self, notice: String) {
        let mut notices = self.notices.borrow_mut();
        if !notices.contains(&notice) {
            notices.push(notice);
        }
    }

    /// The notices if there was no fault.
    pub(crate) fn finish(self) -> Result<Vec<String>, InputError> {
        let faults = self.listed.into_inner();
        if faults.is_empty() {
            Ok(self.notices.into_inner())
        } else {
            Err(InputError { faults, unlisted: self.unlisted.get() })
        }
    }
}
