// Brackets, paths in graphs and grids, and geometry.
namespace declared {
template <class Letters> V balanced(const Letters &letters) {
    const std::string opening = "([{", closing = ")]}";
    std::vector<size_t> open;
    for (auto letter : letters) {
        size_t opens = opening.find(static_cast<char>(letter)), closes = closing.find(static_cast<char>(letter));
        if (opens != std::string::npos) open.push_back(opens);
        if (closes == std::string::npos) continue;
        if (open.empty() || open.back() != closes) return 0;
        open.pop_back();
    }
    return open.empty();
}
inline V count_letters(const std::string &subject, const std::string &letters) {
    return std::count_if(subject.begin(), subject.end(), [&](char letter) { return letters.find(letter) != std::string::npos; });
}
inline V product(const Row &row) {
    return std::count(row.begin(), row.end(), V(0)) > 0 ? V(0) : std::accumulate(row.begin(), row.end(), V(1), multiply);
}

// A graph of the vertices that have edges, which are numbered anew.
struct Adjacency {
    std::vector<std::vector<size_t>> next;
    std::vector<long long> distance;
    explicit Adjacency(const Pairs &edges) {
        std::map<V, size_t> numbers;
        for (size_t i = 0; i < edges.first.size(); i++) {
            size_t a = numbers.emplace(edges.first[i], numbers.size()).first->second;
            size_t b = numbers.emplace(edges.second[i], numbers.size()).first->second;
            next.resize(numbers.size()), next[a].push_back(b), next[b].push_back(a);
        }
        distance.assign(next.size(), -1);
    }
    // Sets the distances from `start`, and lists its component, the nearest first.
    std::vector<size_t> search(size_t start) {
        std::vector<size_t> reached{start};
        distance[start] = 0;
        for (size_t i = 0; i < reached.size(); i++)
            for (size_t other : next[reached[i]]) if (distance[other] < 0) distance[other] = distance[reached[i]] + 1, reached.push_back(other);
        return reached;
    }
};
inline V bipartite(const Pairs &edges, V count) {
    if (count == ABSENT) return ABSENT;
    if (!within(edges.first, count) || !within(edges.second, count)) return 0;
    Adjacency graph(edges);
    for (size_t own = 0; own < graph.next.size(); own++) {
        if (graph.distance[own] < 0) graph.search(own);
        for (size_t other : graph.next[own]) if (graph.distance[own] == graph.distance[other]) return 0;
    }
    return 1;
}
inline V diameter(const Pairs &edges, V count) {
    if (count == ABSENT) return ABSENT;
    expect(within(edges.first, count) && within(edges.second, count));
    Adjacency graph(edges);
    long long greatest = 0;
    for (size_t start = 0; start < graph.next.size(); start++) {
        if (graph.distance[start] >= 0) continue;
        std::vector<size_t> component = graph.search(start);
        size_t degrees = 0;
        for (size_t vertex : component) degrees += graph.next[vertex].size();
        // In a tree, the farthest from any vertex is an end of a longest path.
        for (size_t i = degrees == 2 * (component.size() - 1) ? component.size() - 1 : 0; i < component.size(); i++) {
            for (size_t vertex : component) graph.distance[vertex] = -1;
            size_t farthest = graph.search(component[i]).back();
            greatest = std::max(greatest, graph.distance[farthest]);
        }
    }
    return greatest;
}
inline V region(std::vector<std::string> grid, const std::string &letters) {
    int regions = 0;
    std::vector<std::pair<size_t, size_t>> waiting;
    auto reach = [&](size_t r, size_t c) {
        if (r < grid.size() && c < grid[r].size() && grid[r][c] != 0 && letters.find(grid[r][c]) != std::string::npos) grid[r][c] = 0, waiting.emplace_back(r, c);
    };
    for (size_t row = 0; row < grid.size(); row++) for (size_t cell = 0; cell < grid[row].size(); cell++) {
        reach(row, cell), regions += !waiting.empty();
        while (!waiting.empty()) {
            size_t r = waiting.back().first, c = waiting.back().second;
            waiting.pop_back(), reach(r + 1, c), reach(r - 1, c), reach(r, c + 1), reach(r, c - 1);
        }
    }
    return regions <= 1;
}

using Point = std::pair<V, V>;
using Points = std::vector<Point>;
inline Points points_of(const Pairs &all) {
    Points points;
    auto is_near = [](V value) { return -(V(1) << 126) < value && value < V(1) << 126; };
    for (size_t i = 0; i < all.first.size(); i++) expect(is_near(all.first[i]) && is_near(all.second[i])), points.emplace_back(all.first[i], all.second[i]);
    return points;
}
template <class T> int compare(const T &a, const T &b) { return (a > b) - (a < b); }
// The high and the low half of the size of a product.
inline std::pair<unsigned __int128, unsigned __int128> wide_product(V a, V b) {
    using U = unsigned __int128;
    U x = static_cast<U>(a < 0 ? -a : a), y = static_cast<U>(b < 0 ? -b : b), half = ~0ULL;
    U low = (x & half) * (y & half), middle = (x >> 64) * (y & half) + (x & half) * (y >> 64) + (low >> 64);
    return {(x >> 64) * (y >> 64) + (middle >> 64), middle << 64 | (low & half)};
}
inline Point from_to(const Point &a, const Point &b) { return {b.first - a.first, b.second - a.second}; }
// 1 if `b` points to the left of `a`, 0 if they are parallel, and otherwise -1.
inline int cross(const Point &a, const Point &b) {
    int left = compare<V>(a.first, 0) * compare<V>(b.second, 0), right = compare<V>(a.second, 0) * compare<V>(b.first, 0);
    return left != right ? compare(left, right) : left * compare(wide_product(a.first, b.second), wide_product(a.second, b.first));
}
inline int turn_of(const Point &a, const Point &b, const Point &c) { return cross(from_to(a, b), from_to(a, c)); }
inline V convex(const Points &p) {
    size_t n = p.size(), lowest = 0;
    for (size_t i = 0; i < n; i++) {
        const Point &before = p[(i + n - 1) % n], &after = p[(i + 1) % n];
        if (turn_of(before, p[i], after) <= 0) return 0;
        lowest += p[i] < before && p[i] < after;
    }
    return lowest == 1;
}
// A side of a polygon, from its lesser end. Those that the sweep is within are ordered from the bottom up.
struct Side {
    Point from, to;
    size_t number;
    bool operator<(const Side &other) const {
        return from < other.from ? turn_of(from, to, other.from) > 0 : turn_of(other.from, other.to, from == other.from ? to : from) < 0;
    }
    bool touches(const Side &other) const {
        int a = turn_of(from, to, other.from), b = turn_of(from, to, other.to);
        if (a == 0 && b == 0) return std::max(from, other.from) <= std::min(to, other.to);
        return a != b && turn_of(other.from, other.to, from) != turn_of(other.from, other.to, to);
    }
};
inline V simple_polygon(const Points &p) {
    size_t n = p.size();
    std::map<Point, size_t> order;
    for (size_t i = 0; i < n; i++) {
        const Point &before = p[(i + n - 1) % n], &after = p[(i + 1) % n];
        if (!order.emplace(p[i], i).second || (turn_of(before, p[i], after) == 0 && (before < p[i]) == (after < p[i]))) return 0;
    }
    std::set<Side> open;
    // Whether a side meets the one below it.
    auto clashes = [&](std::set<Side>::iterator upper) {
        if (upper == open.begin() || upper == open.end()) return false;
        size_t gap = (upper->number + n - std::prev(upper)->number) % n;
        return gap != 1 && gap != n - 1 && upper->touches(*std::prev(upper));
    };
    for (auto &vertex : order) for (bool begins : {false, true}) for (size_t i : {(vertex.second + n - 1) % n, vertex.second}) {
        Side side{std::min(p[i], p[(i + 1) % n]), std::max(p[i], p[(i + 1) % n]), i};
        if ((side.from == vertex.first) != begins) continue;
        auto placed = open.insert(side);
        if (begins ? !placed.second || clashes(placed.first) || clashes(std::next(placed.first)) : clashes(open.erase(placed.first))) return 0;
    }
    return n >= 3;
}
inline V no_three_collinear(const Points &p) {
    for (size_t i = 0; i < p.size() && p.size() > 2; i++) {
        Points directions;
        for (size_t j = 0; j < i; j++) {
            if (p[i] == p[j]) return 0;
            directions.push_back(from_to(std::min(p[i], p[j]), std::max(p[i], p[j])));
        }
        std::sort(directions.begin(), directions.end(), [](const Point &a, const Point &b) { return cross(a, b) > 0; });
        for (size_t j = 1; j < directions.size(); j++) if (cross(directions[j - 1], directions[j]) == 0) return 0;
    }
    return 1;
}
}  // namespace declared
