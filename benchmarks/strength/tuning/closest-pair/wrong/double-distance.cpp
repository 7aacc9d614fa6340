// Squares with pow, whose double result loses the last digits of a large answer.
#include <bits/stdc++.h>
using namespace std;

struct Point {
    long long x, y;
};

long long squared(Point a, Point b) {
    return pow(a.x - b.x, 2) + pow(a.y - b.y, 2);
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
    set<pair<long long, int>> strip;
    int oldest = 0;
    for (int i = 0; i < n && best > 0; i++) {
        Point p = points[i];
        long long reach = (long long)sqrt(best) + 1;
        while (p.x - points[oldest].x > reach) {
            strip.erase({points[oldest].y, oldest});
            oldest++;
        }
        auto it = strip.lower_bound({p.y - reach, 0});
        for (; it != strip.end() && it->first <= p.y + reach; ++it) {
            best = min(best, squared(p, points[it->second]));
        }
        strip.insert({p.y, i});
    }
    cout << best << '\n';
}
