//! Sample banks, and how a song's tags lead to them.

mod layouts;
mod rhythm;

pub use layouts::{ADPCM_RATE, AdpcmBank, PCM86_RATE, Pcm86Bank, PpsBank, PpzBank, PpzSample, pps_level};
pub use rhythm::load_kit;

use self::layouts::X68000Bank;
use super::module::{Module, PART_J, PART_K};
use super::sound::{Mixer, Sample};
use super::tags::Tags;
use crate::input::names::with_extension;
use crate::input::{File, Input, Warning};

enum PcmBank {
    Adpcm(AdpcmBank),
    Pcm86(Pcm86Bank),
}

impl PcmBank {
    fn parse(file: &File) -> Option<Self> {
        AdpcmBank::parse(file).map(Self::Adpcm).or_else(|| Pcm86Bank::parse(file).map(Self::Pcm86))
    }
}

#[derive(Default)]
pub struct Banks {
    pcm: Option<PcmBank>,
    ppz: [Option<PpzBank>; 2],
    pub pps: Option<PpsBank>,
    x68000: Option<X68000Bank>,
    bytes: usize,
}

impl Banks {
    pub fn load(module: &Module, tags: &Tags, input: &mut Input) -> Self {
        let mut search = Search::new(input);
        let mut ppz_names = tags.ppz_banks.split(',');
        let ppz = Wanted {
            name: "",
            extensions: &["PZI", "PVI"],
            parse: PpzBank::parse,
            loss: "its PPZ8 samples are silent",
        };
        let ppz = [(); 2].map(|()| Wanted { name: ppz_names.next().unwrap_or("").trim(), ..ppz });
        let pcm = Wanted {
            name: tags.pcm_bank.trim(),
            extensions: &["PPC", "P86", "PVI"],
            parse: PcmBank::parse,
            loss: "the PCM part is silent",
        };
        let pps = Wanted {
            name: tags.pps_bank.trim(),
            extensions: &["PPS"],
            parse: PpsBank::parse,
            loss: "the SSG's own drums play instead",
        };

        // A supplied file that bears a bank's name is that bank, so those are settled before any goes by content.
        let (by_name, pcm_by_name) =
            (ppz.each_ref().map(|wanted| search.supplied_by_name(wanted)), search.supplied_by_name(&pcm));
        // A .PVI suits both PCM and PPZ8, so a song that names PPZ8 banks has first choice for those.
        let pcm_first = tags.ppz_banks.is_empty();
        let early_pcm = pcm_by_name.or_else(|| pcm_first.then(|| search.anywhere(&pcm)).flatten());
        let [first, second] = by_name;
        let ppz_banks = [first.or_else(|| search.anywhere(&ppz[0])), second.or_else(|| search.anywhere(&ppz[1]))];
        let pcm_bank = early_pcm.or_else(|| (!pcm_first).then(|| search.anywhere(&pcm)).flatten());
        let pps_bank = search.supplied_by_name(&pps).or_else(|| search.anywhere(&pps));

        // Part J starts the PPZ8 parts. A .PVI of the song's name may serve either, so neither takes it from the other.
        let [has_j, has_k] = [PART_J, PART_K].map(|part| module.part(part).is_some());
        let [first, second] = ppz_banks;
        Self {
            pcm: pcm_bank.or_else(|| search.namesake(&pcm, has_j)),
            ppz: [first.or_else(|| search.namesake(&ppz[0], has_j)), second],
            pps: pps_bank.or_else(|| search.namesake(&pps, has_k)),
            x68000: None,
            bytes: search.bytes,
        }
    }

    /// The song sounds the same without its bank, so a missing one gets no warning.
    pub fn load_for_x68000(module: &Module, tags: &Tags, input: &mut Input) -> Self {
        let mut search = Search::new(input);
        let wanted = Wanted { name: tags.pcm_bank.trim(), extensions: &["P"], parse: X68000Bank::parse, loss: "" };
        let files = [search.input.companions.supplied(), &search.named(&wanted)].concat();
        let bank = search.take(&wanted, &files).or_else(|| search.namesake(&wanted, module.part(PART_J).is_some()));
        Self { x68000: bank, bytes: search.bytes, ..Self::default() }
    }

    /// The size of the banks' files.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn adpcm(&self) -> Option<&AdpcmBank> {
        if let Some(PcmBank::Adpcm(bank)) = &self.pcm { Some(bank) } else { None }
    }

    pub fn pcm86(&self) -> Option<&Pcm86Bank> {
        if let Some(PcmBank::Pcm86(bank)) = &self.pcm { Some(bank) } else { None }
    }

    /// Bit 7 of a PPZ8 voice's number picks the bank.
    fn ppz(&self, voice: u8) -> Option<&PpzBank> {
        self.ppz[usize::from(voice >> 7)].as_ref()
    }

    pub fn ppz_sample(&self, voice: u8) -> Option<PpzSample> {
        self.ppz(voice).map(|bank| bank.sample(voice))
    }

    pub fn has_bank_for(&self, sample: Sample) -> bool {
        match sample.mixer {
            Mixer::Adpcm | Mixer::Pcm86 => self.pcm.is_some(),
            Mixer::Ppz => self.ppz(sample.number).is_some(),
            Mixer::Pps => self.pps.is_some(),
            Mixer::X68000 => self.x68000.is_some(),
        }
    }

    /// A sample's bytes, if they alone make its frames.
    pub fn stored(&self, Sample { mixer, number, .. }: Sample) -> Option<&[u8]> {
        Some(match mixer {
            Mixer::Adpcm => self.adpcm()?.data(number),
            Mixer::Pcm86 => self.pcm86()?.data(number),
            Mixer::Ppz => self.ppz(number)?.data(number),
            Mixer::X68000 => self.x68000.as_ref()?.data(number),
            Mixer::Pps => return None,
        })
    }

    /// A sample's frames. `None` without its bank; no frames if the bank lacks it.
    pub fn decode(&self, Sample { mixer, number, .. }: Sample) -> Option<Vec<i16>> {
        Some(match mixer {
            Mixer::Adpcm => self.adpcm()?.decode(number),
            Mixer::Pcm86 => self.pcm86()?.decode(number),
            Mixer::Ppz => self.ppz(number)?.decode(number),
            Mixer::X68000 => self.x68000.as_ref()?.decode(number),
            Mixer::Pps => self.pps.as_ref()?.decode(number),
        })
    }

    /// 0 for an empty slot of a PPZ8 bank.
    pub fn rate(&self, sample: Sample) -> u16 {
        match sample.mixer {
            Mixer::Adpcm => ADPCM_RATE,
            Mixer::Pcm86 => PCM86_RATE,
            Mixer::Ppz => self.ppz_sample(sample.number).map_or(0, |sample| sample.rate),
            Mixer::X68000 => layouts::X68000_RATE,
            Mixer::Pps => layouts::PPS_RATE,
        }
    }
}

struct Wanted<'a, Bank> {
    /// Empty where the song names none: games often loaded a bank themselves.
    name: &'a str,
    extensions: &'a [&'a str],
    parse: fn(&File) -> Option<Bank>,
    loss: &'a str,
}

impl<Bank> Wanted<'_, Bank> {
    /// The tag's extension may be missing or wrong.
    fn file_names(&self) -> Vec<String> {
        let is_proper = self.extensions.iter().any(|extension| has_extension(self.name, extension));
        let others = self.extensions.iter().map(|extension| with_extension(self.name, extension));
        is_proper.then(|| self.name.to_owned()).into_iter().chain(others).filter(|_| !self.name.is_empty()).collect()
    }
}

struct Search<'a> {
    input: &'a mut Input,
    taken: Vec<File>,
    bytes: usize,
}

impl<'a> Search<'a> {
    fn new(input: &'a mut Input) -> Self {
        Self { input, taken: Vec::new(), bytes: 0 }
    }

    /// Where the tag is empty the game loaded the bank, which then often has the song's name.
    fn namesake<Bank>(&mut self, wanted: &Wanted<Bank>, is_needed: bool) -> Option<Bank> {
        let names = wanted.extensions.iter().map(|extension| with_extension(&self.input.song.name, extension));
        let files =
            names.filter(|_| is_needed && wanted.name.is_empty()).filter_map(|name| self.input.companions.find(&name));
        let mut free = files.filter(|file| !self.taken.contains(file));
        let (bank, file) = free.find_map(|file| Some(((wanted.parse)(&file)?, file)))?;
        self.keep(&file);
        Some(bank)
    }

    fn keep(&mut self, file: &File) {
        self.input.companions.keep(file);
        self.bytes += file.bytes.len();
    }

    fn take<Bank>(&mut self, wanted: &Wanted<Bank>, files: &[File]) -> Option<Bank> {
        let (file, bank) = files.iter().find_map(|file| Some((file, (wanted.parse)(file)?)))?;
        self.keep(file);
        self.taken.push(file.clone());
        Some(bank)
    }

    fn named<Bank>(&self, wanted: &Wanted<Bank>) -> Vec<File> {
        wanted.file_names().iter().filter_map(|name| self.input.companions.find(name)).collect()
    }

    fn supplied_by_name<Bank>(&mut self, wanted: &Wanted<Bank>) -> Option<Bank> {
        let is_named = |file: &&File| wanted.file_names().iter().any(|name| name.eq_ignore_ascii_case(&file.name));
        let files: Vec<File> = self.input.companions.supplied().iter().filter(is_named).cloned().collect();
        self.take(wanted, &files)
    }

    /// Tries the supplied files by content, then the folders by name.
    fn anywhere<Bank>(&mut self, wanted: &Wanted<Bank>) -> Option<Bank> {
        let is_free = |file: &&File| !self.taken.contains(file);
        let supplied: Vec<File> = self.input.companions.supplied().iter().filter(is_free).cloned().collect();
        let named = self.named(wanted);
        let bank = self.take(wanted, &supplied).or_else(|| self.take(wanted, &named));
        if let (None, Some(name)) = (&bank, wanted.file_names().first()) {
            let problem = match named.first() {
                Some(file) => {
                    self.input.companions.keep(file);
                    format!("{} is damaged, or is not a .{} bank", file.name, wanted.extensions.join(" or ."))
                }
                None => format!("the bank {name} was not found"),
            };
            self.input.warnings.push(Warning::missing(name, format!("{problem}; {}", wanted.loss)));
        }
        bank
    }
}

pub fn has_extension(name: &str, extension: &str) -> bool {
    name.rsplit_once('.').is_some_and(|parts| parts.1.eq_ignore_ascii_case(extension))
}

fn is_bank(file: &File) -> bool {
    PcmBank::parse(file).is_some() || PpzBank::parse(file).is_some() || PpsBank::parse(file).is_some()
}

/// Whether a file is a bank or belongs to the rhythm kit.
pub fn is_known_companion(file: &File) -> bool {
    is_bank(file) || rhythm::is_rom(file) || file.bytes.starts_with(b"RIFF")
}
