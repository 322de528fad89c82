#include "chart/label_grid.h"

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

static StripCells columns_of(const LabelGrid *grid, Box box) {
    return cells_of(box.left - grid->area.left, box.right - grid->area.left, CELL_WIDTH,
                    grid->columns);
}

static StripCells rows_of(const LabelGrid *grid, Box box) {
    return cells_of(box.top - grid->area.top, box.bottom - grid->area.top, grid->cell_height,
                    grid->rows);
}

bool label_grid_clear(LabelGrid *grid, Box area, double cell_height) {
    grid->area = area;
    grid->cell_height = cell_height;
    grid->columns = (size_t)((area.right - area.left) / CELL_WIDTH) + 1;
    grid->rows = (size_t)((area.bottom - area.top) / cell_height) + 1;
    size_t size = grid->columns * grid->rows;
    if (!array_reserve(grid->pool, &grid->taken, size))
        return false;
    memset(grid->taken.at, 0, size);
    return context_work(grid->pool->context, size / 8);
}

void label_grid_take(LabelGrid *grid, Box box) {
    StripCells columns = columns_of(grid, box), rows = rows_of(grid, box);
    for (size_t row = rows.first; row < rows.end; row++)
        memset(grid->taken.at + row * grid->columns + columns.first, 1,
               columns.end - columns.first);
}

bool label_grid_is_free(const LabelGrid *grid, Box box) {
    if (box.left < grid->area.left || box.right > grid->area.right || box.top < grid->area.top ||
        box.bottom > grid->area.bottom)
        return false;
    StripCells columns = columns_of(grid, box), rows = rows_of(grid, box);
    for (size_t row = rows.first; row < rows.end; row++)
        if (memchr(grid->taken.at + row * grid->columns + columns.first, 1,
                   columns.end - columns.first))
            return false;
    return true;
}
