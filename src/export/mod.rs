//! Writing songs out: audio, MIDI, instruments and presets.
