//! How memory is measured.

use crate::verdicts::{ROOMY, expect, one_test};

#[test]
fn reported_memory_is_within_3_mb_however_large_the_test() {
    needs!("gcc");
    let task = one_test(ROOMY);
    task.write("large.sh", "#!/bin/sh\necho 1 2\nyes 1234567 | head -c 16000000\n")
        .change("{ text = \"1 2\\n\" }", "\"large\"")
        .add("[generators]\nlarge = \"large.sh\"");
    let rows = [
        ("0.c", "static char x[65536]; while (read(0, x, sizeof x) > 0); right();", "OK"),
        ("10.c", "char *p = malloc(10 * MIB); fill(p, 10 * MIB); free(p); right();", "OK"),
        ("30.c", "volatile char x[30 * MIB]; fill(x, sizeof x); right();", "OK"),
        ("60.c", "static char x[60 * MIB]; fill(x, sizeof x); right();", "OK"),
    ];
    for (result, mib) in expect(&task, "", &rows).iter().zip([0, 10, 30, 60]) {
        let kib = result["tests"][0]["memory_kib"].as_u64().unwrap();
        // Older kernels count pages in batches, and so may be a little behind.
        assert!((mib << 10..(mib + 3) << 10).contains(&(kib + 256)), "{kib} KiB for {mib} MiB");
    }
}

#[test]
fn the_address_space_measure_counts_what_is_never_touched() {
    needs!("gcc");
    let task = one_test(&format!("{ROOMY}\nmemory_measure = \"address-space\""));
    let rows = [
        ("inside.c", "fill(malloc(40 * MIB), 1); right();", "OK"),
        ("static.c", "static char x[100 * MIB]; fill(x, 1); right();", "MLE"),
        ("freed.c", "char *p = malloc(100 * MIB); fill(p, 1); free(p); right();", "MLE"),
        ("refused.c", "void *volatile p = malloc(1L << 50); right();", "MLE"),
        ("null.c", "*(volatile int *)zero = 1;", "RE"),
    ];
    let kib = expect(&task, "", &rows)[0]["tests"][0]["memory_kib"].as_u64().unwrap();
    assert!((40 << 10..43 << 10).contains(&kib), "{kib}");
}

#[test]
#[cfg(target_arch = "x86_64")]
fn static_data_too_large_to_load_is_mle() {
    needs!("gcc");
    if std::fs::read_to_string("/proc/sys/vm/overcommit_memory").is_ok_and(|mode| mode.trim() == "1") {
        return crate::support::harness::skip("this kernel refuses no reservation");
    }
    let task = one_test(ROOMY);
    task.add("[languages.c]\nflags = \"-O2 -mcmodel=medium\"");
    task.write("../big.c", super::in_c("char big[1L << 45]; @ fill(big, 1); right();"));
    assert_eq!(super::mismatch(&task.grade("../big.c"), "MLE static data too large"), None);
}
