/* Runs seeded random trees of tasks, some of which fail or end their batch early, with and without
 * threads. The outcome must be the same, and only the main thread may poll the host.
 *
 *     thread_pool COUNT
 *
 * Prints a line for each fault, then how many trees failed, and how many were interrupted. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/random.h"
#include "base/thread_pool.h"

enum { MOST_TASKS = 6, DEPTH = 3, ODDS = 40 };

static pthread_t main_thread;
static long polls_left;

typedef struct {
    uint64_t seed;
    int depth;
    uint64_t sums[MOST_TASKS];
    bool ends[MOST_TASKS];
} Node;

static uint64_t run_node(Context *context, uint64_t seed, int depth);

static bool run_task(void *argument, uint32_t index, Context *context) {
    Node *node = argument;
    uint64_t random = node->seed + index;
    for (uint32_t steps = random_below(&random, 3); steps; steps--)
        context_work(context, TICKS_BETWEEN_POLLS);
    uint64_t seed = random_next(&random);
    node->sums[index] = node->depth ? run_node(context, seed, node->depth - 1) : seed;
    if (!random_below(&random, ODDS))
        return context_fail(context, FAULT_INTERNAL, "task %u failed", (unsigned)seed);
    node->ends[index] = !random_below(&random, ODDS / 8);
    return !node->ends[index];
}

/* A digest of the results that count. */
static uint64_t run_node(Context *context, uint64_t seed, int depth) {
    Node node = {.seed = seed, .depth = depth};
    uint32_t count = random_below(&seed, MOST_TASKS + 1);
    uint64_t sum = 0;
    bool ok = thread_pool_run(context, count, run_task, &node);
    for (uint32_t i = 0; ok && i < count && (!i || !node.ends[i - 1]); i++)
        sum = scramble(sum + node.sums[i]);
    return sum;
}

static bool poll_main(Context *context) {
    if (!pthread_equal(pthread_self(), main_thread))
        puts("a worker polled the host");
    return polls_left-- > 0 || context_fail(context, FAULT_INTERNAL, "interrupted");
}

static Context context_with(uint32_t workers, long polls) {
    polls_left = polls;
    return (Context){.resize = realloc, .release = free, .poll = poll_main, .workers = workers};
}

int main(int count, char **words) {
    unsigned failed = 0, interrupted = 0;
    main_thread = pthread_self();
    for (uint64_t seed = count > 1 ? strtoull(words[1], NULL, 10) : 0; seed > 0; seed--) {
        Context alone = context_with(0, 1L << 30), helped = context_with(1 + seed % 4, 1L << 30);
        uint64_t sum = run_node(&alone, seed, DEPTH);
        if (run_node(&helped, seed, DEPTH) != sum || alone.status != helped.status ||
            strcmp(alone.failure.text, helped.failure.text) != 0)
            printf("seed %u: threads change the outcome\n", (unsigned)seed);
        failed += !context_ok(&alone);
        Context stopped = context_with(2, (long)(seed % 5));
        run_node(&stopped, seed, DEPTH);
        if (polls_left < 0 && strcmp(stopped.failure.text, "interrupted") != 0)
            printf("seed %u: the interrupt is lost\n", (unsigned)seed);
        interrupted += polls_left < 0;
    }
    printf("%u %u\n", failed, interrupted);
    return 0;
}
