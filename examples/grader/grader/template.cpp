#include "inversions.h"

long long inversions(int n, const int *a) {
    return n > 1 && a[0] > a[1];
}
