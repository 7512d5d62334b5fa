//! Formats whose edges do not keep to lines, and which one thread must therefore read in order.
//!
//! A [`Document`] turns its file into [`Entries`], whose labels all threads then look up.

mod entries;
mod gml;
mod graphml;
mod nested;
mod pajek;
mod source;
mod two_rows;

use std::io::Read;

use graph_detect::layout::DocumentLayout;

use self::source::Source;
use crate::Format;

pub(crate) use self::entries::{Document, Entries, Entry, next_entry};

pub(crate) fn open(
    layout: &DocumentLayout,
    bytes: impl Read + Send + 'static,
) -> Box<dyn Document> {
    let (source, names) = (Source::new(bytes), layout.weight_names.clone());
    match layout.format {
        Format::GraphMl => Box::new(graphml::GraphMl::new(source, names)),
        Format::Gml => Box::new(gml::Gml::new(source, names)),
        Format::Pajek => Box::new(pajek::Pajek::new(source)),
        Format::TwoRows => Box::new(two_rows::TwoRows::new(source)),
        _ => Box::new(nested::Nested::new(source)),
    }
}
