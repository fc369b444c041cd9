//! Instances as JSON.

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

use super::{Flags, Problem, Result};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct File<T> {
    format: String,
    version: u32,
    instance: T,
}

pub(super) fn read<P: Problem>(path: &str, flags: &mut Flags) -> Result<P> {
    let text = std::fs::read_to_string(path).map_err(|error| error.to_string())?;
    let text = text.trim_start_matches('\u{feff}');
    let problem: P = if text.trim_start().starts_with('{') {
        let File { format, version, instance: IgnoredAny } = parse(text)?;
        if format != P::NAME || version != VERSION {
            return Err(format!("it is `{format}` version {version}, not `{}` version {VERSION}", P::NAME));
        }
        parse(text)?.instance
    } else {
        P::import(text, flags)?
    };
    problem.validate().map(|()| problem)
}

pub(super) fn write<P: Problem>(path: &str, instance: &P) -> Result {
    let file = File { format: P::NAME.to_owned(), version: VERSION, instance };
    let json = serde_json::to_string(&file).map_err(|error| error.to_string())?;
    std::fs::write(path, json + "\n").map_err(|error| error.to_string())
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<File<T>> {
    serde_json::from_str(text).map_err(|error| error.to_string())
}
