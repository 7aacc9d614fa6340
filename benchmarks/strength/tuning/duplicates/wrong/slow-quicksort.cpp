// Sorts by a quicksort with the first element as pivot, which is quadratic on sorted input.
#include <bits/stdc++.h>
using namespace std;

void quicksort(vector<long long>& a, int low, int high) {
    if (low >= high) return;
    long long pivot = a[low];
    int i = low;
    int j = high;
    while (i <= j) {
        while (a[i] < pivot) i++;
        while (a[j] > pivot) j--;
        if (i <= j) swap(a[i++], a[j--]);
    }
    quicksort(a, low, j);
    quicksort(a, i, high);
}

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int n;
    cin >> n;
    vector<long long> a(n);
    for (auto& x : a) cin >> x;
    long long answer = 0;
    quicksort(a, 0, n - 1);
    int run = 0;
    for (int i = 1; i < n; i++) {
        run = a[i] == a[i - 1] ? run + 1 : 0;
        answer += run;
    }
    cout << answer << '\n';
}
