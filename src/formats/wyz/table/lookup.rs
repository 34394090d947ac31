//! Finds the table of a module, which does not name it.

use super::{Flaw, Table};
use crate::formats::wyz::bank::Bank;
use crate::formats::wyz::namesake::Namesake;
use crate::formats::wyz::{NAME, unpacked_name};
use crate::input::{Fault, File, Input, Warning};

const EXTENSIONS: [&str; 5] = ["asm", "inc", "h", "s", "c"];

/// Files beside the song that are read in search of a table, so that a large source folder stays quick.
const MAX_SEARCHED: usize = 200;

type Found = (File, Result<Table, Flaw>);

/// The bank, and the name of its file: the user's table, or one beside the song, or the module's project. Without any
/// it is a stand-in, with a warning.
pub fn find_bank(input: &mut Input, namesake: Option<&Namesake>) -> Result<(Bank, Option<String>), Fault> {
    let song = input.song.name.clone();
    let unpacked = unpacked_name(&song);
    let (file, table) = match (candidates(input, unpacked).as_slice(), namesake) {
        ([only], _) => only.clone(),
        (_, Some(Namesake { file, project })) => {
            let text =
                format!("no instrument table was found, so the instruments are those of the project {}", file.name);
            input.warnings.push(Warning::new(text));
            return Ok((project.bank.clone(), Some(file.name.clone())));
        }
        (several, None) => {
            input.warnings.push(missing(&format!("{unpacked}.asm"), several));
            return Ok((Bank::stand_in(), None));
        }
    };
    input.companions.keep(&file);
    let place = |Flaw { line, found }| format!("its instrument table {}, line {line}: {found}", file.name);
    let table = table.map_err(|flaw| Fault::Unplayable {
        format: NAME,
        reason: format!("{}; correct that line, or supply another table", place(flaw)),
    })?;
    let missing = table.missing.into_iter().next();
    input.warnings.extend(missing.map(|flaw| Warning::new(format!("{}, so it will be silent", place(flaw)))));
    Ok((table.bank, Some(file.name)))
}

/// The first table that is supplied or has a telling name; failing that, every table in the folder.
fn candidates(input: &Input, unpacked_name: &str) -> Vec<Found> {
    let read = |file: File| super::read(&file.bytes).transpose().map(|table| (file, table));
    let read_named = |name: &String| input.companions.find(name).and_then(read);
    let own = [&input.song.name, unpacked_name].map(|name| format!("{name}.asm"));
    let supplied = input.companions.supplied().iter().cloned().find_map(read);
    if let Some(found) = supplied.or_else(|| own.iter().find_map(read_named)) {
        return vec![found];
    }
    let beside = input.companions.names_beside_song(&EXTENSIONS);
    let shared = beside.iter().filter(|name| {
        let name = name.to_lowercase();
        name.starts_with("instrumentos") && name.ends_with(".asm")
    });
    match shared.take(MAX_SEARCHED).find_map(read_named) {
        Some(found) => vec![found],
        None => beside.iter().take(MAX_SEARCHED).filter_map(read_named).take(4).collect(),
    }
}

fn missing(wanted: &str, rivals: &[Found]) -> Warning {
    let names: Vec<&str> = rivals.iter().map(|(file, _)| file.name.as_str()).collect();
    let remedy = match names.join(", ") {
        names if names.is_empty() => format!("supply {wanted} or the game's instrumentos.asm"),
        names => format!("supply {wanted}, or whichever of these is its own: {names}"),
    };
    let message =
        format!("no instrument table was found, so notes play on a default instrument and drums are silent; {remedy}");
    Warning::missing(wanted, message)
}
