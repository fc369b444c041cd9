//! Shops and projects, tested through the public API.

mod checker;
mod files;
mod random;
mod search;

use std::num::NonZeroUsize;

use fractio_rtsp::Search;
use fractio_rtsp::classic::{Format, Problem};

const JOB_SHOP: &str = include_str!("../../../instances/workshop.jss");
const FLEXIBLE: &str = include_str!("../../../instances/workshop.fjs");
const PROJECT: &str = include_str!("../../../instances/project.sm");

const EXAMPLES: [(&str, Format); 3] =
    [(JOB_SHOP, Format::JobShop), (FLEXIBLE, Format::FlexibleJobShop), (PROJECT, Format::Psplib)];

fn examples() -> [Problem; 3] {
    EXAMPLES.map(|(text, format)| Problem::parse(text, format).unwrap())
}

fn on_threads(threads: usize) -> Search {
    let mut search = Search::default();
    search.threads = NonZeroUsize::new(threads);
    search
}
