// Tries every pair.
#include <bits/stdc++.h>
using namespace std;

struct Point {
    long long x, y;
};

long long squared(Point a, Point b) {
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int n;
    cin >> n;
    vector<Point> points(n);
    for (Point& p : points) cin >> p.x >> p.y;
    long long best = LLONG_MAX;
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < i; j++) best = min(best, squared(points[i], points[j]));
    }
    cout << best << '\n';
}
