//! Checks that two parameters fit together, for [`Protocol::new`](crate::Protocol::new).

use crate::params::{ParamError, Value};

/// Refuses two parameters, each a name and a value, unless `low` is less than `high`.
///
/// ```
/// use manet_core::{parts::require_less, secs};
///
/// let error = require_less(("MaxJitter", secs(2)), ("HelloInterval", secs(2))).unwrap_err();
/// assert_eq!(error.to_string(), "MaxJitter (2s) must be less than HelloInterval (2s)");
/// ```
pub fn require_less<T: Value>(low: (&str, T), high: (&str, T)) -> Result<(), ParamError> {
    if low.1 < high.1 { Ok(()) } else { Err(contradiction(low, "must be less than", high)) }
}

/// Like [`require_less`], but the two may be equal.
pub fn require_at_most<T: Value>(low: (&str, T), high: (&str, T)) -> Result<(), ParamError> {
    if low.1 <= high.1 { Ok(()) } else { Err(contradiction(low, "must not exceed", high)) }
}

fn contradiction<T: Value>(low: (&str, T), rule: &str, high: (&str, T)) -> ParamError {
    let [low, high] = [low, high].map(|(name, value)| format!("{name} ({})", value.to_text()));
    ParamError::Contradiction(format!("{low} {rule} {high}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_at_most_allows_equal_values() {
        assert!(require_less(("A", 1u8), ("B", 2)).is_ok());
        assert!(require_at_most(("A", 2u8), ("B", 2)).is_ok());
        let errors = [require_less(("A", 2u8), ("B", 2)), require_at_most(("A", 3u8), ("B", 2))];
        assert_eq!(
            errors.map(|error| error.unwrap_err().to_string()),
            ["A (2) must be less than B (2)", "A (3) must not exceed B (2)"]
        );
    }
}
