//! Parquet and Arrow files, read and written.

use std::io::Cursor;
use std::sync::Arc;

use arrow_array::types::Int8Type;
use arrow_array::*;
use graph_arrow::{Cell, Format, GraphReader, IdType, Input, ReadOptions, Writer};
use graph_io::{Column, Label, Position, StreamError, StreamExt};
use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;

/// Each update as `u v delta`, or the error.
fn read(bytes: Vec<u8>, options: &ReadOptions) -> Result<(Vec<String>, GraphReader), String> {
    let input = graph_arrow::recognise(Input::from_reader("table", Cursor::new(bytes)));
    let reader = input.and_then(|input| GraphReader::from_inputs(vec![input], options));
    let (mut reader, mut updates) = (reader.map_err(|error| error.to_string())?, Vec::new());
    let take = reader.for_each_block(|block| {
        updates.extend_from_slice(block.updates());
        Ok::<_, StreamError>(())
    });
    take.map_err(|error| error.to_string())?;
    let label = |vertex| reader.labels().label(vertex);
    let spelt = updates
        .iter()
        .map(|it| format!("{} {} {}", label(it.ends().0), label(it.ends().1), it.delta()));
    Ok((spelt.collect(), reader))
}

fn parquet(batch: &RecordBatch, compression: Compression) -> Vec<u8> {
    let properties = WriterProperties::builder().set_compression(compression).build();
    let mut file =
        parquet::arrow::ArrowWriter::try_new(Vec::new(), batch.schema(), Some(properties)).unwrap();
    for start in (0..batch.num_rows()).step_by(20_000) {
        file.write(&batch.slice(start, 20_000.min(batch.num_rows() - start))).unwrap();
        file.flush().unwrap();
    }
    file.into_inner().unwrap()
}

/// As Parquet, an Arrow file and an Arrow stream.
fn files(columns: Vec<(&str, ArrayRef)>) -> [Vec<u8>; 3] {
    let batch = RecordBatch::try_from_iter(columns).unwrap();
    let mut file = arrow_ipc::writer::FileWriter::try_new(Vec::new(), &batch.schema()).unwrap();
    let mut stream = arrow_ipc::writer::StreamWriter::try_new(Vec::new(), &batch.schema()).unwrap();
    file.write(&batch).and_then(|()| stream.write(&batch)).unwrap();
    [parquet(&batch, Compression::SNAPPY), file.into_inner().unwrap(), stream.into_inner().unwrap()]
}

#[test]
fn ids_of_every_type_are_read_and_written_back_as_they_were() {
    let uuid = "07070707-0707-0707-0707-070707070707";
    let uuids =
        FixedSizeBinaryArray::try_from_sparse_iter_with_size([Some([7; 16]), None].into_iter(), 16);
    let cases: [(ArrayRef, &str, IdType); 8] = [
        (Arc::new(Int16Array::from(vec![Some(-7), None])), "-7", IdType::Signed(16)),
        (
            Arc::new(UInt64Array::from(vec![Some(u64::MAX), None])),
            "18446744073709551615",
            IdType::Unsigned(64),
        ),
        (Arc::new(Float64Array::from(vec![7.0, f64::NAN])), "7", IdType::Number),
        (Arc::new(StringViewArray::from(vec![Some("a \"\" é"), None])), "a \"\" é", IdType::Text),
        (Arc::new(LargeStringArray::from(vec![Some("7"), None])), "7", IdType::Text),
        (Arc::new(DictionaryArray::<Int8Type>::from_iter([Some("x"), None])), "x", IdType::Text),
        (Arc::new(uuids.unwrap()), uuid, IdType::Uuid),
        (Arc::new(BinaryArray::from(vec![Some(&[0u8, 255][..]), None])), "0x00ff", IdType::Bytes),
    ];
    for (ids, label, id_type) in cases {
        for bytes in files(vec![("src", ids.clone()), ("dst", ids)]) {
            let (updates, reader) = read(bytes, &ReadOptions::new()).unwrap();
            assert_eq!(
                (&updates[..], reader.warnings().len()),
                (&[format!("{label} {label} 1")][..], 1)
            );
            let file = &reader.summary().files()[0];
            assert_eq!(file.id_type(), Some(id_type));
            let mut table =
                Writer::new(Vec::new(), file.format(), &["source", "target"], id_type).unwrap();
            table
                .write_row(&[reader.labels().cell(reader.labels().vertex(label).unwrap()); 2])
                .unwrap();
            let (again, reader) = read(table.finish().unwrap(), &ReadOptions::new()).unwrap();
            assert_eq!((again, reader.summary().files()[0].id_type()), (updates, Some(id_type)));
        }
    }
}

#[test]
fn rows_keep_their_order_and_roles_on_any_threads_codec_and_share() {
    let rows = 0..70_000i64;
    let columns: Vec<(&str, ArrayRef)> = vec![
        ("score", Arc::new(Float32Array::from_iter_values(rows.clone().map(|_| 0.9)))),
        ("when", Arc::new(TimestampSecondArray::from_iter_values(rows.clone()))),
        ("dst", Arc::new(Int64Array::from_iter_values(rows.clone().map(|row| row / 2 + 1)))),
        ("src", Arc::new(Int32Array::from_iter_values(rows.clone().map(|row| row as i32 / 2)))),
        (
            "is_deleted",
            Arc::new(BooleanArray::from_iter(rows.clone().map(|row| Some(row % 2 == 1)))),
        ),
    ];
    let expected =
        Vec::from_iter(rows.map(|row| format!("{} {} {}", row / 2, row / 2 + 1, 1 - row % 2 * 2)));
    let batch = RecordBatch::try_from_iter(columns.clone()).unwrap();
    let codecs = [
        Compression::GZIP(Default::default()),
        Compression::ZSTD(Default::default()),
        Compression::LZ4_RAW,
        Compression::BROTLI(Default::default()),
    ];
    let options = ReadOptions::new().with_min_weight(0.9);
    for bytes in files(columns).into_iter().chain(codecs.map(|codec| parquet(&batch, codec))) {
        let share =
            |index| read(bytes.clone(), &options.clone().with_part(index, 2)).unwrap().0.len();
        assert!(read(bytes.clone(), &options).unwrap().0 == expected);
        assert!(share(0) < expected.len() && share(0) + share(1) == expected.len());
    }
}

#[test]
fn a_long_table_and_an_empty_one_are_written_whole() {
    for (format, rows) in
        [(Format::Parquet, 0), (Format::Parquet, 150_000), (Format::Arrow, 40_000)]
    {
        let mut table =
            Writer::new(Vec::new(), format, &["target", "source"], IdType::Signed(32)).unwrap();
        (0..rows).for_each(|v| {
            table.write_row(&[v, v + 1].map(|v| Cell::Label(Label::Integer(v)))).unwrap()
        });
        let (updates, _) = read(table.finish().unwrap(), &ReadOptions::new()).unwrap();
        assert!(updates.into_iter().eq((0..rows).map(|v| format!("{} {v} 1", v + 1))));
    }
}

#[test]
fn rows_of_vertices_are_the_same_a_row_at_a_time_in_bulk_and_from_the_labels_bytes() {
    let mut labels = graph_io::Labels::default();
    let texts = Vec::from_iter((0..150_000).map(|it| format!("é{}", it * 7 % 150_001)));
    let ids = Vec::from_iter(texts.iter().map(|text| labels.insert(text).unwrap()));
    let assigned = |vertex: u32| ids[0] + (vertex - ids[0]) / 3;
    let expected = Vec::from_iter((0..ids.len()).map(|nth| [&*texts[nth], &*texts[nth / 3]]));
    let mut table = Writer::in_memory(&["vertex", "component"], IdType::Text).unwrap();
    let mut rows = ids.iter().map(|&vertex| [vertex, assigned(vertex)]);
    table.write_row(&rows.next().unwrap().map(|vertex| labels.cell(vertex))).unwrap();
    table.write_vertex_rows(&labels, rows).unwrap();
    assert!(labels.are_all_texts(150_000) && !labels.are_all_texts(150_001));
    let own = labels.clone().into_texts().unwrap();
    let shared = graph_arrow::assignment(own, ["vertex", "component"], assigned).unwrap();
    for batches in [table.finish().unwrap(), shared] {
        let found = batches.iter().flat_map(|batch| {
            let text = move |nth, row| cast::as_string_array(batch.column(nth)).value(row);
            (0..batch.num_rows()).map(move |row| [text(0, row), text(1, row)])
        });
        assert!(found.eq(expected.iter().copied()));
    }
    labels.insert("-7").unwrap();
    assert!(labels.into_texts().is_none());
}

#[test]
fn faults_name_the_file_and_the_row() {
    let ids: ArrayRef = Arc::new(Int32Array::from(vec![1, 2]));
    let ops: ArrayRef = Arc::new(StringArray::from(vec!["+", "?"]));
    let [parquet, file, _] = files(vec![("u", ids.clone()), ("v", ids), ("op", ops)]);
    assert!(
        read(parquet.clone(), &ReadOptions::new())
            .unwrap_err()
            .starts_with("table, record 2: expected an op")
    );
    for whole in [parquet, file] {
        for length in (12..whole.len()).step_by(7) {
            let fault = read(whole[..length].to_vec(), &ReadOptions::new()).unwrap_err();
            assert!(fault.starts_with("table") && fault.contains("cut short"), "{length}: {fault}");
        }
    }
}

#[test]
fn a_name_that_is_a_number_takes_the_column_of_that_name() {
    let id = |id: i32| Arc::new(Int32Array::from(vec![id])) as ArrayRef;
    let name = |name: &str| Column::Name(name.to_owned());
    let options = ReadOptions::new().with_source(name("1")).with_target(name("2"));
    for bytes in files(vec![("3", id(9)), ("2", id(7)), ("1", id(8))]) {
        assert_eq!(read(bytes, &options).unwrap().0, ["8 7 1"]);
    }
    for bytes in files(vec![("u", id(7)), ("v", id(8))]) {
        assert!(read(bytes, &options).unwrap_err().contains("there is no column `1`"));
    }
}

#[test]
fn a_fault_counts_a_column_as_the_caller_says_unless_it_has_a_name() {
    for (name, counted_from) in [("", ["2", "3"]), ("column 3", ["column 3"; 2])] {
        let ids: ArrayRef = Arc::new(Int32Array::from(vec![1, 2]));
        let ops: ArrayRef = Arc::new(StringArray::from(vec!["+", "?"]));
        let ends = if name.is_empty() { ["", ""] } else { ["u", "v"] };
        let columns = [(ends[0], ids.clone()), (ends[1], ids), (name, ops)];
        let batch = RecordBatch::try_from_iter(columns).unwrap();
        let batches = RecordBatchIterator::new([Ok(batch.clone())], batch.schema());
        let input = graph_arrow::from_batches("table", Box::new(batches), None).unwrap();
        let options = ReadOptions::new().with_op(Column::Number(3));
        let mut reader = GraphReader::from_inputs(vec![input], &options).unwrap();
        let failure = reader.for_each_block(|_| Ok::<_, StreamError>(())).unwrap_err();
        let error = failure.downcast_ref::<graph_io::Error>().unwrap();
        assert_eq!(error.location().unwrap().position(), Some(Position::Record(2)));
        for (first, column) in counted_from.iter().enumerate() {
            assert!(error.reason(first).ends_with(&format!("`?` (column {column})")), "{error}");
        }
    }
}
