// A validator's wrapper. `arguments` has those for each scope, and none where the validator does not apply.
static void translate(int status, void *) {
    fflush(nullptr);
    bool is_valid = status == VALID_CODE;
    if (is_valid && OUTER == SINOL) write_all(1, "OK\n");
    finish(OUTER == KATTIS ? (is_valid ? 42 : 43) : !is_valid);
}

static int run(int argc, char **argv) {
    std::vector<std::string> words;
    exit(arguments(scope_of(argc, argv), words) ? call_inner(argv[0], words) : VALID_CODE);
}
