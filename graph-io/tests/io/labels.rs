//! Ids and labels never get mixed up.

use std::collections::BTreeSet;

use graph_io::{ErrorKind, Label, Labels, Name, ReadOptions};
use graph_stream::Stream;
use testkit::check;

use crate::support::{Folder, binary, drain, piped, read};

fn labels_of(text: &str, earlier: Option<Labels>) -> Labels {
    let options = ReadOptions::new();
    let options = earlier.map_or(options.clone(), |labels| options.with_labels(labels));
    let mut reader = piped(text, &options).unwrap();
    drain(&mut reader).unwrap();
    reader.into_labels()
}

/// Text, and the integers that compete with it for ids.
fn contested(choices: &[u8]) -> Vec<String> {
    let label = |&choice: &u8| match choice % 3 {
        0 => format!("t{}", choice % 16),
        1 => (0xF000_0000 + u32::from(choice % 16)).to_string(),
        _ => (choice % 16).to_string(),
    };
    choices.iter().map(label).collect()
}

fn loops(labels: &[String]) -> String {
    labels.iter().map(|label| format!("+ {label} {label}\n")).collect()
}

#[test]
fn text_and_integers_never_share_an_id_even_across_a_save() {
    fn property(early: Vec<u8>, late: Vec<u8>) {
        let (early, late) = (contested(&early), contested(&late));
        let before = labels_of(&loops(&early), None);
        let restored = Labels::from_bytes(&before.to_bytes()).unwrap();
        let after = labels_of(&loops(&late), Some(restored));
        assert!(early.iter().all(|label| before.vertex(label) == after.vertex(label)));
        for label in early.iter().chain(&late) {
            assert_eq!(after.label(after.vertex(label).unwrap()).to_string(), *label);
        }
        assert_eq!(labels_of(&(loops(&early) + &loops(&late)), None).to_bytes(), after.to_bytes());
        before.clone().merge(&after).unwrap();
    }
    check(300, 20, property as fn(_, _));
}

#[test]
fn labels_merge_only_when_every_id_keeps_its_meaning() {
    fn property(left: Vec<u8>, right: Vec<u8>) {
        let shards = [contested(&left), contested(&right)]
            .map(|shard| (labels_of(&loops(&shard), None), shard));
        let mut merged = shards[0].0.clone();
        match merged.merge(&shards[1].0) {
            Ok(()) => {
                for (labels, shard) in &shards {
                    assert!(shard.iter().all(|label| merged.vertex(label) == labels.vertex(label)));
                }
            }
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::IncompatibleLabels);
                assert!(shards.iter().any(|(labels, _)| !labels.is_ordered_by_id()));
            }
        }
    }
    check(1000, 6, property as fn(_, _));
    assert!(labels_of("a b\n", None).merge(&labels_of("b a\n", None)).is_err());
    let sides = labels_of("% bip unweighted\n1 1\n", None);
    assert!(sides.clone().merge(&Labels::default()).is_err());
    assert!(sides.clone().merge(&labels_of("- L1 R1\n", Some(sides))).is_ok());
}

#[test]
fn a_vertex_list_fixes_ids_declares_vertices_and_admits_no_others() {
    let folder = Folder::new();
    let list =
        |text| Labels::from_vertex_list(folder.write("list", text), &ReadOptions::new()).unwrap();
    let labels = list("New York, NY\r\n7\r\n\r\n#b\r\n- c\r\n");
    assert_eq!(labels.to_bytes(), list("- c\n#b\n\"New York, NY\"\n7\n7").to_bytes());
    let options = ReadOptions::new().with_labels(labels);
    assert_eq!(piped("", &options).unwrap().declared_vertices().len(), 4);
    assert_eq!(
        read(piped("7\tNew York, NY\n", &options)).unwrap().brief(),
        "edge-list 4: 7~New York, NY"
    );
    for outside in [b"7 d\n".to_vec(), b"7 8\n".repeat(20), binary(9, 1, &[(0, 7, 8)])] {
        assert!(
            read(piped(outside, &options))
                .unwrap_err()
                .message
                .ends_with("is not in the vertex list")
        );
    }
}

#[test]
fn the_options_of_a_vertex_list_are_inferred_and_dereferenced() {
    let folder = Folder::new();
    let (path, boxed) = (folder.write("list", "a\n"), Box::new(ReadOptions::new()));
    assert!(Labels::from_vertex_list(&path, &Default::default()).unwrap().is_closed());
    assert!(Labels::from_vertex_list(&path, &boxed).unwrap().is_closed());
}

#[test]
fn an_integer_name_is_the_label_that_spells_it() {
    let (mut by_name, mut by_text) = (Labels::default(), Labels::default());
    assert_eq!(by_name.insert("a").unwrap(), by_text.insert("a").unwrap());
    for number in [0, 0xEFFF_FFFF, 0xF000_0000, 0xF000_0002, u32::MAX.into(), 1 << 32, u64::MAX] {
        let (name, text) = (Name::integer(number), number.to_string());
        assert_eq!(by_name.vertex_of_name(name), by_text.vertex(&text));
        let vertex = by_name.insert_name(name).unwrap();
        assert_eq!(vertex, by_text.insert(&text).unwrap());
        assert_eq!(by_name.vertex_of_name(name), Some(vertex));
        assert_eq!(by_name.name(vertex).as_integer(), Some(number.into()));
    }
    assert_eq!(by_name.vertex_of_name(Name::integer(1 << 33)), None);
    assert_eq!(by_name.to_bytes(), by_text.to_bytes());
}

/// The processes of a cluster share labels out by these values.
#[test]
fn the_scatter_of_a_name_never_changes() {
    let mut labels = Labels::default();
    let golden = [
        ("7", 0x138c_6c93_0aae_c84b),
        ("-7", 0x5e81_3f0a_cdb1_f5ca),
        ("Kleine Scheidegg 1", 0x28c9_0a25_5783_2a7d),
    ];
    for (text, scatter) in golden {
        let vertex = labels.insert(text).unwrap();
        assert_eq!(labels.name(vertex).scatter(), scatter, "{text}");
    }
}

#[test]
fn integers_sort_numerically_and_before_text() {
    let sorted =
        ["-20", "-3", "0", "9", "10", "4294967296", "18446744073709551616", "007", "B", "a"];
    let labels =
        labels_of(&loops(&sorted.iter().rev().map(ToString::to_string).collect::<Vec<_>>()), None);
    let ordered: BTreeSet<Label<'_>> =
        sorted.iter().map(|text| labels.label(labels.vertex(text).unwrap())).collect();
    assert!(ordered.iter().map(ToString::to_string).eq(sorted));
}

#[test]
fn damaged_labels_are_refused_or_still_consistent() {
    let bytes = labels_of("+ 4026531841 a\n+ b 4026531840\n", None).to_bytes();
    for length in 0..bytes.len() {
        assert!(Labels::from_bytes(&bytes[..length]).is_err());
    }
    for bit in 0..8 * bytes.len() {
        let mut damaged = bytes.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        if let Ok(labels) = Labels::from_bytes(&damaged) {
            let names: BTreeSet<_> =
                (0xF000_0000..0xF000_0008).map(|id| labels.label(id).to_string()).collect();
            assert_eq!(names.len(), 8);
        }
    }
}
