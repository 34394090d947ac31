//! Splits the lines of an instrument table, in assembler or C, into labels and data.

const BYTE_DIRECTIVES: [&str; 4] = ["db", "defb", "byte", "defm"];
const WORD_DIRECTIVES: [&str; 3] = ["dw", "defw", "word"];

/// Found in the C types that are wider than a byte.
const WORD_TYPES: [&str; 6] = ["int ", "short", "16", "word", "*", "long"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    Byte,
    Word,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Line<'a> {
    pub label: Option<&'a str>,
    /// With the text of the list.
    pub data: Option<(Width, &'a str)>,
    /// What stands where a directive should.
    pub unknown: &'a str,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Value<'a> {
    /// Modulo 65536, as an assembler stores it.
    Number(u16),
    Label(&'a str),
}

/// Remembers what is open from one line to the next.
#[derive(Default)]
pub struct Syntax {
    in_comment: bool,
    in_array: Option<Width>,
}

impl Syntax {
    /// A line's code, in lower case, and its comment.
    pub fn split_comment<'a>(&mut self, mut line: &'a str) -> (String, &'a str) {
        let mut code = String::new();
        loop {
            if self.in_comment {
                let Some((_, after)) = line.split_once("*/") else { return (code, line) };
                (line, self.in_comment) = (after, false);
            }
            let opens_comment = |&at: &usize| matches!(line.as_bytes()[at..], [b';', ..] | [b'/', b'/' | b'*', ..]);
            let (before, comment) = line.split_at((0..line.len()).find(opens_comment).unwrap_or(line.len()));
            code.push_str(&before.to_ascii_lowercase());
            let Some(inside) = comment.strip_prefix("/*") else { return (code, comment) };
            (line, self.in_comment) = (inside, true);
        }
    }

    pub fn parse<'a>(&mut self, code: &'a str) -> Line<'a> {
        // A disk's filler bytes may follow the last line directly.
        let code = code.trim_start().trim_end_matches(|character: char| !character.is_ascii_graphic());
        let declaration =
            code.split_once('=').and_then(|(left, list)| Some((left.split_once('[')?.0.trim_end(), list)));
        if let Some((declared, list)) = declaration.filter(|(declared, _)| is_c_declaration(declared)) {
            let (kind, name) = declared.split_at(declared.trim_end_matches(is_name_character).len());
            let width = if WORD_TYPES.iter().any(|word| kind.contains(word)) { Width::Word } else { Width::Byte };
            return Line { label: label(name), ..self.array(width, list) };
        }
        match self.in_array {
            Some(width) => self.array(width, code),
            None => assembler_line(code),
        }
    }

    fn array<'a>(&mut self, width: Width, text: &'a str) -> Line<'a> {
        let text = text.trim_start().trim_start_matches('{');
        let closed = text.split_once('}');
        self.in_array = closed.is_none().then_some(width);
        Line { data: Some((width, closed.map_or(text, |(list, _)| list))), ..Line::default() }
    }
}

fn is_c_declaration(text: &str) -> bool {
    text.contains(' ') && text.chars().all(|character| is_name_character(character) || " \t*()".contains(character))
}

fn assembler_line(code: &str) -> Line<'_> {
    let (first, rest) = first_word(code);
    if let Some(width) = directive(first).filter(|_| !rest.starts_with(':')) {
        return Line { data: Some((width, rest)), ..Line::default() };
    }
    let is_marked = rest.starts_with(':') || rest.is_empty();
    let rest = rest.trim_start_matches(':').trim_start();
    let (second, list) = first_word(rest);
    match directive(second) {
        Some(width) => Line { label: label(first), data: Some((width, list)), unknown: "" },
        None if is_marked => Line { label: label(first), data: None, unknown: rest },
        None => Line { unknown: code, ..Line::default() },
    }
}

fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '.')
}

fn first_word(text: &str) -> (&str, &str) {
    let rest = text.trim_start_matches(is_name_character);
    (&text[..text.len() - rest.len()], rest.trim_start())
}

fn directive(word: &str) -> Option<Width> {
    let word = word.trim_start_matches('.');
    let is_byte = BYTE_DIRECTIVES.contains(&word);
    (is_byte || WORD_DIRECTIVES.contains(&word)).then_some(if is_byte { Width::Byte } else { Width::Word })
}

/// A name without the marks that some assemblers put before it.
fn label(word: &str) -> Option<&str> {
    let name = word.trim_start_matches(['.', '_', '&']);
    (name.starts_with(|first: char| first.is_ascii_alphabetic()) && name.chars().all(is_name_character)).then_some(name)
}

/// The items of a list. Each is a value, or the text that is none.
pub fn values(list: &str) -> impl Iterator<Item = Result<Value<'_>, &str>> {
    list.trim().split_terminator(',').map(str::trim).map(|item| {
        let cast = item.strip_prefix('(').and_then(|inside| inside.split_once(')'));
        let text = cast.map_or(item, |(inside, after)| if after.is_empty() { inside } else { after.trim_start() });
        let is_cast = cast.is_none_or(|(inside, after)| after.is_empty() || sum(inside).is_none());
        sum(text).map(Value::Number).or_else(|| label(text).map(Value::Label)).filter(|_| is_cast).ok_or(item)
    })
}

fn sum(text: &str) -> Option<u16> {
    let (mut total, mut is_negative, mut is_complete) = (0_u16, false, false);
    for piece in text.split_inclusive(['+', '-']) {
        let term = piece.trim_end_matches(['+', '-']).trim();
        if !term.is_empty() {
            let value = number(term)?;
            total =
                if std::mem::take(&mut is_negative) { total.wrapping_sub(value) } else { total.wrapping_add(value) };
        }
        is_negative ^= piece.ends_with('-');
        is_complete = !term.is_empty() && !piece.ends_with(['+', '-']);
    }
    is_complete.then_some(total)
}

fn number(text: &str) -> Option<u16> {
    let digits = |digits: Option<&str>, radix| u16::from_str_radix(digits?, radix).ok();
    let prefixed =
        |prefixes: &[&str], radix| prefixes.iter().find_map(|prefix| digits(text.strip_prefix(prefix), radix));
    // `&b0` is hexadecimal on the CPC; a binary byte is too long to be read that way.
    digits(Some(text), 10)
        .or_else(|| prefixed(&["$", "0x", "#0x", "#", "&h", "&"], 16))
        .or_else(|| digits(text.strip_suffix('h'), 16))
        .or_else(|| prefixed(&["%", "0b", "&b"], 2))
}
