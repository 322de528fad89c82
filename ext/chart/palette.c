#include "chart/palette.h"

static const Colour COLOURS[COLOUR_COUNT] = {
    {"#9cc7ec", "#1f66a8"}, {"#f7d283", "#a36d00"}, {"#9adbc5", "#0d7d5f"}, {"#cdb9ea", "#6f47b0"},
    {"#c9cdd2", "#50575f"}, {"#d5e08c", "#6c7a0b"}, {"#a8e6f2", "#0b8299"}, {"#dcbfa6", "#80522b"},
};

bool palette_start(Palette *palette, Pool *pool, const Roster *roster, ColourGroups groups) {
    *palette =
        (Palette){roster, pool, groups, .place = pool_indices(pool, roster_train_count(roster))};
    return palette->place != NULL;
}

bool palette_note(Palette *palette, uint32_t path, int64_t time) {
    uint32_t train = palette->roster->train_of[path];
    if (palette->place[train] == NONE) {
        palette->place[train] = (uint32_t)palette->trains.count;
        return array_push(palette->pool, &palette->trains, (Keyed){time, train});
    }
    Keyed *seen = &palette->trains.at[palette->place[train]];
    seen->key = least(seen->key, time);
    return true;
}

static int compare_appearances(const void *left, const void *right, const void *data) {
    const Keyed *a = left, *b = right;
    (void)data;
    return a->key != b->key ? order_of(a->key, b->key) : order_of(a->index, b->index);
}

bool palette_deal(Palette *palette) {
    Keyed *trains = palette->trains.at;
    const uint32_t *group_of = palette->groups.of_train;
    for (size_t i = 0; group_of && i < palette->trains.count; i++)
        trains[i].key = group_of[trains[i].index];
    if (!sort_by(palette->pool->context, trains, palette->trains.count, sizeof(Keyed),
                 compare_appearances, NULL))
        return false;
    for (size_t i = 0; i < palette->trains.count; i++) {
        bool is_new = !group_of || !i || trains[i].key != trains[i - 1].key;
        if (is_new && !array_push(palette->pool, &palette->keys, trains[i].index))
            return false;
        palette->place[trains[i].index] = (uint32_t)palette->keys.count - 1;
    }
    return true;
}

Label palette_meaning(const Palette *palette, uint32_t train, const char *noun) {
    const ColourGroups *groups = &palette->groups;
    Label column = label_of(value_string(groups->of_train ? groups->column : "train"));
    if (palette->keys.count > COLOUR_COUNT)
        return label_print("%s, coloured by %s (colours repeat)", noun, column.text);
    if (!groups->of_train)
        return label_of(ids_value(&palette->roster->trains, train));
    return groups->of_train[train] == NONE
               ? label_print("no %s", column.text)
               : label_of(ids_value(groups->values, groups->of_train[train]));
}

Colour palette_colour(const Palette *palette, uint32_t train) {
    return COLOURS[palette->place[train] % COLOUR_COUNT];
}
