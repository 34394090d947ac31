//! Tells a PMD song from other files, as the loader does.

pub fn probe(start: &[u8]) -> bool {
    !matches!(super::module::Module::parse(start), Ok(None))
}
