mod corpus;
mod damage;
mod layouts;

use super::{Container, Layout, START_BYTES, Tally};
use crate::input::Fault;

fn open(bytes: &[u8]) -> Result<Container, Fault> {
    let start = |limit: usize| &bytes[..bytes.len().min(limit)];
    let layout = Layout::of(start(START_BYTES), bytes.len() as u64, |limit| Some(start(limit).to_vec()));
    Container::outermost(layout.expect("it is a container"), bytes.to_vec().into(), &Tally::default())
}

/// Each member's path, with its bytes or the reason why they cannot be had.
fn members(container: &Container) -> Vec<(&str, Result<Vec<u8>, String>)> {
    let read = |index| {
        let data = container.read(index, u64::MAX).map_err(|fault| fault.to_string())?;
        data.bytes(0, u64::MAX).map_err(|error| error.to_string())
    };
    container.members().iter().enumerate().map(|(index, member)| (&*member.path, read(index))).collect()
}

#[track_caller]
fn assert_holds(container: &[u8], files: &[(&str, &[u8])]) {
    let expected: Vec<_> = files.iter().map(|&(path, bytes)| (path, Ok(bytes.to_vec()))).collect();
    assert_eq!(members(&open(container).unwrap()), expected);
}
