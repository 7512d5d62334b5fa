//! Finding from nearby bytes alone whether a line starts within a quoted field.
//!
//! Two threads that read the text on either side of a line's start come to the same verdict. If it
//! is wrong, the earlier one's text ends in an open quote, which is an error and never a misreading.

use memchr::{memchr, memrchr};

fn is_boundary(byte: Option<&u8>, separators: [u8; 2]) -> bool {
    byte.is_none_or(|byte| separators.contains(byte) || matches!(byte, b'\n' | b'\r'))
}

/// Where a field closes, if the first quote of `text` that is not doubled looks like its end.
pub(super) fn closing(text: &[u8], separators: [u8; 2]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr(b'"', &text[at..])?;
        let run = text[at..].iter().take_while(|&&byte| byte == b'"').count();
        at += run;
        if run % 2 == 1 {
            return is_boundary(text.get(at), separators).then_some(at);
        }
    }
}

/// Whether the last quote of `text` that is not doubled looks like the start of a field.
pub(super) fn ends_open(mut text: &[u8], separators: [u8; 2]) -> bool {
    while let Some(last) = memrchr(b'"', text) {
        let run = text[..=last].iter().rev().take_while(|&&byte| byte == b'"').count();
        text = &text[..last + 1 - run];
        if run % 2 == 1 {
            return is_boundary(text.last(), separators);
        }
    }
    false
}
