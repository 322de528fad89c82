#include "table/faults.h"

#include "base/sort.h"

bool faults_add(Faults *faults, Fault fault) {
    uint32_t problem = intern(&faults->problems, fault.problem, strlen(fault.problem));
    if (problem == NONE || !value_keep(&fault.value, faults->pool))
        return false;
    fault.problem = faults->problems.strings.at[problem].bytes;
    return array_push(faults->pool, &faults->list, fault) &&
           context_work(faults->pool->context, 300);
}

bool faults_sort(Faults *faults) {
    return sort_by_key(faults->pool->context, faults->list.at, faults->list.count, sizeof(Fault));
}
