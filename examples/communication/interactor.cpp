// Speaks sinol's protocol: the test is on standard input, and the arguments are the number of copies
// and then, for each, a descriptor to read from it and one to write to it.
#include <cstdio>
#include <cstdlib>

int exchange(char **descriptors, int first, int second) {
    FILE *from = fdopen(std::atoi(descriptors[0]), "r"), *to = fdopen(std::atoi(descriptors[1]), "w");
    std::fprintf(to, "%d %d\n", first, second);
    std::fflush(to);
    int digit;
    if (std::fscanf(from, "%9d", &digit) == 1 && digit >= 0 && digit <= 9) return digit;
    std::puts("WRONG\na copy did not print a digit");
    std::exit(0);
}

int main(int, char **argv) {
    int a, b;
    if (std::scanf("%d %d", &a, &b) != 2) return 2;
    int message = exchange(argv + 2, a, 0);
    std::puts(exchange(argv + 4, b, message) == (a + b) % 10 ? "OK" : "WRONG\nthat is not the last digit");
}
