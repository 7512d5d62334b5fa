//! Chunks, threads, parts, pipes and second passes.

use std::fs::File;
use std::io::Write;

use graph_io::{ErrorKind, GraphReader, Input, Position, ReadOptions};
use graph_stream::{BlockBuf, Edge, Replay, Stream, StreamExt, Update};

use crate::support::{Fault, Folder, TINY_BUDGET, binary, drain, pipe, piped, read};

fn tiny() -> ReadOptions {
    ReadOptions::new().with_memory(TINY_BUDGET)
}

fn path_text(edges: u32, line_end: &str) -> String {
    (0..edges).map(|vertex| format!("+ {vertex} {}{line_end}", vertex + 1)).collect()
}

fn path_binary(edges: u32) -> Vec<u8> {
    let records: Vec<_> = (0..edges).map(|vertex| (0, vertex, vertex + 1)).collect();
    binary(edges + 1, edges.into(), &records)
}

#[test]
fn blocks_and_ids_do_not_depend_on_the_threads() {
    let text: String = (0..60_000u32)
        .map(|row| format!("v{} {}\n", row.wrapping_mul(7919) % 5000, row % 77))
        .collect();
    let folder = Folder::new();
    let rounds = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let mut reader = folder.open(&text, &ReadOptions::new().with_memory(1 << 20)).unwrap();
        let next = || {
            Some(reader.map_round(13, |block| BlockBuf::from(block)).unwrap())
                .filter(|round| !round.is_empty())
        };
        pool.install(|| std::iter::from_fn(next).collect::<Vec<_>>())
    };
    let alone = rounds(1);
    // A round takes a sixteenth of the budget, whatever is asked for.
    assert!(alone.len() > 2 && alone[0].len() == 4);
    assert_eq!(rounds(4), alone);
}

#[test]
fn a_late_fault_has_its_line_whatever_the_line_ends_and_the_part() {
    for line_end in ["\n", "\r\n", "\r", "\r\r\n"] {
        let text = format!(
            "# c{line_end}{line_end}{}+ 1{line_end}{}?",
            path_text(9000, line_end),
            path_text(500, line_end)
        );
        let folder = Folder::new();
        for of in [1, 3] {
            let parts = (0..of).map(|index| tiny().with_part(index, of));
            let results = parts.flat_map(|options| {
                [read(folder.open(&text, &options)), read(piped(&text, &options))]
            });
            let faults = results.filter_map(Result::err);
            assert_eq!(
                faults.filter(|fault| fault.message.starts_with("graph, line 9003:")).count(),
                2
            );
        }
    }
}

#[test]
fn parts_share_out_every_update_once() {
    let folder = Folder::new();
    for bytes in [path_text(5000, "\r\n").into_bytes(), path_binary(5000)] {
        for is_piped in [false, true] {
            let share = |index| {
                let options = tiny().with_part(index, 3);
                let reader =
                    if is_piped { piped(&bytes, &options) } else { folder.open(&bytes, &options) };
                let share = drain(&mut reader.unwrap()).unwrap().as_block().updates().to_vec();
                assert!((1400..1900).contains(&share.len()), "{}", share.len());
                share
            };
            let mut all: Vec<Update> = (0..3).flat_map(share).collect();
            all.sort_by_key(|update| update.edge());
            assert!(all.into_iter().eq((0..5000).map(|vertex| Update::insert(vertex, vertex + 1))));
        }
    }
    let fault = read(piped("a b\n", &tiny().with_part(0, 2))).unwrap_err();
    assert!(fault.message.contains("--vertex-list"));
}

#[test]
fn a_second_pass_repeats_the_first() {
    let folder = Folder::new();
    let text = path_text(3000, "\n") + "- 0 1\n+ x x\n";
    let mut reader = folder.open(&text, &tiny()).unwrap();
    let progress = reader.progress();
    reader.read(1, &|_, _| {}).unwrap();
    assert!((1..text.len() as u64 / 2).contains(&progress.bytes_done()));
    reader.rewind().unwrap();
    let first = drain(&mut reader).unwrap();
    reader.rewind().unwrap();
    assert_eq!(drain(&mut reader).unwrap(), first);
    let summary = reader.summary();
    assert_eq!((summary.updates(), summary.deletions(), summary.self_loops()), (3002, 1, 1));
    let length = text.len() as u64;
    assert_eq!(
        (progress.pass(), progress.bytes_done(), progress.bytes_total()),
        (3, length, Some(length))
    );
}

#[test]
fn a_changed_file_is_noticed_even_with_its_size_and_time_kept() {
    let original = format!("# 1\n{}", path_text(3000, "\n"));
    let edits = [
        original.clone() + "+ 1 2\n",
        original.replace("+ 2000 ", "+ 2002 "),
        original.replace("# 1", "# 2"),
    ];
    for edited in edits {
        let folder = Folder::new();
        let mut reader = folder.open(&original, &tiny()).unwrap();
        drain(&mut reader).unwrap();
        let modified = folder.path("graph").metadata().unwrap().modified().unwrap();
        let path = folder.write("graph", edited);
        File::options().write(true).open(path).unwrap().set_modified(modified).unwrap();
        let again = reader.rewind().map_err(Fault::from).and_then(|()| drain(&mut reader));
        assert_eq!(again.unwrap_err().kind, ErrorKind::Changed);
    }
}

#[test]
fn a_pipe_is_read_once() {
    let mut reader = piped("1 2\n", &tiny()).unwrap();
    assert!(!reader.is_replayable());
    reader.rewind().unwrap();
    drain(&mut reader).unwrap();
    let fault = Fault::from(reader.rewind().unwrap_err());
    assert_eq!(fault.kind, ErrorKind::NotReplayable);
    assert!(fault.message.contains("save the stream to a file"));
    assert_eq!(reader.locate_negative(Edge::new(1, 2)).unwrap(), None);
}

#[test]
fn live_input_is_handed_over_as_it_arrives() {
    let (from, mut to) = std::io::pipe().unwrap();
    to.write_all(b"+ 1 2\n+ 2").unwrap();
    let input = Input::from_reader("live", from);
    let mut reader =
        GraphReader::from_inputs(vec![input], &ReadOptions::new().with_live(true)).unwrap();
    let mut next = || reader.map_round(8, |block| block.updates().to_vec()).unwrap().concat();
    assert_eq!(next(), [Update::insert(1, 2)]);
    to.write_all(b"0 3\n- 1 2\n").unwrap();
    assert_eq!(next(), [Update::insert(20, 3), Update::delete(1, 2)]);
    drop(to);
    assert_eq!(next(), []);
}

#[test]
fn the_deletion_that_made_an_edge_negative_is_found() {
    let folder = Folder::new();
    let text = format!("# c\n{}- 8 7\n+ 1 2\n- 7 8\n- 7 8\n", path_text(2000, "\n"));
    let files = [
        folder.write("a", text),
        folder.write("b", binary(9, 3, &[(1, 1, 2), (1, 2, 1), (1, 1, 2)])),
    ];
    let mut reader = GraphReader::open(&files, &tiny()).unwrap();
    drain(&mut reader).unwrap();
    let mut locate = |u, v| {
        reader
            .locate_negative(Edge::new(u, v))
            .unwrap()
            .map(|found| (found.file().to_owned(), found.position()))
    };
    assert_eq!(locate(7, 8), Some((files[0].display().to_string(), Some(Position::Line(2004)))));
    assert_eq!(locate(1, 2), Some((files[1].display().to_string(), Some(Position::Record(3)))));
    assert_eq!(locate(3, 4), None);
}

#[test]
fn looking_for_a_saved_sketch_consumes_nothing() {
    let mut sketch = pipe(b"\x89GSKETCH rest");
    assert!(sketch.is_saved_sketch().unwrap());
    let mut bytes = Vec::new();
    std::io::copy(&mut sketch, &mut bytes).unwrap();
    assert_eq!(bytes, b"\x89GSKETCH rest");
    let mut graph = pipe("1 2\n");
    assert!(!graph.is_saved_sketch().unwrap());
    assert_eq!(
        read(GraphReader::from_inputs(vec![graph], &tiny())).unwrap().brief(),
        "edge-list 2: 1~2"
    );
}
