//! Parsers for the values of flags.

use std::time::Duration;

use fractio_rtsp::InputError;
use fractio_rtsp::booking::Weights;
use fractio_rtsp::clinic::Date;
use fractio_rtsp::simulation::Policy;

const UNITS: [(&str, f64); 6] =
    [("", 1.0), ("ms", 0.001), ("s", 1.0), ("m", 60.0), ("min", 60.0), ("h", 3600.0)];

/// Longer limits are cut to a year, which every clock can add to the present.
const LONGEST_SECONDS: f64 = 365.0 * 24.0 * 3600.0;

pub(crate) fn duration(text: &str) -> Result<Duration, &'static str> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = UNITS.iter().find(|(name, _)| text[number.len()..].eq_ignore_ascii_case(name));
    match (number.trim().parse::<f64>(), unit) {
        (Ok(number), Some((_, seconds))) if number >= 0.0 => {
            Ok(Duration::from_secs_f64((number * seconds).min(LONGEST_SECONDS)))
        }
        _ => Err("write seconds, such as 0.5, or a number with a unit, such as 250ms, 90s, 5m or 1h"),
    }
}

/// Useful amounts of work have many digits, so `5e8` is accepted too.
pub(crate) fn work(text: &str) -> Result<u64, &'static str> {
    let scientific = || text.parse::<f64>().ok().filter(|work| *work >= 0.0 && work.fract() == 0.0);
    text.parse()
        .ok()
        .or_else(|| scientific().map(|work| work as u64))
        .ok_or("write a whole number, such as 500000 or 5e8")
}

pub(crate) fn preset(text: &str) -> Result<Weights, &'static str> {
    text.parse().ok().and_then(Weights::preset).ok_or("choose preset 1, 2, 3 or 4")
}

pub(crate) fn date(text: &str) -> Result<Date, &'static str> {
    text.parse().map_err(|_| "write a date as 2027-01-04")
}

pub(crate) fn policy(text: &str) -> Result<Policy, String> {
    text.parse().map_err(|error: InputError| error.remedy().to_owned())
}

pub(crate) fn share(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    let share = number.trim().parse::<f64>().ok().map(|number| number / whole);
    share.filter(|share| (0.0..=1.0).contains(share)).ok_or("write a share, such as 10% or 0.1")
}

/// The values of `--method`.
#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Method {
    /// Whatever is best
    Auto,
    /// The constraint engine alone
    Cp,
    /// The IP solver alone, on the compact integer program
    Ip,
    /// Both at once: the engine's schedule starts the IP solver, whose results flow back
    CpIp,
    /// Column generation, then the IP solver over the columns
    Cg,
}

impl From<Method> for fractio_rtsp::Method {
    fn from(method: Method) -> Self {
        match method {
            Method::Auto => Self::Auto,
            Method::Cp => Self::Cp,
            Method::Ip => Self::Ip,
            Method::CpIp => Self::CpIp,
            Method::Cg => Self::ColumnGeneration,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_are_seconds_unless_they_have_a_unit() {
        let cases =
            [("0", 0), ("0.5", 500), ("250ms", 250), ("90s", 90_000), ("5 m", 300_000), ("1H", 3_600_000)];
        for (text, milliseconds) in cases {
            assert_eq!(duration(text), Ok(Duration::from_millis(milliseconds)), "{text}");
        }
        assert_eq!(duration("1e999"), Ok(Duration::from_secs_f64(LONGEST_SECONDS)));
    }

    #[test]
    fn work_is_a_whole_number_in_any_notation() {
        assert_eq!(
            ["12", "5e8", "1.5", "-1", "inf"].map(|text| work(text).ok()),
            [Some(12), Some(500_000_000), None, None, None]
        );
    }

    #[test]
    fn other_durations_are_refused() {
        for text in ["", "s", "-1", "nan", "inf", "5 days", "1,5", "1m30s", "5µs"] {
            assert!(duration(text).is_err(), "{text}");
        }
    }
}
