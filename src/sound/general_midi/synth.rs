//! Gives keys to voices, and applies each channel's controllers to them.

use super::channel::Channel;
use super::controller::{ALL_NOTES_OFF, ALL_SOUND_OFF, SUSTAIN};
use super::{CHANNELS, Fidelity, Generator, Note, PORTS, Sound, drums};

pub const VOICES: usize = 64;

/// Channels are counted on through the ports.
const ALL_CHANNELS: usize = PORTS * CHANNELS;

/// A change of level takes this many samples, so that it does not click.
const GLIDE: usize = 128;

/// Passing over a stretch costs the same whatever its length, so short ones are saved up to about this many samples.
const MAX_OWED: usize = 8192;
/// In a rough pass a voice is left alone for up to this many samples, unless its own note changes.
const MAX_LAG: usize = 32_768;

/// Whose note it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    pub channel: u8,
    /// The caller's own number for the sound.
    pub instrument: u16,
}

#[derive(Clone, Copy)]
struct Level {
    from: f32,
    to: f32,
    /// Samples since the glide began, up to [`GLIDE`].
    elapsed: usize,
}

impl Level {
    fn after(self, frames: usize) -> f32 {
        self.to + (self.from - self.to) * (GLIDE.saturating_sub(self.elapsed + frames) as f32 / GLIDE as f32)
    }

    fn glide_to(&mut self, to: f32) {
        if to != self.to {
            *self = Self { from: self.after(0), to, elapsed: 0 };
        }
    }

    fn pass(&mut self, frames: usize) {
        self.elapsed = (self.elapsed + frames).min(GLIDE);
    }

    fn apply(self, samples: &mut [f32], at: usize) {
        let (gliding, steady) = samples.split_at_mut(GLIDE.saturating_sub(self.elapsed + at).min(samples.len()));
        gliding.iter_mut().zip(at..).for_each(|(sample, frame)| *sample *= self.after(frame));
        steady.iter_mut().for_each(|sample| *sample *= self.to);
    }
}

#[derive(Clone, Copy)]
struct Voice<Tone> {
    origin: Origin,
    written_key: u8,
    /// In semitones.
    transposition: f32,
    is_down: bool,
    /// It is fading out at once, whatever its envelope.
    is_choked: bool,
    /// Counts the notes struck before this one.
    serial: u32,
    level: Level,
    note: Note,
    tone: Tone,
    /// Samples that the tone has yet to pass over roughly.
    lag: usize,
}

impl<Tone> Voice<Tone> {
    fn follow(&mut self, channel: &Channel) {
        self.note.pitch = f32::from(self.written_key) + self.transposition + channel.semitones();
        self.note.modulation = channel.modulation;
        self.note.is_released |= !self.is_down && !channel.is_sustained;
        self.level.glide_to(if self.is_choked { 0.0 } else { channel.level() });
    }

    /// `note` is the voice's note as it was while the lag built up.
    fn make_up_lag<G: Generator<Tone = Tone>>(&mut self, note: Note) {
        if self.lag > 0 {
            G::pass(&mut self.tone, &note, std::mem::take(&mut self.lag), Fidelity::Rough);
        }
    }

    fn is_finished<G: Generator<Tone = Tone>>(&self) -> bool {
        self.is_choked && self.level.after(0) == 0.0 || G::is_finished(&self.tone)
    }
}

/// All that a synth has to save: plain data.
#[derive(Clone, Copy)]
pub struct State<Tone> {
    channels: [Channel; ALL_CHANNELS],
    voices: [Option<Voice<Tone>>; VOICES],
    notes_struck: u32,
    /// Samples that the voices have yet to pass over.
    owed: (usize, Fidelity),
}

pub struct Synth<G: Generator> {
    generator: G,
    state: State<G::Tone>,
}

impl<G: Generator> Synth<G> {
    /// The generator must have [`VOICES`] voices.
    pub fn new(generator: G) -> Self {
        let channels = [Channel::INITIAL; ALL_CHANNELS];
        Self {
            generator,
            state: State { channels, voices: [None; VOICES], notes_struck: 0, owed: (0, Fidelity::Exact) },
        }
    }

    pub fn key_on(&mut self, origin: Origin, sound: Sound, key: u8, velocity: u8, transposition: f32) {
        self.change(origin.channel, |voice| {
            // A string that is struck again under the pedal does not ring twice.
            voice.note.is_released |= !voice.is_down && voice.written_key == key;
            voice.is_choked |= drums::chokes(sound, voice.note.sound);
        });
        let channel = self.state.channels[usize::from(origin.channel) % ALL_CHANNELS];
        let mut voice = Voice {
            origin,
            written_key: key,
            transposition,
            is_down: true,
            is_choked: false,
            serial: self.state.notes_struck,
            level: Level { from: channel.level(), to: channel.level(), elapsed: GLIDE },
            note: Note::new(sound, key.saturating_add_signed(transposition.round() as i8).min(127), velocity),
            tone: G::Tone::default(),
            lag: 0,
        };
        voice.follow(&channel);
        self.state.notes_struck = self.state.notes_struck.wrapping_add(1);
        *self.spare_voice() = Some(voice);
    }

    /// Lifts the oldest note that is down on this key.
    pub fn key_off(&mut self, channel: u8, key: u8) {
        self.catch_up();
        let down =
            self.voices().filter(|voice| voice.is_down && (voice.origin.channel, voice.written_key) == (channel, key));
        if let Some(oldest) = down.map(|voice| voice.serial).min() {
            self.change(channel, |voice| voice.is_down &= voice.serial != oldest);
        }
    }

    pub fn controller(&mut self, channel: u8, number: u8, value: u8) {
        self.state.channels[usize::from(channel) % ALL_CHANNELS].set(number, value);
        self.change(channel, |voice| {
            voice.is_choked |= number == ALL_SOUND_OFF;
            // The mode messages that follow All Notes Off imply it.
            voice.is_down &= number < ALL_NOTES_OFF;
        });
    }

    pub fn bend(&mut self, channel: u8, bend: u16) {
        self.state.channels[usize::from(channel) % ALL_CHANNELS].bend = bend;
        self.change(channel, |_| {});
    }

    pub fn lift_pedals(&mut self) {
        (0..ALL_CHANNELS as u8).for_each(|channel| self.controller(channel, SUSTAIN, 0));
    }

    pub fn transpose(&mut self, semitones: impl Fn(Origin) -> f32) {
        self.catch_up_fully();
        for voice in self.state.voices.iter_mut().flatten() {
            voice.transposition = semitones(voice.origin);
            voice.follow(&self.state.channels[usize::from(voice.origin.channel) % ALL_CHANNELS]);
        }
    }

    /// Gives `sink` each note's origin, where in the call its samples begin, the samples, and their gains.
    pub fn render(&mut self, frames: usize, mut sink: impl FnMut(Origin, usize, &[f32], [f32; 2])) {
        self.catch_up_fully();
        for (index, slot) in self.state.voices.iter_mut().enumerate() {
            let Some(voice) = slot else { continue };
            let (origin, level) = (voice.origin, voice.level);
            let [left, right] = self.state.channels[usize::from(origin.channel) % ALL_CHANNELS].gains();
            self.generator.render(index, &mut voice.tone, &voice.note, frames, &mut |samples, at, gains| {
                level.apply(samples, at);
                sink(origin, at, samples, [gains[0] * left, gains[1] * right]);
            });
            voice.level.pass(frames);
            slot.take_if(|voice| voice.is_finished::<G>());
        }
    }

    pub fn pass(&mut self, frames: usize, fidelity: Fidelity) {
        if self.state.owed.1 != fidelity || self.state.owed.0 >= MAX_OWED {
            self.catch_up();
        }
        self.state.owed = (self.state.owed.0 + frames, fidelity);
    }

    pub fn state(&self) -> &State<G::Tone> {
        &self.state
    }

    pub fn restore(&mut self, state: &State<G::Tone>) {
        self.state = *state;
        self.state.voices.iter_mut().flatten().for_each(|voice| G::adopt(&mut voice.tone, &voice.note));
    }

    fn voices(&self) -> impl Iterator<Item = &Voice<G::Tone>> {
        self.state.voices.iter().flatten()
    }

    fn catch_up(&mut self) {
        let (frames, fidelity) = (std::mem::take(&mut self.state.owed.0), self.state.owed.1);
        if frames == 0 {
            return;
        }
        for slot in &mut self.state.voices {
            slot.take_if(|voice| {
                match fidelity {
                    Fidelity::Exact => {
                        voice.make_up_lag::<G>(voice.note);
                        G::pass(&mut voice.tone, &voice.note, frames, fidelity);
                    }
                    Fidelity::Rough => {
                        voice.lag += frames;
                        if voice.lag >= MAX_LAG {
                            voice.make_up_lag::<G>(voice.note);
                        }
                    }
                }
                voice.level.pass(frames);
                voice.is_finished::<G>()
            });
        }
    }

    /// Leaves no voice lagging, and frees those that turn out to have ended.
    fn catch_up_fully(&mut self) {
        self.catch_up();
        for slot in self.state.voices.iter_mut().filter(|slot| slot.as_ref().is_some_and(|voice| voice.lag > 0)) {
            slot.take_if(|voice| {
                voice.make_up_lag::<G>(voice.note);
                voice.is_finished::<G>()
            });
        }
    }

    /// Edits a channel's voices at the present moment, and brings them into line with its controllers.
    fn change(&mut self, channel: u8, edit: impl Fn(&mut Voice<G::Tone>)) {
        self.catch_up();
        let controllers = &self.state.channels[usize::from(channel) % ALL_CHANNELS];
        for voice in self.state.voices.iter_mut().flatten().filter(|voice| voice.origin.channel == channel) {
            let before = voice.note;
            edit(voice);
            voice.follow(controllers);
            if voice.note != before {
                voice.make_up_lag::<G>(before);
            }
        }
    }

    /// A free voice, or else the oldest of those that are released, or only held by a pedal, or down.
    fn spare_voice(&mut self) -> &mut Option<Voice<G::Tone>> {
        if self.state.voices.iter().all(Option::is_some) {
            self.catch_up_fully();
        }
        let claim = |voice: &Voice<G::Tone>| (!voice.note.is_released, voice.is_down, voice.serial);
        let index = (0..VOICES).min_by_key(|&index| self.state.voices[index].as_ref().map(claim));
        &mut self.state.voices[index.unwrap_or(0)]
    }
}
