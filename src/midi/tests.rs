use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::playback::ChannelEvent::{KeyOff, KeyOn, Level, NoteOff, Pan, Pitch};
use crate::playback::{Channel, Control, Instrument, Metadata};

const LEAD: u16 = 0;
const SNARE: u16 = 1;
const MANY_PORTS: Layout = Layout { many_ports: true, ..Layout::ONE_PORT };

fn note(pitch: f32, level: f32, instrument: u16) -> ChannelEvent {
    ChannelEvent::NoteOn { pitch, level, instrument }
}

fn controller(number: u8, value: u8) -> ChannelEvent {
    ChannelEvent::Control(Control::Controller { number, value })
}

/// A translator for a song of 32 channels that plays `events`.
fn translator(events: &[(u8, ChannelEvent)], layout: Layout) -> Translator {
    let metadata = Metadata {
        channels: (0..32).map(|stem| Channel { name: String::new(), stem, is_drums: false }).collect(),
        instruments: vec![
            Instrument { program: Some(80), ..Instrument::default() },
            Instrument { is_drum: true, drum_key: Some(38), ..Instrument::default() },
        ],
        ..Metadata::default()
    };
    let timed = |&(channel, event)| Timed { tick: 0, track: 0, event: Event::Channel(channel, event) };
    Translator::for_events(&metadata, &events.iter().map(timed).collect::<Vec<_>>(), layout, &Transpose::default(), &[])
}

fn play(translator: &mut Translator, events: &[(u8, ChannelEvent)]) -> Vec<Message> {
    let mut messages = Vec::new();
    for &(channel, event) in events {
        translator.translate(Event::Channel(channel, event), &mut |message| messages.push(message));
    }
    messages
}

fn bytes(events: &[(u8, ChannelEvent)], layout: Layout) -> Vec<[u8; 3]> {
    play(&mut translator(events, layout), events).into_iter().map(Message::bytes).collect()
}

/// One channel of a General MIDI module, fed with bytes.
struct Module {
    notes: Vec<(u8, u8)>,
    controllers: [u8; 128],
    range: f32,
    bend: f32,
}

impl Module {
    fn new() -> Self {
        Self { notes: Vec::new(), controllers: [127; 128], range: 2.0, bend: 0.0 }
    }

    fn receive(&mut self, message: Message) {
        let [status, first, second] = message.bytes();
        match status >> 4 {
            0x8 => drop(self.notes.remove(self.notes.iter().position(|note| note.0 == first).expect("a held key"))),
            0x9 => self.notes.push((first, second)),
            0xB if first == 6 && self.controllers[100..102] == [0, 0] => self.range = second.into(),
            0xB => self.controllers[usize::from(first)] = second,
            0xE => self.bend = (f32::from(first) + 128.0 * f32::from(second)) / 8192.0 - 1.0,
            _ => {}
        }
    }

    fn pitch(&self) -> f32 {
        f32::from(self.notes[0].0) + self.bend * self.range
    }

    fn level(&self) -> f32 {
        (f32::from(self.notes[0].1) * f32::from(self.controllers[11]) / (127.0 * 127.0)).powi(2)
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_line_keeps_its_pitch_and_level_on_one_note(
        steps in prop::collection::vec((10.0..110.0f32, 0.0..=1.0f32), 1..12),
        semitones in -9..10i8,
        cents in -100..=100i8,
        is_foreseen: bool,
    ) {
        let start = (0, note(steps[0].0, steps[0].1, LEAD));
        let changes: Vec<_> = steps.iter().map(|&(pitch, level)| [(0, Pitch(pitch)), (0, Level(level))]).collect();
        let surveyed = changes.iter().flatten().filter(|change| is_foreseen || matches!(change.1, Level(_)));
        let mut translator = translator(&[vec![start], surveyed.copied().collect()].concat(), Layout::ONE_PORT);
        let mut module = Module::new();
        translator.set_transpose(&Transpose::new(cents, |_| Some(semitones), |_| Some(0)), &mut |_| unreachable!());
        play(&mut translator, &[start]).into_iter().for_each(|message| module.receive(message));
        for (change, (pitch, level)) in changes.iter().zip(steps) {
            for message in play(&mut translator, change) {
                prop_assert!(matches!(message.body, Body::Control(_)));
                module.receive(message);
            }
            prop_assert!((module.pitch() - pitch - f32::from(semitones) - f32::from(cents) / 100.0).abs() < 0.02);
            prop_assert!((module.level() - level).abs() < 0.02);
        }
    }

    #[test]
    fn every_note_on_gets_one_note_off(steps in prop::collection::vec((0..7, 120..128u8, -9..9i8), 0..60)) {
        let surveyed = [(0, KeyOn { key: 60, velocity: 1, instrument: LEAD }), (1, note(60.0, 1.0, LEAD))];
        let mut translator = translator(&surveyed, Layout::ONE_PORT);
        let mut modules: Vec<Module> = (0..16).map(|_| Module::new()).collect();
        let out: Out = &mut |message| modules[usize::from(message.address.channel)].receive(message);
        for (action, key, semitones) in steps {
            match action {
                0 => translator.translate(Event::Channel(0, KeyOn { key, velocity: 90, instrument: LEAD }), out),
                1 => translator.translate(Event::Channel(0, KeyOff { key, velocity: 0 }), out),
                2 | 3 => translator.translate(Event::Channel(1, note(key.into(), 0.5, action as u16 - 2)), out),
                4 => translator.translate(Event::Channel(1, NoteOff), out),
                5 => translator.set_transpose(&Transpose::new(semitones, |_| Some(semitones), |id| (id == 0).then_some(0)), out),
                _ => translator.release(out),
            }
        }
        translator.release(out);
        prop_assert!(modules.iter().all(|module| module.notes.is_empty()));
    }
}

#[test]
fn a_line_sets_up_its_channel_before_the_note_and_sends_known_drums_to_channel_10() {
    let events =
        [(4, Pan(-1.0)), (4, note(69.5, 0.25, LEAD)), (4, note(50.0, 1.0, SNARE)), (4, Pitch(20.0)), (4, NoteOff)];
    let range = [[0xB0, 101, 0], [0xB0, 100, 0], [0xB0, 6, 2], [0xB0, 38, 0], [0xB0, 101, 127], [0xB0, 100, 127]];
    let lead = [[0xB0, 10, 0], [0xB0, 11, 126], [0xE0, 0, 48], [0x90, 70, 64], [0x80, 70, 64]];
    let snare = [[0x99, 38, 127], [0x89, 38, 64]];
    assert_eq!(bytes(&events, Layout::ONE_PORT), [&[[0xC0, 80, 0]][..], &range, &lead, &snare].concat());
}

#[test]
fn lines_never_share_a_channel() {
    let notes = |channel: u8| vec![(channel, note(60.0, 1.0, LEAD)); usize::from(channel) + 1];
    let pitched: Vec<_> = (0..20).flat_map(notes).collect();
    let with_drums = [&pitched[..], &[(0, note(60.0, 1.0, SNARE))]].concat();
    for (song, layout, left_out) in
        [(&pitched, MANY_PORTS, 0), (&pitched, Layout::ONE_PORT, 4), (&with_drums, Layout::ONE_PORT, 5)]
    {
        let mut translator = translator(song, layout);
        let mut addresses: Vec<_> = play(&mut translator, &pitched).iter().map(|message| message.address).collect();
        addresses.sort_by_key(|address| (address.port, address.channel));
        addresses.dedup();
        let sources: Vec<u8> = addresses.iter().map(|address| address.source).collect();
        assert_eq!(sources.len(), usize::from(20 - left_out));
        assert!((left_out..20).all(|source| sources.contains(&source)), "the least used go first");
        assert!(addresses.windows(2).all(|pair| (pair[0].port, pair[0].channel) != (pair[1].port, pair[1].channel)));
        assert_eq!(addresses.iter().any(|address| address.channel == 9), left_out == 4);
        assert_eq!(addresses.iter().any(|address| address.port > 0), layout.many_ports);
    }
}

#[test]
fn keyboards_pass_through_unless_general_midi_is_asked_for() {
    let events = [
        (9, ChannelEvent::Control(Control::Program(3))),
        (9, KeyOn { key: 60, velocity: 5, instrument: LEAD }),
        (8, KeyOn { key: 38, velocity: 99, instrument: SNARE }),
        (9, KeyOff { key: 60, velocity: 7 }),
    ];
    assert_eq!(bytes(&events, MANY_PORTS), [[0xC9, 3, 0], [0x99, 60, 5], [0x98, 38, 99], [0x89, 60, 7]]);
    let general_midi = Layout { general_midi: true, ..MANY_PORTS };
    assert_eq!(bytes(&events, general_midi), [[0xC0, 80, 0], [0x90, 60, 5], [0x99, 38, 99], [0x80, 60, 7]]);
}

#[test]
fn instruments_of_one_program_get_banks_only_where_sounds_are_named() {
    let square = Instrument { program: Some(80), ..Instrument::default() };
    let metadata = Metadata {
        channels: vec![Channel { name: String::new(), stem: 0, is_drums: false }],
        instruments: vec![square.clone(), Instrument::default(), square],
        ..Metadata::default()
    };
    let notes = [0, 2, 1].map(|instrument| (0, note(60.0, 1.0, instrument)));
    let timed = notes.map(|(channel, event)| Timed { tick: 0, track: 0, event: Event::Channel(channel, event) });
    let selections = |names_sounds| {
        let layout = Layout { names_sounds, ..Layout::ONE_PORT };
        let mut translator = Translator::for_events(&metadata, &timed, layout, &Transpose::default(), &[]);
        let sent = play(&mut translator, &notes).into_iter().map(Message::bytes);
        Vec::from_iter(sent.filter(|bytes| matches!(bytes, [0xC0, ..] | [0xB0, 0, _])))
    };
    assert_eq!(selections(false), [[0xC0, 80, 0], [0xC0, 1, 0]]);
    assert_eq!(
        selections(true),
        [[0xB0, 0, 0], [0xC0, 80, 0], [0xB0, 0, 1], [0xC0, 80, 0], [0xB0, 0, 0], [0xC0, 1, 0]]
    );
}

#[test]
fn on_one_channel_the_latest_note_has_the_controllers_and_a_drum_has_its_level() {
    let (first, second) = ((3, note(60.25, 1.0, LEAD)), (4, note(72.0, 1.0, LEAD)));
    let mut translator = translator(&[first, second], Layout::ONE_PORT);
    translator.set_solo(Some((0, &StemMap::ByChannel([0; _]))), true);
    let mut module = Module::new();
    let mut after = |events: &[(u8, ChannelEvent)]| {
        let messages = play(&mut translator, events);
        assert!(messages.iter().all(|message| message.address.channel == 0));
        messages.into_iter().for_each(|message| module.receive(message));
        (module.pitch(), module.level())
    };
    assert_eq!(after(&[first, second, (3, Pitch(61.0)), (3, Level(0.0)), (3, NoteOff)]), (72.0, 1.0));
    assert_eq!(after(&[(4, Pitch(73.0)), (4, Level(0.0)), (4, note(50.0, 1.0, SNARE))]), (38.0, 1.0));
}

#[test]
fn a_release_lifts_the_pedal() {
    let events = [(2, controller(64, 127)), (2, KeyOn { key: 60, velocity: 5, instrument: LEAD })];
    let mut translator = translator(&events, Layout::ONE_PORT);
    play(&mut translator, &events);
    let mut sent = Vec::new();
    translator.release(&mut |message| sent.push(message.bytes()));
    assert_eq!(sent, [[0x82, 60, 64], [0xB2, 64, 0]]);
}
