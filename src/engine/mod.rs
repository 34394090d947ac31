//! Plays a song against a transport: clock, checkpoints, stem mixer.
