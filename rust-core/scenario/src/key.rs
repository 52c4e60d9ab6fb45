//! A setting of the scenario, and how its values are read.

use anyhow::{Result, anyhow};
use manet_core::Duration;
use manet_core::params::Value;

use crate::{KEYS, suggest};
use Kind::{Choice, File, Real, Switch, Whole};

/// A setting of the scenario.
pub struct Key {
    /// Its name in a study file, and as a flag.
    pub name: &'static str,
    /// It is empty if there is none.
    pub default: &'static str,
    /// That of its numbers, if they have one.
    pub unit: &'static str,
    /// What it means.
    pub help: &'static str,
    /// It has an effect only if this other key has one of these values.
    pub needs: Option<(&'static str, &'static [&'static str])>,
    /// A run's arguments leave it out while it has its default. Stored runs are named after their
    /// arguments, so this must hold for every key that the first release did not have.
    pub omits_default: bool,
    kind: Kind,
}

/// The values that a study may give a key.
pub enum Kind {
    Whole(u32, u32),
    Real(f64, f64),
    Choice(&'static [&'static str]),
    Switch,
    File,
}

const SWITCH: &[&str] = &["false", "true"];

impl Key {
    pub(crate) const fn new(
        name: &'static str,
        default: &'static str,
        kind: Kind,
        help: &'static str,
    ) -> Self {
        Self { name, default, unit: "", help, needs: None, omits_default: false, kind }
    }

    pub(crate) const fn of(mut self, unit: &'static str) -> Self {
        self.unit = unit;
        self
    }

    pub(crate) const fn with(mut self, key: &'static str, values: &'static [&'static str]) -> Self {
        self.needs = Some((key, values));
        self
    }

    pub(crate) const fn omitting_default(mut self) -> Self {
        self.omits_default = true;
        self
    }

    /// The key that is spelt so, in any letter case and with `_` for `-`.
    pub fn find(name: &str) -> Option<&'static Self> {
        KEYS.iter().find(|key| key.name.eq_ignore_ascii_case(&name.replace('_', "-")))
    }

    /// The valid values, in words.
    pub fn valid(&self) -> String {
        match self.kind {
            Whole(least, most) => format!("a whole number from {least} to {most}"),
            Real(least, most) => format!("a number from {least} to {most}"),
            Choice(choices) => choices.join(", "),
            Switch => SWITCH.join(", "),
            File => "a file's name".into(),
        }
    }

    /// A value, followed by the unit if it is a number.
    pub fn with_unit(&self, value: &str) -> String {
        match value.parse::<f64>() {
            Ok(_) if !self.unit.is_empty() => format!("{value} {}", self.unit),
            _ => value.into(),
        }
    }

    /// The help for its flag, with the valid values and the default.
    pub fn describe(&self) -> String {
        if self.default.is_empty() {
            return self.help.into();
        }
        format!("{}: {} [default: {}]", self.help, self.valid(), self.with_unit(self.default))
    }

    /// The one spelling of a value in a study, so that equal settings give equal runs.
    pub fn read(&self, text: &str) -> Result<String> {
        let text = text.trim();
        let number = match self.unit {
            "s" => Duration::from_text(text).map(|time| time.as_secs_f64()),
            // Adding zero takes the sign off a negative zero.
            unit => {
                text.strip_suffix(unit).unwrap_or(text).trim().parse().ok().map(|n: f64| n + 0.0)
            }
        };
        let choose = |choices: &[&str]| {
            let word = number.map_or(text.to_lowercase().replace('_', "-"), |n| n.to_string());
            if choices.contains(&word.as_str()) { Ok(word) } else { Err(suggest(text, choices)) }
        };
        let must = || match self.unit {
            "" => format!("it must be {}", self.valid()),
            unit => format!("it must be {}, in {unit}", self.valid()),
        };
        let within = |least: f64, most: f64| number.filter(|n| (least..=most).contains(n));
        let value = match self.kind {
            Whole(least, most) => within(least.into(), most.into())
                .filter(|n| n.fract() == 0.0)
                .map(|n| n.to_string())
                .ok_or_else(must),
            Real(least, most) => within(least, most).map(|n| n.to_string()).ok_or_else(must),
            Choice(choices) => choose(choices),
            Switch => choose(SWITCH),
            File => Some(text.to_owned()).filter(|name| !name.is_empty()).ok_or_else(must),
        };
        value.map_err(|mend| anyhow!("{} cannot be {text:?}: {mend}", self.name))
    }

    /// The same for a single run, whose numbers may lie beyond a study's limits, and whose switches
    /// may be spelt as for any ns-3 program.
    pub(crate) fn read_for_run(&self, text: &str) -> Result<String> {
        let is_amount = |number: f64| number.is_finite() && number >= 0.0;
        match (&self.kind, text.to_lowercase().as_str()) {
            (Whole(..), _) if text.parse::<u32>().is_ok() => Ok(text.into()),
            (Real(..), _) if text.parse().is_ok_and(is_amount) => Ok(text.into()),
            (Switch, "" | "1" | "t") => Ok("true".into()),
            (Switch, "0" | "f") => Ok("false".into()),
            _ => self.read(text),
        }
    }
}
