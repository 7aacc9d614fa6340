// Wrong: uses standard input and output.
#include <iostream>
#include <set>
#include <string>

int main() {
    std::string word;
    std::cin >> word;
    std::cout << std::set<char>(word.begin(), word.end()).size() << '\n';
}
