//! Files as people save them, each with what it must be read as.

use graph_io::{Column, Delimiter, Format, ReadOptions};

use crate::support::{Folder, binary, read, read_both_ways, weighted};

/// Each case is a text and its [`Seen::brief`](crate::support::Seen::brief).
#[track_caller]
pub(crate) fn check(options: &ReadOptions, cases: &[(&str, &str)]) {
    let wrong = cases.iter().filter_map(|&(text, expected)| {
        let seen = read_both_ways(text, options);
        let brief = seen.as_ref().map_or_else(|fault| fault.message.clone(), |seen| seen.brief());
        (brief != expected).then(|| {
            format!(
                "{text:?}\n  expected {expected}\n  found    {brief}\n  {:?}\n",
                seen.map(|seen| seen.warnings)
            )
        })
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "\n{wrong}");
}

pub(crate) const PATH: &str = "edge-list 3: 1~2 2~3";
const TOWNS: &str = "edge-list 3: New York~Boston Boston~Salem";

#[test]
fn line_ends_blanks_and_comments() {
    check(
        &ReadOptions::new(),
        &[
            ("1 2\n2 3\n", PATH),
            ("\u{feff}1 2\r\n2 3", PATH),
            ("1 2\r2 3\r", PATH),
            ("1 2\r\r\n2 3\r\r\n", PATH),
            ("\n  1   2  \n \t \n2\t3\n\n\n\x1a", PATH),
            ("1\t2\n2 3\n", PATH),
            ("# a graph\n%more\n1 2 # first\n#skipped\n2 3 #second\n", PATH),
            ("1,2\n,\n2,3,\n,,\n", PATH),
            ("", "edge-list 0: !"),
            ("\n\n", "edge-list 0: !"),
            ("# nothing yet\n", "edge-list 0:"),
            ("source,target\n", "edge-list 0:"),
        ],
    );
}

#[test]
fn delimiters_and_quotes() {
    check(
        &ReadOptions::new(),
        &[
            ("1, 2\n2 , 3\n", PATH),
            ("1|2\n2|3\n", PATH),
            ("1;2;0,5\n2;3;1,5\n", PATH),
            ("1 2 0,5\n2 3 1,5\n", PATH),
            ("\"1\",\"2\"\n\"2\",\"3\"\n", PATH),
            ("sep=;\n1;2\n2;3\n", PATH),
            ("1 2 {}\n2 3 {'a': 1, 'b': 2}\n", PATH),
            ("New York,Boston\nBoston,Salem\n", TOWNS),
            ("New York\tBoston\nBoston\tSalem\n", TOWNS),
            ("\"New York\" Boston\nBoston Salem\n", TOWNS),
            ("New York,Boston,\"two\nlines, \"\"quoted\"\"\"\nBoston,Salem,x\n", TOWNS),
            ("Doe, J;Roe, R\nRoe, R;Poe, E\n", "edge-list 3: Doe, J~Roe, R Roe, R~Poe, E"),
            ("\"a,b\" \"c,d\"\n\"c,d\" \"e,f\"\n", "edge-list 3: a,b~c,d c,d~e,f"),
            ("\"Weird Al\" Y\tb\nb\t5\" disk\n", "edge-list 3: \"Weird Al\" Y~b b~5\" disk"),
        ],
    );
}

#[test]
fn headers_and_titles() {
    check(
        &ReadOptions::new(),
        &[
            ("Source,Target\n1,2\n2,3\n", PATH),
            ("op,a,b\n+,x,y\n+,y,z\n-,x,y\n", "update-list 3: x~y y~z -x~y"),
            ("host,peer,action\nx,y,add\nx,y,remove\n", "update-list 2: x~y -x~y !"),
            ("TIME,DST,SRC\n9,2,1\n9,3,2\n", PATH),
            ("id,from_id,to_id,note\n7,1,2,x y\n8,2,3,\n", PATH),
            ("node1 node2\n1 2\n2 3\n", PATH),
            ("# time to from\n9 2 1\n9 3 2\n", PATH),
            ("#target,source\n2,1\n3,2\n", PATH),
            (",0,1\n0,1,2\n1,2,3\n2,3,1\n", "edge-list 3: 1~2 2~3 3~1 !"),
            ("Source,Target,Type\n1,2,Undirected\n2,3,Directed\n", PATH),
            ("from,to,type\n1,2,D\n2,3,D\n", PATH),
            ("buyer,seller\n1,2\n2,3\n", "edge-list 3: 1~2 2~3 !"),
            ("Our network\n\nsource,target\n1,2\n2,3\n", "edge-list 3: 1~2 2~3 !"),
            ("Links from A to B\n1 2\n2 3\n", "edge-list 3: 1~2 2~3 !"),
            ("Exported by,Jo\nDate,today\n\nfrom,to\n1,2\n2,3\n", "edge-list 3: 1~2 2~3 !"),
            ("from,to\n1,2\n\u{feff}from,to\n2,3\n", "edge-list 3: 1~2 2~3 !"),
            ("from,to\nNew York,Boston\nBoston,Salem\n", TOWNS),
            ("Gene A,Gene B\nNew York,Boston\nBoston,Salem\n", TOWNS),
            ("node1,node2\nnode2,node3\n", "edge-list 3: node1~node2 node2~node3"),
            ("node1,node2\nnode3,node4\n", "edge-list 4: node1~node2 node3~node4 !"),
            ("start end\nend mid\n", "edge-list 3: start~end end~mid"),
            ("a b 1\nb c 2\n", "edge-list 3: a~b b~c"),
            ("host,peer\nx,y\ny,z\n", "edge-list 5: host~peer x~y y~z !"),
        ],
    );
}

#[test]
fn what_only_resembles_a_header_or_a_delimiter() {
    const LETTERS: &str = "edge-list 3: a~b b~c";
    check(
        &ReadOptions::new(),
        &[
            ("# columns: source target\n1 2 5\n2 3 7\n", PATH),
            ("# from -> to\n1 2 5\n2 3 7\n", PATH),
            ("My graph\nnode1 node2\n1 2\n2 3\n", "edge-list 3: 1~2 2~3 !"),
            ("Report,2024\nnode1,node2,weight\na,b,1\nb,c,2\n", "edge-list 3: a~b b~c !"),
            ("a b 1,5\nb c 2,5\n", LETTERS),
            ("\u{feff}\"a\",\"b\"\n\u{feff}\"b\",\"c\"\n", LETTERS),
        ],
    );
    let star: String = (2..40).map(|leaf| format!("0,{leaf},{}\n", leaf + 50)).collect();
    let seen = read_both_ways(format!("source,target,weight\n{star}"), &weighted()).unwrap();
    assert_eq!((&*seen.format, seen.vertices), ("edge-list", 39));
}

#[test]
fn labels_stay_distinct() {
    check(
        &ReadOptions::new(),
        &[
            ("007 7\n7 +7\n", "edge-list 3: 007~7 7~+7"),
            (
                "1 18446744073709551615\n1 4294967296\n1 4294967295\n1 -1\n",
                "edge-list 5: 1~18446744073709551615 1~4294967296 1~4294967295 1~-1",
            ),
            (
                "http://a/#x http://b/#y\nhttp://b/#y c\n",
                "edge-list 3: http://a/#x~http://b/#y http://b/#y~c",
            ),
            ("#rust,#go\n#go,#c\n", "edge-list 3: #rust~#go #go~#c !"),
            ("from,to\n#rust,go\n", "edge-list 2: #rust~go !"),
            ("a b\n#b c\nb d\n", "edge-list 3: a~b b~d !"),
            ("from,to\nZo\u{eb},a\nZoe\u{308},\u{a0}a\n", "edge-list 2: Zoë~a Zoë~a"),
            ("5;6\n1,200;5\n", "edge-list 3: 5~6 1,200~5 !"),
            ("5 6\n10.100.200.100 5\n", "edge-list 3: 5~6 10.100.200.100~5"),
            ("c d\nd p\np c\n", "edge-list 3: c~d d~p p~c"),
        ],
    );
}

#[test]
fn update_lists() {
    const UPDATES: &str = "update-list 3: 1~2 2~3 -1~2";
    check(
        &ReadOptions::new(),
        &[
            ("+ 1 2\n+ 2 3\n- 1 2\n", UPDATES),
            ("I,1,2\nI,2,3\nD,1,2\n", UPDATES),
            ("a 1 2\na 2 3\nd 1 2\n", UPDATES),
            ("INSERT\t1\t2\ninsert\t2\t3\nDelete\t1\t2\n", UPDATES),
            ("1 2 add\n2 3 add\n1 2 remove\n", UPDATES),
            ("+1 1 2\n+1 2 3\n-1 1 2\n", UPDATES),
            ("src,dst,op\n1,2,1\n2,3,+1\n1,2,-1\n", UPDATES),
            ("time,action,u,v\n5,add,1,2\n6,add,2,3\n7,remove,1,2\n", UPDATES),
            ("3 3\n+ 1 2\n+ 2 3\n- 1 2\n", UPDATES),
            ("- 1 2\n", "update-list 2: -1~2"),
            ("I a b\nD a b\n", "update-list 2: a~b -a~b"),
            ("# gsketch vertices 1 5\n+ 1 2\n", "update-list 5: 1~2"),
            ("1 2 1\n2 3 -1\n", "edge-list 3: 1~2 2~3 !"),
            ("type,from,to\n0,1,2\n1,2,3\n", "edge-list 3: 1~2 2~3 !"),
            ("from,to,action\n1,2,follow\n2,3,unfollow\n", "edge-list 3: 1~2 2~3 !"),
            ("from,to,sign\n1,2,+\n2,3,-\n", PATH),
            (
                "{\"op\":\"+\",\"source\":1,\"target\":\"a b\"}\n{\"target\":\"a b\",\"op\":\"-\",\"source\":\"1\"}\n",
                "jsonl 2: 1~a b -1~a b",
            ),
        ],
    );
}

#[test]
fn a_first_line_of_counts() {
    check(
        &ReadOptions::new(),
        &[
            ("5 2\n1 2\n2 3\n", "edge-list 5: 1~2 2~3 !"),
            ("4 2\n0 1\n2 3\n", "edge-list 4: 0~1 2~3 !"),
            ("5 2\n2 3 0.5\n3 4 0.25\n", "edge-list 5: 2~3 3~4"),
            ("5 5 2\n1 2\n2 3\n", "edge-list 5: 1~2 2~3"),
            ("5 0\n", "edge-list 5: !"),
            ("5 3\n1 2\n2 3\n", "edge-list 4: 5~3 1~2 2~3"),
            ("2 2\n1 2\n2 3\n", "edge-list 3: 2~2 1~2 2~3"),
            ("3 2\n0 2\n2 3\n", "edge-list 3: 3~2 0~2 2~3"),
            ("1 2\n", "edge-list 2: 1~2"),
        ],
    );
    let path: String = (1..20_000).map(|vertex| format!("{vertex} {}\n", vertex + 1)).collect();
    for (first, updates, vertices) in
        [("30000 19999", 19_999, 30_000), ("30000 20000", 20_000, 20_001)]
    {
        let seen = read_both_ways(format!("{first}\n{path}"), &ReadOptions::new()).unwrap();
        assert_eq!((seen.updates.len(), seen.vertices), (updates, vertices));
    }
}

#[test]
fn zeros_and_ones() {
    check(
        &weighted(),
        &[
            ("# 4 9\n1 1 2\n1 2 3\n0 1 2\n", "seq 4: 1~2 2~3 -1~2"),
            ("4 3\n0 1 2\n0 2 3\n1 1 2\n", "graphzeppelin-text 4: 1~2 2~3 -1~2"),
            ("0 1 5\n1 2 3\n", "edge-list 3: 0~1=5 1~2=3 !"),
            ("0 1 1\n0 2 1\n1 2 1\n", "edge-list 3: 0~1=1 0~2=1 1~2=1 !"),
            ("# 4 0\n", "seq 4:"),
        ],
    );
    let shard = Folder::new();
    let seen =
        read(graph_io::GraphReader::open([shard.write("shard.seq", "0 1 2\n")], &weighted()));
    assert_eq!(seen.unwrap().brief(), "seq 2: -1~2");
    let zeppelin = ReadOptions::new().with_format(Format::GraphZeppelinText);
    check(
        &zeppelin,
        &[
            ("4 1\n1 1 2\n", "graphzeppelin-text 4: -1~2"),
            ("4 1\n1 2\n", "graphzeppelin-text 4: 1~2"),
        ],
    );
}

#[test]
fn weights() {
    const WEIGHTS: &str = "edge-list 3: 1~2=1234.5 2~3=0.25";
    check(
        &weighted(),
        &[
            ("1 2 1234.5\n2 3 .25\n", WEIGHTS),
            ("1,2,1.2345E+3\n2,3,+0.25\n", WEIGHTS),
            ("Weight;to;from\n1.234,5;2;1\n0,25;3;2\n", WEIGHTS),
            ("from;to;cost\n1;2;1\u{a0}234,5\n2;3;0,25\n", WEIGHTS),
            ("from,to,count\n1,2,\"1,234.5\"\n2,3,0.25\n", WEIGHTS),
            ("1 2 {'weight': 1234.5}\n2 3 {'a': 1, 'weight': np.float64(0.25)}\n", WEIGHTS),
            ("1;2;1,250\n2;3;2\n", "edge-list 3: 1~2=1.25 2~3=2"),
            ("+ 1 2 -3\n- 1 2 -3\n", "update-list 2: 1~2=-3 -1~2=-3"),
            ("1 2 1407470400\n2 3 1376539200\n", PATH),
            ("1,2,2020-01-01\n2,3,2020-01-02\n", PATH),
            ("1 2 10\n2 3 -10\n", PATH),
            ("1,2,10,1407470400\n2,3,4,1376539200\n", PATH),
            ("source,target,rating\n1,2,3\n2,3,4\n", PATH),
        ],
    );
    check(
        &weighted().with_weight(Column::Number(3)),
        &[("1 2 10\n2 3 -10\n", "edge-list 3: 1~2=10 2~3=-10")],
    );
    check(&ReadOptions::new(), &[("1 2 0.5\n2 3\n", PATH)]);
}

#[test]
fn formats_with_a_specification() {
    check(
        &weighted(),
        &[
            (
                "%%MatrixMarket matrix coordinate pattern symmetric\n%\n\n4 4 2\n2 1\n3 3\n",
                "matrix-market 4: 2~1 3~3",
            ),
            (
                "%%matrixmarket MATRIX Coordinate Real General\n2 3 2\n1 1 0\n2 3 -.5\n",
                "matrix-market 5: L1~R1=0 L2~R3=-0.5",
            ),
            (
                "%%MatrixMarket matrix coordinate complex hermitian\n2 2 1\n2 1 1.5 2\n",
                "matrix-market 2: 2~1",
            ),
            (
                "%%MatrixMarket matrix array real general\n2 3\n1\n0\n0\n0\n5\n6\n",
                "matrix-market 5: L1~R1=1 L1~R3=5 L2~R3=6",
            ),
            (
                "%%MatrixMarket matrix array real symmetric\n3 3\n0\n2\n3\n4\n5\n0\n",
                "matrix-market 3: 2~1=2 3~1=3 2~2=4 3~2=5",
            ),
            (
                "%%MatrixMarket matrix array integer skew-symmetric\n3 3\n2\n3\n5\n",
                "matrix-market 3: 2~1=2 3~1=3 3~2=5",
            ),
            ("% bip unweighted\n% 1 2 3\n1 1\n", "konect 5: L1~R1"),
            ("%%MatrixMarket\u{a0}matrix coordinate pattern general\n1 2 0\n", "matrix-market 3:"),
            ("% bip unweighted\n1 1\n", "konect 2: L1~R1"),
            ("% sym dynamic\n1 2 +1 100\n1 2 -1 101\n", "konect 2: 1~2 -1~2"),
            ("% asym signed\n% 1 3 3\n1 2 -1 100\n", "konect 3: 1~2=-1"),
            ("% asym positive\n1 2 3 100\n2 3\n", "konect 3: 3*1~2 2~3"),
            ("% sym unweighted\n% 5 3 3\n1 2\n", "konect 3: 1~2 !"),
            ("c x\np edge 4 1\nd 2 L2\nv 1 0 0\nn 1 7\nc y\ne 1 2\n", "dimacs 4: 1~2"),
            ("p sp 3 2\na 1 2 5\na 2 1 6\n", "dimacs 3: 1~2=5 2~1=6"),
            ("p max 2 1\nn 1 s\nn 2 t\na 1 2 9\n", "dimacs 2: 1~2=9"),
            ("p min 2 1\na 1 2 0 9 4\n", "dimacs 2: 1~2=4"),
            ("c no problem line\na 1 2 5\na 2 3 6\n", "dimacs 3: 1~2=5 2~3=6"),
            ("p edge 3 0\n", "dimacs 3:"),
            ("p edge 3 2\ne 1 2\n", "dimacs 3: 1~2 !"),
            ("c x\np tw 4 1\nc y\n1 2\n", "pace 4: 1~2"),
            ("p ocr 2 2 1\n1 3\n", "pace 4: 1~3"),
            ("% x\n4 2\n2\n% y\n1 4\n\n2\n", "metis 4: 1~2 2~4"),
            ("4 4\n2 4\n1 3\n2 4\n1 3\n", "metis 4: 1~2 1~4 2~3 3~4"),
            ("4 1\n2\n1\n", "metis 4: 1~2"),
            ("2 1 001\n2 7\n1 7\n", "metis 2: 1~2=7"),
            ("2 1 11 2\n5 0 2 7\n6 0 1 7\n", "metis 2: 1~2=7"),
            ("3 1 100\n9 2\n9 1\n9\n", "metis 3: 1~2"),
            ("2 5 100\n1 2 2\n1 1\n", "metis 2: 1~1 1~2 1~2"),
        ],
    );
}

#[test]
fn options_settle_what_detection_cannot() {
    let named =
        ReadOptions::new().with_source("Payer".parse().unwrap()).with_target(Column::Number(3));
    check(&named, &[("ref,payer,payee\nx,a,b,extra\n", "edge-list 2: a~b")]);
    check(
        &ReadOptions::new().with_header(true),
        &[
            ("host,peer\nx,y\n", "edge-list 2: x~y"),
            ("0,1\n5,6\n", "edge-list 2: 5~6"),
            ("5 9\n1 2\n", "edge-list 5: 1~2 !"),
        ],
    );
    check(
        &ReadOptions::new().with_header(false),
        &[("from to\n", "edge-list 2: from~to"), ("2 1\n0 1\n", "edge-list 3: 2~1 0~1")],
    );
    check(
        &ReadOptions::new().with_op(Column::Number(3)),
        &[("1 2 2\n1 2 -1\n", "update-list 2: 2*1~2 -1~2")],
    );
    check(&ReadOptions::new().with_delimiter(Delimiter::Byte(b':')), &[("1:2\n2:3\n", PATH)]);
    check(&ReadOptions::new().with_comment_marks("/"), &[("// x\n#a b\n", "edge-list 2: #a~b")]);
    check(&weighted().with_decimal_comma(false), &[("1\t2\t1,250\n", "edge-list 2: 1~2=1250")]);
    check(
        &ReadOptions::new().with_format(Format::EdgeList),
        &[("1 1 2\n1 2 3\n", "edge-list 2: 1~1 1~2")],
    );
}

#[test]
fn encodings() {
    let text = "from\tto\r\nZürich\tGenève\r\n";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect()
    };
    let brief =
        |bytes: &[u8], options: &ReadOptions| read_both_ways(bytes, options).unwrap().brief();
    for mark in ["\u{feff}", ""] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(
                brief(&utf16(mark, order), &ReadOptions::new()),
                "edge-list 2: Zürich~Genève"
            );
        }
    }
    assert_eq!(brief(b"Z\xfcrich \x80\n", &ReadOptions::new()), "edge-list 2: Zürich~€ !");
    let gbk = ReadOptions::new().with_encoding("gbk".parse().unwrap());
    assert_eq!(brief(b"\xd6\xd0|\x81|\n", &gbk), "edge-list 2: 中~亅");
}

#[test]
fn a_vertex_count_that_looks_like_a_magic_number_is_still_binary() {
    for vertices in [0x0008_8b1f, 0xfeff, 0xfffe, 0x00bf_bbef, 0xfd2f_b528, 0x0a32_2031] {
        let seen =
            read_both_ways(binary(vertices, 2, &[(0, 1, 2), (1, 2, 1)]), &ReadOptions::new());
        assert_eq!(seen.unwrap().brief(), format!("binary {vertices}: 1~2 -2~1"));
    }
}

#[cfg(feature = "compression")]
#[test]
fn compressed_members_follow_one_another() {
    use crate::support::compress::{XZ, bzip2, gzip, zstd};
    let text = b"1 2\n2 3\n";
    let skippable = [&b"\x50\x2a\x4d\x18\x02\0\0\0ab"[..], &zstd(text)].concat();
    for member in [gzip(text), bzip2(text), zstd(text), skippable, XZ.to_vec()] {
        let seen = read_both_ways(member.repeat(2), &ReadOptions::new());
        assert_eq!(seen.unwrap().brief(), "edge-list 3: 1~2 2~3 1~2 2~3");
    }
}

#[test]
fn files_of_several_formats_are_one_stream() {
    let folder = Folder::new();
    let files = [
        folder.write("a", "from,to\nx,1\n"),
        folder.write("b", ""),
        folder.write("c", binary(3, 1, &[(0, 1, 2)])),
        folder.write("d", "- 1 x\n"),
    ];
    let seen = read(graph_io::GraphReader::open(files, &ReadOptions::new()));
    assert_eq!(seen.unwrap().brief(), "edge-list 4: x~1 1~2 -1~x !");
}

#[test]
fn update_lists_with_labels_that_fuzzing_found() {
    for (rows, updates) in [
        ("+ 1 2\n+ target source\n+ 3 2\n+ Source Target\n", 4),
        ("+ 1 \"e\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0 2\"\n", 1),
    ] {
        let seen = read_both_ways(format!("# op source target\n{rows}"), &ReadOptions::new());
        assert_eq!(seen.unwrap().updates.len(), updates, "{rows:?}");
    }
}
