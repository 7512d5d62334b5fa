//! Errors and warnings by their fields, and columns whose names are numbers.

use graph_io::{Argument, Column, GraphReader, Position, ReadOptions, Setting};

use crate::support::{Folder, piped, read_both_ways, weighted};

fn name(text: &str) -> Column {
    Column::Name(text.to_owned())
}

#[test]
fn columns_are_counted_as_the_caller_says() {
    for (number, from_zero) in [(1, "0"), (10, "9"), (11, "10")] {
        let column = || Column::Number(number);
        let options = ReadOptions::new().with_source(column()).with_target(column());
        let error = piped("a b\n", &options).unwrap_err();
        assert_eq!(error.reason(0), format!("column {from_zero} is given two roles"));
        assert_eq!(error.to_string(), format!("graph, line 1: {}", error.reason(1)));
        assert_eq!(error.reason(1), format!("column {number} is given two roles"));
        assert_eq!(error.location().unwrap().position(), Some(Position::Line(1)));
    }
}

#[test]
fn a_name_that_reads_like_a_position_is_not_renumbered() {
    let options = ReadOptions::new().with_source(name("column 7"));
    let error = piped("source,target\na,b\n", &options).unwrap_err();
    assert_eq!(error.reason(0), "there is no column `column 7` among `source`, `target`");
}

#[test]
fn a_warning_and_its_remedies_count_alike() {
    let rows = (0..40).map(|row| format!("{},{},{}\n", 1_700_000_000 + row, row % 7, row % 5));
    let reader = piped(String::from_iter(rows), &ReadOptions::new()).unwrap();
    let [warning] = reader.warnings() else { panic!("{:?}", reader.warnings()) };
    let reason = "columns 1 and 2 are taken for the ends, since column 0 looks like a time";
    assert_eq!(warning.reason(0), reason);
    let remedy = &warning.remedies()[1];
    assert_eq!(remedy.condition(), "if they are columns 1 and 2");
    assert_eq!(remedy.condition_counting_from(0), "if they are columns 0 and 1");
    let ends = [(Setting::Source, Argument::Column(0)), (Setting::Target, Argument::Column(1))];
    assert!(remedy.arguments().eq(ends));
}

#[test]
fn an_argument_that_is_no_position_says_so() {
    let arguments = |text: &str, options: &ReadOptions, expected: &[(Setting, Argument<'_>)]| {
        let error = piped(text, options).unwrap_err();
        assert_eq!(Vec::from_iter(error.remedies().iter().flat_map(|it| it.arguments())), expected);
    };
    let needy = ReadOptions::new().with_min_weight(1.0);
    arguments("from,to,x\na,b,1\n", &needy, &[(Setting::Weight, Argument::Placeholder("COLUMN"))]);
    arguments(
        "1,2\n3,4\nsource,target\n5,6\n",
        &ReadOptions::new(),
        &[(Setting::Header, Argument::Switch), (Setting::NoHeader, Argument::Switch)],
    );
    let formats = ["update-list", "edge-list"].map(|it| (Setting::Format, Argument::Text(it)));
    arguments("+1 2\n-3 4\n", &ReadOptions::new(), &formats);
}

#[test]
fn the_number_of_a_system_error_is_kept() {
    let absent = Folder::new().path("absent").join("file");
    let expected = std::fs::metadata(&absent).unwrap_err().raw_os_error();
    assert_eq!(GraphReader::open([&absent], &ReadOptions::new()).unwrap_err().os_error(), expected);
    let written = graph_io::AtomicFile::create(&absent, &[]).map(drop);
    assert_eq!(written.unwrap_err().os_error(), expected);
}

#[test]
fn a_name_that_is_a_number_takes_the_column_of_that_name() {
    let options = ReadOptions::new().with_source(name("1")).with_target(name("2"));
    for text in [
        "2,1\n7,8\n2,1\n",
        "2 1\n7 8\n2 1\n",
        "2\t1\n7\t8\n2\t1\n",
        "\"2\";\"1\"\n7;8\n2;1\n",
        "2,2x,1\n7,a,8\n2,b,1\n",
        "3,2,1\n9,7,8\n3,2,1\n",
        ",2,1\n0,7,8\n1,2,1\n",
        "{\"2\":7,\"1\":8}\n{\"2\":2,\"1\":1}\n",
    ] {
        let seen = read_both_ways(text, &options).unwrap().brief();
        assert!(seen.ends_with(" 4: 8~7 1~2"), "{text}: {seen}");
    }
    let repeated = read_both_ways(",2,1\n0,7,8\n,2,1\n0,2,1\n", &options).unwrap();
    assert_eq!(repeated.brief(), "edge-list 4: 8~7 1~2 !");

    let options = weighted().with_weight(name("1"));
    for text in [
        "source,target,1\n7,8,2.5\n",
        "{\"source\":7,\"target\":8,\"1\":2.5}\n",
        "<graphml><key id='k' attr.name='1'/><edge source='7' target='8'><data key='k'>2.5</data></edge></graphml>",
    ] {
        let seen = read_both_ways(text, &options).unwrap().brief();
        assert!(seen.ends_with(" 2: 7~8=2.5"), "{text}: {seen}");
    }
}

#[test]
fn a_name_that_is_a_number_is_refused_where_columns_have_no_names() {
    let matrix = "%%MatrixMarket matrix coordinate real general\n9 9 1\n7 8 2.5\n";
    for text in ["7 8 2.5\n", "% sym weighted\n7 8 2.5\n", "p sp 9 1\na 7 8 2.5\n", matrix] {
        assert!(piped(text, &weighted().with_weight(name("3"))).is_err(), "{text}");
    }
    for text in ["7,8\n8,9\n", "source,target\n7,8\n", "{\"u\":7,\"v\":8}\n"] {
        assert!(piped(text, &ReadOptions::new().with_source(name("1"))).is_err(), "{text}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_failed_write_keeps_its_number_and_its_file() {
    use std::io::Write;
    let expected = std::fs::write("/dev/full", "a").unwrap_err();
    let mut file = graph_io::AtomicFile::create("/dev/full", &[]).unwrap();
    let failure = file.write_all(b"a").and_then(|()| file.commit()).unwrap_err();
    assert_eq!(failure.to_string(), format!("/dev/full: cannot write: {expected}"));
    assert_eq!(graph_io::Error::from(failure).os_error(), expected.raw_os_error());
}
