//! The song as MIDI, for driving other instruments.

use std::collections::BTreeMap;

use chipdeck::StemsBy;
use midly::{MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};

use crate::support::*;

const DATA_ENTRY: u8 = 6;
const SUSTAIN: u8 = 64;

/// What a synthesizer would know after the messages so far.
#[derive(Default)]
struct Listener {
    /// Channel and key.
    notes: Vec<(u8, u8)>,
    notes_heard: usize,
    programs: [u8; 16],
    controllers: BTreeMap<(u8, u8), u8>,
    /// From -1 to 1.
    bends: [f64; 16],
}

impl Listener {
    fn hear(&mut self, recording: &Recording) {
        for &(frame, [status, first, second]) in &recording.midi {
            let channel = status & 0x0F;
            match status & 0xF0 {
                0x90 => {
                    self.notes.push((channel, first));
                    self.notes_heard += 1;
                }
                0x80 => {
                    let note = self.notes.iter().position(|&note| note == (channel, first));
                    self.notes.remove(note.unwrap_or_else(|| panic!("a note-off without a note at frame {frame}")));
                }
                0xB0 => drop(self.controllers.insert((channel, first), second)),
                0xC0 => self.programs[usize::from(channel)] = first,
                0xE0 => {
                    self.bends[usize::from(channel)] = (f64::from(second) * 128.0 + f64::from(first)) / 8192.0 - 1.0
                }
                _ => {}
            }
        }
    }

    fn after(recording: &Recording) -> Self {
        let mut listener = Self::default();
        listener.hear(recording);
        listener
    }

    /// The channel, program and bent pitch of each held note, in order.
    fn held(&self) -> Vec<(u8, u8, f64)> {
        let describe = |&(channel, key): &(u8, u8)| {
            let range = self.controllers.get(&(channel, DATA_ENTRY)).copied().unwrap_or(2);
            let index = usize::from(channel);
            (channel, self.programs[index], f64::from(key) + self.bends[index] * f64::from(range))
        };
        let mut held: Vec<_> = self.notes.iter().map(describe).collect();
        held.sort_by(|a, b| a.partial_cmp(b).unwrap());
        held
    }

    fn is_at_rest(&self) -> bool {
        self.notes.is_empty() && self.controllers.iter().all(|(&(_, number), &value)| number != SUSTAIN || value < 64)
    }
}

#[test]
fn notes_are_those_of_the_exported_file_each_within_a_frame() {
    const BEATS: f64 = 31.99;
    let beat = 60.0 / BPM * f64::from(RATE);
    for fixture in songs("demo") {
        let file = chipdeck(&["midi"], &fixture.path, "out.mid");
        let file = Smf::parse(&file).unwrap();
        let Timing::Metrical(resolution) = file.header.timing else { panic!("not timed in beats") };
        let mut expected = Vec::new();
        for track in &file.tracks {
            let mut beats = 0.0;
            for event in track {
                beats += f64::from(event.delta.as_int()) / f64::from(resolution.as_int());
                if let TrackEventKind::Midi { message: MidiMessage::NoteOn { key, vel }, channel } = event.kind
                    && beats < BEATS
                {
                    expected.push(([0x90 | channel.as_int(), key.as_int(), vel.as_int()], beats * beat));
                }
            }
        }
        let recording = Session::new(fixture).play(0..(BEATS * beat) as usize);
        let notes = recording.midi.iter().filter(|(_, message)| message[0] & 0xF0 == 0x90);
        let mut sent: Vec<_> = notes.map(|&(frame, message)| (message, frame as f64)).collect();
        [&mut expected, &mut sent].into_iter().for_each(|notes| notes.sort_by(|a, b| a.partial_cmp(b).unwrap()));
        assert!(
            sent.len() > 16 && sent.len() == expected.len(),
            "{}: {} notes, not {}",
            fixture.name,
            sent.len(),
            expected.len()
        );
        for (sent, expected) in sent.iter().zip(&expected) {
            assert!(
                sent.0 == expected.0 && (sent.1 - expected.1).abs() <= 1.0,
                "{}: {sent:?}, not {expected:?}",
                fixture.name
            );
        }
    }
}

#[test]
fn a_file_has_the_plugins_channels_even_where_those_run_out() {
    if !is_patched() {
        return;
    }
    let fixture = Fixture::extreme("hi32.psm");
    let file = chipdeck(&["midi"], &fixture.path, "out.mid");
    let is_on_port_0 = |event: &TrackEvent| event.kind == TrackEventKind::Meta(MetaMessage::MidiPort(0.into()));
    let tracks = Smf::parse(&file).unwrap().tracks.into_iter().filter(|track| track.iter().any(is_on_port_0));
    let mut seats = 0;
    for track in tracks {
        let TrackEventKind::Meta(MetaMessage::TrackName(name)) = track[0].kind else { panic!("no name") };
        let stem = fixture.song.stem_names(StemsBy::Channel).iter().position(|it| it.as_bytes() == name).unwrap();
        let note = track.iter().find_map(|event| match event.kind {
            TrackEventKind::Midi { channel, message: MidiMessage::NoteOn { key, .. } } if channel != 9 => {
                Some([0x90 | channel.as_int(), key.as_int(), 100])
            }
            _ => None,
        });
        let Some(note) = note else { continue };
        let mut session = Session::new(&fixture).with_parts_alone();
        let bus = stem + 1;
        assert!(!session.play_back(&[(0, note)], 512, 512, |_| None).is_silent(bus..bus + 1, 0..512), "stem {stem}");
        seats += 1;
    }
    assert_eq!(seats, 15);
}

#[test]
fn every_note_ends_across_loops_jumps_transpositions_and_swaps() {
    let mut random = Random(3);
    let fixtures = [songs("held"), songs("demo")].concat();
    for fixture in &fixtures {
        let (mut session, mut listener) = (Session::new(fixture), Listener::default());
        let subsong = &fixture.song.subsongs()[0];
        let pass = (subsong.ticks as f64 / f64::from(subsong.ticks_per_beat) * 60.0 / BPM * f64::from(RATE)) as usize;
        listener.hear(&session.play(pass - SECOND / 2..pass + SECOND / 2));
        for _ in 0..12 {
            let start = random.below(pass);
            listener.hear(&session.play(start..start + 5000));
            match random.below(5) {
                4 => session.set("MIDI out", &random.below(4).to_string()),
                0 => session.set("Transpose", &random.below(12).to_string()),
                1 => session.processor.reset(),
                2 => session = session.reactivate(RATE),
                _ => session.plugin.load_state(&random.pick(&fixtures).state).unwrap(),
            }
            listener.hear(&session.play(start + 5000..start + 7000));
        }
        listener.hear(&session.rest(1));
        assert!(listener.notes_heard > 12 && listener.is_at_rest(), "{}: {:?} hang", fixture.name, listener.notes);
    }
}

#[test]
fn notes_end_when_the_song_is_unloaded_or_the_rate_changes() {
    let nothing = Session::empty().plugin.save_state().unwrap();
    for fixture in songs("held") {
        let mut session = Session::new(fixture);
        let mut listener = Listener::after(&session.play(0..SECOND));
        assert!(!listener.is_at_rest(), "{}", fixture.name);
        session = session.reactivate(44_100);
        listener.hear(&session.rest(1));
        assert!(listener.is_at_rest(), "{}", fixture.name);

        listener.hear(&session.play(0..SECOND));
        session.plugin.load_state(&nothing).unwrap();
        listener.hear(&session.play(SECOND..SECOND + 1));
        assert!(listener.is_at_rest(), "{}", fixture.name);
    }
}

#[test]
fn a_locate_chases_notes_programs_controllers_and_bend() {
    const HERE: usize = 250_123;
    for fixture in [songs("held"), songs("demo")].concat() {
        let through = Listener::after(&Session::new(fixture).play(0..HERE + 1));
        let located = Listener::after(&Session::bouncing(fixture).play(HERE..HERE + 1));
        let [expected, chased] = [&through, &located].map(Listener::held);
        let is_same = |(a, b): (&(u8, u8, f64), &(u8, u8, f64))| (a.0, a.1) == (b.0, b.1) && (a.2 - b.2).abs() < 0.05;
        assert!(!chased.is_empty() && chased.len() == expected.len(), "{}: {chased:?}, not {expected:?}", fixture.name);
        assert!(chased.iter().zip(&expected).all(is_same), "{}: {chased:?}, not {expected:?}", fixture.name);
        // Other formats have no controllers of their own: a chased note's level goes into its velocity.
        if fixture.song.format_name() == "notator" {
            assert_eq!(
                (located.controllers, located.programs),
                (through.controllers, through.programs),
                "{}",
                fixture.name
            );
        }
    }
}

#[test]
fn it_follows_transpose_but_not_mute() {
    for fixture in songs("tone") {
        let mut session = Session::new(fixture);
        session.set("Transpose", "-5");
        session.set("Stem 1 Mute", "on");
        let held = Listener::after(&session.play(0..SECOND / 4)).held();
        assert!(matches!(held[..], [(_, _, pitch)] if (pitch - 64.0).abs() < 0.05), "{}: {held:?}", fixture.name);
    }
}

#[test]
fn play_on_a_bar_line_sends_the_downbeat_and_no_note_that_ends_there() {
    let bar = 4.0 * 60.0 / BPM * f64::from(RATE);
    for fixture in songs("demo") {
        let through = Session::new(fixture).play(0..(8.5 * bar) as usize).midi;
        let mut session = Session::bouncing(fixture);
        for (line, round) in (1..=8).flat_map(|n| [f64::floor, f64::ceil].map(|round| (f64::from(n) * bar, round))) {
            session.rest(1);
            let midi = session.play(round(line) as usize..round(line) as usize + 8).midi;
            let keys = |midi: &[(usize, [u8; 3])], status: u8| -> Vec<(u8, u8)> {
                midi.iter()
                    .filter(|(_, bytes)| bytes[0] & 0xF0 == status)
                    .map(|(_, bytes)| (bytes[0] & 0xF, bytes[1]))
                    .collect()
            };
            assert_eq!(keys(&midi, 0x80), [], "{} at frame {line}", fixture.name);
            let downbeat: Vec<_> =
                through.iter().copied().filter(|&(frame, _)| (frame as f64 - line).abs() < 1.0).collect();
            let (wanted, sent) = (keys(&downbeat, 0x90), keys(&midi, 0x90));
            assert!(wanted.iter().all(|key| sent.contains(key)), "{} at frame {line}: {sent:?}", fixture.name);
        }
    }
}

#[test]
fn an_aligned_song_bounces_as_it_renders_and_holds_no_note_through_a_rest() {
    for fixture in songs("held") {
        // A pickup of one beat and a bar of one, each of which gets a rest of three.
        let beat = fixture.song.subsongs()[0].ticks_per_beat;
        let bars = format!("{beat}:{bar},{}:{bar}", 2 * beat, bar = 4 * beat);
        let aligned = fixture.with(&[("bars", &bars), ("align", "all")]);
        let frame_of = |beat: f64| (beat * 60.0 / BPM * f64::from(RATE)) as usize;
        let recording = Session::bouncing(&aligned).play(0..frame_of(9.0));
        recording.assert_equals(&aligned.expected(&Mode::DEFAULT, frame_of(9.0)), &fixture.name);

        let mut session = Session::new(&aligned);
        let mut listener = Listener::after(&session.play(0..frame_of(6.0)));
        assert!(listener.notes.is_empty() && listener.notes_heard > 0, "{}", fixture.name);
        listener.hear(&session.play(frame_of(6.0)..frame_of(9.0)));
        assert!(!listener.notes.is_empty(), "{}", fixture.name);
    }
}
