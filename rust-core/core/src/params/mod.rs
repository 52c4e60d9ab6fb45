//! Parameters that describe themselves.
//!
//! A protocol declares one struct with [`params!`](crate::params!). Simulator attributes, flags and
//! the reference tables in the manual are all derived from it.

mod value;

use std::fmt::Debug;
use std::ops::RangeInclusive;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub use value::{Kind, Value};

/// The description of one parameter.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spec {
    /// Its name, such as `HelloInterval` for the field `hello_interval`.
    pub name: String,
    /// Its type.
    pub kind: Kind,
    /// Its default, as text that [`Params::set`] reads.
    pub default: String,
    /// Its valid values, in words: "a time from 10ms to 3600s".
    pub valid: String,
    /// What it does.
    pub help: String,
}

/// A setting that cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ParamError {
    /// No parameter has this name.
    #[error("there is no parameter {name:?}; the parameters are: {}", .known.join(", "))]
    Unknown {
        /// The name that was given.
        name: String,
        /// The names that exist.
        known: Vec<String>,
    },
    /// The value has the wrong form or is out of range.
    #[error("{name} cannot be {value:?}: it must be {valid}")]
    Invalid {
        /// The parameter.
        name: String,
        /// The value that was given.
        value: String,
        /// The valid values, in words.
        valid: String,
    },
    /// Each value is valid, but they do not fit together.
    #[error("{0}")]
    Contradiction(String),
}

/// A protocol's parameters. [`params!`](crate::params!) implements this.
pub trait Params: Clone + Debug + Default + Serialize + DeserializeOwned {
    /// Describes every parameter, in the order of declaration.
    fn specs() -> Vec<Spec>;

    /// Sets one parameter from text. After an error nothing has changed.
    fn set(&mut self, name: &str, value: &str) -> Result<(), ParamError>;

    /// Checks fields that were assigned or deserialised rather than [`set`](Self::set).
    fn check_ranges(&self) -> Result<(), ParamError>;

    /// The defaults, changed by each of `settings` in turn.
    fn from_settings(settings: &[(&str, &str)]) -> Result<Self, ParamError> {
        let mut params = Self::default();
        for (name, value) in settings {
            params.set(name, value)?;
        }
        Ok(params)
    }
}

/// One field of a struct that [`params!`](crate::params!) declared.
#[doc(hidden)]
pub struct Field<T> {
    pub ident: &'static str,
    pub range: Option<RangeInclusive<T>>,
}

impl<T: Value> Field<T> {
    pub fn name(&self) -> String {
        let capitalised = self.ident.split('_').flat_map(|word| {
            let mut letters = word.chars();
            let first = letters.next().map(|first| first.to_ascii_uppercase());
            first.into_iter().chain(letters)
        });
        capitalised.collect()
    }

    pub fn spec(&self, default: &T, help: &[&str]) -> Spec {
        Spec {
            name: self.name(),
            kind: T::KIND,
            default: default.to_text(),
            valid: self.valid(),
            help: help.concat().trim().into(),
        }
    }

    pub fn parse(&self, text: &str) -> Result<T, ParamError> {
        let value = T::from_text(text.trim()).filter(|value| self.allows(value));
        value.ok_or_else(|| self.refuse(text.into()))
    }

    pub fn check(&self, value: &T) -> Result<(), ParamError> {
        if self.allows(value) { Ok(()) } else { Err(self.refuse(value.to_text())) }
    }

    fn allows(&self, value: &T) -> bool {
        self.range.as_ref().is_none_or(|range| range.contains(value))
    }

    fn valid(&self) -> String {
        match &self.range {
            Some(range) => {
                let (least, most) = (range.start().to_text(), range.end().to_text());
                format!("{} from {least} to {most}", T::FORM)
            }
            None => T::FORM.into(),
        }
    }

    fn refuse(&self, value: String) -> ParamError {
        let (name, valid) = (self.name(), self.valid());
        ParamError::Invalid { name, value, valid }
    }
}

/// Declares a protocol's parameters: each has a doc comment, which becomes its help, a type that
/// implements [`Value`], a default and perhaps a range.
///
/// ```
/// use manet_core::params::Params;
/// use manet_core::{Duration, millis, secs};
///
/// manet_core::params! {
///     /// The parameters of a protocol that greets its neighbours.
///     pub struct Greeting {
///         /// The time between greetings.
///         hello_interval: Duration = secs(1), millis(10)..=secs(60);
///         /// Whether to answer a greeting.
///         polite: bool = true;
///     }
/// }
///
/// let params = Greeting::from_settings(&[("HelloInterval", "250ms")]).unwrap();
/// assert_eq!(params.hello_interval, millis(250));
/// ```
///
/// A protocol that is built on another ends with `..field: TheirParams;`. Those parameters then
/// follow its own, and are set by their usual names.
#[macro_export]
macro_rules! params {
    (@field $field:ident: $type:ty) => {
        $crate::params::Field::<$type> { ident: stringify!($field), range: None }
    };
    (@field $field:ident: $type:ty, $range:expr) => {
        $crate::params::Field::<$type> { ident: stringify!($field), range: Some($range) }
    };
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident {
            $($(#[doc = $help:literal])+ $field:ident: $type:ty = $default:expr $(, $range:expr)?;)*
            $(..$base:ident: $base_type:ty;)?
        }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Debug, PartialEq, $crate::serde::Serialize, $crate::serde::Deserialize)]
        #[serde(crate = "manet_core::serde", rename_all = "PascalCase", default, deny_unknown_fields)]
        #[non_exhaustive]
        $visibility struct $name {
            $($(#[doc = $help])+ pub $field: $type,)*
            $(
                /// The parameters of the protocol on which this one is built.
                pub $base: $base_type,
            )?
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* $($base: Default::default(),)? }
            }
        }

        impl $crate::params::Params for $name {
            fn specs() -> Vec<$crate::params::Spec> {
                let own = vec![$($crate::params!(@field $field: $type $(, $range)?).spec(&$default, &[$($help),+]),)*];
                [own $(, <$base_type as $crate::params::Params>::specs())?].concat()
            }

            fn set(&mut self, name: &str, _value: &str) -> Result<(), $crate::params::ParamError> {
                $(
                    let field = $crate::params!(@field $field: $type $(, $range)?);
                    if field.name() == name {
                        self.$field = field.parse(_value)?;
                        return Ok(());
                    }
                )*
                $(
                    match $crate::params::Params::set(&mut self.$base, name, _value) {
                        Err($crate::params::ParamError::Unknown { .. }) => {}
                        outcome => return outcome,
                    }
                )?
                let known = Self::specs().into_iter().map(|spec| spec.name).collect();
                Err($crate::params::ParamError::Unknown { name: name.into(), known })
            }

            fn check_ranges(&self) -> Result<(), $crate::params::ParamError> {
                $($crate::params!(@field $field: $type $(, $range)?).check(&self.$field)?;)*
                $($crate::params::Params::check_ranges(&self.$base)?;)?
                Ok(())
            }
        }
    };
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Duration, millis, secs};

    crate::params! {
        struct Sample {
            /// The time between
            /// hellos.
            hello_interval: Duration = secs(1), millis(10)..=secs(60);
            /// Tries.
            retries: u8 = 2, 0..=9;
            /// A share.
            share: f64 = 0.5, 0.0..=1.0;
        }
    }

    crate::params! {
        struct Extended {
            /// A switch.
            eager: bool = true;
            ..sample: Sample;
        }
    }

    fn error(name: &str, value: &str) -> String {
        Sample::default().set(name, value).unwrap_err().to_string()
    }

    #[test]
    fn spec_comes_from_the_declaration() {
        let spec = &Sample::specs()[0];
        assert_eq!(spec.name, "HelloInterval");
        assert_eq!(spec.kind, Kind::Time);
        assert_eq!(spec.default, "1s");
        assert_eq!(spec.help, "The time between hellos.");
    }

    #[test]
    fn unknown_name_lists_the_choices() {
        assert_eq!(
            error("Hello", "1"),
            r#"there is no parameter "Hello"; the parameters are: HelloInterval, Retries, Share"#
        );
    }

    #[test]
    fn bad_value_is_named_with_the_range() {
        assert_eq!(
            error("HelloInterval", "1ms"),
            r#"HelloInterval cannot be "1ms": it must be a time from 10ms to 60s"#
        );
        for value in ["10", "-1", "256", "two", "1.5", ""] {
            assert!(error("Retries", value).ends_with("a whole number from 0 to 9"));
        }
        assert!(error("Share", "NaN").ends_with("a number from 0 to 1"));
    }

    #[test]
    fn included_parameters_behave_like_its_own() {
        let mut params = Extended::from_settings(&[("Eager", "0"), ("Retries", "7")]).unwrap();
        assert_eq!((params.eager, params.sample.retries), (false, 7));
        assert_eq!(params.set("Retries", "10").unwrap_err().to_string(), error("Retries", "10"));
        let unknown = params.set("Hello", "1").unwrap_err().to_string();
        assert!(unknown.ends_with("are: Eager, HelloInterval, Retries, Share"), "{unknown}");
        params.sample.retries = 10;
        assert!(params.check_ranges().is_err());
    }

    #[test]
    fn assigned_fields_are_checked_too() {
        let params = Sample { retries: 10, ..Sample::default() };
        assert!(params.check_ranges().is_err());
        assert_eq!(Sample::default().check_ranges(), Ok(()));
    }
}
