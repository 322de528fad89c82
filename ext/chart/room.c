#include "chart/room.h"

#include "base/reals.h"

enum { CELL_WIDTH = 2 };

/* first..end-1 */
typedef struct {
    size_t first, end;
} StripCells;

static StripCells cells_of(double from, double to, double size, size_t count) {
    double first = greater(0, from / size), last = greater(0, to / size);
    return (StripCells){(size_t)lesser(first, (double)count),
                        (size_t)lesser(last + 1, (double)count)};
}

static StripCells columns_of(const Room *room, Box box) {
    return cells_of(box.left - room->area.left, box.right - room->area.left, CELL_WIDTH,
                    room->columns);
}

static StripCells rows_of(const Room *room, Box box) {
    return cells_of(box.top - room->area.top, box.bottom - room->area.top, room->cell_height,
                    room->rows);
}

bool room_clear(Room *room, Box area, double cell_height) {
    room->area = area;
    room->cell_height = cell_height;
    room->columns = (size_t)((area.right - area.left) / CELL_WIDTH) + 1;
    room->rows = (size_t)((area.bottom - area.top) / cell_height) + 1;
    size_t size = room->columns * room->rows;
    if (!array_reserve(room->pool, &room->taken, size))
        return false;
    memset(room->taken.at, 0, size);
    return context_work(room->pool->context, size / 8);
}

void room_take(Room *room, Box box) {
    StripCells columns = columns_of(room, box), rows = rows_of(room, box);
    for (size_t row = rows.first; row < rows.end; row++)
        memset(room->taken.at + row * room->columns + columns.first, 1,
               columns.end - columns.first);
}

bool room_is_free(const Room *room, Box box) {
    if (box.left < room->area.left || box.right > room->area.right || box.top < room->area.top ||
        box.bottom > room->area.bottom)
        return false;
    StripCells columns = columns_of(room, box), rows = rows_of(room, box);
    for (size_t row = rows.first; row < rows.end; row++)
        if (memchr(room->taken.at + row * room->columns + columns.first, 1,
                   columns.end - columns.first))
            return false;
    return true;
}
