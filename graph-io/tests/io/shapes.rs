//! Graphs that do not come as an edge a row, or as one file.

use graph_io::{ErrorKind, Format, GraphReader, Labels, ReadOptions};

use crate::support::{Folder, TINY_BUDGET, read, read_both_ways, weighted};

/// The format, the number of vertices and the edges, without the self-loops that list a vertex.
#[track_caller]
fn check(options: &ReadOptions, cases: &[(&str, &str)]) {
    for &(text, expected) in cases {
        let mut seen = read_both_ways(text, options).unwrap();
        seen.updates.retain(|(u, v, ..)| u != v);
        assert_eq!(seen.brief(), expected, "{text:?} {:?}", seen.warnings);
    }
}

#[test]
fn adjacency_lists() {
    const STAR: &str = "adjacency-list 4: 1~2 1~3";
    let named = ReadOptions::new().with_format(Format::AdjacencyList);
    check(
        &named,
        &[
            ("1 2 3\n4\n", STAR),
            ("1,2,3\n4,\n", STAR),
            ("1 -> 2, 3\n4 ->\n", STAR),
            ("id\tto\n1\t[2, 3]\n4\t[]\n", STAR),
        ],
    );
    check(
        &named,
        &[("New York\tSan Jose, Rome\n", "adjacency-list 3: New York~San Jose New York~Rome")],
    );
    check(
        &ReadOptions::new(),
        &[
            ("#x.py\n# GMT Mon\n# \n1 2 3\n4\n", STAR),
            ("1\t2,3\n4\t\n", STAR),
            ("1: 2 3\n4:\n", STAR),
        ],
    );
    let ragged = read_both_ways("a b\nc d\ne f g\n", &ReadOptions::new()).unwrap_err();
    assert!(ragged.message.ends_with("--format adjacency-list"));
    let sif = ReadOptions::new().with_format(Format::Sif);
    check(&sif, &[("a pp b c\nd\n", "sif 4: a~b a~c"), ("a b\tis in\tc\n", "sif 2: a b~c")]);
}

#[test]
fn matrices_and_two_rows() {
    check(
        &weighted(),
        &[
            (",a,b,c\na,0,2.5,0\nb,2.5,0,\nc,0,NA,0\n", "adjacency-matrix 3: a~b=2.5 b~a=2.5"),
            ("\"a\" \"b\"\n\"a\" 0 1\n\"b\" 0 0\n", "adjacency-matrix 2: a~b=1"),
            ("0 1 0 0\n1 0 0 0\n0 0 0 0\n0 0 0 0\n", "adjacency-matrix 4: 0~1=1 1~0=1"),
            (",w,x,y,z\na,0,1,0,0\nb,0,0,0,0\n", "adjacency-matrix 6: a~x=1"),
            ("1,2,3,4,5\n2,3,4,5,1\n", "two-rows 5: 1~2 2~3 3~4 4~5 5~1 !"),
        ],
    );
    let row = |u: u32| {
        Vec::from_iter((0..400).map(|v| u8::from(u.abs_diff(v) == 1).to_string())).join(" ") + "\n"
    };
    let rows = |count| String::from_iter((0..count).map(row));
    let seen = read_both_ways(rows(400), &ReadOptions::new().with_memory(TINY_BUDGET)).unwrap();
    let steps = seen
        .updates
        .iter()
        .map(|(u, v, ..)| u.parse::<u32>().unwrap().abs_diff(v.parse().unwrap()));
    assert_eq!((seen.vertices, steps.sum::<u32>()), (400, 2 * 399));
    assert!(
        read_both_ways(rows(399), &ReadOptions::new()).unwrap_err().message.contains("cut short")
    );
}

const GRAPHML: &str = r#"<?xml version="1.0"?>
<graphml xmlns="x"><key id="n" for="node" attr.name="weight"/>
<key id="w" for="edge" attr.name="weight"><default>2</default></key>
<graph><node id="a&amp;b"><data key="n">9</data></node><node id="c"/><node id="d"/><!-- <edge/> -->
<edge source="a&amp;b" target="c"><data key="w"> 0.5 </data></edge><edge source='c' target='a&amp;b'/>
</graph></graphml>"#;

const GML: &str = "Creator \"x\"\ngraph [\n# no\nnode [ id 0 label \"Z&#252;rich\" graphics [ id 7 ] ]\n\
    node [ id 1 label \"a ] b\" ]\nnode [id 2 label \"c\"]\nedge [ source 0 target 1 value 3 ]\n]\n";

const PAJEK: &str =
    "% x\n*Vertices 3\n1 \"New York\" 0.1 0.2\n2 b\n3 c\n*Arcs\n1 2 2.5 c Red\n*Edgeslist\n2 1\n";

#[test]
fn documents() {
    check(
        &weighted(),
        &[
            (GRAPHML, "graphml 3: a&b~c=0.5 c~a&b=2"),
            (GML, "gml 3: Zürich~a ] b=3"),
            (&GML.replace("a ] b", "c"), "gml 3: 0~1=3"),
            (PAJEK, "pajek 3: New York~b=2.5 b~New York=1"),
            ("*Vertices 4\n1 a\n*Edges\n1 2\n", "pajek 4: 1~2=1"),
            ("*Vertices 3 1\n*Matrix\n0 7\n", "pajek 3: 1~3=7"),
            ("[[1, \"\\u00e9\"],\n [2, 3]]", "json-array 4: 1~é 2~3"),
            ("[(1, 2, {'weight': 4}), (2, 3, 5)]", "json-array 3: 1~2=4 2~3=5"),
        ],
    );
    for (text, place) in [
        (&GRAPHML[..GRAPHML.len() - 10], "line 6: the file is cut short"),
        (&GRAPHML.replace("0.5", "x"), "line 5: the weight"),
        (&GML[..GML.len() - 2], "line 8: the file is cut short"),
        (&PAJEK.replace("2 1\n", "2 4\n"), "line 9: vertex 4 is outside"),
        ("[[1,2],\n[2,3", "line 2: the file is cut short"),
    ] {
        let fault = read_both_ways(text, &weighted()).unwrap_err();
        assert!(fault.message.contains(place), "{fault:?}");
    }
    let edges = String::from_iter(
        (0..5000).map(|v| format!("<edge source=\"{v}\" target=\"{}\"/>", v + 1)),
    );
    let one_line = format!("<graphml><graph>{edges}</graph></graphml>");
    assert_eq!(
        read_both_ways(one_line, &ReadOptions::new().with_memory(TINY_BUDGET)).unwrap().vertices,
        5001
    );
}

#[test]
fn the_parts_of_a_folder_are_read_alike() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("out/day=1")).unwrap();
    let open = || read(GraphReader::open([folder.path("out")], &ReadOptions::new()));
    assert!(open().unwrap_err().message.contains("empty"));
    for (name, text) in [
        ("_SUCCESS", "x y\n"),
        (".part-1.crc", "x y\n"),
        ("part-1", "buyer,seller,what\n"),
        ("part-2", "buyer,seller,what\n1,2,up\n2,3,up\n1,2,down\n"),
        ("part-10", "buyer,seller,what\n2,3,down\n"),
        ("part-11", ""),
        ("day=1/part-0", "7,8,up\n"),
    ] {
        folder.write(&format!("out/{name}"), text);
    }
    assert_eq!(open().unwrap().brief(), "update-list 5: 7~8 1~2 2~3 -1~2 -2~3 !");
}

#[test]
fn a_table_of_nodes_is_a_vertex_list() {
    let folder = Folder::new();
    for text in [
        "Label,Id\n\"x, y\",a\nz,b\n",
        "name\tp:ID(P)\nx\ta\ny\tb\n",
        "vertex\n\"a\"\n\"b\"\n",
        "a\nb\n",
    ] {
        let labels =
            Labels::from_vertex_list(folder.write("nodes", text), &ReadOptions::new()).unwrap();
        let seen =
            read_both_ways("a a 1\n", &ReadOptions::new().with_labels(labels.clone())).unwrap();
        assert!(seen.vertices == 2 && labels.vertex("b").is_some(), "{text:?}");
    }
}

#[test]
fn departures_from_the_specifications() {
    check(
        &weighted(),
        &[
            (
                "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 2.5D-1\n",
                "matrix-market 2: 1~2=0.25",
            ),
            (
                "%%MatrixMarket matrix array unsigned-integer skew-symmetric\n2 2\n3\n",
                "matrix-market 2: 2~1=3",
            ),
            ("p ocr 1 1 1 1\n1\n2\n1 2\n", "pace 2: 1~2"),
            ("4 2 100\n3 2\n4 1\n1 4\n2 3\n", "metis 4: 1~2 3~4"),
        ],
    );
    // No list in the sample names a vertex whose own list is there too.
    let (half, mut regular) = (9000, "18000 27000\n".to_owned());
    for vertex in 0..2 * half {
        let far = |step| {
            if vertex < half { half + (vertex + step) % half } else { (vertex - step) % half }
        };
        regular += &format!("{} {} {}\n", far(0) + 1, far(1) + 1, far(7) + 1);
    }
    assert_eq!(read_both_ways(regular, &ReadOptions::new()).unwrap().format, "metis");
    let appended = read_both_ways("1 2\n".repeat(200) + "3\0 \x004\0\n\0", &ReadOptions::new());
    assert!(appended.unwrap_err().message.contains("line 201: the row holds zero bytes"));
}

#[test]
fn a_file_that_is_cut_while_it_is_read_is_an_error() {
    let (folder, text) =
        (Folder::new(), String::from_iter((0..50_000).map(|v| format!("a{v},b\n"))));
    let reader = folder.open(&text, &ReadOptions::new());
    folder.write("graph", &text[..text.find("a40000").unwrap()]);
    assert_eq!(read(reader).unwrap_err().kind, ErrorKind::Changed);
}

#[cfg(feature = "compression")]
#[test]
fn what_surrounds_compressed_data() {
    use std::io::Write;

    use crate::support::compress::{bzip2, gzip, zstd};
    let (text, zeros) = (b"1 2\n", [0; 1024]);
    let block = |text: &[u8]| {
        let mut member =
            flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0").write(Vec::new(), Default::default());
        member.write_all(text).and_then(|()| member.finish()).unwrap()
    };
    let skipped = [b"\x50\x2a\x4d\x18\0\x04\0\0", &zeros[..], &zstd(text)].concat();
    let padded = |member: Vec<u8>| [&member, &zeros[..]].concat();
    for bytes in
        [padded(gzip(text)), padded(bzip2(text)), skipped, [block(text), block(b"")].concat()]
    {
        assert_eq!(read_both_ways(bytes, &ReadOptions::new()).unwrap().brief(), "edge-list 2: 1~2");
    }
    for bytes in [block(text), [padded(gzip(text)), b"junk".to_vec()].concat()] {
        assert!(
            read_both_ways(bytes, &ReadOptions::new()).unwrap_err().message.contains("cut short")
        );
    }
}
