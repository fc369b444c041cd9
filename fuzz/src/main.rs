//! Fuzzes the reader that the variable `READER` names. `fuzz/run` sets it up.

#![no_main]

mod readers;

use std::path::PathBuf;
use std::sync::LazyLock;
use std::{env, fs};

use readers::{READERS, Reader};

static READER: LazyLock<&Reader> = LazyLock::new(|| {
    let (name, names) =
        (env::var("READER").unwrap_or_default(), READERS.each_ref().map(|reader| reader.name));
    READERS
        .iter()
        .find(|reader| reader.name == name)
        .unwrap_or_else(|| panic!("set READER to one of {names:?}"))
});

static SCRATCH: LazyLock<PathBuf> = LazyLock::new(|| env::var_os("SCRATCH").expect("set SCRATCH").into());

libfuzzer_sys::fuzz_target!(
    init: {
        let corpus = PathBuf::from(env::var_os("CORPUS").expect("set CORPUS"));
        for (number, seed) in READER.seeds().enumerate() {
            fs::write(corpus.join(format!("seed-{number}")), seed).unwrap();
        }
    },
    |input: &[u8]| {
        // Any refusal will do. Only a panic, a hang or a lack of memory is a finding.
        let _ = READER.read(input, &SCRATCH);
    }
);
