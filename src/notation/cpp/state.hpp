// What the lines of an input change.
#include <array>
#include <deque>

namespace declared {
// A spanning forest in link-cut trees. Vertices count from 1.
struct Forest {
    struct Node { int child[2] = {0, 0}, above = 0; bool is_flipped = false; };
    std::vector<Node> nodes;
    int side(int x) const { const Node &up = nodes[nodes[x].above]; return up.child[0] == x ? 0 : up.child[1] == x ? 1 : -1; }
    void rotate(int x) {
        int own = side(x), up = nodes[x].above, inner = nodes[x].child[1 - own];
        if (side(up) >= 0) nodes[nodes[up].above].child[side(up)] = x;
        nodes[x].above = nodes[up].above, nodes[x].child[1 - own] = up;
        nodes[up].above = x, nodes[up].child[own] = inner, nodes[inner].above = up;
    }
    void splay(int x) {
        static std::vector<int> path;
        for (path.assign(1, x); side(path.back()) >= 0;) path.push_back(nodes[path.back()].above);
        for (; !path.empty(); path.pop_back()) {
            Node &node = nodes[path.back()];
            if (!node.is_flipped) continue;
            std::swap(node.child[0], node.child[1]), node.is_flipped = false;
            for (int child : node.child) nodes[child].is_flipped = !nodes[child].is_flipped;
        }
        for (; side(x) >= 0; rotate(x)) if (side(nodes[x].above) >= 0) rotate(side(x) == side(nodes[x].above) ? nodes[x].above : x);
    }
    void expose(int x) {
        for (int below = 0, next = x; next != 0; below = next, next = nodes[next].above) splay(next), nodes[next].child[1] = below;
        splay(x);
    }
    void make_root(int x) { expose(x), nodes[x].is_flipped = !nodes[x].is_flipped; }
    bool linked(int a, int b) { return expose(a), expose(b), a == b || nodes[a].above != 0; }
    void link(int a, int b) { make_root(a), expose(b), nodes[a].above = b; }
    void cut(int a, int b) { make_root(a), expose(b), nodes[b].child[0] = nodes[a].above = 0; }
};

struct Connectivity {
    Forest forest;
    // Each edge in both directions, and whether it is in the forest.
    std::map<std::pair<int, int>, bool> arcs;
    size_t spare_edges = 0;
    void link(int a, int b) {
        bool is_spare = forest.linked(a, b);
        if (is_spare) spare_edges++; else forest.link(a, b);
        arcs[{a, b}] = arcs[{b, a}] = !is_spare;
    }
    // The two sides of a cut are searched in turn for an edge that joins them again.
    void cut(int a, int b) {
        bool is_spare = !arcs[{a, b}];
        arcs.erase({a, b}), arcs.erase({b, a});
        if (is_spare) return void(spare_edges--);
        forest.cut(a, b);
        struct Visit { int vertex, from, least; };
        std::vector<Visit> sides[2] = {{Visit{a, 0, 0}}, {Visit{b, 0, 0}}};
        for (int side = 0; spare_edges > 0 && !sides[side].empty(); side ^= 1) {
            Visit own = sides[side].back();
            sides[side].pop_back();
            auto arc = arcs.lower_bound({own.vertex, own.least});
            if (arc == arcs.end() || arc->first.first != own.vertex) continue;
            int next = arc->first.second;
            sides[side].push_back({own.vertex, own.from, next + 1});
            if (arc->second && next != own.from) sides[side].push_back({next, own.vertex, 0});
            if (!arc->second && !forest.linked(own.vertex, next)) return spare_edges--, link(own.vertex, next);
        }
    }
};

struct State {
    using Member = std::array<V, 4>;
    enum Kind { set, multiset, stack, queue, graph, counter } kind;
    bool tracks_paths;
    V amount = 0, vertices = 0;
    std::map<Member, size_t> copies;
    std::deque<Member> arrivals;
    Connectivity paths;
    State(Kind own, bool asks_linked) : kind(own), tracks_paths(asks_linked) {}

    // False if a part is absent. An edge gets its lesser end first, and its ends count from 1.
    bool prepare(Member &m) const {
        if (any_absent(m[0], m[1], m[2], m[3])) return false;
        if (kind != graph) return true;
        if (m[0] > m[1]) std::swap(m[0], m[1]);
        return expect(m[0] >= base && m[1] - base < vertices), m[0] += 1 - base, m[1] += 1 - base, true;
    }
    V size(Member) const { return amount; }
    V contains(Member m) const { return prepare(m) ? V(copies.count(m)) : ABSENT; }
    V least(Member) const { return expect(amount > 0), copies.begin()->first[0]; }
    V greatest(Member) const { return expect(amount > 0), copies.rbegin()->first[0]; }
    V next(Member) const { return expect(amount > 0), (kind == stack ? arrivals.back() : arrivals.front())[0]; }
    V linked(Member m) { return prepare(m) ? V(paths.forest.linked(static_cast<int>(m[0]), static_cast<int>(m[1]))) : ABSENT; }
    V begin(Member m) { return expect(m[0] != ABSENT && m[0] <= 100000000), vertices = std::max<V>(m[0], 0), clear(m); }
    V clear(Member) {
        amount = 0, copies.clear(), arrivals.clear(), paths = Connectivity();
        return paths.forest.nodes.resize(tracks_paths ? static_cast<size_t>(vertices) + 1 : 0), 1;
    }
    V insert(Member m) {
        if (!prepare(m)) return ABSENT;
        if (kind == counter) return amount = add(amount, m[0]), 1;
        if ((kind == set || kind == graph) && copies.count(m) > 0) return 1;
        if (kind == stack || kind == queue) arrivals.push_back(m);
        if (tracks_paths && m[0] != m[1]) paths.link(static_cast<int>(m[0]), static_cast<int>(m[1]));
        return copies[m]++, amount++, 1;
    }
    V remove(Member m) {
        if (!prepare(m)) return ABSENT;
        if (kind == counter) return amount = subtract(amount, m[0]), 1;
        auto found = copies.find(m);
        if (found == copies.end()) return 1;
        if (--found->second == 0) copies.erase(found);
        if (tracks_paths && m[0] != m[1]) paths.cut(static_cast<int>(m[0]), static_cast<int>(m[1]));
        return amount--, 1;
    }
    V pop(Member) {
        if (amount > 0 && kind == stack) remove(arrivals.back()), arrivals.pop_back();
        else if (amount > 0) remove(arrivals.front()), arrivals.pop_front();
        return 1;
    }
};
inline std::vector<State> states;
}  // namespace declared
