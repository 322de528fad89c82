"""The command line. Options have the names of the extension's arguments and of the settings."""

from __future__ import annotations

import argparse
import os
import re
import sqlite3
from collections.abc import Callable, Sequence
from contextlib import closing
from datetime import date
from typing import NoReturn

from .. import connect
from .._names import plain
from .columns import CALL_TABLE, HOLD_TABLE, fields
from .console import printable
from .database import Arguments
from .dates import DAY_FIRST, MONTH_FIRST
from .files import STANDARD
from .formats import WRITERS
from .times import SECONDS_IN_UNIT

TIMES = ("period", "unit", "time_format")
HOLDS = ("margin", "closed", *TIMES)
WINDOW = ("from_time", "to_time", "width")
SEARCH = ("max_delay", "delay_step", "delay_cost", "all_required", "effort", "time_limit", "seed")
OTHER_TABLES = ("sections", "platforms", "links", "closures", "delays")
NETWORK = ("sections", "links", "closures")
FILED_TABLES = (*NETWORK, "delays")  # --platforms is among the options of a feed
CALLS = (*NETWORK, "close", "headway", "clearance")
FEED = (
    "hold_before",
    "hold_after",
    "platforms",
    "route_types",
    "max_turn",
    "previous_day",
    "look_back",
)

EXAMPLES = """examples:
  sqlite-rail import plan.xlsx -o plan.db
  sqlite-rail conflicts plan.csv --margin 0:02
  sqlite-rail chart feed.zip --date 2027-03-02 --from 7:00 --to 9:00 -o morning.svg
  sqlite-rail repair plan.csv --max-delay 0:10 -o repaired.csv
  sqlite-rail reschedule calls.csv --headway 0:03 --late 'IC 502' 0:12 -o new.csv
  sqlite-rail report calls.csv --headway 0:03 -o plan.html
"""
NOTES = """A FILE is a table as CSV, xlsx, Parquet or SQLite; a GTFS feed; CIF; railML 2;
or Netzgrafik JSON. The ending of the output chooses its format.
A DURATION is H:MM[:SS], or a number: seconds, or the unit of times that are numbers.

exit codes:
  0  no conflicts; a chart is written; every train runs
  1  there are conflicts, trains without room, or cancelled trains or broken links
  2  an error, and no file is written
  3  as 0, but faulty rows of the file were left out
"""


def pick(options: argparse.Namespace, *names: str) -> Arguments:
    return {name: getattr(options, name, None) for name in names}


def parse_date(text: str) -> date:
    parts = re.fullmatch(r"([12]\d{3})-?(\d\d)-?(\d\d)", text)
    try:
        return date(*map(int, parts.groups() if parts else (0, 0, 0)))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date such as 2027-03-02") from None


def _count(text: str) -> int:
    if not re.fullmatch(r"[1-9][0-9]{0,3}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 1 to 9999")
    return int(text)


def _rename(text: str) -> tuple[str, str]:
    field, _, name = text.partition("=")
    known = {plain(field): field for kind in (HOLD_TABLE, CALL_TABLE) for field in fields(kind)}
    if plain(field) not in known or not plain(name):
        raise argparse.ArgumentTypeError(
            f"write FIELD=NAME, as in resource=Block. The fields are {', '.join(known.values())}"
        )
    return known[plain(field)], name


def _encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, UnicodeError):
        raise argparse.ArgumentTypeError(f"{name!r} is not an encoding such as cp1250") from None
    return name


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        super().error(printable(message))


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *unused: object, **also: object) -> None:
        with closing(connect()) as db:
            (version,) = db.execute("SELECT rail_version()").fetchone()
        print(f"sqlite-rail {version}, on SQLite {sqlite3.sqlite_version}")
        parser.exit()


def _add_common(parser: argparse.ArgumentParser, takes_holds: bool) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="of any format below, or - for standard input")
    add("--date", type=parse_date, metavar="YYYY-MM-DD", help="the day to look at, of many")
    add("--table", metavar="NAME", help="the one to read, of a database")
    add("-o", "--output", metavar="FILE", default=STANDARD, help="default: standard output")
    either = parser.add_mutually_exclusive_group().add_argument
    either("-q", "--quiet", action="store_true", help="only errors and warnings on standard error")
    either("-v", "--verbose", action="store_true", help="log a search's objective, bound and work")
    add(
        "--threads",
        type=_count,
        default=os.cpu_count() or 1,
        metavar="N",
        help="default: all cores",
    )

    add = parser.add_argument_group("what conflicts").add_argument
    if takes_holds:
        add("--margin", metavar="DURATION", help="lengthens every hold at its end")
        add("--period", metavar="DURATION", help="the timetable repeats after this")
        add("--closed", action="store_const", const=1, help="holds that touch conflict")
    add("--unit", choices=SECONDS_IN_UNIT, help="what a number is where it meets clock text")
    add("--time-format", metavar="FORMAT", help="for times like numbers: HHMM, H.MM and others")

    add = parser.add_argument_group("a CSV file or a workbook").add_argument
    add(
        "--by",
        action="append",
        metavar="COLUMN",
        help="each of its values, such as a day, is a timetable of its own; can be repeated",
    )
    add(
        "--column",
        type=_rename,
        action="append",
        default=[],
        metavar="FIELD=NAME",
        help="the column NAME is the FIELD, as in resource=Block",
    )
    add(
        "--sheet",
        action="append",
        metavar="NAME",
        help="of a workbook; can be repeated. Default: all that are visible",
    )
    add("--dates", choices=(DAY_FIRST, MONTH_FIRST), help="how to read a date such as 3/4/2026")
    add("--encoding", type=_encoding, metavar="NAME", help="default: Unicode, or Windows-1252")
    add("--raw", action="store_true", help="no apostrophe guards a text such as =A1, in or out")


def _add_feed(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("a GTFS feed").add_argument
    add("--hold-before", metavar="DURATION", help="a call holds its platform before; default: 30")
    add("--hold-after", metavar="DURATION", help="and after; default: 30")
    add(
        "--platforms",
        metavar="WHAT",
        help="what is held: track, platform_code, stop, station, or direction (one for each)."
        " For a table of calls, a file",
    )
    add("--route-types", metavar="LIST", help="such as '0-2, 100-117'; default: all on rails")
    add("--max-turn", metavar="DURATION", help="a vehicle's longest stand; default: 1800")
    add("--previous-day", type=int, choices=(0, 1), help="0: without the trains of earlier days")
    add("--look-back", metavar="DURATION", help="keep calls from this long before midnight")


def _add_calls(parser: argparse.ArgumentParser, tables: Sequence[str]) -> None:
    add = parser.add_argument_group("a table of calls").add_argument
    add("--headway", metavar="DURATION", help="between trains in one direction; default: 0")
    add("--clearance", metavar="DURATION", help="before an opposing train, and at a platform")
    add(
        "--close",
        nargs=3,
        action="append",
        metavar=("PLACE", "FROM", "TO"),
        help="'A', 'A platform 1', 'A - B' or 'A - B track 1'; can be repeated",
    )
    for table in tables:
        required = [name for name, field in fields(table).items() if field.required]
        add(f"--{table}", metavar="FILE", help=f"a CSV file with {', '.join(required)}")


def _add_search(add: Callable[..., object]) -> None:
    add("--effort", metavar="NUMBER", help="1 is about a second of work; default: 10")
    add("--time-limit", metavar="SECONDS", help="ends the search; the result may then vary")
    add("--seed", metavar="NUMBER", help="another course for the search")


def _add_reschedule(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the new timetable").add_argument
    add(
        "--late",
        nargs=2,
        action="append",
        metavar=("TRAIN[@STATION]", "DURATION"),
        help="it leaves there, or its first station, so much late; can be repeated",
    )
    add("--now", metavar="TIME", help="what lies before this is past, and stays")
    add("--recovery", metavar="SHARE", help="of its running time that a late train can make up")
    add("--platform-cost", metavar="NUMBER", help="the price of leaving a planned platform")
    add("--keep-order", action="store_true", help="only pass the delays on, without a search")
    _add_search(add)
    add("--search-options", metavar="TEXT", help="the settings of the search, as for the argument")
    _add_calls(parser, FILED_TABLES)


def _add_conflicts(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the list").add_argument
    add("--format", choices=list(WRITERS), help="default: by the output's name, or table")
    add("--cliques", action="store_const", const=1, help="sets of trains that all meet, not pairs")
    add("--resource", dest="only_resource", metavar="NAME", help="only this resource")
    add("--distance", metavar="NUMBER", help="that trains keep, in a table of threads")
    add("--headways", metavar="FILE", help="the matrix for a table of departures")
    _add_calls(parser, NETWORK)


def _add_chart(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the chart")
    add = group.add_mutually_exclusive_group().add_argument
    add("--resource", dest="only_resource", metavar="NAME", help="one resource, and its cliques")
    add("--along", metavar="TRAIN", help="this train's route, and all that share it")
    add("--time-distance", action="store_const", const=1, help="of a feed, time against distance")
    group.add_argument(
        "--part", action="append", metavar="VALUE", help="the one to draw, for each --by"
    )
    group.add_argument("--from", dest="from_time", metavar="TIME", help="the start of the window")
    group.add_argument("--to", dest="to_time", metavar="TIME", help="its end")
    group.add_argument("--width", metavar="PIXELS", help="of the time axis")
    group.add_argument("--title", metavar="TEXT")
    group.add_argument("--colour-by", metavar="COLUMN", help="a colour for each of its values")
    group.add_argument("--baseline", metavar="FILE", help="another timetable, drawn faintly")
    group.add_argument("--row-order", metavar="LIST", help="resources or stations, from the top")
    group.add_argument("--distance", metavar="NUMBER", help="that trains keep, of threads")
    _add_calls(parser, NETWORK)


def _add_repair(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the repair").add_argument
    add("--max-delay", metavar="DURATION", help="how much later a train may run; default: 0")
    add("--delay-step", metavar="DURATION", help="default: 0:01 if --max-delay is H:MM")
    add("--delay-cost", metavar="NUMBER", help="the weight that a unit of delay costs")
    add("--all-required", action="store_const", const=1, help="every train must run")
    add("--rest", metavar="FILE", help="gets the trains without room, and unused alternatives")
    add("--move", action="append", default=[], metavar="NAME", help="another column of times")
    _add_search(add)
    _add_calls(parser, NETWORK)
    parser.set_defaults(now=None, keep_order=False)


def _add_import(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--period", metavar="DURATION", help="the timetable repeats after this")
    _add_calls(parser, FILED_TABLES)


def _add_report(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the report").add_argument
    add("--title", metavar="TEXT", help="default: the file's name")
    add("--from", dest="from_time", metavar="TIME", help="only what runs from then on")
    add("--to", dest="to_time", metavar="TIME", help="and before then")
    add("--part", action="append", metavar="VALUE", help="the one to show, for each --by")
    add("--along", metavar="TRAIN", help="the train whose route is shown first")
    add("--reschedule", action="store_true", help="show a new timetable beside the planned one")
    add = parser.add_argument_group("capacity").add_argument
    add("--capacity", action="store_true", help="show how full each track is in each step")
    add("--step", metavar="DURATION", help="default: an hour")
    add("--supplement", metavar="AMOUNT", help="added to a step: a duration, or a share below 1")
    add = parser.add_argument_group("punctuality").add_argument
    add("--simulate", action="store_true", help="show how punctual trains are with random delays")
    add("--entry-delay", metavar="DURATION", help="mean, at a start; with neither mean given: 60")
    add("--dwell-delay", metavar="DURATION", help="mean, at each stop")
    add("--late-after", metavar="DURATION", help="default: 0:05")
    add("--runs", metavar="N", help="the number of days; default: 1000")
    _add_reschedule(parser)


def parse() -> argparse.Namespace:
    layout = argparse.RawDescriptionHelpFormatter
    parser = _Parser(
        prog="sqlite-rail",
        description="Finds, draws and repairs the conflicts in a timetable.",
        epilog=f"{EXAMPLES}\n{NOTES}",
        formatter_class=layout,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, add_own, summary in (
        ("import", _add_import, "write a file's tables into a SQLite database"),
        ("conflicts", _add_conflicts, "list the conflicts as a table, CSV or JSON"),
        ("chart", _add_chart, "draw the timetable as SVG"),
        ("repair", _add_repair, "choose routes and delays, and write the timetable again"),
        ("reschedule", _add_reschedule, "give a table of calls new times for delays and works"),
        ("report", _add_report, "write one HTML file with charts and conflicts to explore"),
    ):
        command = commands.add_parser(
            name,
            help=summary,
            description=summary,
            usage="%(prog)s FILE [options]",
            prog=f"sqlite-rail {name}",
            epilog=NOTES,
            formatter_class=layout,
            allow_abbrev=False,
        )
        add_own(command)
        _add_common(command, takes_holds=name not in ("reschedule", "import"))
        _add_feed(command)
    return parser.parse_args()
