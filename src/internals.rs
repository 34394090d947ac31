//! What the benchmark and the fuzz targets need from inside the crate. None of it is a stable API.

pub use crate::sound::Rate;
