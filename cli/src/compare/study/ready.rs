//! The studies that come with the command.

use crate::support::sources;

/// The one that runs if the user names nothing.
pub const DEFAULT: &str = "demo";

/// Each one's name and text.
pub fn all() -> impl Iterator<Item = (&'static str, &'static str)> {
    sources::texts("studies/", ".toml")
}

/// Each name, with the comment that starts its file.
pub fn list() -> String {
    let width = all().map(|(name, _)| name.len()).max().unwrap_or(0);
    let line = |(name, text): (&str, &str)| {
        let summary = text.lines().next().unwrap_or_default().trim_start_matches("# ");
        format!("{name:width$}  {summary}\n")
    };
    all().map(line).collect()
}
