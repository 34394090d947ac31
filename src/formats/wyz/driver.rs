//! Runs the player and reports what it plays.

use std::sync::Arc;

use super::module::MAX_TONE_TRACKS;
use super::pitch;
use super::player::Player;
use super::track::Command;
use super::tune::Tune;
use crate::playback::{Driver, Event, Events, InstrumentId, Note, Reporter, Tick};
use crate::sound::psg::CHANNELS;

/// Reported for a note that begins without a pitch, such as noise.
const MIDDLE_C: f32 = 60.0;

#[derive(Clone)]
pub struct State {
    pub player: Player,
    /// The tone tracks, then the drums.
    reporters: [Reporter; MAX_TONE_TRACKS + 1],
    /// An envelope note's rest only slows the envelope, so the registers do not tell it.
    is_resting: [bool; MAX_TONE_TRACKS],
}

pub struct WyzDriver {
    pub tune: Arc<Tune>,
    pub state: State,
}

impl WyzDriver {
    pub fn new(tune: Arc<Tune>) -> Self {
        let state = State { player: Player::new(&tune), reporters: Default::default(), is_resting: [true; _] };
        Self { tune, state }
    }

    /// A note goes on being reported while a drum covers it, as it was written.
    fn report_tone(&mut self, track: usize, struck: Option<Command>, events: &mut dyn Events) {
        let (tune, State { player, reporters, is_resting }) = (&*self.tune, &mut self.state);
        let (channel, reporter, number) = (player.channel(track), &mut reporters[track], track as u8);
        is_resting[track] = struck.map_or(is_resting[track], |command| command == Command::Rest);
        let stays_off = struck.is_none() && reporter.note().is_none() && channel.volume == 0;
        if is_resting[track] || stays_off || channel.is_spent(&tune.bank) {
            return reporter.stop(number, events);
        }
        let key = pitch::key(tune, pitch::cycle(&player.chips[track / CHANNELS], channel.period, channel.volume));
        let level = key.map_or(0.0, |_| pitch::level(tune, channel.volume));
        report(reporter, number, struck.is_some(), Heard { key, level, instrument: channel.sound }, events);
    }

    fn report_drum(&mut self, events: &mut dyn Events) {
        let (tune, State { player, reporters, .. }) = (&*self.tune, &mut self.state);
        let (reporter, number) = (&mut reporters[tune.drum_channel()], tune.drum_channel() as u8);
        let Some(drum) = player.drum(tune) else { return reporter.stop(number, events) };
        let (chip, channel) =
            (&player.chips[tune.options.effect_channel / CHANNELS], tune.options.effect_channel % CHANNELS);
        let period = if chip.registers.has_tone(channel) { chip.registers.periods[channel] } else { 0 };
        let (key, level) =
            (pitch::key(tune, pitch::cycle(chip, period, 0)), pitch::level(tune, chip.registers.volumes[channel]));
        report(reporter, number, drum.is_struck, Heard { key, level, instrument: drum.sound }, events);
    }
}

/// One frame of a channel.
struct Heard {
    key: Option<f32>,
    level: f32,
    instrument: InstrumentId,
}

fn report(reporter: &mut Reporter, channel: u8, is_struck: bool, heard: Heard, events: &mut dyn Events) {
    let Heard { key, level, instrument } = heard;
    match reporter.note().filter(|_| !is_struck) {
        Some(held) => reporter.update(channel, key.unwrap_or(held.pitch), level, events),
        None => reporter.start(channel, Note { pitch: key.unwrap_or(MIDDLE_C), level, instrument }, events),
    }
}

impl Driver for WyzDriver {
    fn tick(&mut self, events: &mut dyn Events) -> Tick {
        let frame = self.state.player.frame(&self.tune);
        if let Some(row) = frame.row {
            if let Ok(index) = self.tune.sections.binary_search_by_key(&row, |&(start, _)| start) {
                events.push(Event::Section(self.tune.sections[index].1));
            }
            for (channel, reporter) in (0..=self.tune.drum_channel()).zip(&mut self.state.reporters) {
                reporter.set_pan(channel as u8, self.tune.pan(channel), events);
            }
        }
        for track in 0..self.tune.module.tone_tracks() {
            self.report_tone(track, frame.struck[track], events);
        }
        self.report_drum(events);
        Tick { seconds: 1.0 / f64::from(self.tune.options.frame_rate), flow: frame.flow }
    }

    fn chase(&self, events: &mut dyn Events) {
        for (channel, reporter) in (0..=self.tune.drum_channel()).zip(&self.state.reporters) {
            reporter.chase(channel as u8, events);
        }
    }
}
