//! The time of a row.

use graph_detect::lex::numbers;
use graph_labels::reading::excerpt;
use graph_stream::Weight;
use jiff::civil::{self, Time};
use jiff::fmt::temporal::Pieces;

use super::{Note, Parser};
use crate::Error;

/// As seconds since 1970, this is after the year 5000. As milliseconds, it is in 1973.
const FAR_FUTURE: f64 = 1e11;

impl Parser<'_> {
    /// Notes the time of the row that is about to be added.
    #[inline]
    pub(super) fn set_time(
        &mut self,
        text: &[u8],
        decimal_comma: Option<bool>,
    ) -> Result<(), Error> {
        let with_comma = || Some(numbers::weight(text, decimal_comma).ok()?.value());
        let seconds = numbers::plain(text).or_else(|| iso_seconds(text)).or_else(with_comma);
        self.set_seconds(seconds).ok_or_else(|| {
            Error::malformed(format!(
                "expected a time, as seconds or like 2024-05-17T09:30:00Z, found {}",
                excerpt(text)
            ))
        })
    }

    #[inline]
    pub(super) fn set_seconds(&mut self, seconds: Option<f64>) -> Option<()> {
        self.time = Weight::new(seconds?)?;
        if self.time.value() >= FAR_FUTURE {
            self.note(Note::FarFuture);
        }
        Some(())
    }
}

/// The seconds since 1970 of an ISO 8601 date or time, which is in UTC unless it has an offset.
fn iso_seconds(text: &[u8]) -> Option<f64> {
    // BigQuery and Go name the zone after a space.
    let pieces = Pieces::parse(text.strip_suffix(b" UTC").unwrap_or(text)).ok()?;
    let offset = match (pieces.to_numeric_offset(), pieces.time_zone_annotation()) {
        (None, Some(_)) => return None,
        (offset, _) => offset.map_or(0, |offset| offset.seconds()),
    };
    let local = pieces.date().to_datetime(pieces.time().unwrap_or(Time::midnight()));
    Some(local.duration_since(civil::date(1970, 1, 1).into()).as_secs_f64() - f64::from(offset))
}
