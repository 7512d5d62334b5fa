//! Large tables of long and text ids: the fast path, numbering on all threads, and writing.

use std::collections::HashMap;

use graph_io::{Column, Label, ReadOptions, TableFormat, TableWriter, Weights};
use graph_stream::Vertex;
use testkit::{Random, Seed, check};

use crate::support::{drain, piped, read};

const FIELDS: [&str; 36] = [
    "7",
    "12345678",
    "4026531840",
    "4294967296",
    "9223372036854775807",
    "18446744073709551615",
    "18446744073709551616",
    "99999999999999999999",
    "-5",
    "-0",
    "-18446744073709551615",
    "007",
    "012345678",
    "1234567x9",
    "1200.0",
    "0.25",
    "nan",
    "a",
    "+",
    "-",
    "D",
    "insert",
    "Source",
    "target",
    "New York",
    "two  spaces",
    "é",
    "\"q\"",
    "\"a,b\"",
    "\"a\"\"b\"",
    "\"\"",
    "",
    "'=1",
    "#x",
    "{}",
    "x\t",
];

#[test]
fn the_fast_path_reads_as_the_general_parser_does() {
    fn property(seed: u64) {
        let mut rng = Seed::new(seed).rng();
        let mut pick = |count: usize| rng.below(count as u64) as usize;
        let (separator, end) = ([",", "\t", " ", ";"][pick(4)], ["\n", "\r\n"][pick(2)]);
        let layouts: [&[(&str, &str)]; 4] = [
            &[("source", "s"), ("target", "t")],
            &[("op", "+"), ("source", "s"), ("target", "t")],
            &[("note", "n"), ("target", "t"), ("weight", "1.5"), ("source", "s")],
            &[("source", "s"), ("target", "t"), ("op", "-"), ("note", "n")],
        ];
        let columns = layouts[pick(4)];
        let mut options =
            ReadOptions::new().with_header(true).with_delimiter(separator.parse().unwrap());
        options = options.with_weights([Weights::Checked, Weights::Wanted][pick(2)]);
        if pick(2) == 0 {
            options = options
                .with_source(Column::Name("source".into()))
                .with_target(Column::Name("target".into()));
        }
        let line = |fields: Vec<&str>| fields.join(separator) + end;
        let usual = line(columns.iter().map(|column| column.1).collect()).repeat(20);
        let head = line(columns.iter().map(|column| column.0).collect()) + &usual;
        for _ in 0..8 {
            let mut fields: Vec<&str> = columns
                .iter()
                .map(|column| if pick(2) == 0 { column.1 } else { FIELDS[pick(36)] })
                .collect();
            fields.resize(
                [fields.len() - 1, fields.len() + 1].get(pick(12)).copied().unwrap_or(fields.len()),
                "9",
            );
            // The general parser skips a space at the start of a row, and the fast path stops there.
            let [fast, general] = ["", " "].map(|lead| {
                read(piped(format!("{head}{lead}{}{usual}", line(fields.clone())), &options))
            });
            assert_eq!(format!("{fast:?}"), format!("{general:?}"), "{fields:?}");
        }
    }
    check(600, 100, property as fn(_));
}

/// Small integers, then 64-bit ones of either sign, and then text as well.
fn label(rng: &mut impl Random, row: u64) -> String {
    let number = rng.below(150_000);
    match rng.below(1 + row / 40_000).min(3) {
        0 => number.to_string(),
        1 => (number.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1 << 40).to_string(),
        2 => format!("-{}", (number + 1) << 20),
        _ => format!("record-{number:x}"),
    }
}

#[test]
fn ids_follow_first_appearance_on_any_threads_and_tables_are_written_back_exactly() {
    let mut rng = Seed::default().rng();
    let rows: Vec<[String; 2]> =
        (0..250_000).map(|row| [(); 2].map(|()| label(&mut rng, row))).collect();
    let text: String = rows.iter().map(|[u, v]| format!("{u},{v}\n")).collect();
    let mut ids = HashMap::new();
    let mut id_of = |label: &String| {
        let next = 0xF000_0000 + ids.len() as Vertex;
        label.parse().unwrap_or_else(|_| *ids.entry(label.clone()).or_insert(next))
    };
    let expected: Vec<[Vertex; 2]> =
        rows.iter().map(|row| row.each_ref().map(&mut id_of)).collect();
    assert!(ids.len() > 200_000, "the table must double on several threads");
    for (threads, format) in
        [(1, TableFormat::Csv), (2, TableFormat::Tsv), (5, TableFormat::JsonLines)]
    {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let mut reader = piped(&text, &ReadOptions::new().with_header(false)).unwrap();
            let found = drain(&mut reader).unwrap();
            assert!(
                found
                    .as_block()
                    .updates()
                    .iter()
                    .map(|update| <[Vertex; 2]>::from(update.ends()))
                    .eq(expected.clone())
            );
            let labels = reader.labels();
            let [mut together, mut singly] =
                [(); 2].map(|()| TableWriter::new(Vec::new(), format, &["u", "v"]).unwrap());
            together.write_vertex_rows(labels, expected.iter().copied()).unwrap();
            for (row, texts) in expected.iter().zip(&rows) {
                let row = row.map(|vertex| labels.label(vertex));
                let spelt = texts
                    .each_ref()
                    .map(|text| text.parse().map_or(Label::Text(text), Label::Integer));
                assert_eq!(row, spelt);
                singly.write_row(&row.map(Into::into)).unwrap();
            }
            assert!(together.into_inner() == singly.into_inner(), "{format:?}");
        });
    }
}

#[test]
fn a_long_id_takes_eight_bytes_and_its_slot() {
    let text: String = (0..90_000u64).map(|nth| format!("{},1\n", u64::MAX - 1021 * nth)).collect();
    let mut reader = piped(text, &ReadOptions::new()).unwrap();
    drain(&mut reader).unwrap();
    assert!(reader.labels().bytes() < 9 * 90_000 + 8 * (1 << 17), "{}", reader.labels().bytes());
}

#[test]
fn vertices_compare_as_their_labels_do_and_groups_are_named_after_the_least() {
    let texts = FIELDS.iter().take(22);
    let mut reader = piped(
        texts.clone().map(|text| format!("+,x,{text}\n")).collect::<String>(),
        &ReadOptions::new().with_missing([""; 0]),
    )
    .unwrap();
    drain(&mut reader).unwrap();
    let labels = reader.labels();
    let mut vertices: Vec<Vertex> = texts.map(|text| labels.vertex(text).unwrap()).collect();
    vertices.sort_unstable();
    for (nth, &u) in vertices.iter().enumerate() {
        assert!(
            vertices.iter().all(|&v| labels.compare(u, v) == labels.label(u).cmp(&labels.label(v)))
        );
        let group = &vertices[nth..];
        let least = labels.least_members(group.iter().map(|&v| (v, u)))(u);
        assert_eq!(Some(labels.label(least)), group.iter().map(|&v| labels.label(v)).min());
    }
}
