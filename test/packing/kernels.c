/* Compares the solver's kernels with their definitions, and the vector form with the portable one
 * bit for bit, on seeded random inputs.
 *
 * Prints a line for each difference, then a digest of all results, which is the same on every
 * processor, and the name of the form that the solver uses on this one. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/random.h"
#include "packing/kernels/sliced_matrix.h"

enum { TRIALS = 300, MOST_LINES = 200, ROOM = 256, BLOCKS = 12, SHORTS = BLOCKS * SHORT_LANES };

typedef struct {
    float row_sums[ROOM], column_sums[ROOM], moved[3][ROOM];
    int16_t scores[SHORTS];
    uint32_t highest[BLOCKS + 1];
    int32_t gains[ROOM];
} Results;

typedef struct {
    Pool pool;
    uint64_t seed, random;
    Results results;
} Trial;

static uint32_t below(Trial *trial, uint32_t limit) {
    return random_below(&trial->random, limit);
}

static void expect(const Trial *trial, bool holds, const char *kernel) {
    if (!holds)
        printf("seed %" PRIu64 ": %s is wrong\n", trial->seed, kernel);
}

/* Of many sizes, so that the order of additions shows. */
static void fill(Trial *trial, float *values) {
    for (int i = 0; i < ROOM; i++) {
        float whole = (float)below(trial, 2001) - 1000;
        values[i] = below(trial, 5) ? whole / (float)(7 + below(trial, 1000)) : 0;
    }
}

static bool is_near(double a, double b) {
    return a - b < 0.01 && b - a < 0.01;
}

static void try_sums(Trial *trial, const Kernels *kernels) {
    uint32_t row_count = below(trial, MOST_LINES), column_count = 1 + below(trial, MOST_LINES);
    float x[ROOM], y[ROOM];
    double of_row[ROOM] = {0}, of_column[ROOM] = {0};
    Lists rows = {0};
    SlicedMatrix matrix;
    fill(trial, x);
    fill(trial, y);
    for (uint32_t row = 0; row < row_count; row++) {
        for (uint32_t left = below(trial, 40), column = below(trial, column_count); left; left--) {
            column = (column + below(trial, 6)) % column_count;
            lists_add(&rows, &trial->pool, column);
            of_row[row] += x[column];
            of_column[column] += y[row];
        }
        lists_close(&rows, &trial->pool);
    }
    if (!sliced_matrix_create(&matrix, &trial->pool, &rows, column_count))
        abort();
    kernels->sum_rows(&matrix.rows, x, trial->results.row_sums);
    kernels->sum_columns(&matrix.blocks, y, trial->results.column_sums);
    for (int i = 0; i < ROOM; i++) {
        expect(trial, is_near(trial->results.row_sums[i], of_row[i]), "sum_rows");
        expect(trial, is_near(trial->results.column_sums[i], of_column[i]), "sum_columns");
    }
}

static void try_advance(Trial *trial, const Kernels *kernels) {
    float given[5][ROOM], (*moved)[ROOM] = trial->results.moved;
    for (int i = 0; i < 5; i++)
        fill(trial, given[i]);
    memcpy(moved[0], given[4], sizeof given[4]);
    Iterates iterates = {ROOM,     given[0], given[1], given[2],
                         given[3], moved[0], moved[1], moved[2]};
    kernels->advance(&iterates, 0.75F);
    for (int i = 0; i < ROOM; i++) {
        double next = given[4][i] + (double)given[2][i] * (given[0][i] + given[1][i]);
        next = next > given[3][i] ? next : given[3][i];
        expect(trial,
               is_near(moved[1][i], next) && is_near(moved[2][i], 2 * next - given[4][i]) &&
                   is_near(moved[0][i], 0.75 * (2 * next - given[4][i])),
               "advance");
    }
}

static void try_penalise(Trial *trial, const Kernels *kernels) {
    int16_t penalties[BLOCKS], expected[SHORTS] = {0}, sign = below(trial, 2) ? 1 : -1;
    Overlap overlaps[MOST_LINES];
    uint32_t count = below(trial, MOST_LINES);
    for (int i = 0; i < BLOCKS; i++)
        penalties[i] = (int16_t)below(trial, 12000);
    for (Overlap *overlap = overlaps; overlap < overlaps + count; overlap++) {
        overlap->block = below(trial, BLOCKS);
        overlap->mask = (uint16_t)below(trial, 1 << 16);
        overlap->pair = (uint16_t)below(trial, BLOCKS);
        for (uint32_t lane = 0; lane < SHORT_LANES; lane++) {
            int16_t *score = &expected[overlap->block * SHORT_LANES + lane];
            *score =
                (int16_t)(*score + (overlap->mask >> lane & 1) * sign * penalties[overlap->pair]);
        }
    }
    kernels->penalise(trial->results.scores, overlaps, count, penalties, sign);
    expect(trial, memcmp(trial->results.scores, expected, sizeof expected) == 0, "penalise");
}

/* A small spread makes ties, and a large one sums that wrap around. */
static void try_find_highest(Trial *trial, const Kernels *kernels) {
    int16_t scores[SHORTS], noise[SHORTS];
    uint32_t spread = below(trial, 2) ? 6 : 1 << 16;
    for (int i = 0; i < SHORTS; i++) {
        scores[i] = (int16_t)(below(trial, spread) - spread / 2);
        noise[i] = (int16_t)(below(trial, spread) - spread / 2);
    }
    for (uint32_t blocks = 0; blocks <= BLOCKS; blocks++) {
        int16_t floor = (int16_t)(below(trial, 2 * spread) - spread), highest = floor;
        uint32_t expected = NONE;
        for (uint32_t i = 0; i < blocks * SHORT_LANES; i++) {
            if ((int16_t)(scores[i] + noise[i]) > highest) {
                highest = (int16_t)(scores[i] + noise[i]);
                expected = i;
            }
        }
        trial->results.highest[blocks] = kernels->find_highest(scores, noise, blocks, floor);
        expect(trial, trial->results.highest[blocks] == expected, "find_highest");
    }
}

static void try_add_to_row(Trial *trial, const Kernels *kernels) {
    const uint32_t places[] = {0, 2, 3};
    Word bits[] = {random_next(&trial->random), random_next(&trial->random), ~(Word)0};
    BitRow row = {places, bits, below(trial, 4)};
    int32_t amount = (int32_t)below(trial, 2001) - 1000;
    kernels->add_to_row(trial->results.gains, row, amount);
    kernels->add_to_row(trial->results.gains, row, 7);
    for (uint32_t i = 0; i < ROOM; i++)
        expect(trial, trial->results.gains[i] == bit_row_has(row, i) * (amount + 7), "add_to_row");
}

static void try_find_gains(Trial *trial, const Kernels *kernels) {
    int32_t gains[ROOM], noise[ROOM];
    uint32_t spread = 2U << below(trial, 29), best = 0;
    int32_t floor = (int32_t)below(trial, spread) - (int32_t)spread;
    for (int i = 0; i < ROOM; i++) {
        gains[i] = -(int32_t)below(trial, spread);
        noise[i] = (int32_t)below(trial, spread) - (int32_t)spread / 2;
    }
    Word above = kernels->find_above(gains, noise, floor);
    for (uint32_t i = 0; i < 64; i++)
        expect(trial, (above >> i & 1) == (gains[i] + noise[i] > floor), "find_above");
    for (uint32_t i = 0; i < ROOM; i++) {
        best = gains[i] + noise[i] > gains[best] + noise[best] ? i : best;
        if (i % 64 == 63)
            expect(trial, kernels->find_best(gains, noise, i / 64 + 1) == best, "find_best");
    }
}

static bool never_stop(Context *context) {
    return context_ok(context);
}

static uint64_t digest_of(const Kernels *kernels, uint64_t seed) {
    Context context = {.resize = realloc, .release = free, .poll = never_stop};
    Trial trial = {{.context = &context}, seed, .random = seed};
    try_sums(&trial, kernels);
    try_advance(&trial, kernels);
    try_penalise(&trial, kernels);
    try_find_highest(&trial, kernels);
    try_add_to_row(&trial, kernels);
    try_find_gains(&trial, kernels);
    pool_clear(&trial.pool);
    uint64_t digest = 0;
    for (size_t i = 0; i < sizeof trial.results; i++)
        digest = scramble(digest + ((const unsigned char *)&trial.results)[i]);
    return digest;
}

int main(void) {
    uint64_t all = 0;
    for (uint64_t seed = 1; seed <= TRIALS; seed++) {
        uint64_t digest = digest_of(&PORTABLE_KERNELS, seed);
        if (digest_of(kernels_choose(), seed) != digest)
            printf("seed %" PRIu64 ": the forms differ\n", seed);
        all = scramble(all + digest);
    }
    printf("%016" PRIx64 " %s\n", all, kernels_choose()->name);
    return 0;
}
