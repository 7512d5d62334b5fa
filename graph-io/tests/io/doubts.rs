//! Files that are read the likelier way, with a warning that names the option for the other.

use graph_io::ReadOptions;

use crate::support::read_both_ways;

fn warnings(text: &str) -> String {
    read_both_ways(text, &ReadOptions::new()).unwrap().warnings.concat()
}

#[test]
fn a_doubtful_reading_is_never_silent() {
    for (text, advice) in [
        ("# Friends from Facebook to analyse\n5,2,3,4,5\n6,3,4,5,6\n7,4,5,6,7\n", "--no-header"),
        ("sp|P1|A sp|P2|B\nsp|P2|B sp|P3|C\n", "--delimiter space"),
        ("A pp B\nB pp C\n", "--source 1 --target 3"),
        ("0,a,b\n1,b,c\n2,c,d\n", "--source 2 --target 3"),
        ("source,target\n#.NET,c\na,b\n", "--comment"),
        ("source,target\na,b\nTarget,Source\nb,c\n", "like the header"),
        ("{\"action\":\"unfollow\",\"source\":1,\"target\":2}\n", "--op"),
    ] {
        let warnings = warnings(text);
        assert!(warnings.contains(advice), "{text:?} gives {warnings:?}");
    }
}

#[test]
fn an_ordinary_file_gives_no_warning() {
    for text in [
        "1 100 1\n2 200 2\n2 100 5\n",
        "ab12,cd34\nef56,ab78\n",
        "user_id,film_id\n1,2\n",
        "a b 1.5\nb c 2\n",
        "John Smith,Jane Doe\nJane Doe,Max Payne\n",
        "# time source target\n100 1 2\n101 2 3\n",
        "op,source,target\ninsert,source,target\n",
    ] {
        assert_eq!(warnings(text), "", "{text:?}");
    }
}
