#include "sqlite/host/collation.h"

#include "value/ids.h"

static int compare_ids(void *data, int a_size, const void *a_bytes, int b_size,
                       const void *b_bytes) {
    (void)data;
    return id_compare(value_trim(value_text(a_bytes, (size_t)a_size)),
                      value_trim(value_text(b_bytes, (size_t)b_size)));
}

int collation_register(sqlite3 *db) {
    return sqlite3_create_collation(db, ID_COLLATION, SQLITE_UTF8, NULL, compare_ids);
}
