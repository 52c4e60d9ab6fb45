//! For hosts that catch a protocol's panics.

use std::any::Any;

/// The message in what [`catch_unwind`](std::panic::catch_unwind) has caught.
pub fn panic_message(payload: &(dyn Any + Send)) -> &str {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic with no message")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn message_is_found_in_either_kind_of_text_and_in_nothing_else() {
        assert_eq!(panic_message(&"literal"), "literal");
        assert_eq!(panic_message(&String::from("formatted")), "formatted");
        assert_eq!(panic_message(&7), "a panic with no message");
    }
}
