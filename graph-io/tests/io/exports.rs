//! Tables as other tools export them: missing ends, logs of changes, further columns and decoration.

use graph_io::{Column, Format, ReadOptions};

use crate::forms::{PATH, check};
use crate::support::{Seen, read_both_ways, weighted};

const UPDATES: &str = "update-list 3: 1~2 2~3 -1~2";

/// Reads `last` after more rows than detection looks at.
fn late(header: &str, row: impl Fn(u32) -> String, last: &str, options: &ReadOptions) -> Seen {
    let rows = String::from_iter((0..20_000).map(|nth| row(nth * 7919 % 20_011) + "\n"));
    read_both_ways(format!("{header}{rows}{last}\n"), options).unwrap()
}

fn last_update(seen: &Seen) -> (&str, &str, i32) {
    seen.updates.last().map(|(u, v, delta, _)| (&**u, &**v, *delta)).unwrap()
}

#[test]
fn a_row_with_a_missing_end_adds_the_other_alone() {
    for marker in ["NA", "NULL", "\\N", "nan", "None", "#N/A", "", "null", "NaN", "<NA>"] {
        let numbers = format!("1,2\n3,{marker}\n{marker},4\n");
        let words = format!("from\tto\n{marker}\tbo\nann\t{marker}\ncy\tdi\n");
        check(
            &ReadOptions::new(),
            &[
                (&numbers, "edge-list 4: 1~2 3~3 4~4 !"),
                (&words, "edge-list 4: bo~bo ann~ann cy~di !"),
            ],
        );
        for prefix in ["", "user"] {
            let row = |v| format!("{prefix}{v},{prefix}{}", v + 1);
            let seen = late("u,v\n", row, &format!("{marker},x\ny,{marker}"), &ReadOptions::new());
            assert_eq!((last_update(&seen), seen.warnings.len()), (("y", "y", 1), 1), "{marker}");
            assert!(seen.warnings[0].starts_with(", line 20002: 2 rows have a missing end"));
        }
    }
    check(
        &weighted(),
        &[
            ("from,to,weight\n1,2,5\n3,NA,NA\n", "edge-list 3: 1~2=5 3~3=1 !"),
            (
                "{\"u\":1,\"v\":2}\n{\"u\":3,\"v\":null}\n{\"u\":4}\n{\"u\":NaN,\"v\":5}\n",
                "jsonl 5: 1~2 3~3 4~4 5~5 !",
            ),
            ("\"from\",\"to\"\n\"1\",\"2\"\n\"3\",\"nan\"\n", "edge-list 3: 1~2 3~3 !"),
        ],
    );
}

#[test]
fn a_marker_that_could_be_a_label_stays_one() {
    check(
        &ReadOptions::new(),
        &[
            ("from,to\nZA,NA\nNA,BW\n", "edge-list 3: ZA~NA NA~BW"),
            ("from,to\nAAPL,NA\nGE,MSFT\n", "edge-list 4: AAPL~NA GE~MSFT !"),
            ("from,to\n\"ZA\",\"NA\"\n\"BW\",NA\n", "edge-list 3: ZA~NA BW~BW !"),
            ("from,to\n\"nil\",\"NULL\"\n", "edge-list 2: nil~NULL !"),
        ],
    );
    check(
        &ReadOptions::new().with_missing([""; 0]),
        &[("from,to\nnil,null\n", "edge-list 2: nil~null")],
    );
    check(
        &ReadOptions::new().with_missing(["NA"]),
        &[("from,to\nZA,NA\n", "edge-list 1: ZA~ZA !")],
    );
    let seen = late(
        "",
        |v| format!("{} {}", v + 1, v + 2),
        &"5 0\n".repeat(20),
        &ReadOptions::new().with_missing(["0"]),
    );
    assert!(seen.updates.iter().all(|update| update.1 != "0"));
}

#[test]
fn logs_of_changes() {
    for (name, insert, delete) in [
        ("is_deleted", "0", "1"),
        ("_fivetran_deleted", "false", "TRUE"),
        ("__deleted", "", "t"),
        ("row_kind", "+I", "-D"),
        ("row_kind", "+U", "-U"),
        ("_change_type", "update_postimage", "update_preimage"),
        ("type", "CREATE", "DELETE"),
        ("op", "c", "d"),
        ("__op", "r", "d"),
        ("mz_diff", "1", "-1"),
        ("delta", "2", "-2"),
        ("__$operation", "2", "1"),
        ("status", "up", "down"),
        ("what", "pin", "unpin"),
    ] {
        let expected = if name == "delta" { "update-list 3: 2*1~2 2*2~3 -2*1~2" } else { UPDATES };
        let text = format!("src,dst,{name}\n1,2,{insert}\n2,3,{insert}\n1,2,{delete}\n");
        check(&ReadOptions::new(), &[(&text, expected)]);
        let (header, last) = (format!("src,dst,{name}\n"), format!("0,1,{delete}"));
        let row = |v| format!("{v},{},{insert}", v + 1);
        let seen = late(&header, row, &last, &ReadOptions::new());
        let is_told = seen.warnings.iter().any(|warning| warning.ends_with("pass --op 3"));
        assert!(last_update(&seen).2 < 0 || is_told, "{name}");
        let seen = late(&header, row, &last, &ReadOptions::new().with_op(Column::Number(3)));
        assert!(last_update(&seen).2 < 0 && seen.warnings.is_empty(), "{name}");
    }
    check(
        &ReadOptions::new(),
        &[
            ("+1 2\n+2 3\n-1 2\n", UPDATES),
            ("1 2 +\n2 3 +\n1 2 -\n", UPDATES),
            ("up 1 2\nup 2 3\ndown 1 2\n", UPDATES),
            ("ADD_EDGE 1 2\nADD_EDGE 2 3\nREMOVE_EDGE 1 2\n", UPDATES),
            ("from,to,deleted\n1,2,0\n2,3,1\n", "update-list 3: 1~2 2~2 3~3 !"),
            ("from,to,effect\n1,2,up\n2,3,down\n", "edge-list 3: 1~2 2~3 !"),
            ("from,to,type\n1,2,directed\n1,2,undirected\n", "edge-list 2: 1~2 1~2 !"),
            ("from,to,status\n1,2,created\n2,3,shipped\n", PATH),
        ],
    );
    let own = ReadOptions::new().with_op_words("won,tied/lost/void".parse().unwrap());
    check(&own, &[("1,2,Won\n2,3,tied\n1,2,lost\n4,4,void\n", "update-list 4: 1~2 2~3 -1~2 4~4")]);
}

#[test]
fn debezium_envelopes() {
    let event = |op: &str, before: &str, after: &str| {
        format!(r#"{{"before":{before},"after":{after},"source":{{"db":"x"}},"op":"{op}"}}"#)
    };
    let (old, new) = (r#"{"id":9,"src":1,"dst":2}"#, r#"{"id":9,"src":2,"dst":3}"#);
    let events =
        [event("r", "null", old), event("u", old, new), event("d", new, "null"), "null".into()];
    let with_schema =
        events.clone().map(|payload| format!(r#"{{"schema":{{}},"payload":{payload}}}"#));
    for text in [events.join("\n"), with_schema.join("\n")] {
        check(&ReadOptions::new(), &[(&text, "jsonl 3: 1~2 -1~2 2~3 -2~3")]);
    }
    for (last, cause) in [
        (event("d", r#"{"id":9}"#, "null"), "REPLICA IDENTITY"),
        (event("t", "null", "null"), "truncated"),
    ] {
        let fault =
            read_both_ways(format!("{}\n{last}", events[0]), &ReadOptions::new()).unwrap_err();
        assert!(fault.message.contains("line 2") && fault.message.contains(cause), "{fault:?}");
    }
}

#[test]
fn columns_that_are_not_the_ends() {
    check(
        &weighted(),
        &[
            ("\"from\" \"to\"\n\"1\" 1 2\n\"2\" 2 3\n", PATH),
            ("\"x\" \"y\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", "edge-list 3: a~b b~c"),
            ("0,a,b\n1,b,c\n2,c,a\n", "edge-list 3: a~b b~c c~a !"),
            ("2024-01-01,1,2\n2024-01-02,2,3\n", PATH),
            ("2024-01-01 10:00:00 1 2\n2024-01-02 10:00:00 2 3\n", PATH),
            ("1 -> 2\n2 -> 3\n", PATH),
            ("A pp B\nB pp C\n", "edge-list 3: A~B B~C !"),
            ("who,whom,from,to\n1,2,2024-01-01,2024-02-01\n2,3,2024-01-02,2024-02-02\n", PATH),
            ("~id,~from,~to,weight:Double\ne,1,2,0.5\n", "edge-list 2: 1~2=0.5"),
            (":START_ID(A),:END_ID(A),:TYPE\n1,2,K\n2,3,K\n", PATH),
            ("p,city_l,city_r,unique_id_l,unique_id_r\n0.5,x,x,1,2\n0.5,y,x,2,3\n", PATH),
            (
                "p,source_dataset_l,source_dataset_r,unique_id_l,unique_id_r\n0.5,a,b,1,1\n",
                "edge-list 2: a-__-1~b-__-1",
            ),
        ],
    );
    let id = |v: u32, step: u32| 1000 + v * step % 241;
    let contacts = |v| format!("{}\t{}\t{}\t3B\t1A", 31_220 + 20 * (v / 50), id(v, 7), id(v, 11));
    let counted =
        |v: u32| format!("{v},{:032x},{:032x}", u128::from(v + 5) << 100, u128::from(v + 9) << 99);
    let stamped =
        |v| format!("{} {} {}", 1_400_000_000 + v, v * 7919 % 1_000_003, v * 6007 % 1_000_003);
    let traced = |v| format!("{} CONN {} {}", 3 * v, v * 7 % 52, v * 11 % 52);
    let routes = |v| format!("Q{0},{0},A{1},{1},A{2},{2}", v / 90, id(v, 7), id(v, 11));
    let cases: [(&dyn Fn(u32) -> String, _); 5] = [
        (&contacts, [1, 2]),
        (&counted, [1, 2]),
        (&stamped, [1, 2]),
        (&routes, [2, 4]),
        (&traced, [2, 3]),
    ];
    for (row, ends) in cases {
        let seen = read_both_ways(
            String::from_iter((0..9000).map(|v| row(v) + "\n")),
            &ReadOptions::new(),
        )
        .unwrap();
        let last = row(8999);
        let fields = Vec::from_iter(last.split([',', ' ', '\t']));
        assert_eq!(
            (last_update(&seen), seen.warnings.len()),
            ((fields[ends[0]], fields[ends[1]], 1), 1)
        );
    }
}

#[test]
fn ordinary_weighted_tables_keep_their_first_columns_without_a_word() {
    let spread = |v: u32, range: u32| v.wrapping_mul(0x9e37_79b9) / 7 % range;
    let rows: [&dyn Fn(u32) -> String; 5] = [
        &|v| format!("{} {} {}", v / 900, spread(v, 10_000), spread(v + 1, 10_000)),
        &|v| format!("{} {} {} {}", v / 9, spread(v, 1 << 20), spread(v, 90), spread(v + 1, 90)),
        &|v| {
            format!(
                "{},{},{},{}",
                v / 40,
                spread(v, 1700),
                1 + v % 5,
                880_000_000 + spread(v, 1 << 20)
            )
        },
        &|v| format!("{v} {} {}", v / 2, 1 + v % 7),
        &|v| format!("g{}\tg{}\t0.{}", spread(v, 5000), spread(v + 1, 5000), v % 97),
    ];
    for row in rows {
        let seen = read_both_ways(
            String::from_iter((20..9000).map(|v| row(v) + "\n")),
            &ReadOptions::new(),
        )
        .unwrap();
        assert!(
            row(8999).starts_with(last_update(&seen).0) && seen.warnings.is_empty(),
            "{} {:?}",
            row(8999),
            seen.warnings
        );
    }
}

#[test]
fn decoration_is_no_label() {
    check(
        &ReadOptions::new(),
        &[
            ("(1,2)\n(2,3)\n", PATH),
            ("[1, 2],\n[2, 3]\n", PATH),
            ("Row(src=1, dst=2)\nRow(src=2, dst=3)\n", PATH),
            ("(u'a, b', 'c')\n(\"it's\", 'c')\n", "edge-list 3: a, b~c it's~c"),
            ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "edge-list 3: (0, 0)~(0, 1) (0, 1)~(1, 1)"),
            (" a | b\n---+---\n 1 | 2\n 2 | 3\n(2 rows)\n", PATH),
            (
                "+---+---+\n| a | b |\n+---+---+\n| 1 | 2 |\n| 2 | 3 |\n+---+---+\n2 rows in set (0.00 sec)\n",
                PATH,
            ),
            ("| who | whom |\n|:---|---:|\n| a | b |\n| b | c |\n", "edge-list 3: a~b b~c"),
            ("x,y\n---,---\n1,2\n2,3\n\n(2 rows affected)\n", PATH),
            (
                "┌───┬───┐\n│ a │ b │\n│ int64 │ int64 │\n├───┼───┤\n│ 1 │ 2 │\n│ 2 │ 3 │\n└───┴───┘\n",
                PATH,
            ),
            (
                "+---+---+\n|src|dst|\n+---+---+\n|  1|  2|\n|  2|  3|\n+---+---+\nonly showing top 2 rows\n",
                "edge-list 3: 1~2 2~3 !",
            ),
        ],
    );
    let seen = late(
        "",
        |v| format!("a{v} b"),
        "----- -----\n(20000 rows)\nx y\nthe end",
        &ReadOptions::new(),
    );
    assert_eq!(seen.updates.len(), 20_002);
}

#[test]
fn one_id_in_two_spellings() {
    check(
        &ReadOptions::new(),
        &[
            ("1,2.0\n2.000,3\n", PATH),
            ("100000,1e+05\n-7.0,1.5e+01\n", "edge-list 3: 100000~100000 -7~15"),
            ("1.0,1.5\n1,2\n", "edge-list 4: 1.0~1.5 1~2 !"),
            ("1e5,2\n", "edge-list 2: 1e5~2"),
            ("1,1.23457e+15\n", "edge-list 2: 1~1234570000000000 !"),
        ],
    );
    check(&ReadOptions::new().with_exact_labels(true), &[("2,2.0\n", "edge-list 2: 2~2.0 !")]);
    let numbers = |v| format!("{v},{}", v + 1);
    assert_eq!(last_update(&late("", numbers, "7.0,1e+02", &ReadOptions::new())), ("7", "100", 1));
    assert!(
        late("", numbers, "7.0,7.5", &ReadOptions::new())
            .warnings
            .concat()
            .contains("--exact-labels")
    );
    for (one, other) in [
        ("00c0ffee-0001", "00C0FFEE-0001"),
        ("0xABCD", "0xAbCd"),
        ("a b", "a\u{a0}b"),
        ("a\u{2009}b", "a\u{a0}b"),
    ] {
        let (row, last) = (|v| format!("v{v},{one}"), format!("v0,{other}"));
        let apart = late("u,v\n", row, &last, &ReadOptions::new());
        let folded = late("u,v\n", row, &last, &ReadOptions::new().with_folded_labels(true));
        assert!(apart.warnings.concat().ends_with("pass --fold-labels"), "{other}");
        assert_eq!((folded.vertices, folded.warnings.len()), (apart.vertices - 1, 0));
    }
    check(
        &ReadOptions::new().with_folded_labels(true),
        &[("from,to\nBad,bad\n", "edge-list 2: Bad~bad")],
    );
}

#[test]
fn quotes_that_span_lines() {
    let stray = "u\tv\tnote\n1\t2\t\"Heroes\n2\t3\t12\"\n";
    check(&ReadOptions::new(), &[(stray, "edge-list 2: 1~2 !")]);
    check(&ReadOptions::new().with_quotes(false), &[(stray, PATH)]);
    // The notes start late, and many of them lie across the end of a chunk.
    let plain = String::from_iter((0..9000).map(|v| format!("{v},{},\n", v + 1)));
    let noted = "7,8,\"one\n1,\"\"2\"\"\n\nfour, five\"\n".repeat(30_000);
    for options in [ReadOptions::new(), ReadOptions::new().with_memory(1 << 20)] {
        let seen = read_both_ways(format!("u,v,note\n{plain}{noted}"), &options).unwrap();
        assert_eq!((seen.updates.len(), seen.warnings.len()), (39_000, 0));
    }
}

#[test]
fn a_least_weight_keeps_every_vertex() {
    let strong = ReadOptions::new().with_min_weight(0.9);
    check(
        &strong,
        &[
            ("1 2 0.9\n3 4 0.89\n", "edge-list 4: 1~2 3~3 4~4"),
            (
                "u,v,match_weight,match_probability\n1,2,0.1,0.95\n3,3,7,NaN\n",
                "edge-list 3: 1~2 3~3 !",
            ),
            ("p sp 3 2\na 1 2 1\na 2 3 0\n", "dimacs 3: 1~2 2~2 3~3"),
            ("1 2\n", "graph: the file has no weights"),
        ],
    );
    check(
        &weighted().with_min_weight(2.0),
        &[("1 2 5\n3 4 1\n", "edge-list 4: 1~2=5 3~3=1 4~4=1")],
    );
}

#[test]
fn two_sides_keep_their_ids_apart() {
    let two_sided = ReadOptions::new().with_two_sides(true);
    check(
        &two_sided,
        &[
            ("1 1\n2 1\n", "edge-list 3: L1~R1 L2~R1"),
            (
                "u,v\nL1,1\n4000000000,4000000000\nNA,x\n",
                "edge-list 5: L:L1~R1 L:4000000000~R:4000000000 R:x~R:x !",
            ),
            (
                "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 1\n",
                "matrix-market 4: L1~R1",
            ),
        ],
    );
    assert_eq!(late("", |v| format!("{v} {v}"), "", &two_sided).vertices, 40_000);
    check(&ReadOptions::new().with_format(Format::Csv), &[("+,1,2\n+,2,3\n-,1,2\n", UPDATES)]);
}
