use std::fmt::Debug;

use super::random::Composer;
use super::*;
use crate::sound::fm::Timing;
use crate::sound::pieces;
use crate::sound::rhythm::Kit;

const SEEDS: u64 = 12;

/// Renders one copy of a chip and advances another, and compares their states after every step.
fn check_advance<C: Scripted + Clone, S: PartialEq + Debug>(
    script: &Script,
    chip: C,
    advance: impl Fn(&mut C, usize, &mut Workspace),
    state: impl Fn(&C) -> &S,
) {
    let (mut rendered, mut advanced, mut workspace) = (chip.clone(), chip, Workspace::new());
    for step in script.steps(usize::MAX) {
        match step {
            Step::Write { register, value } => {
                [&mut rendered, &mut advanced].into_iter().for_each(|chip| chip.write(register, value))
            }
            Step::Run { frames } => {
                for frames in [0, frames / 3, frames - frames / 3] {
                    rendered.render(0, &mut workspace, &mut |_, _| ());
                    pieces(frames).for_each(|frames| rendered.render(frames, &mut workspace, &mut |_, _| ()));
                }
                advance(&mut advanced, frames, &mut workspace);
                assert_eq!(state(&advanced), state(&rendered));
            }
        }
    }
}

#[test]
fn advancing_leaves_the_state_that_rendering_does() {
    for seed in 0..SEEDS {
        let bytes = Composer::new(seed).bytes();
        let memory = Memory { kit: &Kit::from_rom(&bytes), adpcm: &bytes };
        let advance =
            |(chip, memory): &mut (Ym2608, Memory), frames, workspace: &mut _| chip.advance(frames, *memory, workspace);
        check_advance(&Composer::new(seed).ym2608(), (Ym2608::new(Timing::HARDWARE), memory), advance, |(chip, _)| {
            chip
        });
        check_advance(&Composer::new(seed).ym2151(), Opm::new(Timing::HARDWARE), Opm::advance, |chip| chip);
        check_advance(&Composer::new(seed).ym3812(), Opl2::new(Timing::HARDWARE), Opl2::advance, |chip| chip);
    }
}

/// Skims the first half of a script, and expects the second half to sound as if it had been played. `tame` takes out
/// of a write what skimming need not get right: feedback, vibrato and noise.
fn check_skim<C: Scripted + Clone>(
    script: &Script,
    chip: C,
    skim: impl Fn(&mut C, usize),
    tame: impl Fn(u16, u8) -> u8,
) {
    let (mut whole, mut rest, mut skimmed, mut cut) = (Script::default(), Script::default(), chip.clone(), 0);
    for step in script.steps(usize::MAX) {
        let is_skimmed = whole.samples() < script.samples() / 2;
        match step {
            Step::Write { register, value } => {
                let value = tame(register, value);
                whole.write(register, value);
                if is_skimmed { skimmed.write(register, value) } else { rest.write(register, value) }
            }
            Step::Run { frames } => {
                whole.run_until(whole.samples() + frames);
                if is_skimmed {
                    skim(&mut skimmed, frames);
                    cut = whole.samples();
                }
                rest.run_until(whole.samples() - cut);
            }
        }
    }
    // The delays between operators take this long to fill again.
    const SETTLING: usize = 2;
    let expected = record(&whole, &mut { chip }, MAX_FRAMES, clip);
    assert_same(&record(&rest, &mut skimmed, MAX_FRAMES, clip)[SETTLING..], &expected[cut + SETTLING..], "skimmed");
}

#[test]
fn skimming_is_exact_without_feedback_vibrato_and_noise() {
    for seed in 0..SEEDS {
        let bytes = Composer::new(seed).bytes();
        let chip = (Ym2608::new(Timing::HARDWARE), Memory { kit: &Kit::from_rom(&bytes), adpcm: &bytes });
        let skim = |(chip, memory): &mut (Ym2608, Memory), frames| chip.skim(frames, *memory);
        check_skim(&Composer::new(seed).ym2608(), chip, skim, |register, value| match register & 0xff {
            0xb0..=0xb2 => value & 7,
            0xb4..=0xb6 => value & !7,
            _ => value,
        });
        check_skim(&Composer::new(seed).ym2151(), Opm::new(Timing::HARDWARE), Opm::skim, |register, value| {
            match register {
                0x0f => 0,
                0x1b => value % 3,
                0x20..=0x27 => value & !0x38,
                0x38..=0x3f => value & 3,
                _ => value,
            }
        });
        check_skim(&Composer::new(seed).ym3812(), Opl2::new(Timing::HARDWARE), Opl2::skim, |register, value| {
            match register {
                0x20..=0x3f => value & !0x40,
                0xbd => value & 0xc0,
                0xc0..=0xcf => value & 1,
                _ => value,
            }
        });
    }
}
