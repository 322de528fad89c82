/* The solver's inner loops, in a portable form and for AVX2 and NEON.
 *
 * All forms add the same numbers in the same order, so the processor never changes a result.
 * Building with -DRAIL_PORTABLE leaves the vector forms out. */
#ifndef RAIL_PACKING_KERNELS_KERNELS_H
#define RAIL_PACKING_KERNELS_KERNELS_H

#include "base/bitrows.h"

/* gcc for Windows cannot align the stack for AVX registers. */
#if defined __x86_64__ && defined __GNUC__ && !defined _WIN32 && !defined RAIL_PORTABLE
#define RAIL_AVX2
#elif defined __aarch64__ && defined __ARM_NEON && !defined RAIL_PORTABLE
#define RAIL_NEON
#endif

enum { LANES = 8, SHORT_LANES = 16 };

/* The lines of a matrix of 0 and 1, in slices of LANES lines that are padded to one length and
 * interleaved. An entry is a place times 256, plus a mask of LANES bits. */
typedef struct {
    uint32_t count;    /* of slices */
    uint32_t *lengths; /* by slice */
    uint32_t *lines;   /* LANES for each slice */
    uint32_t *entries;
} Slices;

/* Numbers that move along their slope, down to a limit. The arrays have a multiple of LANES. */
typedef struct {
    uint32_t count;
    float *sum, *offset, *step, *lowest;
    float *current, *result, *reflected;
} Iterates;

/* Some scores of one block of SHORT_LANES, and which penalty is taken off them. */
typedef struct {
    uint32_t block;
    uint16_t mask;
    uint16_t pair;
} Overlap;

typedef struct {
    const char *name;

    /* For each line, the sum of the values that its entries pick from the blocks they name. */
    void (*sum_rows)(const Slices *rows, const float *values, float *sums);

    /* For each line a block of sums: an entry adds the value at its place to the lanes it picks. */
    void (*sum_columns)(const Slices *blocks, const float *values, float *sums);

    /* result = max(current + step * (sum + offset), lowest); reflected = 2 * result - current;
     * current = kept * reflected. */
    void (*advance)(const Iterates *iterates, float kept);

    /* Adds each overlap's penalty, times a sign of 1 or -1, to its scores. Sums wrap around. */
    void (*penalise)(int16_t *scores, const Overlap *overlaps, uint32_t count,
                     const int16_t *penalties, int16_t sign);

    /* The place of the first highest score plus noise, or UINT32_MAX if none is above `floor`. */
    uint32_t (*find_highest)(const int16_t *scores, const int16_t *noise, uint32_t blocks,
                             int16_t floor);

    /* Adds an amount to the gains of a row's members. There are 64 gains for each word. */
    void (*add_to_row)(int32_t *gains, BitRow row, int32_t amount);

    /* Those of 64 gains that with their noise are above `floor`. */
    Word (*find_above)(const int32_t *gains, const int32_t *noise, int32_t floor);

    /* The place of the first highest gain plus noise, in at least one word. */
    uint32_t (*find_best)(const int32_t *gains, const int32_t *noise, uint32_t words);
} Kernels;

/* The portable forms that serve for NEON too. */
void kernel_add_to_row(int32_t *gains, BitRow row, int32_t amount);
Word kernel_find_above(const int32_t *gains, const int32_t *noise, int32_t floor);
uint32_t kernel_find_best(const int32_t *gains, const int32_t *noise, uint32_t words);

extern const Kernels PORTABLE_KERNELS;
#if defined RAIL_AVX2 || defined RAIL_NEON
extern const Kernels VECTOR_KERNELS;
#endif

/* For each mask, all bits set in the lanes that it picks. */
extern const uint32_t LANE_MASKS[256][LANES];

/* The fastest that this processor runs. */
const Kernels *kernels_choose(void);

#endif
