//! The types that a parameter can have, and their text forms.

use serde::{Deserialize, Serialize};

use crate::{Duration, Prefix};

/// The type of a parameter, as a host needs to know it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    /// True or false.
    Switch,
    /// A whole number, not negative.
    Count,
    /// A real number.
    Number,
    /// A length of time.
    Time,
    /// Anything else, set as text.
    Text,
}

/// A type that a parameter can have.
pub trait Value: Sized + PartialOrd {
    /// How hosts present it.
    const KIND: Kind;
    /// What its text looks like, to follow "it must be".
    const FORM: &str;

    /// Reads text that has no space around it.
    fn from_text(text: &str) -> Option<Self>;

    /// Text that [`from_text`](Self::from_text) reads back.
    fn to_text(&self) -> String;
}

impl Value for bool {
    const KIND: Kind = Kind::Switch;
    const FORM: &str = "true or false";

    fn from_text(text: &str) -> Option<Self> {
        match text.to_ascii_lowercase().as_str() {
            "true" | "1" => Some(true),
            "false" | "0" => Some(false),
            _ => None,
        }
    }

    fn to_text(&self) -> String {
        self.to_string()
    }
}

macro_rules! numbers {
    ($kind:expr, $form:literal: $($type:ty),+) => {$(
        impl Value for $type {
            const KIND: Kind = $kind;
            const FORM: &str = $form;

            fn from_text(text: &str) -> Option<Self> {
                text.parse().ok()
            }

            fn to_text(&self) -> String {
                self.to_string()
            }
        }
    )+};
}

numbers!(Kind::Count, "a whole number": u8, u16, u32, usize);
numbers!(Kind::Number, "a number": f64);

/// The units of ns-3's times, with their nanoseconds. No unit means seconds.
const UNITS: [(&str, u64); 7] = [
    ("s", 1_000_000_000),
    ("ms", 1_000_000),
    ("us", 1_000),
    ("ns", 1),
    ("min", 60_000_000_000),
    ("h", 3_600_000_000_000),
    ("d", 86_400_000_000_000),
];

impl Value for Duration {
    const KIND: Kind = Kind::Time;
    const FORM: &str = "a time";

    fn from_text(text: &str) -> Option<Self> {
        let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let unit = if number == text { "s" } else { &text[number.len()..] };
        let (_, scale) = UNITS.iter().find(|(name, _)| *name == unit)?;
        let nanos = number.trim_end().parse::<f64>().ok()? * *scale as f64;
        let fits = (0.0..u64::MAX as f64).contains(&nanos);
        fits.then(|| Self::from_nanos(nanos.round() as u64))
    }

    fn to_text(&self) -> String {
        let nanos = self.as_nanos();
        let exact = UNITS.iter().find(|(_, scale)| nanos.is_multiple_of((*scale).into()));
        let (unit, scale) = exact.unwrap_or(&("ns", 1));
        format!("{}{unit}", nanos / u128::from(*scale))
    }
}

impl Value for Option<Prefix> {
    const KIND: Kind = Kind::Text;
    const FORM: &str = "none or a prefix such as 10.2.0.0/16";

    fn from_text(text: &str) -> Option<Self> {
        match text {
            "none" | "" => Some(None),
            _ => text.parse().ok().map(Some),
        }
    }

    fn to_text(&self) -> String {
        self.map_or("none".into(), |prefix| prefix.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{millis, secs};

    #[test]
    fn times_read_as_people_and_simulators_write_them() {
        for text in ["1.5", "1.5s", "1500ms", "1500 ms", "+1.5e+09ns", "0.025min"] {
            assert_eq!(Duration::from_text(text), Some(millis(1500)), "{text}");
        }
        for text in ["", "s", "-1s", "1 parsec", "inf", "NaN", "1e30s", "1,5s"] {
            assert_eq!(Duration::from_text(text), None, "{text}");
        }
    }

    #[test]
    fn times_print_in_the_largest_exact_unit() {
        assert_eq!(secs(0).to_text(), "0s");
        assert_eq!(secs(120).to_text(), "120s");
        assert_eq!(millis(2800).to_text(), "2800ms");
        assert_eq!(Duration::from_nanos(1001).to_text(), "1001ns");
    }
}
