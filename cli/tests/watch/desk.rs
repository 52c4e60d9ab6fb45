//! A desk for any subcommand, and the reading of its JSON.

use serde_json::Value;

pub use crate::shared::Desk;

impl Desk {
    pub fn new() -> Self {
        Self::running("")
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.succeed(&format!("{arguments} --json"))).unwrap()
    }
}

pub fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}
