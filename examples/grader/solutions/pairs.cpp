#include "inversions.h"

long long inversions(int n, const int *a) {
    long long count = 0;
    for (int later = 0; later < n; later++) {
        for (int earlier = 0; earlier < later; earlier++) count += a[earlier] > a[later];
    }
    return count;
}
