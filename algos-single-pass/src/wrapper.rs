//! The traits of a sketch that is another sketch with queries of its own.

/// Implements feeding and sizing for a struct by passing each call on to its `$field`.
macro_rules! fed_through {
    ($outer:ident $(<$any:ident: $bound:ident>)?, $field:ident) => {
        const _: () = {
            use gsketch_traits::*;

            impl$(<$any: $bound>)? Footprint for $outer$(<$any>)? {
                fn sketch_bytes(&self) -> usize {
                    self.$field.sketch_bytes()
                }
            }

            impl$(<$any: $bound>)? GraphSketch for $outer$(<$any>)? {
                fn config(&self) -> &Config {
                    self.$field.config()
                }

                fn absorb(&mut self, block: Block<'_>) {
                    self.$field.absorb(block);
                }

                fn declare(&mut self, vertices: &VertexSet) {
                    self.$field.declare(vertices);
                }

                fn ingest(&mut self, stream: &mut dyn Stream) -> Result<(), Error> {
                    self.$field.ingest(stream)
                }
            }
        };
    };
}

/// As [`fed_through`], with merging, for a struct whose only field is any sketch of cuts. On the
/// usual one it is saved as `$kind`, and opens if its layers match the pattern.
macro_rules! on_sketch_of_cuts {
    ($outer:ident, $field:ident, $kind:literal, $layers:pat) => {
        crate::wrapper::fed_through!($outer<S: SketchOfCuts>, $field);

        const _: () = {
            use gsketch_traits::*;
            use sketch_core::codec::{Decoder, Encoder, Persist};

            impl<S: SketchOfCuts> LinearSketch for $outer<S> {
                type Update = Update;

                fn update(&mut self, update: Update) {
                    self.$field.update(update);
                }

                fn combine(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
                    self.$field.combine(&other.$field, sign)
                }
            }

            impl Persist for $outer<graph_sketch::IncidenceSketch> {
                const KIND: &'static str = $kind;

                fn encode(&self, out: &mut Encoder<'_>) {
                    self.$field.encode(out);
                }

                fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
                    let $field = graph_sketch::IncidenceSketch::decode(input)?;
                    let fits = matches!($field.layers(), $layers);
                    DecodeError::unless(fits, "its shape is not its kind's")?;
                    Ok(Self { $field })
                }
            }
        };
    };
}

pub(crate) use {fed_through, on_sketch_of_cuts};
