/* Sets of small integers as arrays of words, and square matrices of them. */
#ifndef RAIL_BASE_BITSET_H
#define RAIL_BASE_BITSET_H

#include "base/pool.h"

typedef uint64_t Word;

/* The number of bits that `word` needs: 0 for 0. */
static inline unsigned bit_length(Word word) {
#ifdef __GNUC__
    return word ? 64 - (unsigned)__builtin_clzll(word) : 0;
#else
    unsigned length = 0;
    for (; word; word >>= 1)
        length++;
    return length;
#endif
}

/* For a word that is not 0. */
static inline unsigned lowest_bit(Word word) {
#ifdef __GNUC__
    return (unsigned)__builtin_ctzll(word);
#else
    return bit_length(word & (0 - word)) - 1;
#endif
}

/* Written out because the builtin is a library call unless the compiler may assume a processor. */
static inline unsigned bit_count(Word word) {
    word -= (word >> 1) & 0x5555555555555555U;
    word = (word & 0x3333333333333333U) + ((word >> 2) & 0x3333333333333333U);
    return (unsigned)((((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0fU) * 0x0101010101010101U) >> 56);
}

static inline size_t bitset_words(size_t bits) {
    return (bits + 63) / 64;
}

static inline bool bitset_has(const Word *set, uint32_t bit) {
    return (set[bit / 64] >> (bit % 64)) & 1;
}

static inline void bitset_add(Word *set, uint32_t bit) {
    set[bit / 64] |= (Word)1 << (bit % 64);
}

static inline void bitset_remove(Word *set, uint32_t bit) {
    set[bit / 64] &= ~((Word)1 << (bit % 64));
}

/* Makes the set 0..bits-1. */
static inline void bitset_fill(Word *set, size_t bits) {
    for (size_t i = 0; i < bits / 64; i++)
        set[i] = ~(Word)0;
    if (bits % 64)
        set[bits / 64] = ((Word)1 << (bits % 64)) - 1;
}

static inline Word *bitset_create(Pool *pool, size_t bits) {
    return pool_zeroed(pool, bitset_words(bits), sizeof(Word));
}

/* The bits of word number `word` that lie in first..end-1. */
static inline Word range_mask(uint32_t word, uint32_t first, uint32_t end) {
    uint64_t low = (uint64_t)word * 64;
    if (end <= low || first >= low + 64)
        return 0;
    Word mask = first > low ? ~(Word)0 << (first - low) : ~(Word)0;
    return end - low < 64 ? mask & (((Word)1 << (end - low)) - 1) : mask;
}

static inline void bitset_add_range(Word *set, uint32_t first, uint32_t end) {
    for (uint32_t word = first / 64; word * 64 < end; word++)
        set[word] |= range_mask(word, first, end);
}

static inline void bitset_remove_range(Word *set, uint32_t first, uint32_t end) {
    for (uint32_t word = first / 64; word * 64 < end; word++)
        set[word] &= ~range_mask(word, first, end);
}

/* The first member in first..end-1, or NONE. */
static inline uint32_t bitset_first_in(const Word *set, uint32_t first, uint32_t end) {
    for (uint32_t word = first / 64; word * 64 < end; word++) {
        Word bits = set[word] & range_mask(word, first, end);
        if (bits)
            return word * 64 + lowest_bit(bits);
    }
    return NONE;
}

/* The first member from `bit` on, or NONE. */
static inline uint32_t bitset_next(const Word *set, size_t words, uint32_t bit) {
    size_t i = bit / 64;
    if (i >= words)
        return NONE;
    Word word = set[i] & (~(Word)0 << (bit % 64));
    while (!word) {
        if (++i == words)
            return NONE;
        word = set[i];
    }
    return (uint32_t)(i * 64 + lowest_bit(word));
}

/* `to` may be `a` in both. */
static inline void bitset_and(Word *to, const Word *a, const Word *b, size_t words) {
    for (size_t i = 0; i < words; i++)
        to[i] = a[i] & b[i];
}

static inline void bitset_and_not(Word *to, const Word *a, const Word *b, size_t words) {
    for (size_t i = 0; i < words; i++)
        to[i] = a[i] & ~b[i];
}

static inline uint32_t bitset_count_common(const Word *a, const Word *b, size_t words) {
    uint32_t count = 0;
    for (size_t i = 0; i < words; i++)
        count += bit_count(a[i] & b[i]);
    return count;
}

/* The neighbours of each vertex of a graph. */
typedef struct {
    uint32_t count;
    size_t words; /* in a row */
    Word *bits;
} BitMatrix;

static inline bool bit_matrix_create(BitMatrix *matrix, Pool *pool, uint32_t count) {
    size_t words = bitset_words(count);
    *matrix = (BitMatrix){count, words, pool_zeroed(pool, count, words * sizeof(Word))};
    return matrix->bits != NULL;
}

static inline Word *bit_matrix_row(const BitMatrix *matrix, uint32_t row) {
    return matrix->bits + row * matrix->words;
}

#endif
