// Validates a LIC test through testlib, which is not part of the project: TESTLIB names its folder.
#include "testlib.h"

int main(int argc, char* argv[]) {
    registerValidation(argc, argv);
    int n = inf.readInt(1, 1000000);
    inf.readSpace();
    int m = inf.readInt(1, 1000000);
    inf.readEoln();
    for (int row = 0; row < m + 2; row++) {
        inf.readInts(n, row == 0 ? 1 : 0, 1000000);
        inf.readEoln();
    }
    inf.readEof();
}
