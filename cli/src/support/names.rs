//! Protocols speak of addresses, and people of names.

use std::collections::BTreeMap;

use manet_core::{Addr, Table};

/// The one multicast group of `manet trace` and `manet play`.
pub const GROUP: Addr = Addr::new(239, 0, 0, 1);

/// The names in a network whose nodes have only interface 0.
#[derive(Clone, Default)]
pub struct Names(BTreeMap<Addr, String>);

impl Names {
    /// Only [`GROUP`] has a name so far.
    pub fn with_group() -> Self {
        Self([(GROUP, "group".into())].into())
    }

    pub fn insert(&mut self, address: Addr, name: impl Into<String>) {
        self.0.insert(address, name.into());
    }

    /// Its name, or else the address itself.
    pub fn of(&self, address: Addr) -> String {
        match self.0.get(&address) {
            Some(name) => name.clone(),
            None if address == Addr::BROADCAST => "all".into(),
            None => address.to_string(),
        }
    }

    /// Puts names in the place of addresses, and of hops such as `10.1.0.2%0`.
    pub fn text(&self, mut text: &str) -> String {
        let is_numeric = |c: char| c.is_ascii_digit() || c == '.';
        let mut named = String::with_capacity(text.len());
        while let Some(start) = text.find(|c: char| c.is_ascii_digit()) {
            named += &text[..start];
            text = &text[start..];
            let word = text.split(|c| !is_numeric(c)).next().unwrap_or(text).trim_end_matches('.');
            text = &text[word.len()..];
            if let Ok(address) = word.parse() {
                named += &self.of(address);
                text = text.strip_prefix("%0").unwrap_or(text);
            } else {
                named += word;
            }
        }
        named + text
    }

    /// The table with names, and without a column for the interface.
    pub fn table(&self, table: &Table) -> Table {
        let row = |cells: &Vec<String>| {
            let headed = cells.iter().zip(&table.columns).filter(|(_, name)| *name != "Interface");
            headed.map(|(cell, _)| self.text(cell)).collect()
        };
        let (columns, rows) = (row(&table.columns), table.rows.iter().map(row).collect());
        Table { name: table.name.clone(), columns, rows }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_addresses_are_named_and_only_once() {
        let mut names = Names::default();
        names.insert(Addr::new(10, 1, 0, 1), "10.1.0.2");
        names.insert(Addr::new(10, 1, 0, 2), "Zoë");
        assert_eq!(
            names.text("é 10.1.0.1%0>10.1.0.2. 10.1.0.21 2.5s 255.255.255.255%0"),
            "é 10.1.0.2>Zoë. 10.1.0.21 2.5s all"
        );
    }
}
