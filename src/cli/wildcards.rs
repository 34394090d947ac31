//! Expands `*` and `?` in the arguments, which Windows' shells leave to the program.

use std::ffi::OsString;

use glob::MatchOptions;

use crate::input::hidden;

/// No Windows file has a wildcard in its name, so quotes need not protect one, and `"My songs\*.m"` works.
pub fn expand(word: OsString) -> Vec<OsString> {
    let has_wildcard = |text: &&str| !text.starts_with('-') && text.trim_start_matches(r"\\?\").contains(['*', '?']);
    let Some(text) = word.to_str().filter(has_wildcard) else { return vec![word] };
    // Brackets are no wildcards here, and collections of old games are full of them.
    let pattern = text.replace('[', "[[]");
    let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    let paths = glob::glob_with(&pattern, options).into_iter().flatten().flatten();
    let matches: Vec<OsString> = paths.filter(|path| !hidden::is_hidden(path)).map(Into::into).collect();
    if matches.is_empty() { vec![word] } else { matches }
}
