#include "chart/dashes.h"

const char *const DASHES[DASH_COUNT] = {SOLID, "7 3", "2 3", "10 3 2 3"};

static bool have_few_names(const Threads *threads) {
    for (uint32_t track = 0; track < threads->track_count; track++)
        if (threads->tracks[track].name >= DASH_COUNT)
            return false;
    return true;
}

static bool begins_line(const Threads *threads, uint32_t track) {
    const LineTrack *own = &threads->tracks[track];
    return !track || own[-1].lower_station != own->lower_station ||
           own[-1].upper_station != own->upper_station;
}

bool dashes_deal(Dashes *dashes, Pool *pool, const Threads *threads) {
    uint32_t lanes = 2 * threads->track_count, used[2] = {0, 0};
    *dashes = (Dashes){have_few_names(threads), false, pool_zeroed(pool, lanes, 1)};
    for (uint32_t lane = 0; dashes->of_lane && lane < lanes; lane++) {
        if (begins_line(threads, lane / 2))
            used[lane % 2] = 0;
        if (threads->first_leg[lane] == threads->first_leg[lane + 1])
            continue;
        uint32_t turn = dashes->go_by_name ? threads->tracks[lane / 2].name : used[lane % 2]++;
        dashes->of_lane[lane] = (uint8_t)(turn % DASH_COUNT);
        dashes->are_used |= turn > 0;
    }
    return dashes->of_lane && context_work(pool->context, 5 * (uint64_t)lanes);
}
