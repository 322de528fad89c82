-- The recommended tables, with checks that refuse a bad row as it is written.
--
--     sqlite3 plan.db '.read sql/schema.sql'
--
-- The functions need none of this: they read any table with the right columns, and rail_check
-- finds the faults that lie between rows. The checks use only SQLite's own functions, so a program
-- without the extension can still write to the database. docs/reference/reports.md has an example.
--
-- Ids are TEXT, which keeps '007' apart from '7'. Times and durations are NUMERIC, which stores
-- '90' as a number and leaves '8:05' as it is. An optional cell may be NULL or '', which is how
-- .import leaves an empty one. SQLite reads no hour past 24, so a clock time is checked and
-- compared as its hour and, apart from that, its minutes and seconds. It also takes 30 February,
-- which adding no days turns into another date.

CREATE TABLE IF NOT EXISTS allocations(
    resource TEXT NOT NULL CONSTRAINT "resource is not blank" CHECK (trim(resource) <> ''),
    train TEXT NOT NULL CONSTRAINT "train is not blank" CHECK (trim(train) <> ''),
    start_time NUMERIC NOT NULL CONSTRAINT "start_time is a number, H:MM[:SS] or an ISO 8601 time"
        CHECK (typeof(start_time) IN ('integer', 'real')
               OR typeof(start_time) = 'text' AND julianday(start_time) NOT NULL
                  AND substr(start_time, 1, 10) IS date(substr(start_time, 1, 10), '+0 days')
               OR typeof(start_time) = 'text' AND start_time GLOB '[0-9]*'
                  AND start_time NOT GLOB '*[^0-9:.]*'
                  AND time('00' || ltrim(start_time, '0123456789')) NOT NULL),
    end_time NUMERIC NOT NULL CONSTRAINT "end_time is a number, H:MM[:SS] or an ISO 8601 time"
        CHECK (typeof(end_time) IN ('integer', 'real')
               OR typeof(end_time) = 'text' AND julianday(end_time) NOT NULL
                  AND substr(end_time, 1, 10) IS date(substr(end_time, 1, 10), '+0 days')
               OR typeof(end_time) = 'text' AND end_time GLOB '[0-9]*'
                  AND end_time NOT GLOB '*[^0-9:.]*'
                  AND time('00' || ltrim(end_time, '0123456789')) NOT NULL),
    share_group TEXT,
    path TEXT,
    weight NUMERIC CONSTRAINT "weight is a number from 0 to 10^12"
        CHECK (nullif(weight, '') BETWEEN 0 AND 1e12),
    required INTEGER CONSTRAINT "required is 0 or 1" CHECK (required IN (0, 1, '')),
    fixed INTEGER CONSTRAINT "fixed is 0 or 1" CHECK (fixed IN (0, 1, '')),
    max_delay NUMERIC CONSTRAINT "max_delay is a number of 0 or more, or H:MM[:SS]"
        CHECK (nullif(max_delay, '') BETWEEN 0 AND 9e999
               OR max_delay GLOB '[0-9]*:[0-5][0-9]*' AND max_delay NOT GLOB '*[^0-9:.]*'),
    delay_cost NUMERIC CONSTRAINT "delay_cost is a number of 0 or more"
        CHECK (nullif(delay_cost, '') BETWEEN 0 AND 9e999),
    CONSTRAINT "end_time is not before start_time, and has its form; past midnight, write 24:07"
        CHECK (CASE WHEN typeof(start_time) <> 'text' OR typeof(end_time) <> 'text'
                    THEN start_time <= end_time AND typeof(end_time) <> 'text'
                    WHEN start_time GLOB '????-*' OR end_time GLOB '????-*'
                    THEN substr(start_time, 5, 1) = substr(end_time, 5, 1)
                         AND (substr(start_time, 11) GLOB '*[-+Zz]*')
                             = (substr(end_time, 11) GLOB '*[-+Zz]*')
                         AND julianday(start_time) <= julianday(end_time)
                    ELSE (start_time + 0, julianday('00' || ltrim(start_time, '0123456789')))
                         <= (end_time + 0, julianday('00' || ltrim(end_time, '0123456789'))) END));

CREATE TABLE IF NOT EXISTS headways(
    first_type TEXT NOT NULL CONSTRAINT "first_type is not blank" CHECK (trim(first_type) <> ''),
    second_type TEXT NOT NULL CONSTRAINT "second_type is not blank" CHECK (trim(second_type) <> ''),
    headway NUMERIC NOT NULL CONSTRAINT "headway is a number or H:MM[:SS], above 0"
        CHECK (CASE typeof(headway) WHEN 'text'
               THEN headway GLOB '[0-9]*:[0-5][0-9]*' AND headway GLOB '*[1-9]*'
                    AND headway NOT GLOB '*[^0-9:.]*'
               ELSE headway > 0 AND headway < 9e999 END),
    track TEXT);
CREATE UNIQUE INDEX IF NOT EXISTS one_headway_for_each_pair_of_types
    ON headways(ifnull(track, ''), first_type, second_type);

CREATE TABLE IF NOT EXISTS departures(
    train TEXT NOT NULL CONSTRAINT "train is not blank" CHECK (trim(train) <> ''),
    train_type TEXT NOT NULL CONSTRAINT "train_type is not blank" CHECK (trim(train_type) <> ''),
    time NUMERIC NOT NULL CONSTRAINT "time is a number, H:MM[:SS] or an ISO 8601 time"
        CHECK (typeof(time) IN ('integer', 'real')
               OR typeof(time) = 'text' AND julianday(time) NOT NULL
                  AND substr(time, 1, 10) IS date(substr(time, 1, 10), '+0 days')
               OR typeof(time) = 'text' AND time GLOB '[0-9]*'
                  AND time NOT GLOB '*[^0-9:.]*'
                  AND time('00' || ltrim(time, '0123456789')) NOT NULL),
    track TEXT,
    path TEXT,
    weight NUMERIC CONSTRAINT "weight is a number from 0 to 10^12"
        CHECK (nullif(weight, '') BETWEEN 0 AND 1e12),
    required INTEGER CONSTRAINT "required is 0 or 1" CHECK (required IN (0, 1, '')),
    fixed INTEGER CONSTRAINT "fixed is 0 or 1" CHECK (fixed IN (0, 1, '')),
    max_delay NUMERIC CONSTRAINT "max_delay is a number of 0 or more, or H:MM[:SS]"
        CHECK (nullif(max_delay, '') BETWEEN 0 AND 9e999
               OR max_delay GLOB '[0-9]*:[0-5][0-9]*' AND max_delay NOT GLOB '*[^0-9:.]*'),
    delay_cost NUMERIC CONSTRAINT "delay_cost is a number of 0 or more"
        CHECK (nullif(delay_cost, '') BETWEEN 0 AND 9e999));

CREATE TABLE IF NOT EXISTS threads(
    train TEXT NOT NULL CONSTRAINT "train is not blank" CHECK (trim(train) <> ''),
    from_station TEXT NOT NULL
        CONSTRAINT "from_station is not blank" CHECK (trim(from_station) <> ''),
    to_station TEXT NOT NULL CONSTRAINT "to_station is not blank, and is not from_station"
        CHECK (trim(to_station) NOT IN ('', trim(from_station))),
    dep_time NUMERIC NOT NULL CONSTRAINT "dep_time is a number, H:MM[:SS] or an ISO 8601 time"
        CHECK (typeof(dep_time) IN ('integer', 'real')
               OR typeof(dep_time) = 'text' AND julianday(dep_time) NOT NULL
                  AND substr(dep_time, 1, 10) IS date(substr(dep_time, 1, 10), '+0 days')
               OR typeof(dep_time) = 'text' AND dep_time GLOB '[0-9]*'
                  AND dep_time NOT GLOB '*[^0-9:.]*'
                  AND time('00' || ltrim(dep_time, '0123456789')) NOT NULL),
    arr_time NUMERIC NOT NULL CONSTRAINT "arr_time is a number, H:MM[:SS] or an ISO 8601 time"
        CHECK (typeof(arr_time) IN ('integer', 'real')
               OR typeof(arr_time) = 'text' AND julianday(arr_time) NOT NULL
                  AND substr(arr_time, 1, 10) IS date(substr(arr_time, 1, 10), '+0 days')
               OR typeof(arr_time) = 'text' AND arr_time GLOB '[0-9]*'
                  AND arr_time NOT GLOB '*[^0-9:.]*'
                  AND time('00' || ltrim(arr_time, '0123456789')) NOT NULL),
    length NUMERIC NOT NULL
        CONSTRAINT "length is a number above 0" CHECK (length > 0 AND length < 9e999),
    track TEXT,
    from_pos NUMERIC CONSTRAINT "from_pos is from 0 to length"
        CHECK (nullif(from_pos, '') BETWEEN 0 AND length),
    to_pos NUMERIC CONSTRAINT "to_pos is from from_pos to length"
        CHECK (nullif(to_pos, '') BETWEEN ifnull(nullif(from_pos, ''), 0) AND length),
    distance NUMERIC CONSTRAINT "distance is a number of 0 or more"
        CHECK (nullif(distance, '') BETWEEN 0 AND 9e999),
    path TEXT,
    weight NUMERIC CONSTRAINT "weight is a number from 0 to 10^12"
        CHECK (nullif(weight, '') BETWEEN 0 AND 1e12),
    required INTEGER CONSTRAINT "required is 0 or 1" CHECK (required IN (0, 1, '')),
    fixed INTEGER CONSTRAINT "fixed is 0 or 1" CHECK (fixed IN (0, 1, '')),
    max_delay NUMERIC CONSTRAINT "max_delay is a number of 0 or more, or H:MM[:SS]"
        CHECK (nullif(max_delay, '') BETWEEN 0 AND 9e999
               OR max_delay GLOB '[0-9]*:[0-5][0-9]*' AND max_delay NOT GLOB '*[^0-9:.]*'),
    delay_cost NUMERIC CONSTRAINT "delay_cost is a number of 0 or more"
        CHECK (nullif(delay_cost, '') BETWEEN 0 AND 9e999),
    CONSTRAINT "arr_time is not before dep_time, and has its form; past midnight, write 24:07"
        CHECK (CASE WHEN typeof(dep_time) <> 'text' OR typeof(arr_time) <> 'text'
                    THEN dep_time <= arr_time AND typeof(arr_time) <> 'text'
                    WHEN dep_time GLOB '????-*' OR arr_time GLOB '????-*'
                    THEN substr(dep_time, 5, 1) = substr(arr_time, 5, 1)
                         AND (substr(dep_time, 11) GLOB '*[-+Zz]*')
                             = (substr(arr_time, 11) GLOB '*[-+Zz]*')
                         AND julianday(dep_time) <= julianday(arr_time)
                    ELSE (dep_time + 0, julianday('00' || ltrim(dep_time, '0123456789')))
                         <= (arr_time + 0, julianday('00' || ltrim(arr_time, '0123456789'))) END));

CREATE TABLE IF NOT EXISTS paths(
    train TEXT NOT NULL CONSTRAINT "train is not blank" CHECK (trim(train) <> ''),
    vertex TEXT NOT NULL CONSTRAINT "vertex is not blank" CHECK (trim(vertex) <> ''),
    seq NUMERIC CONSTRAINT "seq is a number" CHECK (nullif(seq, '') BETWEEN -9e999 AND 9e999),
    path TEXT,
    weight NUMERIC CONSTRAINT "weight is a number from 0 to 10^12"
        CHECK (nullif(weight, '') BETWEEN 0 AND 1e12),
    required INTEGER CONSTRAINT "required is 0 or 1" CHECK (required IN (0, 1, '')),
    fixed INTEGER CONSTRAINT "fixed is 0 or 1" CHECK (fixed IN (0, 1, '')));
CREATE UNIQUE INDEX IF NOT EXISTS one_vertex_for_each_seq
    ON paths(train, ifnull(path, ''), nullif(seq, ''));

CREATE TABLE IF NOT EXISTS terminals(
    vertex TEXT NOT NULL UNIQUE CONSTRAINT "vertex is not blank" CHECK (trim(vertex) <> ''),
    position NUMERIC NOT NULL UNIQUE
        CONSTRAINT "position is a number" CHECK (typeof(position) IN ('integer', 'real')));

CREATE TABLE IF NOT EXISTS edges(
    a TEXT NOT NULL CONSTRAINT "a is not blank" CHECK (trim(a) <> ''),
    b TEXT NOT NULL CONSTRAINT "b is not blank" CHECK (trim(b) <> ''));

CREATE TABLE IF NOT EXISTS vertices(
    vertex TEXT NOT NULL UNIQUE CONSTRAINT "vertex is not blank" CHECK (trim(vertex) <> ''),
    weight NUMERIC CONSTRAINT "weight is a number from 0 to 10^12"
        CHECK (nullif(weight, '') BETWEEN 0 AND 1e12));
