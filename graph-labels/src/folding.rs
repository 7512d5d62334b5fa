//! Labels that differ only in the case of a hexadecimal id, or in the kind of a space.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::error::excerpt;
use crate::key::{Key, as_text};
use crate::labels::Labels;
use crate::remedy::{Message, Setting};

/// Whether `text` is a UUID, a hash or an address. Shorter ones could be words or codes.
fn is_hexadecimal(text: &str) -> bool {
    let text = text.strip_prefix("L:").or(text.strip_prefix("R:")).unwrap_or(text);
    let digits = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    let is_allowed = |byte: u8| byte.is_ascii_hexdigit() || b"-:{}".contains(&byte);
    digits.unwrap_or(text).bytes().all(is_allowed)
        && text.len() >= if digits.is_some() { 3 } else { 8 }
}

fn is_odd_space(c: char) -> bool {
    c.is_whitespace() && !c.is_ascii()
}

/// The one spelling that stands for `text` and its like, unless that is `text` itself.
pub fn folded(text: &str) -> Option<String> {
    if !text.is_ascii() {
        return text.contains(is_odd_space).then(|| text.replace(is_odd_space, " "));
    }
    (is_hexadecimal(text) && text.bytes().any(|byte| byte.is_ascii_uppercase()))
        .then(|| text.to_ascii_lowercase())
}

impl Labels {
    /// Names two labels that would be one if they were folded.
    pub fn near_twins(&self) -> Option<Message> {
        let texts = self.stored.texts();
        let has = |least: u8, most: u8| {
            let has_in = |piece: &[u8]| {
                piece.iter().fold(false, |any, it| any | (least..=most).contains(it))
            };
            texts.par_chunks(1 << 16).any(has_in)
        };
        let text_of = |number| match self.stored.get(number) {
            Key::Text(text) => Some(as_text(text)),
            _ => None,
        };
        let stored = |text: &str| {
            let key = Key::of(text.as_bytes());
            text_of(self.stored.find(key, key.tag()).ok()?)
        };
        let labels = || (0..self.stored.len()).into_par_iter().filter_map(text_of);
        let by_case = |text| {
            let (sided, id) = str::split_at_checked(text, 2 * usize::from(self.two_sided))?;
            let spellings =
                [folded(id).filter(|_| id.is_ascii())?, id.to_ascii_uppercase().replace('X', "x")];
            let mut others = spellings.iter().filter(|&other| other != id);
            Some((text, others.find_map(|other| stored(&format!("{sided}{other}")))?, "case"))
        };
        let by_space = || {
            let (odd, mut seen): (Vec<_>, _) =
                (labels().filter(|it| it.contains(is_odd_space)).collect(), FxHashMap::default());
            odd.into_iter().find_map(|text| {
                let plain = folded(text)?;
                Some((
                    text,
                    stored(&plain).or_else(|| seen.insert(plain, text))?,
                    "the kind of space",
                ))
            })
        };
        let twins = (has(b'A', b'F') && has(b'a', b'f'))
            .then(|| labels().find_map_first(by_case))
            .flatten();
        let (one, other, what) = twins.or_else(|| has(0x80, 0xff).then(by_space).flatten())?;
        let (one, other) = (excerpt(one.as_bytes()), excerpt(other.as_bytes()));
        let cause =
            format!("the labels {one} and {other} differ only in {what}, and are two vertices");
        Some(Message::new(cause).or("if such labels are one", Setting::FoldLabels, ""))
    }
}
