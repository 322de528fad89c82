/* The kernels for AVX2. Only these functions are compiled for it, so the rest runs anywhere. */
#include "packing/kernels/kernels.h"

#ifdef RAIL_AVX2

#include <immintrin.h>

#define AVX2 __attribute__((target("avx2")))
#define EACH_LINE _Pragma("GCC unroll 8")

AVX2 static inline __m256 add_masked(__m256 sum, __m256 values, uint32_t entry) {
    __m256 mask = _mm256_castsi256_ps(_mm256_load_si256((const __m256i *)LANE_MASKS[entry & 255]));
    return _mm256_add_ps(sum, _mm256_and_ps(values, mask));
}

/* Lane i of the result is the total of vector i. */
AVX2 static inline __m256 totals_of(const __m256 *sum) {
    __m256 low = _mm256_hadd_ps(_mm256_hadd_ps(sum[0], sum[1]), _mm256_hadd_ps(sum[2], sum[3]));
    __m256 high = _mm256_hadd_ps(_mm256_hadd_ps(sum[4], sum[5]), _mm256_hadd_ps(sum[6], sum[7]));
    return _mm256_add_ps(_mm256_permute2f128_ps(low, high, 0x20),
                         _mm256_permute2f128_ps(low, high, 0x31));
}

AVX2 static void sum_rows(const Slices *rows, const float *values, float *sums) {
    const uint32_t *entries = rows->entries, *line = rows->lines;
    for (uint32_t slice = 0; slice < rows->count; slice++) {
        __m256 sum[LANES];
        float totals[LANES];
        EACH_LINE for (int i = 0; i < LANES; i++) sum[i] = _mm256_setzero_ps();
        for (uint32_t left = rows->lengths[slice]; left; left--, entries += LANES) {
            EACH_LINE for (int i = 0; i < LANES; i++) {
                __m256 block = _mm256_loadu_ps(values + (size_t)(entries[i] >> 8) * LANES);
                sum[i] = add_masked(sum[i], block, entries[i]);
            }
        }
        _mm256_storeu_ps(totals, totals_of(sum));
        EACH_LINE for (int i = 0; i < LANES; i++) sums[*line++] = totals[i];
    }
}

AVX2 static void sum_columns(const Slices *blocks, const float *values, float *sums) {
    const uint32_t *entries = blocks->entries, *line = blocks->lines;
    for (uint32_t slice = 0; slice < blocks->count; slice++) {
        __m256 sum[LANES];
        EACH_LINE for (int i = 0; i < LANES; i++) sum[i] = _mm256_setzero_ps();
        for (uint32_t left = blocks->lengths[slice]; left; left--, entries += LANES) {
            EACH_LINE for (int i = 0; i < LANES; i++) {
                sum[i] = add_masked(sum[i], _mm256_set1_ps(values[entries[i] >> 8]), entries[i]);
            }
        }
        EACH_LINE for (int i = 0; i < LANES; i++) {
            _mm256_storeu_ps(sums + (size_t)*line++ * LANES, sum[i]);
        }
    }
}

AVX2 static void advance(const Iterates *iterates, float kept) {
    Iterates at = *iterates;
    for (size_t i = 0; i < at.count; i += LANES) {
        __m256 current = _mm256_loadu_ps(at.current + i);
        __m256 slope = _mm256_add_ps(_mm256_loadu_ps(at.sum + i), _mm256_loadu_ps(at.offset + i));
        __m256 next = _mm256_add_ps(current, _mm256_mul_ps(_mm256_loadu_ps(at.step + i), slope));
        __m256 result = _mm256_max_ps(next, _mm256_loadu_ps(at.lowest + i));
        __m256 reflected = _mm256_sub_ps(_mm256_add_ps(result, result), current);
        _mm256_storeu_ps(at.result + i, result);
        _mm256_storeu_ps(at.reflected + i, reflected);
        _mm256_storeu_ps(at.current + i, _mm256_mul_ps(_mm256_set1_ps(kept), reflected));
    }
}

AVX2 static inline __m256i load_block(const int16_t *at, size_t block) {
    return _mm256_loadu_si256((const __m256i *)(at + block * SHORT_LANES));
}

AVX2 static void penalise(int16_t *scores, const Overlap *overlaps, uint32_t count,
                          const int16_t *penalties, int16_t sign) {
    const __m256i bits = _mm256_setr_epi16(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096,
                                           8192, 16384, INT16_MIN);
    const __m256i signs = _mm256_set1_epi16(sign);
    for (const Overlap *overlap = overlaps; overlap < overlaps + count; overlap++) {
        __m256i mask = _mm256_and_si256(_mm256_set1_epi16((int16_t)overlap->mask), bits);
        __m256i amount = _mm256_sign_epi16(_mm256_set1_epi16(penalties[overlap->pair]), signs);
        amount = _mm256_and_si256(amount, _mm256_cmpeq_epi16(mask, bits));
        _mm256_storeu_si256((__m256i *)(scores + (size_t)overlap->block * SHORT_LANES),
                            _mm256_add_epi16(load_block(scores, overlap->block), amount));
    }
}

AVX2 static inline __m256i noisy_block(const int16_t *scores, const int16_t *noise, size_t block) {
    return _mm256_add_epi16(load_block(scores, block), load_block(noise, block));
}

AVX2 static uint32_t find_highest(const int16_t *scores, const int16_t *noise, uint32_t blocks,
                                  int16_t floor) {
    __m256i highest = _mm256_set1_epi16(floor);
    for (uint32_t block = 0; block < blocks; block++)
        highest = _mm256_max_epi16(highest, noisy_block(scores, noise, block));
    /* Flipped, the highest signed number is the lowest unsigned, which has an instruction. */
    __m128i flip = _mm_set1_epi16(INT16_MAX);
    __m128i half =
        _mm_max_epi16(_mm256_castsi256_si128(highest), _mm256_extracti128_si256(highest, 1));
    half = _mm_xor_si128(_mm_minpos_epu16(_mm_xor_si128(half, flip)), flip);
    if ((int16_t)_mm_cvtsi128_si32(half) == floor)
        return UINT32_MAX;
    highest = _mm256_broadcastw_epi16(half);
    uint32_t place = 0;
    for (uint32_t block = blocks; block-- > 0;) {
        __m256i is_highest = _mm256_cmpeq_epi16(highest, noisy_block(scores, noise, block));
        uint64_t found = (uint32_t)_mm256_movemask_epi8(is_highest);
        uint32_t lane = (uint32_t)__builtin_ctzll(found | UINT64_C(1) << 32) / 2;
        place = found ? block * SHORT_LANES + lane : place;
    }
    return place;
}

AVX2 static inline __m256i load_lanes(const void *lanes) {
    return _mm256_loadu_si256((const __m256i *)lanes);
}

AVX2 static void add_to_row(int32_t *gains, BitRow row, int32_t amount) {
    const __m256i amounts = _mm256_set1_epi32(amount);
    for (uint32_t i = 0; i < row.count; i++) {
        int32_t *lanes = gains + (size_t)row.place[i] * 64;
        Word bits = row.bits[i];
        EACH_LINE
        for (int first = 0; first < 64; first += LANES) {
            __m256i added = _mm256_and_si256(amounts, load_lanes(LANE_MASKS[bits >> first & 255]));
            _mm256_storeu_si256((__m256i *)(lanes + first),
                                _mm256_add_epi32(load_lanes(lanes + first), added));
        }
    }
}

AVX2 static inline __m256i noisy_gains(const int32_t *gains, const int32_t *noise, size_t first) {
    return _mm256_add_epi32(load_lanes(gains + first), load_lanes(noise + first));
}

AVX2 static inline Word find_above(const int32_t *gains, const int32_t *noise, int32_t floor) {
    const __m256i floors = _mm256_set1_epi32(floor);
    Word above = 0;
    EACH_LINE
    for (size_t first = 0; first < 64; first += LANES) {
        __m256i is_above = _mm256_cmpgt_epi32(noisy_gains(gains, noise, first), floors);
        above |= (Word)_mm256_movemask_ps(_mm256_castsi256_ps(is_above)) << first;
    }
    return above;
}

/* In every lane. */
AVX2 static inline __m256i highest_lane(__m256i lanes) {
    lanes = _mm256_max_epi32(lanes, _mm256_permute2x128_si256(lanes, lanes, 1));
    lanes = _mm256_max_epi32(lanes, _mm256_shuffle_epi32(lanes, 0x4e));
    return _mm256_max_epi32(lanes, _mm256_shuffle_epi32(lanes, 0xb1));
}

/* Each lane keeps how many words were left at its highest sum, so the first word has the most. */
AVX2 static uint32_t find_best(const int32_t *gains, const int32_t *noise, uint32_t words) {
    __m256i highest = _mm256_set1_epi32(INT32_MIN), left = _mm256_setzero_si256();
    for (uint32_t word = 0; word < words; word++) {
        __m256i sums = noisy_gains(gains, noise, (size_t)word * 64);
        EACH_LINE
        for (size_t first = LANES; first < 64; first += LANES)
            sums = _mm256_max_epi32(sums, noisy_gains(gains, noise, (size_t)word * 64 + first));
        left = _mm256_blendv_epi8(left, _mm256_set1_epi32((int)(words - word)),
                                  _mm256_cmpgt_epi32(sums, highest));
        highest = _mm256_max_epi32(highest, sums);
    }
    __m256i best = highest_lane(highest);
    left = highest_lane(_mm256_and_si256(left, _mm256_cmpeq_epi32(highest, best)));
    uint32_t first = (words - (uint32_t)_mm_cvtsi128_si32(_mm256_castsi256_si128(left))) * 64;
    int32_t floor = _mm_cvtsi128_si32(_mm256_castsi256_si128(best)) - 1;
    return first + lowest_bit(find_above(gains + first, noise + first, floor));
}

const Kernels VECTOR_KERNELS = {"AVX2",       sum_rows,   sum_columns, advance,  penalise,
                                find_highest, add_to_row, find_above,  find_best};

#endif
