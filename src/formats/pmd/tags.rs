//! The texts that follow a module's voices: bank names, title, authors and memo.

use super::module::Module;
use super::text::decode;

const FIRST_VERSION_WITH_TAGS: u8 = 0x40;
const FIRST_VERSION_WITH_PPS: u8 = 0x42;
const FIRST_VERSION_WITH_PPZ: u8 = 0x48;
const TAG_MARK: u8 = 0xfe;
const MAX_MEMO_LINES: usize = 128;

#[derive(Default)]
pub struct Tags {
    /// One or two names, separated by a comma.
    pub ppz_banks: String,
    pub pps_bank: String,
    pub pcm_bank: String,
    pub title: String,
    pub composer: String,
    pub arranger: String,
    pub memo: Vec<String>,
}

impl Tags {
    /// The four bytes before the voice list hold the address of the list of texts, the compiler's version and a mark.
    pub fn read(module: &Module) -> Option<Self> {
        let footer = module.voice_list()?.checked_sub(4)?;
        let &[low, high, version, mark] = module.from(footer).first_chunk()?;
        if version < FIRST_VERSION_WITH_TAGS || (version > FIRST_VERSION_WITH_TAGS && mark != TAG_MARK) {
            return None;
        }
        let list = module.from(u16::from_le_bytes([low, high])).as_chunks().0;
        let addresses = list.iter().map(|&word| u16::from_le_bytes(word)).take_while(|&address| address != 0);
        let mut texts = addresses.map(|address| decode(module.from(address)));
        let mut next_since =
            |first: u8| if version >= first { texts.next().unwrap_or_default() } else { String::new() };
        let (ppz_banks, pps_bank) = (next_since(FIRST_VERSION_WITH_PPZ), next_since(FIRST_VERSION_WITH_PPS));
        let [pcm_bank, title, composer, arranger] = [FIRST_VERSION_WITH_TAGS; 4].map(next_since);
        let memo = texts.take(MAX_MEMO_LINES).collect();
        Some(Self { ppz_banks, pps_bank, pcm_bank, title, composer, arranger, memo })
    }
}
