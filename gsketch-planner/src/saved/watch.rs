//! What `watch` saves: components with their ids, and the rows that are yet to expire.

use std::time::Duration;

use algos_single_pass::connectivity::LiveConnectivity;
use graph_stream::{Update, Weight, Window};
use gsketch_traits::{Config, Error, GraphSketch};
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, Mismatch, Persist, Sign};

use super::stored::Stored;
use crate::step::Step;

pub(crate) struct Watched {
    pub(crate) live: LiveConnectivity,
    pub(crate) window: Option<Window>,
}

impl Watched {
    pub(super) const WINDOW_KIND: &str = "live-window";

    pub(super) fn decode(input: &mut Decoder<'_>, has_window: bool) -> Result<Self, DecodeError> {
        let live = Persist::decode(input)?;
        Ok(Self { live, window: has_window.then(|| decode_window(input)).transpose()? })
    }

    /// Applies the `row` that has the number `update`, and adds what it changes to `steps`.
    #[cfg_attr(not(feature = "files"), allow(dead_code))]
    pub(crate) fn apply(
        &mut self,
        update: u64,
        (row, time): (Update, Weight),
        steps: &mut Vec<Step>,
    ) -> Result<(), Error> {
        let mut apply = |effect| {
            if let Some(change) = self.live.apply(effect)? {
                steps.push(Step::new(update, &change, self.live.component_count()?));
            }
            Ok(())
        };
        let Some(window) = &mut self.window else { return apply(row) };
        let mut effects = Vec::new();
        window.push(row, time, &mut effects);
        effects.into_iter().try_for_each(apply)
    }
}

fn decode_window(input: &mut Decoder<'_>) -> Result<Window, DecodeError> {
    let time = |input: &mut Decoder<'_>| {
        Weight::new(input.f64()?).ok_or(DecodeError::Damaged("a time is not a number"))
    };
    let mut window = Window::new(Duration::from_micros(input.u64()?));
    let mut effects = Vec::new();
    input.list(|input| {
        let row = Update::new(input.u32()?, input.u32()?, input.u32()? as i32);
        effects.clear();
        window.push(row, time(input)?, &mut effects);
        DecodeError::unless(effects == [row], "a row is outside its window")
    })?;
    effects.clear();
    input.list(time)?.into_iter().for_each(|latest| window.advance(latest, &mut effects));
    DecodeError::unless(effects.is_empty(), "a row is outside its window")?;
    Ok(window)
}

impl Footprint for Watched {
    fn sketch_bytes(&self) -> usize {
        self.live.sketch_bytes() + self.window.as_ref().map_or(0, Window::bytes)
    }
}

impl Stored for Watched {
    fn kind(&self) -> &'static str {
        if self.window.is_some() { Self::WINDOW_KIND } else { LiveConnectivity::KIND }
    }

    fn settings(&self) -> Config {
        *self.live.config()
    }

    fn write(&self, out: &mut Encoder<'_>) {
        self.live.encode(out);
        if let Some(window) = &self.window {
            out.u64(window.length().as_micros() as u64);
            out.list(window.rows(), |out, (row, time)| {
                [row.ends().0, row.ends().1, row.delta() as u32]
                    .into_iter()
                    .for_each(|it| out.u32(it));
                out.f64(time.value());
            });
            out.list(window.latest(), |out, latest| out.f64(latest.value()));
        }
    }

    /// Two histories of ids have no sum.
    fn merge(&mut self, other: &dyn Stored, _: Sign) -> Result<(), Mismatch> {
        Mismatch::check("kind", self.kind(), other.kind())?;
        Mismatch::check("history, which `watch` alone can continue", "one", "another")
    }
}
