//! How the operators of a channel are wired.

/// An operator's output, counted from 0, as another reads it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tap {
    pub operator: usize,
    /// Samples by which the chip's pipeline makes it late.
    pub delay: usize,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Routing {
    /// For each operator after the first, the one or two that modulate it.
    pub inputs: &'static [&'static [Tap]],
    pub carriers: &'static [Tap],
}

const OP1: Tap = Tap { operator: 0, delay: 0 };
const OP1_LATE: Tap = Tap { operator: 0, delay: 1 };
const OP1_LATER: Tap = Tap { operator: 0, delay: 2 };
const OP2: Tap = Tap { operator: 1, delay: 0 };
const OP2_LATE: Tap = Tap { operator: 1, delay: 1 };
const OP3: Tap = Tap { operator: 2, delay: 0 };
const OP4: Tap = Tap { operator: 3, delay: 0 };

/// The algorithms of the YM2608 and the YM2151.
pub static ALGORITHMS: [Routing; 8] = [
    Routing { inputs: &[&[OP1_LATE], &[OP2_LATE], &[OP3]], carriers: &[OP4] },
    Routing { inputs: &[&[], &[OP1_LATER, OP2_LATE], &[OP3]], carriers: &[OP4] },
    Routing { inputs: &[&[], &[OP2_LATE], &[OP1_LATE, OP3]], carriers: &[OP4] },
    Routing { inputs: &[&[OP1_LATE], &[], &[OP2_LATE, OP3]], carriers: &[OP4] },
    Routing { inputs: &[&[OP1_LATE], &[], &[OP3]], carriers: &[OP2, OP4] },
    Routing { inputs: &[&[OP1_LATE], &[OP1_LATER], &[OP1_LATE]], carriers: &[OP2, OP3, OP4] },
    Routing { inputs: &[&[OP1_LATE], &[], &[]], carriers: &[OP2, OP3, OP4] },
    Routing { inputs: &[&[], &[], &[]], carriers: &[OP1, OP2, OP3, OP4] },
];

/// A YM3812 channel, in series or added.
pub static PAIRS: [Routing; 2] =
    [Routing { inputs: &[&[OP1_LATE]], carriers: &[OP2] }, Routing { inputs: &[&[]], carriers: &[OP1_LATE, OP2] }];

/// The same for the YM3812's bass drum.
pub static BASS_DRUMS: [Routing; 2] =
    [Routing { inputs: &[&[OP1]], carriers: &[OP2] }, Routing { inputs: &[&[]], carriers: &[OP2] }];
