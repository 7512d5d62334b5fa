//! Judging from a file's other labels what `NA` and `7.0` mean in it.

use graph_labels::reading::{canonical_u32, is_canonical_integer};

use super::rows::Row;
use crate::Options;
use crate::lex::field::Field;
use crate::lex::numbers::is_number;
use crate::lex::spelling::{MARKERS, Presence, Spelling, is_usual_marker, rewritten_integer};

/// `ends` are the fields of the sample's two ends.
pub(super) fn of(ends: [Vec<Field<'_>>; 2], options: &Options) -> Spelling {
    let is_given =
        |field: &Field<'_>| options.missing.iter().flatten().any(|it| it.as_bytes() == field.bytes);
    let labels = ends.map(|mut end| {
        end.retain(|field| !is_usual_marker(field.bytes) && !is_given(field));
        end
    });
    let all = || labels.iter().flatten();
    let mut spelling = Spelling::default();
    spelling.quotes_mean_text = options.missing.is_none()
        && !all().any(|it| it.quoted && canonical_u32(it.bytes).is_some());
    let is_whole = |field: &Field<'_>| {
        is_canonical_integer(field.bytes) || rewritten_integer(field.bytes).is_some()
    };
    let has_other_numbers = all().any(|field| !is_whole(field) && is_number(field.bytes));
    spelling.is_whole = labels
        .each_ref()
        .map(|end| !options.exact_labels && !has_other_numbers && end.iter().all(is_whole));
    if let Some(markers) = &options.missing {
        markers
            .iter()
            .filter(|it| !it.is_empty())
            .for_each(|marker| spelling.add_marker(marker, Presence::Missing));
        return spelling;
    }
    let are_quoted = all().all(|field| field.quoted);
    for marker in MARKERS {
        // Codes are of one case and one length. Tickers and symbols are nearly so.
        let is_cased = |field: &&Field<'_>| match marker {
            "NA" => field.bytes.iter().all(u8::is_ascii_uppercase),
            _ => {
                marker == "nan"
                    && field.bytes.iter().all(u8::is_ascii_lowercase)
                    && all().nth(20).is_some()
            }
        };
        let is_code = |end: &Vec<Field<'_>>, longest: usize| {
            let codes = end
                .iter()
                .filter(is_cased)
                .filter(|it| (marker.len()..=longest).contains(&it.bytes.len()));
            10 * codes.clone().count() > 9 * end.len()
                && codes.clone().any(|it| it.bytes.len() == marker.len())
        };
        match labels.iter().any(|end| is_code(end, marker.len())) {
            // R quotes the label and not the missing value.
            true if are_quoted && spelling.quotes_mean_text => {
                spelling.add_marker(marker, Presence::MissingIfBare)
            }
            true => {}
            false if marker == "NA" && labels.iter().any(|end| is_code(end, 5)) => {
                spelling.add_marker(marker, Presence::Doubtful)
            }
            false => spelling.add_marker(marker, Presence::Missing),
        }
    }
    spelling
}

pub(super) fn in_rows(rows: &[Row<'_>], ends: [usize; 2], options: &Options) -> Spelling {
    of(
        ends.map(|end| rows.iter().filter_map(|row| row.fields.get(end).copied()).collect()),
        options,
    )
}
