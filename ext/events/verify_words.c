#include "events/verify_words.h"

const char *breach_rule(BreachKind kind) {
    static const char *const rules[] = {
        [BREACH_NO_EVENTS] = "missing_train",
        [BREACH_REPEATED] = "route",
        [BREACH_BACK_IN_TIME] = "event_order",
        [BREACH_NO_ENTRY] = "route",
        [BREACH_NO_SUCCESSOR] = "route",
        [BREACH_NO_EXIT] = "route",
        [BREACH_EARLIEST] = "earliest",
        [BREACH_LATEST] = "latest",
        [BREACH_MIN_DURATION] = "min_duration",
        [BREACH_PRECEDENCE] = "precedence",
        [BREACH_HELD] = "resource",
        [BREACH_NOT_RELEASED] = "release_time",
        [BREACH_HEADWAY_START] = "headway",
        [BREACH_HEADWAY_END] = "headway",
    };
    return rules[kind];
}

/* The parts of a breach as text; those that it lacks are empty. */
typedef struct {
    Shown other, other_train, resource, limit;
} BreachWords;

static BreachWords words_of(const Operations *operations, const Breach *breach) {
    BreachWords words = {.resource = ids_show(operations->resources, breach->resource)};
    Shown buffer;
    if (breach->other != NONE) {
        words.other = value_show(operations_name(operations, breach->other));
        words.other_train = value_show(operations_train(operations, breach->other));
    }
    if (breach->limit != NEVER)
        words.limit = value_show(operations_time(operations, breach->limit, &buffer));
    return words;
}

static void describe_held(Text *text, const Breach *breach, const BreachWords *words,
                          bool is_numbered) {
    text_print(text, "it takes %s, which train %s ", words->resource.text, words->other_train.text);
    if (breach->limit > breach->time)
        text_print(text, "holds until %s", words->limit.text);
    else if (is_numbered)
        text_add_string(text, "frees at the same time, but in a later event");
    else
        text_add_string(text, "frees at the same time. The plan has no column event, and no order "
                              "of that instant was found in which all is freed before it is taken");
}

static void describe_short(Text *text, const Operations *operations, const Breach *breach) {
    int64_t needed = operations->shop.operations.at[breach->operation].min_duration;
    text_print(text, "it lasts %s, but its min_duration is %s",
               value_show(operations_duration(operations, breach->limit - breach->time)).text,
               value_show(operations_duration(operations, needed)).text);
}

void breach_describe(Text *text, const Operations *operations, const Breach *breach,
                     bool is_numbered) {
    BreachWords words = words_of(operations, breach);
    const char *other = words.other.text, *train = words.other_train.text;
    const char *resource = words.resource.text, *limit = words.limit.text;
    switch (breach->kind) {
    case BREACH_NO_EVENTS:
        text_add_string(text, "the train is not in the plan");
        break;
    case BREACH_REPEATED:
        text_print(text, "it has already started at %s", limit);
        break;
    case BREACH_BACK_IN_TIME:
        text_print(text, "the event before it, operation %s of train %s, is later: at %s", other,
                   train, limit);
        break;
    case BREACH_NO_ENTRY:
        text_add_string(text, "the train begins here, but no route does");
        break;
    case BREACH_NO_SUCCESSOR:
        text_print(text, "it follows operation %s, but is no successor of that", other);
        break;
    case BREACH_NO_EXIT:
        text_add_string(text, "the train ends here, but no route does");
        break;
    case BREACH_EARLIEST:
        text_print(text, "it starts before its earliest %s", limit);
        break;
    case BREACH_LATEST:
        text_print(text, "it starts after its latest %s", limit);
        break;
    case BREACH_MIN_DURATION:
        describe_short(text, operations, breach);
        break;
    case BREACH_PRECEDENCE:
        text_print(text, "after operation %s of train %s, it cannot start before %s", other, train,
                   limit);
        break;
    case BREACH_HELD:
        describe_held(text, breach, &words, is_numbered);
        break;
    case BREACH_NOT_RELEASED:
        text_print(text, "it takes %s, which is released after train %s only at %s", resource,
                   train, limit);
        break;
    case BREACH_HEADWAY_START:
    case BREACH_HEADWAY_END:
        text_print(text, "behind train %s on %s, it cannot %s before %s", train, resource,
                   breach->kind == BREACH_HEADWAY_END ? "end" : "start", limit);
        break;
    }
}
