use super::*;
use crate::infer::tokens::Tokens;
use crate::work::Cancel;

/// A `/` ends a line.
fn searched(tests: &[&str]) -> Result<Vec<Layout>, PartialLayout> {
    let tests = Vec::from_iter(tests.iter().map(|test| Tokens::of(test.replace('/', "\n").into_bytes())));
    search(&tests, &Cancel::new().unwrap()).unwrap()
}

#[test]
fn the_usual_layouts_are_found() {
    let tasks: [(&[&str], &str); 15] = [
        (&["101 10", "1100 1", "1 1000", "11010 100"], "_0:string _1"),
        (&["1 2", "30 4"], "_0 _1"),
        (&["2/5 6", "3/1 1 1", "1/9"], "_0/_1[_0]"),
        (&["3 2/1 2/2 3/1 3", "4 1/1 4/2 2", "2 3/1 2/1 2/2 1/1 1"], "_0 _1/_2 _3/_1 lines: _4 _5"),
        (&["3/1 2 7/2 3 7", "1", "4/1 2 5/1 3 5/1 4 5"], "_0/_0 - 1 lines: _1 _2 _3"),
        (&["2 3/.#./##.", "1 1/#", "3 2/../../#."], "_0 _1/_0 lines: _2[_1]:char"),
        (&["5/01101", "4/1100", "1/1"], "_0/_1[_0]:char"),
        (&["2/3/1 2 3/1/5", "1/2/4 4", "3/1/7/2/8 8/4/1 2 3 4"], "_0/_0 times:/  _1/  _2[_1]"),
        (&["3/2 1 2/0/1 7", "1/4 1 2 3 4"], "_0/_0 lines: _1 _2[_1]"),
        (&["2/1 5 6/2 1 2 3 4", "1/3 1 1 2 2 3 3"], "_0/_0 lines: _1 (_2 _3)[_1]"),
        (&["3/1/2 3/4 5 6", "2/9/9 9"], "_0/_0 lines as row: _1[row]"),
        (&["4/add 5/pop/add 70/pop", "2/pop/add 1"], "_0/_0 lines, one of:/  \"add\" _1/  \"pop\""),
        (&["2 0/1.5 2//ann", "1 2/0.25/3 4/bob"], "_0 _1/_2[_0]:real(2)/_3[_1]/_4:string"),
        (&["\u{feff}2 \r/5  6\t\r//", "3/1 1 1"], "_0/_1[_0]"),
        (&["2/to be/or not to be", "1/x"], "_0/_0 lines: _1:text"),
    ];
    for (tests, format) in tasks {
        let written =
            searched(tests).ok().map(|layouts| layouts[0].written(1).text.trim_end().replace('\n', "/"));
        assert_eq!(written.as_deref(), Some(format), "{tests:?}");
    }
}

#[test]
fn lines_that_nothing_counts_stop_the_search_at_their_place() {
    let stuck = searched(&["7 7/6 2/0 0", "9 9/3 4/5 6/8 1/2 2/0 0", "8 8/0 0"]).err().unwrap();
    assert_eq!((stuck.layout.written(1).text.as_str(), stuck.test, stuck.line), ("_0 _1\n_2 _3\n", 0, 3));
}
