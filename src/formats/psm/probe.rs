//! Tells a PSM from other files, as the loader does.

pub fn probe(start: &[u8]) -> bool {
    super::load::has_signature(start)
}
