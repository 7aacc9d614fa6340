// Dynamic programming over ranges: the first letter of a range leaves together with some later ones.
#include <iostream>
#include <string>
#include <vector>
using namespace std;

string s;
// partner[l][r]: the next letter that leaves with s[l], if [l, r) can vanish; otherwise 0.
vector<vector<int>> partner;
vector<int> step;
int steps;

bool vanishes(int l, int r) { return l == r || partner[l][r] != 0; }

void erase(int l, int r) {
    if (l == r) return;
    vector<int> together = {l};
    do {
        int next = partner[l][r];
        erase(l + 1, next);
        together.push_back(l = next);
    } while (!vanishes(l + 1, r));
    steps++;
    for (int i : together) step[i] = steps;
    erase(l + 1, r);
}

int main() {
    int t, n;
    cin >> t;
    while (t--) {
        cin >> n >> s;
        partner.assign(n + 1, vector<int>(n + 1));
        for (int l = n - 1; l >= 0; l--)
            for (int k = l + 1; k < n; k++)
                if (s[k] == s[l] && vanishes(l + 1, k))
                    for (int r = k + 1; r <= n; r++)
                        if (vanishes(k + 1, r) || vanishes(k, r)) partner[l][r] = k;
        if (!vanishes(0, n)) {
            cout << "NO\n";
            continue;
        }
        step.assign(n, 0);
        steps = 0;
        erase(0, n);
        cout << "YES\n";
        for (int i = 0; i < n; i++) cout << step[i] << (i + 1 < n ? ' ' : '\n');
    }
}
