//! The ymfm emulator under a script: the tests' oracle, and the benchmark's peer.

use ymfm_sys::ffi::{self, AccessClass, ChipType, Fidelity};
use ymfm_sys::{ChipPtr, InterfaceCallbacks, InterfaceHandler};

use super::{MAX_FRAMES, Script, Step};

/// Samples do not depend on it.
const ANY_CLOCK: u32 = 4_000_000;

pub struct Ymfm(ChipPtr);

impl Ymfm {
    /// `memory` serves as the rhythm ROM and as ADPCM-B memory.
    pub fn new(chip_type: ChipType, memory: &[u8]) -> Self {
        let memory = memory.to_vec();
        let read = move |_: AccessClass, address: u32| memory.get(address as usize).copied().unwrap_or(0);
        let handler = InterfaceHandler { ymfm_external_read: Some(Box::new(read)), ..Default::default() };
        let mut chip =
            ffi::create_chip_with_callbacks(chip_type, ANY_CLOCK, Box::new(InterfaceCallbacks::new(handler)));
        chip.pin_mut().set_fidelity(Fidelity::Min);
        chip.pin_mut().reset();
        Self(chip)
    }

    /// Gives `output` the chip's outputs for each sample.
    pub fn play(&mut self, script: &Script, mut output: impl FnMut(&[i32])) {
        // At its lowest fidelity, which is its fastest, it gives each sample of the YM2608 three times.
        let stride = self.0.channels() as usize * if self.0.chip_type() == ChipType::Ym2608 { 3 } else { 1 };
        let mut buffer = vec![0; MAX_FRAMES * stride];
        for step in script.steps(MAX_FRAMES) {
            match step {
                Step::Write { register, value } => {
                    let port = 2 * u32::from(register >> 8);
                    self.0.pin_mut().write(port, register as u8);
                    self.0.pin_mut().write(port + 1, value);
                }
                Step::Run { frames } => {
                    self.0.pin_mut().generate(&mut buffer[..frames * stride]);
                    buffer.chunks(stride).take(frames).for_each(&mut output);
                }
            }
        }
    }
}
