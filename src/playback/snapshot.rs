//! A machine's saved state.

use std::any::Any;

/// A saved [`Machine`](super::Machine). Thousands are kept, so it holds state only: no scratch space, no song data.
pub struct Snapshot {
    state: Box<dyn Any + Send + Sync>,
    bytes: usize,
}

impl Snapshot {
    /// `heap_bytes` is what the state holds in vectors and boxes of its own. The engine budgets its memory by it.
    pub fn new<T: Any + Send + Sync>(state: T, heap_bytes: usize) -> Self {
        Self { state: Box::new(state), bytes: size_of::<T>() + heap_bytes }
    }

    pub fn downcast_ref<T: Any>(&self) -> Option<&T> {
        self.state.downcast_ref()
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
