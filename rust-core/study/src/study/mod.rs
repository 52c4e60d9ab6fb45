//! What the user has asked for. A study file and the flags have the same keys, and each value is
//! checked as it is set.

mod contender;
pub mod file;
mod protocol;
pub mod ready;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use manet_scenario::{KEYS, Key};

pub use contender::Contender;
pub use protocol::{HOST_ATTRIBUTES, Protocol};

use crate::measures;
use crate::plugin::Plugin;
use crate::text::{self, suggest};

const MOST_PROTOCOLS: usize = 32;
const MOST_RUNS: u32 = 1000;
/// The most combinations of swept values.
pub const MOST_POINTS: usize = 200;
const LONGEST_TEXT: usize = 200;

/// The keys that are not the scenario's, with their help.
pub const OWN_KEYS: [(&str, &str); 5] = [
    ("title", "The report's title"),
    (
        "protocols",
        "Ours, the path of your own, ns3-aodv, ns3-olsr, ns3-dsdv, ns3-dsr or oracle; each may be followed by NAME=VALUE settings",
    ),
    ("runs", "How many runs each protocol gets, each with movement and traffic of its own"),
    ("first-run", "The first of ns-3's run numbers"),
    ("measures", "The columns of the table in the terminal"),
];

/// What to compare, in which scenario, and how often.
pub struct Study {
    /// That of its file.
    pub(crate) name: String,
    /// The text of a ready study, until something is changed.
    original: Option<&'static str>,
    pub(crate) title: String,
    pub(crate) contenders: Vec<Contender>,
    /// Whether those are the default ones.
    has_usual_protocols: bool,
    pub(crate) runs: u32,
    pub(crate) first_run: u32,
    pub(crate) measures: Vec<String>,
    /// In the order in which they were given.
    pub(crate) settings: Vec<Setting>,
}

/// One value, or the values of a sweep.
pub struct Setting {
    /// Whose parameter it is, unless it is the scenario's.
    pub protocol: Option<Protocol>,
    pub name: String,
    pub values: Vec<String>,
    /// The line or the flag that gave it.
    pub origin: String,
    /// What a file's name is relative to.
    pub folder: PathBuf,
}

impl Setting {
    /// Its name in a study.
    pub fn key(&self) -> String {
        self.protocol.map_or(self.name.clone(), |owner| format!("{}.{}", owner.name(), self.name))
    }
}

impl Study {
    /// One with the default for every key.
    pub fn new(title: &str) -> Result<Self> {
        let protocols = ["orp", "aodv", "ns3-aodv", "oracle"];
        Ok(Self {
            name: "study".into(),
            original: None,
            title: title.into(),
            contenders: protocols
                .iter()
                .map(|p| Contender::read(p, p, "".as_ref()))
                .collect::<Result<_>>()?,
            has_usual_protocols: true,
            runs: 5,
            first_run: 1,
            measures: measures::USUAL.map(String::from).into(),
            settings: Vec::new(),
        })
    }

    /// The ready study of this name.
    pub fn ready(name: &str) -> Result<Self> {
        let (_, text) = ready::all().find(|(own, _)| *own == name).with_context(|| {
            let names = Vec::from_iter(ready::all().map(|(name, _)| name));
            let mend = match Protocol::all().any(|protocol| protocol.name() == name) {
                true => "it is a protocol, and --protocols takes a list with commas".into(),
                false => suggest(name, &names),
            };
            format!("{name} is neither a file nor a ready study: {mend}")
        })?;
        Ok(Self { original: Some(text), ..Self::parse(name.as_ref(), text)? })
    }

    /// The study in a file, or else the ready one of that name.
    pub fn open(path: &Path) -> Result<Self> {
        // A folder is never a study.
        let is_ready = !path.is_file() && ready::all().any(|(name, _)| path == Path::new(name));
        if is_ready || !path.exists() {
            let name = if is_ready { path.components().as_path() } else { path };
            return Self::ready(&name.to_string_lossy());
        }
        Self::parse(path, &text::read(path, file::LARGEST)?)
    }

    fn parse(path: &Path, text: &str) -> Result<Self> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let name = name.replace(char::is_control, "");
        let mut study = Self::new(&name)?;
        file::read(&mut study, path, text)?;
        Ok(Self { name, ..study })
    }

    /// The study as a file. A ready one that has not been changed keeps its comments.
    pub fn to_toml(&self) -> String {
        let movement = |index: usize| {
            self.setting("movement").map(|files| files.values[index].clone()).unwrap_or_default()
        };
        let path = |own: &Plugin| own.source.display().to_string();
        self.original.map_or_else(|| file::write(self, movement, path), String::from)
    }

    /// Sets any key but a protocol's parameter. Several values are a list or a sweep. Later errors
    /// name `origin` as the place where it was set, and a path among the values starts in `folder`.
    pub fn set(
        &mut self,
        key: &str,
        values: &[String],
        origin: &str,
        folder: PathBuf,
    ) -> Result<()> {
        check_values(key, values)?;
        self.original = None;
        let only = || match values {
            [value] => Ok(value.trim()),
            _ => bail!("{key} takes one value, and not a list"),
        };
        match key.to_lowercase().replace('_', "-").as_str() {
            "title" => self.title = check_label(only()?)?,
            "runs" => self.runs = whole(key, only()?, 1..=MOST_RUNS)?,
            "first-run" => self.first_run = whole(key, only()?, 1..=1_000_000_000)?,
            "measures" => {
                let names = values.iter().map(|name| Ok(measures::find(name.trim())?.name.into()));
                self.measures = names.collect::<Result<_>>()?;
            }
            "protocols" => {
                let contenders = values.iter().map(|text| Contender::read(text, origin, &folder));
                self.set_contenders(contenders.collect::<Result<_>>()?)?;
            }
            _ => {
                let key = Key::find(key).with_context(|| unknown(key))?;
                let values = values.iter().map(|value| key.read(value)).collect::<Result<_>>()?;
                let (name, origin) = (key.name.into(), origin.into());
                self.add(Setting { protocol: None, name, values, origin, folder })?;
                if self.has_usual_protocols && self.has_fast_runs() {
                    self.contenders.retain(|contender| !contender.needs_ns3());
                }
            }
        }
        Ok(())
    }

    /// Sets or sweeps a parameter, for each entry of that protocol that has no value of its own.
    pub fn set_parameter(
        &mut self,
        protocol: Protocol,
        parameter: &str,
        values: &[String],
        origin: &str,
    ) -> Result<()> {
        check_values(parameter, values)?;
        self.original = None;
        let values = Vec::from_iter(values.iter().map(|value| value.trim().to_owned()));
        let mut name = String::new();
        for value in &values {
            name = protocol.check(parameter, value)?;
        }
        let (origin, folder) = (origin.into(), PathBuf::new());
        self.add(Setting { protocol: Some(protocol), name, values, origin, folder })
    }

    fn set_contenders(&mut self, contenders: Vec<Contender>) -> Result<()> {
        ensure!(
            (1..=MOST_PROTOCOLS).contains(&contenders.len()),
            "a study has from 1 to {MOST_PROTOCOLS} protocols, and this one has {}",
            contenders.len()
        );
        if let Some(label) = repeated(&Vec::from_iter(contenders.iter().map(Contender::label))) {
            bail!("{label:?} is among the protocols twice: remove one, or give it another label");
        }
        (self.contenders, self.has_usual_protocols) = (contenders, false);
        Ok(())
    }

    /// The scenario's setting of this name, if the user gave it.
    pub(crate) fn setting(&self, name: &str) -> Option<&Setting> {
        self.settings.iter().find(|setting| setting.key() == name)
    }

    pub(crate) fn has_fast_runs(&self) -> bool {
        self.setting("engine").is_some_and(|engine| engine.values.iter().any(|one| one == "fast"))
    }

    fn add(&mut self, setting: Setting) -> Result<()> {
        if let Some(value) = repeated(&setting.values) {
            bail!("the sweep over {} has {value:?} twice: remove one", setting.name);
        }
        match self.settings.iter_mut().find(|old| old.key() == setting.key()) {
            Some(old) => *old = setting,
            None => self.settings.push(setting),
        }
        Ok(())
    }
}

/// Whether it names something other than a protocol's parameter.
fn is_key(name: &str) -> bool {
    Key::find(name).is_some() || OWN_KEYS.iter().any(|(own, _)| *own == name)
}

fn unknown(key: &str) -> String {
    let owner = Protocol::all().find(|p| p.defaults().iter().any(|(name, _)| name == key));
    let scenario = KEYS.iter().map(|key| key.name);
    let known = Vec::from_iter(OWN_KEYS.iter().map(|(name, _)| *name).chain(scenario));
    let mend = owner.map_or_else(
        || suggest(key, &known),
        |owner| format!("put its protocol's name first, as in {}.{key}", owner.name()),
    );
    format!("there is no key {key:?}: {mend}")
}

fn check_values(key: &str, values: &[String]) -> Result<()> {
    ensure!(!values.is_empty(), "{key:?} has an empty list: give it a value");
    ensure!(
        values.len() <= MOST_POINTS,
        "{key:?} has {} values, and the limit is {MOST_POINTS}",
        values.len()
    );
    values.iter().try_for_each(|value| check_text(value))
}

fn check_text(text: &str) -> Result<()> {
    ensure!(
        !text.contains(char::REPLACEMENT_CHARACTER),
        "{text:?} is in an unknown encoding: save the file as UTF-8"
    );
    ensure!(!text.contains(char::is_control), "{text:?} has a control character: remove it");
    Ok(())
}

fn check_label(text: &str) -> Result<String> {
    check_text(text)?;
    let length = text.trim().chars().count();
    ensure!(
        (1..=LONGEST_TEXT).contains(&length),
        "a title or a label has from 1 to {LONGEST_TEXT} characters, and this has {length}"
    );
    Ok(text.trim().into())
}

fn whole(key: &str, text: &str, range: RangeInclusive<u32>) -> Result<u32> {
    text.parse().ok().filter(|number| range.contains(number)).with_context(|| {
        let (least, most) = range.into_inner();
        format!("{key} cannot be {text:?}: it must be a whole number from {least} to {most}")
    })
}

fn repeated(texts: &[String]) -> Option<&String> {
    texts.iter().enumerate().find_map(|(index, text)| texts[..index].contains(text).then_some(text))
}
