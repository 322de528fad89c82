#include "model/roster.h"

#include <stdio.h>

PathName roster_show_path(const Roster *roster, uint32_t path) {
    PathName name;
    Value id = roster_path_id(roster, path);
    bool is_named = id.type != VALUE_NULL;
    (void)snprintf(name.text, sizeof name.text, "train %s%s%s",
                   value_show(roster_train_id(roster, path)).text, is_named ? ", path " : "",
                   is_named ? value_show(id).text : "");
    return name;
}
