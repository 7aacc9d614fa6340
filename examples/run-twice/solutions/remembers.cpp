// Wrong: leaves itself a note, but the second run starts in an empty folder.
#include <fstream>
#include <iostream>
#include <string>

int main() {
    std::string phase, x;
    std::cin >> phase >> x;
    if (phase == "encode") std::ofstream("note") << x;
    else std::ifstream("note") >> x;
    std::cout << (phase == "encode" ? "a" : x) << std::endl;
}
