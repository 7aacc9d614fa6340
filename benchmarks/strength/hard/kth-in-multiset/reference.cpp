// Counts the members in a Fenwick tree over the sorted values.
#include <algorithm>
#include <iostream>
#include <vector>

int main() {
    std::ios::sync_with_stdio(false);
    int q;
    std::cin >> q;
    std::vector<char> kinds(q);
    std::vector<int> numbers(q), values;
    for (int i = 0; i < q; i++) {
        std::cin >> kinds[i] >> numbers[i];
        if (kinds[i] == '+') values.push_back(numbers[i]);
    }
    std::sort(values.begin(), values.end());
    int size = 1;
    while (size <= (int)values.size()) size *= 2;
    std::vector<int> tree(size);
    auto add = [&](int place, int change) {
        for (place++; place < size; place += place & -place) tree[place] += change;
    };
    long long total = 0;
    for (int i = 0; i < q; i++) {
        int place = std::lower_bound(values.begin(), values.end(), numbers[i]) - values.begin();
        if (kinds[i] == '+') add(place, 1);
        if (kinds[i] == '-') add(place, -1);
        if (kinds[i] != '?') continue;
        int before = 0, rank = numbers[i];
        for (int step = size / 2; step > 0; step /= 2) {
            if (tree[before + step] < rank) rank -= tree[before += step];
        }
        int answer = values[before];
        total += answer;
        std::cout << answer << "\n";
    }
    std::cout << total << "\n";
}
