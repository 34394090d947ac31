//! Whole MOD, S3M, XM and IT songs beside libopenmpt.

use chipdeck::{LoadOptions, Song, StemsBy};

use crate::libraries::OpenMpt;
use crate::songs::{self, Outputs, time_pass};
use crate::table::{Row, Table, Target};

/// Each format's name and songs, from several games and with few channels and many.
const FORMATS: [(&str, [&str; 4]); 4] = [
    ("MOD", ["kq_eranasp.mod", "tecnoballz_tecnoballz.mod", "projectx_pxloader.mod", "ironseed_combat.mod"]),
    ("S3M", ["kq_toroia.s3m", "megazeux_basket.s3m", "enigma_pentagonal_dreams.s3m", "tapankaikki_menu.s3m"]),
    ("XM", ["kq_dag_4.xm", "kq_waterw.xm", "libdragon_spookydungeon.xm", "magicor_pompei2.xm"]),
    ("IT", ["butano_battle_clean.it", "jazz2_castle.it", "pingus_pingus-1.it", "hurrican_boss_dragon.it"]),
];

pub fn rows(table: &mut Table) {
    let openmpt = OpenMpt::load();
    for (format, names) in FORMATS {
        let works = [format!("{format} stereo, sinc"), format!("{format}, all stems")];
        let stereo = Row { work: &works[0], beside: "libopenmpt, 8-tap sinc", target: Target::TimesFaster(3.0) };
        let stems = Row { work: &works[1], beside: "libopenmpt, a pass per channel", target: Target::TimesFaster(5.0) };
        let Some(peer) = &openmpt else {
            [stereo, stems].into_iter().for_each(|row| table.skip(row, "libopenmpt is not installed"));
            continue;
        };
        let case = |path| (Song::open(path, &LoadOptions::default()).unwrap(), std::fs::read(path).unwrap());
        let stand_in = format!("../tests/songs/held.{}", format.to_lowercase());
        let cases: Vec<_> = songs::paths("trackers", &names, &stand_in).iter().map(case).collect();
        table.compare(stereo, &cases, |(song, bytes)| [time_pass(song, Outputs::Stereo), peer.time_pass(bytes, None)]);
        table.compare(stems, &cases, |(song, bytes)| {
            let channels = 0..song.stem_names(StemsBy::Channel).len();
            [time_pass(song, Outputs::AllStems), channels.map(|channel| peer.time_pass(bytes, Some(channel))).sum()]
        });
    }
}
