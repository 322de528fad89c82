"""Writes the workbooks of command_sheets.test into the current folder."""

from collections.abc import Sequence
from datetime import time, timedelta

from openpyxl import Workbook

HOLDS = ["resource", "train", "start", "end"]
FIRST = ["B", 7, time(8), time(8, 5)]
SECOND = ["B", 8, time(8, 4), time(8, 9)]


def book(sheets: dict[str, Sequence[Sequence[object]]]) -> Workbook:
    made = Workbook()
    made.remove(made.active)
    for title, rows in sheets.items():
        sheet = made.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return made


typed = book(
    {
        "Read me": [["Times are provisional."]],
        "Plan": [
            ["Winter plan"],
            ["Zug", "Bahnhof", "Gleis", "An", "Ab"],
            [7, "Ashby", 1.0, None, time(23, 50)],
            [None, "Birch", 2, 1 + 5 / 1440, timedelta(hours=24, seconds=390)],
            [9, "Ashby", 1, None, 805],
            [9, "Birch", 2, time(8, 19, 59, 999000), None],
        ],
        "Old": [HOLDS, FIRST],
        "Sections": [["from_station", "to_station", "tracks"], ["Ashby", "Birch", 1]],
    }
)
plan = typed["Plan"]
plan.merge_cells("A1:E1")
plan.merge_cells("A3:A4")
for cell, shown in {"A3": "000", "D4": "hh:mm", "E5": '00":"00'}.items():
    plan[cell].number_format = shown
plan.row_dimensions[6].hidden = True
typed["Old"].sheet_state = "hidden"
typed.save("typed.xlsx")

book({"Plan": [HOLDS, FIRST, ["=A2", "=B2+1", "=C2", "=D2"]]}).save("formula.xlsx")
book({"v1": [HOLDS, FIRST], "v2": [HOLDS, FIRST, SECOND]}).save("versions.xlsx")
book({"Mo-Fr": [HOLDS, FIRST, SECOND], "Sunday": [HOLDS, FIRST, [*SECOND[:3], "soon"]]}).save(
    "days.xlsx"
)

down = [["Station", None, 1], ["Ashby", "d", 8], ["Birch", "a", 8.1], [None, "d", 8.5]]
up = [["Station", 2], ["Ashby", time(10, 20)], ["Birch", time(10, 10)], ["Cole", time(10)]]
grids = book({"Down": [*down, ["Cole", "a", 9]], "Up": up})
grids["Down"].merge_cells("A3:A4")
grids.save("grids.xlsx")

SPLIT = [["Gleis", "Zug", "Ankunft", None, "Zeit"], [None, None, "Ist", "Soll", "ab", "Notiz"]]
merged = book({"Plan": [*SPLIT, [*FIRST[:2], time(9), *FIRST[2:]], [*SECOND[:2], 0, *SECOND[2:]]]})
for span in ("A1:A2", "C1:D1", "E1:F1"):
    merged["Plan"].merge_cells(span)
merged.save("header.xlsx")

BOARD, CALLS = ["Gleis", "Zug", "An", "Ab"], ["Bahnhof", "An", "Ab"]
book({"Aach": [BOARD, FIRST], "Berg": [BOARD, ["B", 7, time(9)]]}).save("stations.xlsx")
book({f"IC {row[1]}": [CALLS, ["Aach", *row[2:]]] for row in (FIRST, SECOND)}).save("trains.xlsx")
