//! MIDI controller numbers, and the values with which a channel starts.

pub const BANK_SELECT: u8 = 0;
pub const MODULATION: u8 = 1;
pub const DATA_ENTRY: u8 = 6;
pub const VOLUME: u8 = 7;
pub const PAN: u8 = 10;
pub const EXPRESSION: u8 = 11;
pub const BANK_SELECT_FINE: u8 = 32;
pub const DATA_ENTRY_FINE: u8 = 38;
pub const SUSTAIN: u8 = 64;
pub const SOSTENUTO: u8 = 66;
pub const NRPN_FINE: u8 = 98;
pub const NRPN: u8 = 99;
pub const RPN_FINE: u8 = 100;
pub const RPN: u8 = 101;
pub const ALL_SOUND_OFF: u8 = 120;
pub const RESET_CONTROLLERS: u8 = 121;
pub const ALL_NOTES_OFF: u8 = 123;

/// Registered parameters.
pub const BEND_RANGE: u8 = 0;
pub const FINE_TUNING: u8 = 1;
pub const COARSE_TUNING: u8 = 2;
/// In both halves of the number, this selects none.
pub const NO_PARAMETER: u8 = 127;

pub const BEND_CENTRE: u16 = 8192;
pub const CENTRE: u8 = 64;
pub const INITIAL_VOLUME: u8 = 100;
/// In semitones.
pub const INITIAL_BEND_RANGE: u8 = 2;

/// A controller's value at power-on, where General MIDI gives one.
pub fn initial(number: u8) -> Option<u8> {
    match number {
        VOLUME => Some(INITIAL_VOLUME),
        PAN => Some(CENTRE),
        EXPRESSION => Some(127),
        NRPN_FINE..=RPN => Some(NO_PARAMETER),
        // The wheel and the four pedals.
        MODULATION | SUSTAIN..=67 => Some(0),
        _ => None,
    }
}

/// The coarse half of a registered parameter's value at power-on.
pub fn initial_parameter(parameter: u8) -> Option<u8> {
    match parameter {
        BEND_RANGE => Some(INITIAL_BEND_RANGE),
        FINE_TUNING | COARSE_TUNING => Some(CENTRE),
        _ => None,
    }
}
