// Walks from the least member to the k-th.
#include <iostream>
#include <iterator>
#include <set>

int main() {
    std::ios::sync_with_stdio(false);
    int q;
    std::cin >> q;
    std::multiset<int> members;
    long long total = 0;
    while (q--) {
        char kind;
        int number;
        std::cin >> kind >> number;
        if (kind == '+') members.insert(number);
        if (kind == '-') members.erase(members.find(number));
        if (kind != '?') continue;
        int answer = *std::next(members.begin(), number - 1);
        total += answer;
        std::cout << answer << "\n";
    }
    std::cout << total << "\n";
}
