#include "table/csv/headings.h"

#include "table/column_name.h"

typedef enum {
    MEANS_TRAIN,
    MEANS_STATION,
    MEANS_PLATFORM,
    MEANS_TRACK,
    MEANS_RESOURCE,
    MEANS_ARRIVAL,
    MEANS_DEPARTURE,
    MEANS_TIME,
    MEANS_START,
    MEANS_END,
    MEANS_FROM,
    MEANS_TO,
    MEANS_UNTIL,
    MEANS_ORIGIN,
    MEANS_DESTINATION,
    MEANS_TRAIN_TYPE,
    MEANS_SEQUENCE,
    MEANS_HEADWAY,
    MEANS_TRACKS,
    MEANS_LENGTH,
    MEANS_DELAY,
    MEANS_DATE,
    MEANS_OPERATING_DAYS,
    MEANING_COUNT
} Meaning;

/* Words that may stand before and after a heading. In each list, a blank ends a word. */
typedef struct {
    const char *before, *after;
} Affixes;

static const Affixes OF_NAMES = {
    "n no nr num numero nde ndu nodu node numerode numerodu numerodel numerodi nom nomde nomdela "
    "nome nombre nombrede planned scheduled soll ",
    "nr nummer snummer no number num numero n name sname code id bezeichner planned soll plan "};

static const Affixes OF_MOMENTS = {
    "heure heured heurede ora oradi orario orariodi hora horade planned scheduled sched booked "
    "soll plan geplante h wtt working ",
    "time zeit szeit planned scheduled soll plan prevu prevue previsto prevista programmato "
    "programmata wtt "};

static const Affixes NO_AFFIXES = {"", ""};

static const struct {
    const char *words;
    const Affixes *affixes;
} VOCABULARY[MEANING_COUNT] = {
    [MEANS_TRAIN] = {"train zug treno tren trip headcode fahrt circulation circulacion ",
                     &OF_NAMES},
    [MEANS_STATION] =
        {"station bahnhof gare stazione estacion stop betriebsstelle haltestelle "
         "bhf bf arret fermata parada location ort localita halt haltestellen tiploc ",
         &OF_NAMES},
    [MEANS_PLATFORM] =
        {"platform gleis voie binario via plat plt gl bin bahnsteig quai anden pf pfm perron ",
         &OF_NAMES},
    [MEANS_TRACK] = {"track ", &OF_NAMES},
    [MEANS_RESOURCE] = {"resource ressource risorsa recurso ", &OF_NAMES},
    [MEANS_ARRIVAL] = {"arrival ankunft arrivee arrivo llegada arr arrive arrives ank an arrivi "
                       "llegadas lleg ar einfahrt ",
                       &OF_MOMENTS},
    [MEANS_DEPARTURE] = {"departure abfahrt depart partenza salida dep departs abf ab partenze "
                         "salidas part sal dp lv leave leaves ausfahrt ",
                         &OF_MOMENTS},
    [MEANS_TIME] = {"zeit uhrzeit heure ora orario hora ", &NO_AFFIXES},
    [MEANS_START] = {"start begin beginn anfang debut inizio inicio ", &OF_MOMENTS},
    [MEANS_END] = {"end ende fin fine ", &OF_MOMENTS},
    [MEANS_FROM] = {"from von de da dalle desde ", &NO_AFFIXES},
    [MEANS_TO] = {"to bis hasta ", &NO_AFFIXES},
    [MEANS_UNTIL] = {"until alle jusqua ", &NO_AFFIXES},
    [MEANS_ORIGIN] = {"origin origine origen provenance provenienza procedencia departurestation "
                      "startbahnhof abfahrtsbahnhof garededepart stazionedipartenza ",
                      &NO_AFFIXES},
    [MEANS_DESTINATION] = {"destination destinazione destino nach ziel vers arrivalstation "
                           "zielbahnhof ankunftsbahnhof garedarrivee stazionediarrivo ",
                           &NO_AFFIXES},
    [MEANS_TRAIN_TYPE] = {"zuggattung gattung zugart zugtyp typedetrain tipotreno tipoditreno "
                          "tipodetren ",
                          &NO_AFFIXES},
    [MEANS_SEQUENCE] = {"sequence stopsequence reihenfolge sequenza secuencia ", &NO_AFFIXES},
    [MEANS_HEADWAY] = {"mindestzugfolgezeit zugfolgezeit espacement distanziamento ", &NO_AFFIXES},
    [MEANS_TRACKS] = {"gleise gleisanzahl voies binari vias ", &NO_AFFIXES},
    [MEANS_LENGTH] = {"lange laenge longueur lunghezza longitud ", &NO_AFFIXES},
    [MEANS_DELAY] = {"verspatung verspaetung retard ritardo retraso ", &NO_AFFIXES},
    [MEANS_DATE] = {"date datum fecha data betriebstag ", &NO_AFFIXES},
    [MEANS_OPERATING_DAYS] = {"days operatingdays daysofoperation daysrun runningdays runson "
                              "weekday weekdays dayofweek daytype servicedays servicedate "
                              "serviceday operatingdate calendar validity serviceid verkehrstage "
                              "verkehrstag wochentage tage jours joursdecirculation giorni "
                              "periodicita dias diasdecirculacion wochentag regime ",
                              &NO_AFFIXES},
};

/* Which meanings serve a field, the best first. Without a kind, in any kind of table. */
static const struct {
    Meaning meaning;
    const char *field, *kind;
} USES[] = {
    {MEANS_TRAIN, "train", NULL},
    {MEANS_STATION, "station", NULL},
    {MEANS_PLATFORM, "platform", NULL},
    {MEANS_PLATFORM, "track", "closures"},
    {MEANS_RESOURCE, "resource", NULL},
    {MEANS_PLATFORM, "resource", "allocations"},
    {MEANS_TRACK, "resource", "allocations"},
    {MEANS_ARRIVAL, "arrival", NULL},
    {MEANS_ARRIVAL, "arr_time", NULL},
    {MEANS_DEPARTURE, "departure", NULL},
    {MEANS_DEPARTURE, "dep_time", NULL},
    {MEANS_DEPARTURE, "time", "departures"},
    {MEANS_TIME, "time", "departures"},
    {MEANS_START, "start_time", NULL},
    {MEANS_ARRIVAL, "start_time", "allocations"},
    {MEANS_FROM, "start_time", NULL},
    {MEANS_END, "end_time", NULL},
    {MEANS_DEPARTURE, "end_time", "allocations"},
    {MEANS_UNTIL, "end_time", NULL},
    {MEANS_TO, "end_time", NULL},
    {MEANS_FROM, "from_station", NULL},
    {MEANS_TO, "to_station", "sections"},
    {MEANS_TO, "to_station", "threads"},
    {MEANS_ORIGIN, "from_station", "threads"},
    {MEANS_DESTINATION, "to_station", "threads"},
    {MEANS_DESTINATION, "to_station", "sections"},
    {MEANS_TRAIN_TYPE, "train_type", NULL},
    {MEANS_SEQUENCE, "seq", NULL},
    {MEANS_HEADWAY, "headway", NULL},
    {MEANS_TRACKS, "tracks", NULL},
    {MEANS_LENGTH, "length", NULL},
    {MEANS_DELAY, "delay", NULL},
    {MEANS_DATE, "date", NULL},
};

enum { RANKS_OF_A_WORD = 100, RANKS_OF_A_USE = 10000, LONGEST_HEADING = 120 };

/* The place of the word in the list, or NONE. */
static uint32_t place_in(const char *list, const char *word, size_t size) {
    for (uint32_t place = 0; *list; place++) {
        const char *end = strchr(list, ' ');
        if ((size_t)(end - list) == size && memcmp(list, word, size) == 0)
            return place;
        list = end + 1;
    }
    return NONE;
}

/* "Zugnr." goes before "Zug", which beside it is often the type. */
static uint32_t rank_with_word(const char *key, const char *word, size_t size,
                               const Affixes *affixes) {
    size_t key_size = strlen(key);
    if (key_size < size)
        return NONE;
    if (memcmp(key, word, size) == 0) {
        uint32_t rank =
            key[size] ? place_in(affixes->after, key + size, key_size - size) : RANKS_OF_A_WORD - 1;
        if (rank != NONE)
            return rank;
    }
    if (memcmp(key + key_size - size, word, size) != 0)
        return NONE;
    uint32_t place = place_in(affixes->before, key, key_size - size);
    return place == NONE ? NONE : RANKS_OF_A_WORD / 2 + place;
}

static void look_up(Heading *heading) {
    for (uint32_t meaning = 0; meaning < MEANING_COUNT; meaning++) {
        const char *word = VOCABULARY[meaning].words;
        for (uint32_t place = 0; *word; place++) {
            size_t size = (size_t)(strchr(word, ' ') - word);
            uint32_t rank = rank_with_word(heading->key, word, size, VOCABULARY[meaning].affixes);
            if (rank != NONE) {
                heading->meaning = meaning;
                heading->rank = place * RANKS_OF_A_WORD + rank;
                return;
            }
            word += size + 1;
        }
    }
}

/* The letter or digit that the character at `at` counts as, '?' for one of another script, and 0
 * for a sign. Steps over it. */
static char take_letter(Value text, uint32_t *at, bool *has_accent) {
    static const char latin[] = "aaaaaa?ceeeeiiii?nooooo?ouuuuy??"; /* from U+C0, and from U+E0 */
    unsigned char first = (unsigned char)text.bytes[(*at)++], last = first;
    while (*at < text.size && first >= 0xc0 && ((unsigned char)text.bytes[*at] & 0xc0) == 0x80)
        last = (unsigned char)text.bytes[(*at)++];
    *has_accent |= first == 0xc3 || first == 0xcc; /* the second begins a combining one */
    if (first == 0xc3)
        return latin[last & 0x1f];
    if (first >= 0x80)
        return first == 0xc2 || first == 0xcc || first == 0xe2 || first >= 0xef ? '\0' : '?';
    char c = to_lower((char)first);
    return (char)(is_digit(c) || (c >= 'a' && c <= 'z') ? c : '\0');
}

Heading heading_read(Value text) {
    Heading heading = {.text = text, .meaning = NONE};
    char unit[HEADING_KEY_SIZE];
    size_t size = 0, unit_size = 0;
    bool is_in_brackets = false, has_accent = false;
    text = value_trim(text);
    for (uint32_t at = 0; text.type == VALUE_TEXT && at < text.size;) {
        char c = text.bytes[at];
        is_in_brackets =
            (size && (c == '(' || c == '[')) || (is_in_brackets && c != ')' && c != ']');
        char letter = take_letter(text, &at, &has_accent);
        if (size + 1 == HEADING_KEY_SIZE || at > LONGEST_HEADING)
            return (Heading){.text = text, .meaning = NONE};
        if (letter && !is_in_brackets)
            heading.key[size++] = letter;
        else if (letter && unit_size < sizeof unit)
            unit[unit_size++] = letter;
    }
    heading.has_unit = unit_size && place_in("s sec secs seconds sek sekunden hhmm hhmmss ", unit,
                                             unit_size) == NONE;
    /* Without its Spanish accent, "via" heads the stations on the way. */
    if (size && !is_digit(*heading.key) && (has_accent || strcmp(heading.key, "via") != 0))
        look_up(&heading);
    return heading;
}

static bool is_spanish(const Heading *heading) {
    static const char *const words[] = {"tren", "estacion", "llegada", "salida"};
    for (size_t i = 0; heading->meaning != NONE && i < COUNT_OF(words); i++) {
        const char *word = strstr(heading->key, words[i]);
        if (word && !word[strlen(words[i])])
            return true;
    }
    return false;
}

void headings_read_together(Heading *headings, size_t count) {
    bool has_spanish = false;
    for (size_t i = 0; i < count; i++)
        has_spanish |= is_spanish(&headings[i]);
    for (size_t i = 0; has_spanish && i < count; i++)
        if (strcmp(headings[i].key, "via") == 0)
            look_up(&headings[i]);
}

static bool spells_field(const char *key, const Field *field) {
    const char *name = field->name, *at = key;
    for (; *name && (*name == '_' || *name == *at); name++)
        at += *name != '_';
    return (!*name && (!*at || strcmp(at, "id") == 0)) ||
           (field->alias && strcmp(key, field->alias) == 0);
}

uint32_t heading_rank(const Heading *heading, const Schema *schema, const Field *field) {
    if (spells_field(heading->key, field))
        return FIT_EXACT - column_name_fit(heading->text, field);
    for (uint32_t i = 0; heading->meaning != NONE && i < COUNT_OF(USES); i++)
        if (USES[i].meaning == heading->meaning && strcmp(USES[i].field, field->name) == 0 &&
            (!USES[i].kind || strcmp(USES[i].kind, schema->name) == 0))
            return (i + 1) * RANKS_OF_A_USE + heading->rank;
    return NONE;
}
_Static_assert(FIT_EXACT - FIT_NONE == FIRST_HEADING_RANK, "an own name with signs is a heading");

const Field *heading_field(const Heading *heading, const Schema *schema, uint32_t *rank) {
    const Field *best = NULL, *field;
    *rank = NONE;
    for (uint32_t i = 0; *heading->key && (field = schema_field(schema, i)); i++) {
        uint32_t own = field->instead_of ? NONE : heading_rank(heading, schema, field);
        if (own < *rank) {
            *rank = own;
            best = field;
        }
    }
    return best;
}

const char *heading_name(const Heading *heading, const Schema *schema, uint32_t *rank) {
    const Field *field = heading_field(heading, schema, rank);
    if (field)
        return heading_would_lose_unit(heading, field) ? NULL : field->name;
    *rank = heading->rank;
    if (!schema->has_parts)
        return NULL;
    return heading->meaning == MEANS_DATE          ? "date"
           : heading_is_of_operating_days(heading) ? "days"
                                                   : NULL;
}

bool heading_is_of_operating_days(const Heading *heading) {
    return heading->meaning == MEANS_OPERATING_DAYS;
}

bool headings_read(Headings *headings, const Schema *schema, const char **names, uint32_t count,
                   Pool *pool) {
    *headings = (Headings){schema, pool_alloc(pool, count, sizeof(Heading)), count};
    for (uint32_t i = 0;
         headings->at && i < count && context_work(pool->context, TICKS_PER_HEADING); i++)
        headings->at[i] = heading_read(value_string(names[i]));
    if (headings->at && context_ok(pool->context))
        headings_read_together(headings->at, count);
    return context_ok(pool->context);
}

static uint32_t column_of_stations(const Headings *headings) {
    uint32_t best = NONE;
    for (uint32_t i = 0; i < headings->count; i++)
        if (headings->at[i].meaning == MEANS_STATION &&
            (best == NONE || headings->at[i].rank < headings->at[best].rank))
            best = i;
    return best;
}

HeadingMatch headings_match(const Headings *headings, const Field *field) {
    HeadingMatch match = {NONE, NONE, NONE, NONE};
    for (uint32_t i = 0; !field->instead_of && i < headings->count; i++) {
        uint32_t rank = heading_rank(&headings->at[i], headings->schema, field), best = NONE;
        if (rank != NONE)
            heading_field(&headings->at[i], headings->schema, &best);
        if (rank == NONE || best < rank)
            continue;
        if (rank < match.rank)
            match = (HeadingMatch){i, rank, NONE, NONE};
        else if (rank == match.rank)
            match.rival = i;
    }
    uint32_t meaning = match.column == NONE ? NONE : headings->at[match.column].meaning;
    if ((meaning == MEANS_PLATFORM || meaning == MEANS_TRACK) &&
        strcmp(field->name, "resource") == 0)
        match.station = column_of_stations(headings);
    return match;
}
