//! Keeps the fuzzer's harness in step with the readers.

#[path = "../fuzz/src/readers.rs"]
mod readers;

use crate::folder::Folder;

/// Mutants of a seed that is refused at once would never get far.
#[test]
fn every_seed_is_valid_throughout() {
    for reader in &readers::READERS {
        for (number, seed) in reader.seeds().enumerate() {
            let verdict = reader.read(&seed, &Folder::new().path(""));
            assert!(matches!(verdict, Ok(true)), "{}, seed {number}: {verdict:?}", reader.name);
        }
    }
}
