//! A bug ends the run with an error like any other, and the exit code for bugs.

use std::env;
use std::panic::{self, AssertUnwindSafe};

use crate::exit::{Exit, Failure};

/// Each panic is caught and reported once, so Rust's own report is for those who ask for a backtrace.
pub(crate) fn silence() {
    if env::var_os("RUST_BACKTRACE").is_none_or(|value| value == "0") {
        panic::set_hook(Box::new(|_| {}));
    }
}

pub(crate) fn catch(command: impl FnOnce() -> Result<Exit, Failure>) -> Result<Exit, Failure> {
    panic::catch_unwind(AssertUnwindSafe(command)).unwrap_or_else(|payload| {
        let owned = || payload.downcast_ref::<String>().map(String::as_str);
        let message = payload.downcast_ref::<&str>().copied().or_else(owned).unwrap_or("unknown cause");
        Err(Failure::bug(format_args!("internal error: {message}")))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_failure_with_its_message() {
        let plain = catch(|| panic!("no such day")).unwrap_err();
        let formatted = catch(|| panic::panic_any(format!("no day {}", 7))).unwrap_err();
        assert_eq!(plain.message(), "internal error: no such day");
        assert_eq!(formatted.message(), "internal error: no day 7");
        assert!(format!("{plain:?}").contains("exit: Bug"));
    }
}
