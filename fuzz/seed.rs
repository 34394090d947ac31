//! Fills `fuzz/corpus/` from the demos, the test songs and any folders given as arguments.

use std::path::{Path, PathBuf};
use std::{fs, io};

use chipdeck::export::{self, Destination};
use chipdeck::internals::{container_fuzzing, fuzzing};
use chipdeck::{LoadOptions, Song};

fn main() -> io::Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let own = ["../demos", "../tests/songs"].map(|folder| root.join(folder));
    let mut paths: Vec<PathBuf> = own.into_iter().chain(std::env::args_os().skip(1).map(PathBuf::from)).collect();
    let mut count = 0;
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(fs::read_dir(path)?.flatten().map(|entry| entry.path()));
            continue;
        }
        let seeds = match Song::open(&path, &LoadOptions::default()) {
            Ok(song) => {
                let sounds = Destination::new(root.join("corpus/sound_file")).overwrite(true);
                // A song may have no instruments.
                let _ = export::instruments(&song, &sounds, &mut |_| true);
                fuzzing::seeds(&song)
            }
            Err(_) => container_fuzzing::seeds(&fs::read(path)?),
        };
        for (target, seed) in seeds {
            let folder = root.join("corpus").join(target);
            fs::create_dir_all(&folder)?;
            fs::write(folder.join(format!("seed-{count}")), seed)?;
            count += 1;
        }
    }
    println!("{count} seeds");
    Ok(())
}
