//! Bad and ambiguous input, each with the place and the cause that its error must name.

use graph_io::ErrorKind::{self, Ambiguous, Limit, Malformed, Options, OverBudget, SavedSketch};
use graph_io::{GraphReader, ReadOptions, Weights, limits};

use crate::support::{Folder, TINY_BUDGET, binary, piped, read, read_both_ways, weighted};

#[track_caller]
fn check<T: AsRef<[u8]>>(options: &ReadOptions, cases: &[(T, ErrorKind, &str, &str)]) {
    let mut wrong = String::new();
    for (bytes, kind, place, cause) in cases {
        for result in [read(Folder::new().open(bytes, options)), read(piped(bytes, options))] {
            let start =
                if place.is_empty() { "graph: ".to_owned() } else { format!("graph, {place}: ") };
            let is_right = result.as_ref().is_err_and(|fault| {
                fault.kind == *kind
                    && fault.message.starts_with(&start)
                    && fault.message.contains(cause)
            });
            if !is_right {
                let shown: String =
                    format!("{:?}", result.map(|seen| seen.brief())).chars().take(300).collect();
                wrong += &format!("expected {kind:?} at {place} with {cause:?}, found {shown}\n");
            }
        }
    }
    assert!(wrong.is_empty(), "\n{wrong}");
}

#[test]
fn bad_lines() {
    check(
        &weighted(),
        &[
            ("1 2\n2 3\n4\n", Malformed, "line 3", "expected 2"),
            ("a b\nb c\nNew York Boston\nc d\n", Malformed, "line 3", "quote labels"),
            ("from,to\na,b\nDoe, J,b\n", Malformed, "line 3", "found 3"),
            ("from,to\r\r\na,b\r\r\n\"c,d\r\r\ne,f\r\r\n", Malformed, "line 3", "quote"),
            ("from,to,note\na,b,\"x\ny\"\nc\n", Malformed, "line 4", "expected 2"),
            ("+ 1 2\n+ 2 3\n* 1 2\n", Malformed, "line 3", "`*`"),
            ("1 2\n2 3\n- 1 2\n", Ambiguous, "line 3", "have no op"),
            ("+ a b\n+ New York Boston\n+ b c\n", Malformed, "line 2", "found 4"),
            ("a b 1.5\nb c 1\nRoute 66 7 2.5\nc d 2\n", Malformed, "line 3", "found 4"),
            (&("1 2\n".repeat(2000) + "5 6\0\0\0"), Malformed, "line 2001", "zero bytes"),
            (
                "{\"from\":1,\"to\":2}\n{\"from\":1,\"to\":3,\"weight\":2}\n",
                Malformed,
                "line 1",
                "weight",
            ),
            ("1 2 1.5\n2 3 NaN\n", Malformed, "line 2", "not a finite number"),
            ("1 2 1.5\n2 3 -inf\n", Malformed, "line 2", "not a finite number"),
            ("from,to,weight\n1,2,n/a\n", Malformed, "line 2", "not a number"),
            ("from,to,weight\n1,2,\n", Malformed, "line 2", "weight is missing"),
            ("1;2;1,5\n2;3;2.5\n", Malformed, "line 2", "--decimal-mark"),
            ("1 2 1.5\n2 3 1e999\n", Limit, "line 2", "out of range"),
            ("1 2 1.5\n2 3 1e-999\n", Limit, "line 2", "out of range"),
            ("{\"source\":1,\"target\":2}\n{\"id\":1}\n", Malformed, "line 2", "`source`"),
            ("1 2\n\x1b[2J\n", Malformed, "line 2", r"`\u{1b}[2J`"),
        ],
    );
}

#[test]
fn ambiguity_names_the_option_that_settles_it() {
    check(
        &weighted(),
        &[
            ("1 1 2\n1 2 3\n", Ambiguous, "line 1", "--format seq"),
            ("4 2\n1 1 2\n0 1 2\n", Ambiguous, "line 2", "--format graphzeppelin-text"),
            ("op,from,to\n1,1,2\n0,1,2\n", Ambiguous, "line 3", "--op-words 1/0"),
            ("1 2 +\n2 3 -\n", Ambiguous, "line 1", "--op 3"),
            ("+1 2\n-2 3\n", Ambiguous, "line 1", "--format update-list"),
            ("I A 5\nD B 3\n", Ambiguous, "line 1", "--format update-list"),
            ("2 3 5\n3 4 6\n4 5 7\n- 2 3\n", Ambiguous, "line 4", "have no op"),
            (
                &("{\"u\":1,\"v\":2}\n".repeat(1000) + "{\"u\":1,\"v\":2,\"op\":\"-\"}"),
                Ambiguous,
                "line 1001",
                "op",
            ),
            ("a b\nfrom to\nc d\n", Ambiguous, "line 2", "--no-header"),
            ("target,weight\na,1\n", Ambiguous, "line 1", "--source"),
            ("from,to,cost,length\na,b,1,2\n", Ambiguous, "line 1", "--weight"),
            ("1\t2\t1,250\n", Ambiguous, "line 1", "--decimal-mark"),
            ("0 1 1 0\n0 0 0 0\n1 0 0 1\n0 0 1 0\n", Ambiguous, "line 1", "adjacency matrix"),
            (",0,1\n0,1,2\n1,3,4\n", Ambiguous, "line 1", "adjacency matrix"),
        ],
    );
}

#[test]
fn files_that_contradict_their_headers() {
    check(
        &weighted(),
        &[
            ("p edge 2 1\ne 1 3\n", Malformed, "line 2", "outside the declared range 1 to 2"),
            ("p tw 2 1\n0 1\n", Malformed, "line 2", "outside the declared range"),
            ("p edge 2 2\ne 1 2\nd 1 2\n", Malformed, "line 3", "`d`"),
            ("p cnf 2 1\n1 2 0\n", Malformed, "line 1", "does not hold a graph"),
            ("p edge 4294967296 0\n", Limit, "line 1", "2^32"),
            ("# 3 1\n1 1 3\n", Malformed, "line 2", "0 to 2"),
            ("4 3\n0 1 2\n", Malformed, "line 2", "cut short"),
            ("% bip unweighted\n% 1 1 2\n2 1\n", Malformed, "line 3", "1 to 1"),
            (
                "\x1b[1m%%MatrixMarket matrix coordinate pattern general\n1 2 0\n",
                Malformed,
                "line 1",
                "expected `%%MatrixMarket",
            ),
            ("% sym unweighted\n1 2 -1\n", Malformed, "line 2", "--op"),
            (
                "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n",
                Malformed,
                "line 3",
                "cut short",
            ),
            (
                "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2\n",
                Malformed,
                "line 3",
                "expected 3",
            ),
            (
                "%%MatrixMarket matrix coordinate real symmetric\n2 3 0\n",
                Malformed,
                "line 2",
                "square",
            ),
            (
                "%%MatrixMarket matrix array real general\n1 1\n1\n2\n",
                Malformed,
                "line 4",
                "more entries",
            ),
            ("%%MatrixMarket vector coordinate real general\n2 1\n", Malformed, "line 1", "matrix"),
            ("5 4\n2 3 4\n1 5\n1\n", Malformed, "line 4", "cut short"),
            ("4 3\n2 3 4\n1 3\n1\n1\n", Malformed, "", "only one of its ends"),
        ],
    );
}

#[test]
fn damaged_binary_streams() {
    let sound = binary(5, 2, &[(0, 1, 2), (1, 1, 2)]);
    check(
        &ReadOptions::new(),
        &[
            (&sound[..8], Malformed, "byte 8", "cut short"),
            (&sound[..21], Malformed, "record 2", "cut short"),
            (&sound[..25], Malformed, "record 2", "cut short"),
            (&binary(5, 1, &[(0, 1, 2), (0, 2, 3)]), Malformed, "record 2", "goes on"),
            (&binary(5, 2, &[(0, 1, 2), (2, 1, 2)]), Malformed, "record 2", "byte 2"),
            (&binary(5, 2, &[(0, 1, 2), (0, 1, 5)]), Malformed, "record 2", "0 to 4"),
        ],
    );
}

#[test]
fn other_kinds_of_file_are_named() {
    check::<&[u8]>(
        &ReadOptions::new(),
        &[
            (b"\x89GSKETCH\x01\0\0\0\0\0", SavedSketch, "", "saved sketch"),
            (
                b"PK\x03\x04\x14\0\x06\0\x08\0\0\0!\0b\xee\x9dh^\x01\0\0",
                Malformed,
                "",
                "spreadsheet",
            ),
            (b"\x7fELF\x02\x01\x01\0\x01\x02\x03\x04\x05", Malformed, "", "neither text nor"),
            (b"<?xml version=\"1.0\"?>\n<gexf a>\n", Malformed, "line 1", "XML"),
            (b"digraph G {\na -> b\n}\n", Malformed, "line 1", "DOT"),
            (b"{\"from\":\"\xfc\",\"to\":1}\n", Malformed, "line 1", "--encoding"),
            (b"[{\"u\":1}]\n", Malformed, "line 1", "JSON"),
            (b"\xff\xfe1\0 \x002\0\n\0\0\xd8 \x003\0", Malformed, "line 2", "UTF-16LE"),
        ],
    );
}

#[test]
fn what_the_caller_cannot_use() {
    let insertions = ReadOptions::new().with_insertions_only(true);
    let late_deletion = "+ 1 2\n".repeat(100) + &"- 1 2\n".repeat(100);
    check(
        &insertions,
        &[
            (late_deletion.as_bytes(), Options, "line 101", "insertions only"),
            (&binary(5, 2, &[(0, 1, 2), (1, 1, 2)]), Options, "record 2", "insertions only"),
        ],
    );
    check(
        &ReadOptions::new().with_weights(Weights::Required),
        &[
            ("1 2\n", Options, "", "no weights"),
            ("2 3 1407470400\n", Options, "", "timestamp; to use it, pass --weight 3"),
            ("from,to,rating\n1,2,3\n", Options, "", "--weight"),
        ],
    );
    check(
        &ReadOptions::new().with_source("payer".parse().unwrap()),
        &[("from,to\n1,2\n", Options, "line 1", "`from`, `to`")],
    );
    let folder = Folder::new();
    let mixed = [folder.write("a", "2 3 0.5\n"), folder.write("b", "1 2\n")];
    assert!(
        read(GraphReader::open(mixed, &weighted()))
            .unwrap_err()
            .message
            .starts_with("b: the file has no weights")
    );
    let sides = [folder.write("a", "% bip unweighted\n1 1\n"), folder.write("b", "1 2\n")];
    assert!(read(GraphReader::open(sides, &weighted())).unwrap_err().message.contains("two-sided"));
}

#[test]
fn a_nan_weight_is_no_fault_where_weights_are_not_read() {
    for text in [
        "from,to,weight\na,b,1\nb,c,NaN\n",
        "{\"from\":1,\"to\":2,\"weight\":NaN}\n",
        "p sp 2 1\na 1 2 nan\n",
        "%%MatrixMarket matrix array real general\n1 1\nNaN\n",
    ] {
        assert!(
            read(piped(text, &ReadOptions::new())).is_ok()
                && read(piped(text, &weighted())).is_err(),
            "{text}"
        );
    }
}

#[test]
fn a_weight_outside_the_callers_range_is_refused_by_line() {
    let rows = "5 2 0\n5 2 9\n".repeat(50);
    let (high, negative) = (format!("{rows}1 2 10\n{rows}"), format!("{rows}1 2 -1.5\n{rows}"));
    check(
        &weighted().with_weight_range(1.0..=9.0),
        &[(&high, Limit, "line 101", "weighs 10.0"), (&negative, Limit, "line 101", "weighs -1.5")],
    );
}

#[test]
fn limits_and_budgets() {
    let rows = "1 2\n".repeat(20_000);
    let long_label = format!("{rows}1 {}\n", "x".repeat(limits::LABEL_BYTES + 1));
    let wide_row = format!("{rows}{}\n", "1 ".repeat(limits::FIELDS + 1));
    check(
        &ReadOptions::new(),
        &[
            (long_label, Limit, "line 20001", "longer than"),
            (wide_row, Limit, "line 20001", "fields"),
        ],
    );
    let many_labels: String = (0..10_000).map(|index| format!("v{index} v0\n")).collect();
    check(
        &ReadOptions::new().with_memory(TINY_BUDGET),
        &[
            (rows.clone() + &"x".repeat(1 << 20), OverBudget, "line 20001", "--memory"),
            ("x".repeat(1 << 20), OverBudget, "line 1", "--memory"),
            (many_labels, OverBudget, "", "--memory"),
        ],
    );
    let seen = read_both_ways("p edge 4294967295 1\ne 1 4294967295\n", &ReadOptions::new());
    assert_eq!(seen.unwrap().brief(), "dimacs 4294967295: 1~4294967295");
}

#[cfg(feature = "compression")]
#[test]
fn no_truncation_of_a_compressed_file_goes_unnoticed() {
    use crate::support::compress::{XZ, bzip2, gzip, zstd};
    let text = b"1 2\n2 3\n";
    for whole in [gzip(text), bzip2(text), zstd(text), XZ.to_vec()] {
        for length in 4..whole.len() {
            let result = read(piped(&whole[..length], &ReadOptions::new()));
            assert_eq!(
                result.map_err(|fault| fault.kind),
                Err(Malformed),
                "{:?}",
                &whole[..length]
            );
        }
    }
    let long: String = (0..40_000).map(|vertex| format!("{vertex} 7\n")).collect();
    let mut damaged = zstd(long.as_bytes());
    *damaged.last_mut().unwrap() ^= 1;
    let fault = read_both_ways(damaged, &ReadOptions::new()).unwrap_err();
    assert!(fault.message.contains("line 40001: the zstd data"), "{fault:?}");
}
