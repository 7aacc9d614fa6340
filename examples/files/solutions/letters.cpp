#include <fstream>
#include <set>
#include <string>

int main() {
    std::string word;
    std::ifstream("word.in") >> word;
    std::ofstream("word.out") << std::set<char>(word.begin(), word.end()).size() << '\n';
}
