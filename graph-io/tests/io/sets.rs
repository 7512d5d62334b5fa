//! Streams of sets.

use graph_io::{ErrorKind, ReadOptions, SetReader};

use crate::support::{Folder, TINY_BUDGET, drain, pipe, piped};

fn all(reader: &mut SetReader) -> Vec<String> {
    let mut sets = Vec::new();
    while let Some(set) = reader.next_set().unwrap() {
        let (line, delta, members) = (set.line(), set.delta(), set.members().to_vec());
        let labels: Vec<_> =
            members.iter().map(|&member| reader.labels().label(member).to_string()).collect();
        sets.push(format!("{line} {delta:+} {}", labels.join("/")));
    }
    sets
}

#[test]
fn a_line_is_a_set() {
    let read = |text| all(&mut SetReader::from_inputs(vec![pipe(text)], &ReadOptions::new()));
    assert_eq!(
        read("# c\n3 1 3\r\n\r\n- 1 3\r\n+ -1 \"a, b\""),
        ["2 +1 1/3", "4 -1 1/3", "5 +1 -1/a, b"]
    );
    assert_eq!(
        read("whole milk, eggs,,\n- eggs,whole milk\n+,tea\n"),
        ["1 +1 whole milk/eggs", "2 -1 whole milk/eggs", "3 +1 tea"]
    );
}

#[test]
fn headers_problem_lines_and_brackets_are_not_members() {
    let read = |text| all(&mut SetReader::from_inputs(vec![pipe(text)], &ReadOptions::new()));
    for text in [
        "source,target\n\n1,2\n",
        "c a note\np hs 2 1\n1 2\nc 3\n",
        "\n\n[1, 2]\n",
        "\nid,src,dst\n9,1,2\n",
    ] {
        assert_eq!(read(text), ["3 +1 1/2"], "{text:?}");
    }
    assert_eq!(read("c d\np\n"), ["1 +1 c/d", "2 +1 p"]);
    let mut objects = SetReader::from_inputs(vec![pipe("{\"u\":1}\n")], &ReadOptions::new());
    assert!(objects.next_set().unwrap_err().to_string().contains("JSON"));
}

#[test]
fn files_rewind_and_deletions_can_be_refused() {
    let folder = Folder::new();
    let path = folder.write("sets", "a b 7\n".repeat(2000) + "- a b 7\n");
    let options = ReadOptions::new().with_memory(TINY_BUDGET);
    let mut reader = SetReader::open([&path, &path], &options).unwrap();
    let first = all(&mut reader);
    assert_eq!((first.len(), &*first[4001]), (4002, "2001 -1 7/a/b"));
    reader.rewind().unwrap();
    assert_eq!(all(&mut reader), first);
    let mut reader = SetReader::open([&path], &options.with_insertions_only(true)).unwrap();
    let error =
        std::iter::repeat_with(|| reader.next_set().err()).take(2001).flatten().next().unwrap();
    assert_eq!(error.kind(), ErrorKind::Options);
    assert!(error.to_string().contains("line 2001"));
}

#[test]
fn a_reader_can_be_replayed_by_an_algorithm() -> Result<(), gsketch_traits::Error> {
    let folder = Folder::new();
    let mut reader = SetReader::open([folder.write("sets", "1 2\n2 3 4\n")], &ReadOptions::new())?;
    let mut sizes = Vec::new();
    for _ in 0..2 {
        graph_io::SetReplay::pass(&mut reader, &mut |set| {
            sizes.push(set.len());
            Ok(())
        })?;
    }
    assert_eq!(sizes, [2, 3, 2, 3]);
    Ok(())
}

#[test]
fn a_cancelled_reader_stops_before_it_reads() {
    let (switch, threads) =
        (graph_stream::cancel::Cancel::default(), rayon::ThreadPoolBuilder::new);
    let graph =
        || drain(&mut piped("1 2\n", &ReadOptions::new()).unwrap()).unwrap().as_block().len();
    let sets = || {
        let mut sets = SetReader::from_inputs(vec![pipe("a b\n")], &ReadOptions::new());
        sets.next_set().unwrap();
        sets.take_labels().vertex("b").is_some() && sets.labels().vertex("b").is_none()
    };
    let both = || (switch.run(threads(), graph).unwrap(), switch.run(threads(), sets).unwrap());
    assert_eq!(both(), (Some(1), Some(true)));
    switch.cancel();
    assert_eq!(both(), (None, None));
}
