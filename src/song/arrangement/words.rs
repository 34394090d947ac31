//! Cuts an arrangement's text into clips and words. Within quotes, commas and spaces are part of a name, and a quote
//! is written twice.

const QUOTES: [char; 2] = ['"', '\''];

/// A clip's text, as its words. They keep their quotes.
pub fn of_clips(text: &str) -> Vec<Vec<String>> {
    let (mut clips, mut words, mut word) = (Vec::new(), Vec::new(), String::new());
    let mut open_quote = None;
    for character in text.chars() {
        if open_quote.is_none() && (character == ',' || character.is_whitespace()) {
            words.extend((!word.is_empty()).then(|| std::mem::take(&mut word)));
            clips.extend((character == ',').then(|| std::mem::take(&mut words)));
            continue;
        }
        // Only a word's first character can be a quote, so that A' needs none.
        if QUOTES.contains(&character) && word.chars().next().is_none_or(|first| first == character) {
            open_quote = open_quote.xor(Some(character));
        }
        word.push(character);
    }
    words.extend((!word.is_empty()).then_some(word));
    clips.push(words);
    clips
}

/// Whether a word names bars or ticks, and not a section.
pub fn is_place(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_digit() || first == '@')
}

/// A section's name, and what follows it.
pub fn name_in(word: &str) -> Result<(String, &str), String> {
    let Some(quote) = word.chars().next().filter(|first| QUOTES.contains(first)) else {
        let (name, rest) = word.split_at(word.rfind('#').filter(|&at| is_place(&word[at + 1..])).unwrap_or(word.len()));
        return Ok((name.to_owned(), rest));
    };
    let (name, rest) = word[1..].rsplit_once(quote).ok_or("its quote is never closed")?;
    Ok((name.replace(&format!("{quote}{quote}"), &quote.to_string()), rest))
}

/// A section's name as a word.
pub fn of_name(name: &str) -> String {
    let is_plain = !is_place(name)
        && !name.starts_with(QUOTES)
        && !name.contains(|each: char| each.is_whitespace() || [',', '#'].contains(&each))
        && !name.eq_ignore_ascii_case("rest");
    if is_plain { name.to_owned() } else { format!("\"{}\"", name.replace('"', "\"\"")) }
}
