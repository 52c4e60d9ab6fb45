//! The names of people, networks and groups, and the addresses that follow from them.

use std::fmt;
use std::str::FromStr;

use manet_core::Addr;
use sha2::{Digest, Sha256};

const LONGEST: usize = 32;

/// A word that is safe to print, and the same in any letter case.
#[derive(Clone, Debug)]
pub struct Name(String);

impl Name {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The address of the node with this name, in 10.0.0.0/8. So nobody needs a directory.
    pub fn address(&self) -> Addr {
        Addr(Addr::new(10, 0, 0, 1).0 + self.hash() % 0xff_fffe)
    }

    /// The address of the group with this name, in 239.0.0.0/8.
    pub fn group(&self) -> Addr {
        Addr(Addr::new(239, 0, 0, 1).0 + self.hash() % 0xff_fffe)
    }

    fn hash(&self) -> u32 {
        let digest = Sha256::digest(self.0.to_lowercase());
        u32::from_be_bytes([digest[0], digest[1], digest[2], digest[3]])
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_lowercase() == other.0.to_lowercase()
    }
}

impl FromStr for Name {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> anyhow::Result<Self> {
        let text = text.trim();
        anyhow::ensure!(
            (1..=LONGEST).contains(&text.len())
                && text.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c)),
            "{text:?} is no name: use letters, digits, - _ and . up to {LONGEST} bytes"
        );
        Ok(Self(text.into()))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

pub fn list(names: &[Name]) -> String {
    Vec::from_iter(names.iter().map(Name::as_str)).join(", ")
}
