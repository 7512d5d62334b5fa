//! The planner's messages in Python's terms.

use gsketch::front::{Value, Wording};

/// Keywords for parameters, and tables in memory counted from 0.
pub(crate) struct InKeywords;

impl Wording for InKeywords {
    fn parameter(&self, name: &str, value: Option<&Value>) -> String {
        match value {
            None => name.into(),
            Some(Value::Switch(_)) => format!("{name}=True"),
            Some(Value::Text(text)) => format!("{name}='{}'", text.escape_debug()),
            Some(value) => format!("{name}={value}"),
        }
    }

    /// Their names are those of their types, in angle brackets.
    fn counts_from_zero(&self, input: &str) -> bool {
        input.starts_with('<')
    }
}
