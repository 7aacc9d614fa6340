// Compares each point with only the next 100 in sorted order.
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
    sort(points.begin(), points.end(), [](Point a, Point b) { return tie(a.x, a.y) < tie(b.x, b.y); });
    long long best = LLONG_MAX;
    for (int i = 0; i < n; i++) {
        for (int j = i + 1; j < n && j <= i + 100; j++) best = min(best, squared(points[i], points[j]));
    }
    cout << best << '\n';
}
