//! Text that cannot command a terminal.

use std::fmt::Display;

/// `text` with control codes, and marks that reorder a line, written as escapes.
///
/// ```
/// assert_eq!(graph_labels::terminal_safe("\x1b[2JZoë\n"), r"\u{1b}[2JZoë\n");
/// ```
pub fn terminal_safe(text: impl Display) -> String {
    escape_except(&text.to_string(), &[])
}

/// As [`terminal_safe`], leaving the `kept` characters as they are.
pub fn escape_except(text: &str, kept: &[char]) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        let reorders = matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if (c.is_control() || reorders) && !kept.contains(&c) {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
    }
    safe
}
