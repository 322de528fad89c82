/* The kernels for NEON, which every 64-bit Arm processor has. A block is two of its vectors. */
#include "packing/kernels/kernels.h"

#ifdef RAIL_NEON

#include <arm_neon.h>
#include <stddef.h>

#define EACH_LINE _Pragma("GCC unroll 8")

static inline float32x4_t add_masked(float32x4_t sum, float32x4_t values, const uint32_t *mask) {
    uint32x4_t picked = vandq_u32(vreinterpretq_u32_f32(values), vld1q_u32(mask));
    return vaddq_f32(sum, vreinterpretq_f32_u32(picked));
}

static void sum_rows(const Slices *rows, const float *values, float *sums) {
    const uint32_t *entries = rows->entries, *line = rows->lines;
    for (uint32_t slice = 0; slice < rows->count; slice++) {
        float32x4_t low[LANES], high[LANES];
        EACH_LINE for (int i = 0; i < LANES; i++) low[i] = high[i] = vdupq_n_f32(0);
        for (uint32_t left = rows->lengths[slice]; left; left--, entries += LANES) {
            EACH_LINE for (int i = 0; i < LANES; i++) {
                const float *block = values + (size_t)(entries[i] >> 8) * LANES;
                const uint32_t *mask = LANE_MASKS[entries[i] & 255];
                low[i] = add_masked(low[i], vld1q_f32(block), mask);
                high[i] = add_masked(high[i], vld1q_f32(block + 4), mask + 4);
            }
        }
        EACH_LINE for (int i = 0; i < LANES; i++) {
            float32x4_t pairs = vpaddq_f32(low[i], high[i]);
            sums[*line++] = vpadds_f32(vget_low_f32(vpaddq_f32(pairs, pairs)));
        }
    }
}

static void sum_columns(const Slices *blocks, const float *values, float *sums) {
    const uint32_t *entries = blocks->entries, *line = blocks->lines;
    for (uint32_t slice = 0; slice < blocks->count; slice++) {
        float32x4_t low[LANES], high[LANES];
        EACH_LINE for (int i = 0; i < LANES; i++) low[i] = high[i] = vdupq_n_f32(0);
        for (uint32_t left = blocks->lengths[slice]; left; left--, entries += LANES) {
            EACH_LINE for (int i = 0; i < LANES; i++) {
                float32x4_t value = vdupq_n_f32(values[entries[i] >> 8]);
                const uint32_t *mask = LANE_MASKS[entries[i] & 255];
                low[i] = add_masked(low[i], value, mask);
                high[i] = add_masked(high[i], value, mask + 4);
            }
        }
        EACH_LINE for (int i = 0; i < LANES; i++) {
            float *block = sums + (size_t)*line++ * LANES;
            vst1q_f32(block, low[i]);
            vst1q_f32(block + 4, high[i]);
        }
    }
}

/* Compared and selected, since NEON's own maximum tells 0 from -0 and the other forms do not. */
static void advance(const Iterates *iterates, float kept) {
    Iterates at = *iterates;
    for (size_t i = 0; i < at.count; i += 4) {
        float32x4_t current = vld1q_f32(at.current + i), lowest = vld1q_f32(at.lowest + i);
        float32x4_t slope = vaddq_f32(vld1q_f32(at.sum + i), vld1q_f32(at.offset + i));
        float32x4_t next = vaddq_f32(current, vmulq_f32(vld1q_f32(at.step + i), slope));
        float32x4_t result = vbslq_f32(vcgtq_f32(next, lowest), next, lowest);
        float32x4_t reflected = vsubq_f32(vaddq_f32(result, result), current);
        vst1q_f32(at.result + i, result);
        vst1q_f32(at.reflected + i, reflected);
        vst1q_f32(at.current + i, vmulq_n_f32(reflected, kept));
    }
}

static inline void add_to_half(int16_t *half, unsigned mask, int16x8_t amount) {
    static const uint16_t bits[] = {1, 2, 4, 8, 16, 32, 64, 128};
    uint16x8_t picked = vtstq_u16(vdupq_n_u16((uint16_t)mask), vld1q_u16(bits));
    vst1q_s16(half, vaddq_s16(vld1q_s16(half), vandq_s16(amount, vreinterpretq_s16_u16(picked))));
}

static void penalise(int16_t *scores, const Overlap *overlaps, uint32_t count,
                     const int16_t *penalties, int16_t sign) {
    for (const Overlap *overlap = overlaps; overlap < overlaps + count; overlap++) {
        int16_t *block = scores + (size_t)overlap->block * SHORT_LANES;
        int16x8_t amount = vdupq_n_s16((int16_t)(sign * penalties[overlap->pair]));
        add_to_half(block, overlap->mask, amount);
        add_to_half(block + 8, (unsigned)overlap->mask >> 8, amount);
    }
}

static inline int16x8_t noisy_half(const int16_t *scores, const int16_t *noise, size_t first) {
    return vaddq_s16(vld1q_s16(scores + first), vld1q_s16(noise + first));
}

static uint32_t find_highest(const int16_t *scores, const int16_t *noise, uint32_t blocks,
                             int16_t floor) {
    int16x8_t highest = vdupq_n_s16(floor);
    for (uint32_t first = 0; first < blocks * SHORT_LANES; first += 8)
        highest = vmaxq_s16(highest, noisy_half(scores, noise, first));
    int16_t top = vmaxvq_s16(highest);
    for (uint32_t first = 0; top != floor; first += 8) {
        uint8x8_t is_top = vmovn_u16(vceqq_s16(noisy_half(scores, noise, first), vdupq_n_s16(top)));
        uint64_t found = vget_lane_u64(vreinterpret_u64_u8(is_top), 0);
        if (found)
            return first + (uint32_t)__builtin_ctzll(found) / 8;
    }
    return UINT32_MAX;
}

const Kernels VECTOR_KERNELS = {"NEON",          sum_rows,     sum_columns,       advance,
                                penalise,        find_highest, kernel_add_to_row, kernel_find_above,
                                kernel_find_best};

#endif
