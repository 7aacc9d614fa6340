//! What both sets of tests use for the topic `importing::polygon`.

use crate::support::harness::{PRINTS_SUM, Task, sum_in_c};
use crate::support::importing::{SMALL_ONLY, imported};

pub fn package(attribute: &str, assets: &str, files: &[(&str, &str)]) -> Task {
    let xml = format!(
        r#"<problem short-name="add"><judging {attribute}><testset name="tests">
<time-limit>1000</time-limit><memory-limit>67108864</memory-limit>
<input-path-pattern>tests/%d</input-path-pattern><answer-path-pattern>tests/%d.a</answer-path-pattern>
<tests><test points="40"/><test points="60"/></tests></testset></judging>
<assets>{assets}<checker><source path="check.c"/></checker><solutions>
<solution tag="main"><source path="main.c"/></solution>
<solution tag="time-limit-exceeded"><source path="small.c"/></solution></solutions></assets></problem>"#
    );
    let checker = "#include <stdio.h>\nint main(int argc, char **argv) { long got = -1, want = -2;\n\
        if (fscanf(fopen(argv[2], \"r\"), \"%ld\", &got) + fscanf(fopen(argv[3], \"r\"), \"%ld\", &want) != 2) return 1;\n\
        return got == want ? 0 : (fputs(\"points 20\", stderr), 7); }\n";
    let (main, small) = (sum_in_c(PRINTS_SUM), sum_in_c(SMALL_ONLY));
    let usual = [
        ("problem.xml", &*xml),
        ("tests/1", "2 2\n"),
        ("tests/2", "70 5\n"),
        ("check.c", checker),
        ("main.c", &main),
        ("small.c", &small),
    ];
    imported(&[&usual, files].concat())
}
