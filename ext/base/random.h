/* Pseudo-random numbers that are the same on every machine (SplitMix64), and a hash of bytes. */
#ifndef RAIL_BASE_RANDOM_H
#define RAIL_BASE_RANDOM_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/reals.h"

static inline uint64_t scramble(uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

static inline uint64_t random_next(uint64_t *state) {
    return scramble(*state += 0x9e3779b97f4a7c15U);
}

static inline uint32_t random_below(uint64_t *state, uint32_t limit) {
    return (uint32_t)(((random_next(state) >> 32) * limit) >> 32);
}

/* Above 0 and below 1. */
static inline double random_fraction(uint64_t *state) {
    return ((double)(random_next(state) >> 12) + 0.5) * 0x1p-52;
}

/* Between two numbers above 0, with each doubling as likely as any other. */
static inline double random_log_uniform(uint64_t *state, double low, double high) {
    return low * exponential(random_fraction(state) * logarithm(high / low));
}

/* Up to 8 bytes as one word, without a loop. Among strings of one size, no two get the same. */
static inline uint64_t short_word(const char *bytes, size_t size) {
    if (size >= 4) {
        uint32_t head, tail;
        memcpy(&head, bytes, 4);
        memcpy(&tail, bytes + size - 4, 4);
        return (uint64_t)head << 32 | tail;
    }
    const unsigned char *at = (const unsigned char *)bytes;
    return size ? (uint64_t)at[0] << 16 | (uint64_t)at[size / 2] << 8 | at[size - 1] : 0;
}

static inline uint64_t hash_bytes(uint64_t seed, const char *bytes, size_t size) {
    uint64_t hash = seed + size * (seed | 1);
    for (; size > 8; bytes += 8, size -= 8)
        hash = scramble(hash ^ short_word(bytes, 8));
    return scramble(hash ^ short_word(bytes, size));
}

#endif
