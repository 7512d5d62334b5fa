//! What `watch` saves: components with their ids, and the rows that are yet to expire.

use std::time::Duration;

use algos_single_pass::connectivity::LiveConnectivity;
use graph_sketch::{Config, GraphSketch};
use graph_stream::{Update, Weight, Window};
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, Mismatch, Persist, Sign};

use super::{Kind, Stored};

pub(crate) struct Watched {
    pub(crate) live: LiveConnectivity,
    pub(crate) window: Option<Window>,
}

pub(super) const LIVE: Kind = Kind {
    name: LiveConnectivity::KIND,
    command: "watch",
    decode: |input| Ok(Box::new(Watched { live: Persist::decode(input)?, window: None })),
};

pub(super) const LIVE_WINDOW: Kind = Kind {
    name: "live-window",
    command: "watch",
    decode: |input| {
        Ok(Box::new(Watched { live: Persist::decode(input)?, window: Some(decode_window(input)?) }))
    },
};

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
        if self.window.is_some() { LIVE_WINDOW.name } else { LIVE.name }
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
