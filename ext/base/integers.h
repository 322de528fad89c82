/* Integer arithmetic that C leaves undefined, or rounds the wrong way for time. */
#ifndef RAIL_BASE_INTEGERS_H
#define RAIL_BASE_INTEGERS_H

#include <stdbool.h>
#include <stdint.h>

static inline int64_t least(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static inline int64_t greatest(int64_t a, int64_t b) {
    return a > b ? a : b;
}

/* -1, 0 or 1 as a is below, at or above b. */
static inline int order_of(int64_t a, int64_t b) {
    return (a > b) - (a < b);
}

static inline uint64_t magnitude(int64_t a) {
    return a < 0 ? 0 - (uint64_t)a : (uint64_t)a;
}

/* to - from, for from <= to. It can be past INT64_MAX. */
static inline uint64_t distance(int64_t from, int64_t to) {
    return (uint64_t)to - (uint64_t)from;
}

static inline bool checked_add(int64_t a, int64_t b, int64_t *sum) {
    if (b > 0 ? a > INT64_MAX - b : a < INT64_MIN - b)
        return false;
    *sum = a + b;
    return true;
}

/* For a factor above 0. Small numbers are spared the division. */
static inline bool checked_multiply(int64_t a, int64_t factor, int64_t *product) {
    if ((magnitude(a) | (uint64_t)factor) > INT32_MAX &&
        (a > INT64_MAX / factor || a < INT64_MIN / factor))
        return false;
    *product = a * factor;
    return true;
}

/* The remainder in 0..modulus-1, also for a below 0. */
static inline int64_t floor_modulo(int64_t a, int64_t modulus) {
    int64_t rest = a % modulus;
    return rest < 0 ? rest + modulus : rest;
}

static inline int64_t floor_divide(int64_t a, int64_t divisor) {
    return a / divisor - (a % divisor < 0);
}

static inline int64_t common_divisor(int64_t a, int64_t b) {
    while (b) {
        int64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

#endif
