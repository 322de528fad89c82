/* The little that is needed of <math.h>. Its library would be a dependency, and rounds differently
 * from one system to the next, while a search must take the same steps on all. */
#ifndef RAIL_BASE_REALS_H
#define RAIL_BASE_REALS_H

#include <stdint.h>
#include <string.h>

static inline double lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double greater(double a, double b) {
    return a > b ? a : b;
}

/* For a finite number above 0: Newton's method, from the number with half the exponent. */
static inline double square_root(double square) {
    uint64_t bits;
    double root;
    memcpy(&bits, &square, sizeof bits);
    bits = (bits >> 1) + ((uint64_t)1023 << 51);
    memcpy(&root, &bits, sizeof root);
    for (int step = 0; step < 4; step++)
        root = (root + square / root) / 2;
    return root;
}

/* Roughly e to a power from -10 to 10: within a hundredth, for one from -4 to 4. */
static inline double exponential(double power) {
    double result = 1 + power / 1024;
    for (int step = 0; step < 10; step++)
        result *= result;
    return result;
}

/* The natural one, to five digits, for a finite number above 0 that is not denormal. */
static inline double logarithm(double number) {
    uint64_t bits;
    double mantissa;
    memcpy(&bits, &number, sizeof bits);
    int exponent = (int)((bits + UINT64_C(0x95f619980c433)) >> 52) - 1023; /* rounds at root 2 */
    bits -= (uint64_t)exponent << 52;
    memcpy(&mantissa, &bits, sizeof mantissa);
    double ratio = (mantissa - 1) / (mantissa + 1), square = ratio * ratio;
    return 0.69314718 * exponent + 2 * ratio * (1 + square * (1.0 / 3 + square * 0.2));
}

#endif
