/* The portable kernels, which are the definition of the others. Their loops over lanes have a fixed
 * length and no branch, so that a compiler can use whatever vectors it may assume. */
#include "packing/kernels/kernels.h"

#include <string.h>

#define LANE(mask, lane) ((mask) >> (lane)&1 ? UINT32_MAX : 0)
#define MASKS_1(m)                                                                                 \
    {                                                                                              \
        LANE(m, 0), LANE(m, 1), LANE(m, 2), LANE(m, 3), LANE(m, 4), LANE(m, 5), LANE(m, 6),        \
            LANE(m, 7)                                                                             \
    }
#define MASKS_4(m) MASKS_1(m), MASKS_1((m) + 1), MASKS_1((m) + 2), MASKS_1((m) + 3)
#define MASKS_16(m) MASKS_4(m), MASKS_4((m) + 4), MASKS_4((m) + 8), MASKS_4((m) + 12)
#define MASKS_64(m) MASKS_16(m), MASKS_16((m) + 16), MASKS_16((m) + 32), MASKS_16((m) + 48)

_Alignas(32) const uint32_t LANE_MASKS[256][LANES] = {MASKS_64(0), MASKS_64(64), MASKS_64(128),
                                                      MASKS_64(192)};

static inline float masked(float value, uint32_t mask) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    bits &= mask;
    memcpy(&value, &bits, sizeof bits);
    return value;
}

static inline float sum_row(const uint32_t *entries, uint32_t length, const float *values) {
    float sum[LANES] = {0};
    for (; length; length--, entries += LANES) {
        const float *block = values + (size_t)(*entries >> 8) * LANES;
        for (int lane = 0; lane < LANES; lane++)
            sum[lane] += masked(block[lane], LANE_MASKS[*entries & 255][lane]);
    }
    return ((sum[0] + sum[1]) + (sum[2] + sum[3])) + ((sum[4] + sum[5]) + (sum[6] + sum[7]));
}

static void sum_rows(const Slices *rows, const float *values, float *sums) {
    const uint32_t *entries = rows->entries, *line = rows->lines;
    for (uint32_t slice = 0; slice < rows->count; slice++) {
        for (int i = 0; i < LANES; i++)
            sums[*line++] = sum_row(entries + i, rows->lengths[slice], values);
        entries += (size_t)rows->lengths[slice] * LANES;
    }
}

static inline void sum_block(const uint32_t *entries, uint32_t length, const float *values,
                             float *block) {
    float sum[LANES] = {0};
    for (; length; length--, entries += LANES)
        for (int lane = 0; lane < LANES; lane++)
            sum[lane] += masked(values[*entries >> 8], LANE_MASKS[*entries & 255][lane]);
    memcpy(block, sum, sizeof sum);
}

static void sum_columns(const Slices *blocks, const float *values, float *sums) {
    const uint32_t *entries = blocks->entries, *line = blocks->lines;
    for (uint32_t slice = 0; slice < blocks->count; slice++) {
        for (int i = 0; i < LANES; i++)
            sum_block(entries + i, blocks->lengths[slice], values, sums + (size_t)*line++ * LANES);
        entries += (size_t)blocks->lengths[slice] * LANES;
    }
}

static void advance(const Iterates *iterates, float kept) {
    Iterates at = *iterates;
    for (size_t first = 0; first < at.count; first += LANES) {
        float result[LANES], reflected[LANES], current[LANES];
        for (size_t lane = 0; lane < LANES; lane++) {
            size_t i = first + lane;
            float next = at.current[i] + at.step[i] * (at.sum[i] + at.offset[i]);
            result[lane] = next > at.lowest[i] ? next : at.lowest[i];
            reflected[lane] = (result[lane] + result[lane]) - at.current[i];
            current[lane] = kept * reflected[lane];
        }
        memcpy(at.result + first, result, sizeof result);
        memcpy(at.reflected + first, reflected, sizeof reflected);
        memcpy(at.current + first, current, sizeof current);
    }
}

static void penalise(int16_t *scores, const Overlap *overlaps, uint32_t count,
                     const int16_t *penalties, int16_t sign) {
    static const uint16_t bits[SHORT_LANES] = {1,   2,   4,    8,    16,   32,   64,    128,
                                               256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    for (uint32_t i = 0; i < count; i++) {
        int16_t *block = scores + (size_t)overlaps[i].block * SHORT_LANES;
        int16_t amount = (int16_t)(sign * penalties[overlaps[i].pair]);
        uint16_t mask = overlaps[i].mask;
        for (int lane = 0; lane < SHORT_LANES; lane++)
            block[lane] = (int16_t)(block[lane] + (mask & bits[lane] ? amount : 0));
    }
}

static uint32_t find_highest(const int16_t *scores, const int16_t *noise, uint32_t blocks,
                             int16_t floor) {
    int16_t highest = floor;
    for (uint32_t i = 0; i < blocks * SHORT_LANES; i++) {
        int16_t sum = (int16_t)(scores[i] + noise[i]);
        highest = (int16_t)(sum > highest ? sum : highest);
    }
    if (highest == floor)
        return UINT32_MAX;
    uint32_t place = 0;
    while ((int16_t)(scores[place] + noise[place]) != highest)
        place++;
    return place;
}

static inline void add_to_lanes(int32_t *restrict gains, const uint32_t *restrict masks,
                                int32_t amount) {
    for (int lane = 0; lane < LANES; lane++)
        gains[lane] += (int32_t)masks[lane] & amount;
}

void kernel_add_to_row(int32_t *gains, BitRow row, int32_t amount) {
    for (uint32_t i = 0; i < row.count; i++)
        for (uint32_t first = 0; first < 64; first += LANES)
            add_to_lanes(gains + (size_t)row.place[i] * 64 + first,
                         LANE_MASKS[row.bits[i] >> first & 255], amount);
}

Word kernel_find_above(const int32_t *gains, const int32_t *noise, int32_t floor) {
    uint8_t is_above[64];
    Word above = 0;
    for (int lane = 0; lane < 64; lane++)
        is_above[lane] = gains[lane] + noise[lane] > floor;
    for (int first = 0; first < 64; first += 8) {
        const uint8_t *at = is_above + first;
        Word bytes = at[0] | (Word)at[1] << 8 | (Word)at[2] << 16 | (Word)at[3] << 24 |
                     (Word)at[4] << 32 | (Word)at[5] << 40 | (Word)at[6] << 48 | (Word)at[7] << 56;
        above |= bytes * 0x0102040810204080U >> 56 << first; /* a bit from each byte */
    }
    return above;
}

uint32_t kernel_find_best(const int32_t *gains, const int32_t *noise, uint32_t words) {
    int32_t highest = INT32_MIN;
    size_t best = 0;
    for (size_t first = 0; first < (size_t)words * 64; first += 64) {
        int32_t before = highest;
        for (size_t lane = 0; lane < 64; lane++) {
            int32_t sum = gains[first + lane] + noise[first + lane];
            highest = sum > highest ? sum : highest;
        }
        best = highest > before ? first : best;
    }
    return (uint32_t)best + lowest_bit(kernel_find_above(gains + best, noise + best, highest - 1));
}

const Kernels PORTABLE_KERNELS = {"portable",        sum_rows,          sum_columns,
                                  advance,           penalise,          find_highest,
                                  kernel_add_to_row, kernel_find_above, kernel_find_best};

const Kernels *kernels_choose(void) {
#if defined RAIL_AVX2
    return __builtin_cpu_supports("avx2") ? &VECTOR_KERNELS : &PORTABLE_KERNELS;
#elif defined RAIL_NEON
    return &VECTOR_KERNELS;
#else
    return &PORTABLE_KERNELS;
#endif
}
