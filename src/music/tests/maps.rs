//! Maps of bars and sections, and the rests that align them.

use super::*;

fn bars(text: &str) -> Bars {
    text.parse().unwrap()
}

#[test]
fn a_run_cuts_the_bar_before_it_short() {
    let map = bars("24:96, 168:96");
    let found = [0, 24, 167, 168, 264].map(|tick| map.at(tick)).map(|bar| (bar.number, bar.start, bar.ticks));
    assert_eq!(found, [(0, 0, 24), (1, 24, 96), (2, 120, 48), (3, 168, 96), (4, 264, 96)]);
    assert_eq!(bars("0:96,192:96,288:48").to_string(), "0:96,288:48");
    for wrong in ["", "96", "0:0", "96:96,0:96", "0:96,0:48", "-1:96", "0:96,", "0:4294967296"] {
        assert!(wrong.parse::<Bars>().is_err(), "{wrong}");
    }
}

#[test]
fn half_and_double_time_keep_the_metre_and_the_break() {
    let map = bars("0:96,864:48,912:96");
    assert_eq!([12, 48].map(|beat| map.recounted(24, beat).to_string()), ["0:48", "0:192,912:192"]);
}

#[test]
fn bars_have_the_simplest_signature_that_fits() {
    assert_eq!([96, 48, 36, 6, 85].map(|ticks| time_signature(ticks, 24)), [(4, 4), (2, 4), (3, 8), (1, 16), (29, 32)]);
}

#[test]
fn sections_are_read_and_written() {
    let sections: Sections = "0:Intro, 384: Verse: 1".parse().unwrap();
    assert_eq!(sections.with(96, "a,b").with(0, "A").to_string(), "0:A,96:a b,384:Verse: 1");
    assert_eq!((sections.with(0, "A").unused_name(), "".parse()), ("B".into(), Ok(Sections::default())));
    assert!(["A", "0:", "9:A,9:B", "x:A"].iter().all(|wrong| wrong.parse::<Sections>().is_err()));
}

#[test]
fn rests_put_every_bar_of_every_loop_on_a_bar_line() {
    // A pickup in the loop, a loop that an echo makes late, a break in the intro, an added beat, and a song that ends.
    let songs = [
        ("24:96", 456, 456),
        ("0:96,192:48,240:96", 546, 432),
        ("0:96,96:36,132:96", 516, 192),
        ("0:96,96:120,216:96", 408, 408),
        ("72:96,168:48,216:96", 500, 0),
    ];
    for (text, ticks, loop_ticks) in songs {
        let (map, alignment) = (bars(text), Alignment::new(Align::All, &bars(text), ticks, loop_ticks));
        let lines: Vec<u64> = map.lines_through_loops(ticks, loop_ticks).take(60).collect();
        assert_eq!(lines.len() == 60, loop_ticks > 0);
        for &[line, next] in lines.array_windows() {
            let [place, next_place] = [line, next].map(|tick| alignment.place_of_tick(tick as f64));
            assert_eq!(
                (place % 96.0, next_place - place),
                (0.0, (next - line).next_multiple_of(96) as f64),
                "{text} at {line}"
            );
            assert_eq!(alignment.tick_at_place(place), line as f64);
        }
    }
    let looped_pickup = Alignment::new(Align::All, &bars("24:96"), 456, 456);
    assert_eq!([0.0, 455.0, 456.0, 480.0].map(|tick| looped_pickup.place_of_tick(tick)), [72.0, 527.0, 552.0, 576.0]);
}

#[test]
fn only_all_rests_in_mid_song() {
    let place = |align, tick| Alignment::new(align, &bars("24:96,120:48,168:96"), 936, 0).place_of_tick(tick);
    assert_eq!([Align::Off, Align::First, Align::All].map(|align| place(align, 168.0)), [168.0, 240.0, 288.0]);
}
