//! What is written reads back, stays text, and replaces a file only when whole.

use std::fs;
use std::io::Write;

use graph_io::{
    AtomicFile, BinaryWriter, ErrorKind, Label, ReadOptions, TableFormat, TableWriter, UpdateWriter,
};
use graph_stream::Update;
use testkit::check;

use crate::support::{Folder, binary, drain, piped, read, weighted};

const PIECES: &[&str] = &[
    "a", "7", "0", " ", ",", ";", "|", "\t", "\n", "\r", "\"", "'", "=", "+", "-", "@", "#", "%",
    "é", "\\", "{", "\x1b", "source", "\u{a0}",
];

fn awkward(choices: &[u8]) -> String {
    let label: String =
        choices.iter().take(4).map(|&choice| PIECES[usize::from(choice) % PIECES.len()]).collect();
    if label.is_empty() { "x".to_owned() } else { label }
}

fn table(format: TableFormat, exact: bool, edges: &[(String, String)]) -> Vec<u8> {
    let table = TableWriter::new(Vec::new(), format, &["source", "target", "weight"]);
    let mut table = table.unwrap().with_exact_labels(exact);
    for (u, v) in edges {
        table.write_row(&[Label::Text(u).into(), Label::Text(v).into(), 1e-9.into()]).unwrap();
    }
    table.into_inner()
}

#[test]
fn any_labels_read_back_from_every_output() {
    fn property(edges: Vec<(Vec<u8>, Vec<u8>)>, exact: bool) {
        let edges: Vec<_> = edges.iter().map(|(u, v)| (awkward(u), awkward(v))).collect();
        let expected: Vec<_> =
            edges.iter().map(|(u, v)| (u.clone(), v.clone(), 1, Some(1e-9))).collect();
        let options = weighted().with_exact_labels(exact);
        let tables = [TableFormat::Csv, TableFormat::Tsv, TableFormat::JsonLines]
            .map(|format| table(format, exact, &edges));
        let mut reader = piped(&tables[2], &options).unwrap();
        let updates = drain(&mut reader).unwrap();
        let mut list = UpdateWriter::new(Vec::new(), &[], true).unwrap();
        list.write_block(updates.as_block(), reader.labels()).unwrap();
        for bytes in tables.into_iter().chain([list.into_inner()]) {
            let seen = read(piped(&bytes, &options)).map(|seen| seen.updates);
            assert_eq!(seen.as_ref(), Ok(&expected), "{}", bytes.escape_ascii());
        }
    }
    check(800, 6, property as fn(_, _));
}

#[test]
fn no_label_runs_as_a_formula_unless_exactness_is_asked_for() {
    let edges = [("=A1".to_owned(), "-5".to_owned()), ("@x".to_owned(), "a b".to_owned())];
    let text = |format, exact| String::from_utf8(table(format, exact, &edges)).unwrap();
    assert_eq!(
        text(TableFormat::Csv, false),
        "source,target,weight\n\"'=A1\",\"-5\",1e-9\n\"'@x\",\"a b\",1e-9\n"
    );
    assert!(text(TableFormat::Tsv, false).ends_with("\n\"'@x\"\ta b\t1e-9\n"));
    assert!(text(TableFormat::Csv, true).contains("\n\"=A1\","));
    assert!(
        text(TableFormat::JsonLines, false)
            .starts_with("{\"source\":\"=A1\",\"target\":\"-5\",\"weight\":1e-9}\n")
    );
}

#[test]
fn stream_writers_keep_copies_and_declared_vertices() {
    let mut list = UpdateWriter::new(Vec::new(), &[0..=3, 9..=9], false).unwrap();
    let updates: graph_stream::BlockBuf =
        [Update::new(1, 2, 2), Update::delete(2, 1)].into_iter().collect();
    list.write_block(updates.as_block(), &graph_io::Labels::default()).unwrap();
    assert_eq!(
        read(piped(list.into_inner(), &ReadOptions::new())).unwrap().brief(),
        "update-list 5: 1~2 1~2 -2~1"
    );
    let mut stream = BinaryWriter::new(Vec::new(), 3, 3).unwrap();
    assert!(stream.write_update(Update::insert(0, 3)).is_err());
    updates.as_block().updates().iter().for_each(|&update| stream.write_update(update).unwrap());
    assert!(stream.write_update(Update::insert(0, 1)).is_err());
    assert_eq!(stream.finish().unwrap(), binary(3, 3, &[(0, 1, 2), (0, 1, 2), (1, 2, 1)]));
    assert!(BinaryWriter::new(Vec::new(), 3, 1).unwrap().finish().is_err());
}

#[test]
fn the_old_file_stays_until_the_new_one_is_committed() {
    let folder = Folder::new();
    let path = folder.write("out", "old");
    for (commits, expected) in [(false, 3), (true, 200_000)] {
        let mut file = AtomicFile::create(&path, &[]).unwrap();
        file.write_all(&vec![b'x'; 200_000]).unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"old");
        if commits {
            file.commit().unwrap()
        } else {
            drop(file)
        }
        assert_eq!((fs::read(&path).unwrap().len(), folder.count()), (expected, 1));
    }
    assert_eq!(AtomicFile::create(folder.path("no/such"), &[]).unwrap_err().kind(), ErrorKind::Io);
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_permissions_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    let input = folder.write("input", "1 2\n");
    symlink("input", folder.path("soft")).unwrap();
    fs::hard_link(&input, folder.path("hard")).unwrap();
    for name in ["input", "./input", "soft", "hard"] {
        let error =
            AtomicFile::create(folder.path(name), std::slice::from_ref(&input)).unwrap_err();
        assert!(error.to_string().contains("also an input"));
    }
    fs::set_permissions(&input, fs::Permissions::from_mode(0o640)).unwrap();
    AtomicFile::create(folder.path("soft"), &[]).unwrap().commit().unwrap();
    assert!(folder.path("soft").is_symlink());
    let replaced = input.metadata().unwrap();
    assert_eq!((replaced.len(), replaced.permissions().mode() & 0o777), (0, 0o640));
}

#[test]
fn a_written_list_is_no_other_shape_whatever_its_labels_look_like() {
    let tuples = "0) (0, 1) {}\n(0, 20) ,,,\n(0, 1) {}\n(0, 2) (0, 3) {}\n(0, 1) x";
    for rows in [[["a\n# b"; 2], ["c'd"; 2]], [["a", tuples], ["a", "b"]]] {
        let (mut labels, mut list) =
            (graph_io::Labels::default(), UpdateWriter::new(Vec::new(), &[], false).unwrap());
        let updates = rows
            .map(|row| row.map(|it| labels.insert(it).unwrap()))
            .map(|[u, v]| graph_io::Update::insert(u, v));
        list.write_block(graph_io::Block::new(&updates), &labels).unwrap();
        let mut reader = crate::support::piped(list.into_inner(), &ReadOptions::new()).unwrap();
        let read = crate::support::drain(&mut reader).ok().unwrap();
        assert_eq!(read.as_block().updates(), updates);
        assert_eq!(reader.labels().to_bytes(), labels.to_bytes());
    }
}
