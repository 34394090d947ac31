//! Unpacks a project and walks its XML without building a tree, which could take many times the file's size.

use std::borrow::Cow;
use std::io::Read;

use flate2::read::GzDecoder;
use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::Event;

use crate::formats::wyz::{NAME, text};
use crate::input::{Fault, MAX_FILE_BYTES};

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
const ROOT: &str = "<Song";

/// Enough of a file's start to hold its root element.
const OPENING_BYTES: usize = 2048;

/// Real projects nest 9 deep.
const MAX_DEPTH: usize = 32;

/// The XML of a plain or gzipped file whose root is a song.
pub fn unpack(bytes: &[u8]) -> Result<Option<Cow<'_, [u8]>>, Fault> {
    if !bytes.starts_with(GZIP_MAGIC) {
        return Ok(opens_a_song(bytes).then_some(bytes.into()));
    }
    let mut unpacked = Vec::new();
    let mut decoder = GzDecoder::new(bytes).take(OPENING_BYTES as u64);
    let opening = decoder.read_to_end(&mut unpacked);
    if !opens_a_song(&unpacked) {
        return Ok(None);
    }
    decoder.set_limit((MAX_FILE_BYTES + 1 - unpacked.len()) as u64);
    if let Err(error) = opening.and_then(|_| decoder.read_to_end(&mut unpacked)) {
        let offset = bytes.len() - decoder.get_ref().get_ref().len();
        return Err(Fault::Damaged { format: NAME, offset, found: format!("the project cannot be unpacked: {error}") });
    }
    if unpacked.len() > MAX_FILE_BYTES {
        return Err(Fault::OverLimit("the project unpacks to more than 64 MB".into()));
    }
    Ok(Some(unpacked.into()))
}

/// Whether [`unpack`] would find a song, judging by the file's start alone.
pub fn has_song_root(start: &[u8]) -> bool {
    let mut unpacked = Vec::new();
    if start.starts_with(GZIP_MAGIC) {
        // What came before any damage is enough to go by.
        let _ = GzDecoder::new(start).take(OPENING_BYTES as u64).read_to_end(&mut unpacked);
    }
    opens_a_song(&unpacked) || opens_a_song(start)
}

fn opens_a_song(bytes: &[u8]) -> bool {
    let opening = text::decode(&bytes[..bytes.len().min(OPENING_BYTES)]);
    opening.trim_start().starts_with('<') && opening.contains(ROOT)
}

/// Calls `visit` at the end of each element, with the names from the root down to it and the text that it holds.
/// The visitor's error says what should be there. Whatever follows the root is ignored.
pub fn walk(xml: &str, mut visit: impl FnMut(&[&str], &str) -> Result<(), &'static str>) -> Result<(), Fault> {
    let mut reader = Reader::from_str(xml);
    let (mut path, mut content) = (Vec::new(), String::new());
    loop {
        let event = reader.read_event();
        let offset = reader.buffer_position() as usize;
        let damaged = |found: String| {
            let line = xml.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
            Fault::Damaged { format: NAME, offset, found: format!("line {line} of the project: {found}") }
        };
        let event = event.map_err(|error| damaged(error.to_string()))?;
        match &event {
            Event::Start(tag) | Event::Empty(tag) => {
                // Taken from the text, since the tag lends its name only for as long as it lives.
                let start = tag.as_ptr().addr().wrapping_sub(xml.as_ptr().addr());
                path.push(xml.get(start..).and_then(|tag_text| tag_text.get(..tag.name().0.len())).unwrap_or_default());
                content.clear();
            }
            Event::Text(text) => content.push_str(text),
            Event::CData(text) => content.push_str(text),
            Event::GeneralRef(reference) => match reference.resolve_char_ref() {
                Ok(Some(character)) => content.push(character),
                _ => content.push_str(resolve_predefined_entity(reference).unwrap_or_default()),
            },
            Event::Eof => return Err(damaged("the file ends before the song does".into())),
            _ => {}
        }
        if path.len() > MAX_DEPTH {
            return Err(Fault::OverLimit(format!("its XML is nested more than {MAX_DEPTH} deep")));
        }
        if matches!(event, Event::End(_) | Event::Empty(_)) {
            let text = content.trim_ascii();
            visit(&path, text).map_err(|wanted| {
                let found: String = text.chars().take(40).collect();
                damaged(format!("<{}> holds {found:?} where {wanted} should be", path[path.len() - 1]))
            })?;
            content.clear();
            path.pop();
            if path.is_empty() {
                return Ok(());
            }
        }
    }
}
