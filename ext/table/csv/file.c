#include "table/csv/file.h"

#include <errno.h>

#include "base/system.h"
#include "table/csv/decode.h"
#include "table/csv/layout.h"
#include "value/decimal.h"

enum { CHUNK_SIZE = 1 << 16 };

const char *const CHARSET_NAMES[CHARSET_COUNT] = {"",         "UTF-32LE", "UTF-32BE",    "UTF-8",
                                                  "UTF-16LE", "UTF-16BE", "WINDOWS-1252"};

bool csv_fail(const CsvFile *file, Context *context, uint32_t line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    bool is_recorded = context_record(context, FAULT_BAD_IMPORT, format, arguments);
    va_end(arguments);
    if (!is_recorded)
        return false;
    context->failure.row = line;
    context->failure.is_in_file = true;
    memcpy(context->failure.table, file->name.text, SHOWN_SIZE);
    return false;
}

static bool take_charset(CsvOptions *options, Value word) {
    for (Charset charset = CHARSET_UNKNOWN + 1; charset < CHARSET_COUNT; charset++) {
        if (spells(word.bytes, word.size, CHARSET_NAMES[charset])) {
            options->charset = charset;
            return true;
        }
    }
    return false;
}

static bool take_separator(CsvOptions *options, Value word) {
    if (spells(word.bytes, word.size, "tab"))
        word = value_string("\t");
    options->separator = word.bytes[0];
    return word.size == 1 && csv_may_separate(options->separator);
}

static bool take_header_line(CsvOptions *options, Value word) {
    Decimal number = {0};
    options->has_header_line = decimal_parse(word.bytes, word.size, &number) == NUMBER_OK &&
                               !number.decimals && number.digits >= 0 && number.digits < NONE;
    options->header_line = (uint32_t)number.digits;
    return options->has_header_line;
}

static bool take_setting(CsvFile *file, CsvOptions *options, Value key, Value word) {
    if (spells(key.bytes, key.size, "encoding"))
        return take_charset(options, word);
    if (spells(key.bytes, key.size, "separator"))
        return take_separator(options, word);
    if (spells(key.bytes, key.size, "header"))
        return take_header_line(options, word);
    if (!spells(key.bytes, key.size, "name"))
        return false;
    Shown name = {""};
    memcpy(name.text, word.bytes, word.size < SHOWN_SIZE ? word.size : SHOWN_SIZE - 1);
    file->name = name_show(name.text);
    return true;
}

bool csv_take_option(CsvFile *file, CsvOptions *options, Value option, Context *context) {
    if (value_is_blank(option))
        return true;
    const char *sign = option.type == VALUE_TEXT ? memchr(option.bytes, '=', option.size) : NULL;
    if (sign) {
        size_t size = (size_t)(sign - option.bytes);
        Value key = value_trim(value_text(option.bytes, size));
        Value word = value_trim(value_text(sign + 1, option.size - size - 1));
        if (key.size && word.size && take_setting(file, options, key, word))
            return true;
    }
    return context_fail(context, FAULT_BAD_ARGUMENT,
                        "rail_file has no option %s" HINT
                        "Write each as 'header = 3', 'separator = ;', 'separator = tab', 'name = "
                        "plan.csv' or 'encoding = UTF-8', where UTF-16LE, UTF-16BE, UTF-32LE, "
                        "UTF-32BE and WINDOWS-1252 are known too",
                        value_show(option).text);
}

static bool refuse_unreadable(const CsvFile *file, Context *context) {
    csv_fail(file, context, 0,
             "it cannot be read (%s)" HINT
             "Give the path of a file; a relative one starts at the current folder",
             strerror(errno)); /* NOLINT(concurrency-mt-unsafe) */
    context->failure.code = FAULT_MISSING_TABLE;
    return false;
}

/* Room for the whole of a file that tells its size, and else for twice as much as before. */
static bool make_room(const CsvFile *file, FILE *stream, FileBytes *bytes, Pool *pool) {
    size_t wanted = bytes->count + CHUNK_SIZE + 1;
    if (bytes->count == CHUNK_SIZE && fseek(stream, 0, SEEK_END) == 0) {
        long size = ftell(stream);
        if (fseek(stream, CHUNK_SIZE, SEEK_SET) != 0)
            return refuse_unreadable(file, pool->context);
        wanted = size > CHUNK_SIZE ? (size_t)size + CHUNK_SIZE + 1 : wanted;
    }
    return csv_check_size(file, pool->context, wanted) && array_reserve(pool, bytes, wanted);
}

static bool read_stream(const CsvFile *file, FILE *stream, FileBytes *bytes, Pool *pool) {
    while (!feof(stream)) {
        if (!make_room(file, stream, bytes, pool) || !context_work(pool->context, CHUNK_SIZE))
            return false;
        bytes->count += fread(bytes->at + bytes->count, 1, CHUNK_SIZE, stream);
        if (ferror(stream))
            return refuse_unreadable(file, pool->context);
        if (bytes->count == CHUNK_SIZE && !csv_refuse_other_formats(file, bytes, pool->context))
            return false;
    }
    return true;
}

static bool read_path(const CsvFile *file, Value path, FileBytes *bytes, Pool *pool) {
    if (!value_keep(&path, pool))
        return false;
    errno = ENOENT;
    FILE *stream = strlen(path.bytes) == path.size ? system_open_to_read(path.bytes) : NULL;
    if (!stream)
        return refuse_unreadable(file, pool->context);
    bool ok = read_stream(file, stream, bytes, pool);
    (void)fclose(stream);
    return ok;
}

static bool copy_blob(Value blob, FileBytes *bytes, Pool *pool) {
    if (!array_reserve(pool, bytes, (size_t)blob.size + 1))
        return false;
    memcpy(bytes->at, blob.bytes, bytes->count = blob.size);
    return true;
}

bool csv_open(CsvFile *file, Value content, const CsvOptions *options, Pool *pool) {
    FileBytes bytes = {0};
    return (content.type == VALUE_TEXT ? read_path(file, content, &bytes, pool)
                                       : copy_blob(content, &bytes, pool)) &&
           csv_refuse_other_formats(file, &bytes, pool->context) &&
           csv_decode(file, &bytes, options->charset, pool) && csv_find_layout(file, options, pool);
}
