
#ifdef __cplusplus
extern "C" {
#endif
extern int olympack_mutant;
extern long long olympack_steps_left;
extern unsigned *olympack_counts;
extern unsigned long long *olympack_values;
void olympack_stop(void);
#ifdef __cplusplus
}
#endif
#define olympack_is(number) __builtin_expect(olympack_mutant == number, 0)
#define olympack_count(number) olympack_counts[number]++; if (__builtin_expect(--olympack_steps_left < 0, 0)) olympack_stop()
enum { olympack_narrow, olympack_floating, olympack_index };
static inline long long olympack_integer(int number, int probe, long long value) {
    unsigned long long size = value < 0 ? -(unsigned long long)value : value;
    if (size > olympack_values[number]) olympack_values[number] = size;
    if (!olympack_is(number)) return value;
    return probe == olympack_narrow ? (int)value : (long long)(double)value;
}
static inline long double olympack_real(int number, int probe, long double value) {
    if (probe != olympack_narrow) return value;
    olympack_values[number] = 1ULL << 31;
    return olympack_is(number) ? (float)value : value;
}
#ifdef __cplusplus
template <class T> static inline T olympack_value(int, int, T &&value) { return static_cast<T &&>(value); }
template <class T> static inline void olympack_store(int, T &&) {}
#define olympack_overloads(Type, probed) \
    static inline Type olympack_value(int number, int probe, Type value) { return probed; } \
    static inline void olympack_store(int number, Type &value) { value = olympack_value(number, olympack_narrow, value); }
olympack_overloads(int, probe == olympack_index ? olympack_integer(number, probe, value) : value)
olympack_overloads(long, olympack_integer(number, probe, value))
olympack_overloads(long long, olympack_integer(number, probe, value))
olympack_overloads(unsigned long, olympack_integer(number, probe, value))
olympack_overloads(unsigned long long, olympack_integer(number, probe, value))
olympack_overloads(double, olympack_real(number, probe, value))
olympack_overloads(long double, olympack_real(number, probe, value))
#else
#define olympack_value(number, probe, ...) ({ \
    __auto_type olympack_own = (__VA_ARGS__); \
    __builtin_classify_type(olympack_own) == 1 && (probe == olympack_index || sizeof olympack_own == 8) \
        ? (__typeof__(olympack_own))olympack_integer(number, probe, (long long)olympack_own) : olympack_own; })
#define olympack_store(number, ...) __VA_ARGS__ = olympack_value(number, olympack_narrow, __VA_ARGS__)
#endif
