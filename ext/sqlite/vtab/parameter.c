#include "sqlite/vtab/parameter.h"

#include "base/text.h"
#include "value/timescale.h"

const Parameter ARG_SOURCE = {"source", PARAMETER_TABLE, .example = "'my_table'"};
const Parameter ARG_UNIT = {"unit", PARAMETER_WORD, "'min'", .words = UNIT_WORDS};
const Parameter ARG_COLUMNS = {"columns", PARAMETER_ID, .example = "'resource = block_id'"};
const Parameter ARG_TIME_FORMAT = {"time_format", PARAMETER_WORD, "'HHMM'",
                                   .words = TIME_FORMAT_WORDS};
const Parameter ARG_PARTITION_BY = {"partition_by", PARAMETER_ID, .example = "'day'"};
const Parameter ARG_TIME_LIMIT = {"time_limit", PARAMETER_DURATION, "30",
                                  .sign = SIGN_NOT_NEGATIVE};
const Parameter ARG_PERIOD = {"period", PARAMETER_DURATION, "3600", .sign = SIGN_POSITIVE};
const Parameter ARG_FROM_TIME = {"from_time", PARAMETER_TIME, .example = "'8:00'"};
const Parameter ARG_TO_TIME = {"to_time", PARAMETER_TIME, .example = "'9:00'"};
const Parameter ARG_MAX_ROWS = {"max_rows", PARAMETER_INTEGER, "1000000", .sign = SIGN_POSITIVE};
const Parameter ARG_SURPLUS = {"surplus", PARAMETER_FLAG, .example = "NULL"};

static bool refuse(const Parameter *parameter, Value value, Context *context, const char *problem) {
    return argument_fail(context, FAULT_BAD_ARGUMENT, parameter->name, value_show(value), "%s",
                         problem);
}

static bool refuse_word(const Parameter *parameter, Value value, Context *context) {
    Pool pool = {.context = context};
    Text problem = {.pool = &pool};
    text_add_string(&problem, "this is not known" HINT "Give ");
    for (size_t i = 0; parameter_word(parameter, i); i++) {
        const char *before = parameter_word(parameter, i + 1) ? ", " : " or ";
        text_print(&problem, "%s'%s'", i ? before : "", parameter_word(parameter, i));
    }
    refuse(parameter, value, context, text_string(&problem));
    pool_clear(&pool);
    return false;
}

static bool parse_word(const Parameter *parameter, Value value, Context *context, int64_t *place) {
    Value word = value_trim(value);
    for (*place = 0; word.type == VALUE_TEXT && parameter_word(parameter, (size_t)*place); ++*place)
        if (spells(word.bytes, word.size, parameter_word(parameter, (size_t)*place)))
            return true;
    return refuse_word(parameter, value, context);
}

static Measure measure_of(ParameterType type) {
    return type == PARAMETER_TIME       ? MEASURE_TIME
           : type == PARAMETER_DURATION ? MEASURE_DURATION
                                        : MEASURE_NUMBER;
}

bool parameter_parse(const Parameter *parameter, Value value, Context *context, Quantity *parsed) {
    *parsed = (Quantity){.form = value_is_blank(value) ? FORM_NONE : FORM_NUMBER};
    if (parsed->form == FORM_NONE)
        return true;
    if (parameter == &ARG_SURPLUS)
        return refuse(parameter, value, context,
                      "there are too many arguments" HINT "Leave it out");
    if (parameter->type == PARAMETER_WORD)
        return parse_word(parameter, value, context, &parsed->amount.digits);
    if (parameter->type == PARAMETER_FLAG) {
        bool flag = false, known = value_to_flag(value, &flag);
        parsed->amount.digits = flag;
        return known ||
               refuse(parameter, value, context, "this is neither yes nor no" HINT "Give 1 or 0");
    }
    const char *problem =
        quantity_parse(value, measure_of(parameter->type), parameter->sign, parsed);
    if (!problem && parameter->type == PARAMETER_INTEGER && parsed->amount.decimals)
        problem = "this is not a whole number" HINT "Round it";
    return !problem || refuse(parameter, value, context, problem);
}
