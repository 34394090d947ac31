//! The three chips under scripts: against recorded vectors, against ymfm, and against themselves after a seek.

mod oracle;
mod random;
mod seeking;
mod vectors;
mod ymfm;

use std::convert::Infallible;

use super::*;
use crate::sound::MAX_FRAMES;

type Frame = [i16; 2];

/// The YM2608 clips its sum.
fn clip(sum: f32) -> i16 {
    sum as i16
}

/// The DACs of the YM2151 and the YM3812 keep 10 significant bits of the sum.
fn round_like_dac(sum: f32) -> i16 {
    let clipped = clip(sum);
    let bits = i16::BITS - (clipped ^ clipped >> 15).leading_zeros();
    if f32::from(clipped) == sum { clipped & -1 << bits.saturating_sub(9) } else { clipped }
}

fn record(script: &Script, chip: &mut impl Scripted, block: usize, convert: impl Fn(f32) -> i16) -> Vec<Frame> {
    let mut frames = Vec::with_capacity(script.samples());
    let Ok(()) = script.play::<Infallible>(chip, block, |[left, right]| {
        frames.extend(left.iter().zip(right).map(|(&left, &right)| [convert(left), convert(right)]));
        Ok(())
    });
    frames
}

#[track_caller]
fn assert_same(actual: &[Frame], expected: &[Frame], context: impl std::fmt::Display) {
    assert_eq!(actual.len(), expected.len(), "{context}");
    if let Some(at) = actual.iter().zip(expected).position(|(actual, expected)| actual != expected) {
        let around = at..actual.len().min(at + 4);
        panic!("{context}: from frame {at}, {:?} should be {:?}", &actual[around.clone()], &expected[around]);
    }
}

#[test]
fn runs_are_cut_into_blocks_between_the_writes() {
    let script = Script::parse("# a test\n# samples 9\n\n0 28=f0\n7 1b4=C0 a=1\n").unwrap();
    let (write, run) = (|register, value| Step::Write { register, value }, |frames| Step::Run { frames });
    let expected = [write(0x28, 0xf0), run(4), run(3), write(0x1b4, 0xc0), write(0xa, 1), run(2)];
    assert_eq!(script.steps(4).collect::<Vec<_>>(), expected);
}

#[test]
fn errors_name_the_line_and_the_word() {
    for (text, word) in [("5 200=00", "200=00"), ("5 28=100", "28=100"), ("5 28", "28"), ("3 28=00", "3"), ("11", "11")]
    {
        let message = Script::parse(&format!("# samples 10\n4\n{text}")).unwrap_err().to_string();
        assert!(message.starts_with("line 3: ") && message.ends_with(&format!("`{word}`")), "{message}");
    }
    assert!(Script::parse("# samples 99999999999").is_err());
    assert_eq!(Script::parse("0 28=f0").unwrap_err(), ScriptError::NoLength);
}
