//! Any bytes are read or refused without a panic, and what is read survives being written as an
//! update list. The last byte chooses the options.
#![no_main]

use std::io::Cursor;

use graph_io::{Column, Format, GraphReader, Input, ReadOptions, UpdateWriter, Weights};
use graph_stream::{BlockBuf, Stream, StreamError, StreamExt};

fn options(choice: u8) -> ReadOptions {
    let weights = if choice & 1 == 0 { Weights::Wanted } else { Weights::Ignored };
    let options = ReadOptions::new().with_weights(weights).with_memory(64 << 10);
    match usize::from(choice >> 1) {
        32 => options.with_header(true),
        33 => options.with_header(false),
        34 => options.with_source(Column::Number(3)).with_target(Column::Name("to".into())),
        35 => options.with_op(Column::Number(3)).with_weight(Column::Number(4)),
        36 => options.with_live(true),
        37 => options.with_part(0, 2),
        38 => options.with_insertions_only(true),
        39 => options.with_min_weight(0.5),
        40 => options.with_two_sides(true),
        41 => options.with_folded_labels(true).with_quotes(false),
        42 => options.with_missing(["0", "x"]),
        43 => options.with_op_words("a,/b/c".parse().unwrap()),
        44 => options.with_op(Column::Number(1)),
        45 => options.with_source(Column::Number(300)),
        46 => options.with_time(Column::Number(3)),
        47 => options.with_time(Column::Number(1)).with_min_weight(0.5),
        other => match Format::ALL.get(other.wrapping_sub(64)) {
            Some(&format) => options.with_format(format),
            None => options,
        },
    }
}

fn read(bytes: Vec<u8>, options: &ReadOptions) -> Result<(GraphReader, BlockBuf), StreamError> {
    let input = Input::from_reader("fuzz", Cursor::new(bytes));
    let mut reader = GraphReader::from_inputs(vec![input], options)?;
    let mut all = BlockBuf::new();
    let read = reader.for_each_block(|block| {
        all.append(block);
        Ok::<_, StreamError>(())
    });
    read.map(|()| (reader, all))
}

fn described((reader, all): &(GraphReader, BlockBuf)) -> Vec<String> {
    let label = |vertex| reader.labels().label(vertex).to_string();
    let updates = all.as_block().iter().map(|(update, weight)| {
        let (u, v) = update.ends();
        format!("{:?}", (label(u), label(v), update.delta(), weight))
    });
    updates.collect()
}

libfuzzer_sys::fuzz_target!(init: {
    // Handing each input to another thread would cost more than running it.
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
}, |data: &[u8]| {
    let Some((&choice, bytes)) = data.split_last() else { return };
    let Ok(first) = read(bytes.to_vec(), &options(choice)) else { return };
    let (reader, all) = &first;
    if all.as_block().updates().iter().all(|update| update.delta().abs() == 1) {
        let mut list = UpdateWriter::new(Vec::new(), &[], reader.is_weighted()).unwrap();
        list.write_block(all.as_block(), reader.labels()).unwrap();
        let again = read(list.into_inner(), &ReadOptions::new().with_weights(Weights::Wanted));
        assert_eq!(described(&again.expect("an update list reads back")), described(&first));
    }
});
