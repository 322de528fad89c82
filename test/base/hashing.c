/* Ids cannot be made to collide without the seed, which each connection draws for itself. Prints
 * what is wrong, or nothing. */
#include <stdio.h>
#include <stdlib.h>

#include "base/random.h"

enum { SEEDS = 2000, SIZE = 24, IDS = 1 << 14 };

static int failures;

/* The table keeps 32 bits of a hash. */
static int count_collisions(const char *a, size_t a_size, const char *b, size_t b_size) {
    int count = 0;
    for (uint64_t i = 0, state = 1; i < SEEDS; i++) {
        uint64_t seed = random_next(&state);
        count += (uint32_t)hash_bytes(seed, a, a_size) == (uint32_t)hash_bytes(seed, b, b_size);
    }
    return count;
}

static void expect_at_most(int count, int most, const char *what, size_t where) {
    if (count > most)
        printf("%s at %zu: %d, not at most %d\n", what, where, count, most);
    failures += count > most;
}

/* Each byte of each size counts, and so does the size. */
static void try_neighbours(void) {
    const char zeros[SIZE + 1] = {0};
    for (size_t size = 0; size <= SIZE; size++) {
        expect_at_most(count_collisions(zeros, size, zeros, size + 1), 0, "a zero more", size);
        for (size_t place = 0; place < size; place++) {
            char other[SIZE] = {0};
            other[place] = (char)0x80;
            expect_at_most(count_collisions(zeros, size, other, size), 0, "one bit", place);
        }
    }
}

static void put_word(char *bytes, uint64_t word) {
    uint32_t head = (uint32_t)(word >> 32), tail = (uint32_t)word;
    memcpy(bytes, &head, 4);
    memcpy(bytes + 4, &tail, 4);
}

/* Hashes that multiply fall to a difference in one word that the next word cancels for any seed.
 * The best here is the one that reaches the first product as its top bit alone. */
static void try_cancelling(void) {
    uint64_t top = UINT64_C(1) << 63, state = 2;
    for (size_t bit = 0; bit <= 64; bit++) {
        uint64_t first = bit < 64 ? UINT64_C(1) << bit : top | top >> 30 | top >> 60;
        for (int trial = 0; trial < 8; trial++) {
            uint64_t before = random_next(&state);
            char a[16] = {0}, b[16];
            put_word(b, first);
            put_word(b + 8, scramble(before) ^ scramble(before ^ first));
            expect_at_most(count_collisions(a, 16, b, 16), SEEDS / 50, "a cancelled change", bit);
        }
    }
}

static int fullest_slot(uint64_t seed, char (*ids)[16]) {
    static int slots[IDS];
    int most = 0;
    memset(slots, 0, sizeof slots);
    for (size_t i = 0; i < IDS; i++) {
        int count = ++slots[hash_bytes(seed, ids[i], 16) % IDS];
        most = count > most ? count : most;
    }
    return most;
}

/* Ids that all have one hash under a known seed are like any others under the next. */
static void try_flood(void) {
    static char ids[IDS][16];
    for (uint64_t i = 0; i < IDS; i++) {
        put_word(ids[i], i);
        put_word(ids[i] + 8, scramble(16 ^ i));
    }
    expect_at_most(IDS - fullest_slot(0, ids), 0, "ids that the flood misses", 0);
    for (uint64_t i = 0, state = 3; i < 20; i++)
        expect_at_most(fullest_slot(random_next(&state), ids), 12, "ids in one slot", i);
}

int main(void) {
    try_neighbours();
    try_cancelling();
    try_flood();
    return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
