-- One day of a GTFS feed, as the views `allocations`, `departures` and `threads`.
--
--     .load build/rail
--     .import --csv stop_times.txt stop_times     -- and the other files, each under its name
--     .read sql/gtfs.sql
--     UPDATE gtfs_settings SET service_date = '2027-03-02', hold_after = 120;
--     SELECT * FROM gtfs_problems;
--     SELECT * FROM conflict_pairs;
--
-- Everything here is TEMP, so nothing is written to your database. Names that begin with _gtfs
-- are inner parts, and may change. docs/reference/gtfs.md describes the rest.

CREATE TEMP TABLE IF NOT EXISTS gtfs_settings(
    service_date TEXT CONSTRAINT "service_date is a date such as '2027-03-02' or '20270302'" CHECK (
        replace(service_date, '-', '') = ifnull(strftime('%Y%m%d',
            substr(service_date, 1, 4) || '-' || substr(replace(service_date, '-', ''), 5, 2)
                || '-' || substr(service_date, -2), '+0 days'), 'no date')),
    hold_before NOT NULL DEFAULT 30
        CONSTRAINT "hold_before is 0 or more seconds, or H:MM[:SS]"
        CHECK (ifnull(rail_time(hold_before), -1) >= 0),
    hold_after NOT NULL DEFAULT 30
        CONSTRAINT "hold_after is 0 or more seconds, or H:MM[:SS]"
        CHECK (ifnull(rail_time(hold_after), -1) >= 0),
    max_turn NOT NULL DEFAULT 1800
        CONSTRAINT "max_turn is 0 or more seconds, or H:MM[:SS]"
        CHECK (ifnull(rail_time(max_turn), -1) >= 0),
    platforms TEXT NOT NULL DEFAULT 'track'
        CONSTRAINT "platforms is 'track', 'platform_code', 'stop' or 'station'"
        CHECK (platforms IN ('track', 'platform_code', 'stop', 'station')),
    -- Whatever runs on rails, among the basic and the extended types.
    route_types TEXT NOT NULL DEFAULT '0-2, 5, 7, 12, 100-199, 300-699, 900-999, 1400-1499',
    previous_day INTEGER NOT NULL DEFAULT 1
        CONSTRAINT "previous_day is 0 or 1" CHECK (previous_day IN (0, 1)),
    look_back NOT NULL DEFAULT 0
        CONSTRAINT "look_back is from 0 to '12:00', in seconds or H:MM[:SS]"
        CHECK (ifnull(rail_time(look_back), -1) BETWEEN 0 AND 12 * 3600),
    previous_day_length NOT NULL DEFAULT '24:00'
        CONSTRAINT "previous_day_length is from '22:00' to '26:00'"
        CHECK (ifnull(rail_time(previous_day_length), 0) BETWEEN 22 * 3600 AND 26 * 3600),
    single_track INTEGER NOT NULL DEFAULT 0
        CONSTRAINT "single_track is 0 or 1" CHECK (single_track IN (0, 1)),
    only_row INTEGER PRIMARY KEY CHECK (only_row = 1));
INSERT OR IGNORE INTO gtfs_settings(only_row) VALUES (1);

-- Without the row, the views would be empty, as if there were no conflicts.
CREATE TEMP TRIGGER IF NOT EXISTS _gtfs_keep_settings BEFORE DELETE ON gtfs_settings BEGIN
    SELECT RAISE(ABORT, 'gtfs_settings keeps its one row. Change it with UPDATE');
END;

-- REPLACE changes the settings too, and only an UPDATE works the day out.
CREATE TEMP TRIGGER IF NOT EXISTS _gtfs_replace_settings AFTER INSERT ON gtfs_settings BEGIN
    UPDATE gtfs_settings SET service_date = service_date;
END;

-- The settings in seconds. Without a date this fails, where an empty day would pass for one
-- without conflicts; outside a trigger, SQL can raise an error only through a function.
CREATE TEMP VIEW IF NOT EXISTS _gtfs_settings AS
SELECT substr(service_date, 1, 4) || '-' || substr(replace(service_date, '-', ''), 5, 2)
           || '-' || substr(service_date, -2) AS date,
       rail_time(hold_before) AS hold_before, rail_time(hold_after) AS hold_after,
       rail_time(max_turn) AS max_turn, platforms, previous_day, rail_time(look_back) AS look_back,
       rail_time(previous_day_length) AS previous_day_length, single_track
  FROM gtfs_settings
 WHERE rail_time(CASE WHEN service_date IS NULL THEN 'set gtfs_settings.service_date' END) IS NULL
 LIMIT 1;

----------------------------------------------------------------------------------------------------
-- The files, trimmed and without their blank lines.

-- A NATURAL LEFT JOIN with this empty table adds, as NULL, the columns that a file lacks.
CREATE TEMP TABLE IF NOT EXISTS _gtfs_optional(
    stop_name, stop_lat, stop_lon, parent_station, platform_code, route_short_name, route_long_name,
    trip_short_name, block_id, track, shape_dist_traveled, exact_times);

CREATE TEMP VIEW IF NOT EXISTS _gtfs_stops_txt AS
SELECT stops.rowid AS row, trim(stops.stop_id) AS stop_id,
       coalesce(nullif(trim(stop_name), ''), trim(stops.stop_id)) AS name,
       nullif(trim(parent_station), '') AS parent, nullif(trim(platform_code), '') AS platform_code,
       nullif(trim(stop_lat), '') AS latitude, nullif(trim(stop_lon), '') AS longitude
  FROM stops NATURAL LEFT JOIN _gtfs_optional
 WHERE trim(stops.stop_id) <> '';

CREATE TEMP VIEW IF NOT EXISTS _gtfs_routes_txt AS
SELECT routes.rowid AS row, trim(routes.route_id) AS route_id,
       coalesce(nullif(trim(route_short_name), ''), nullif(trim(route_long_name), ''),
                trim(routes.route_id)) AS name,
       ifnull(trim(routes.route_type), '') AS route_type
  FROM routes NATURAL LEFT JOIN _gtfs_optional
 WHERE trim(routes.route_id) <> '';

CREATE TEMP VIEW IF NOT EXISTS _gtfs_trips_txt AS
SELECT trips.rowid AS row, ifnull(trim(trips.trip_id), '') AS trip_id,
       ifnull(trim(trips.route_id), '') AS route_id,
       ifnull(trim(trips.service_id), '') AS service_id,
       nullif(trim(trip_short_name), '') AS short_name, nullif(trim(block_id), '') AS block_id
  FROM trips NATURAL LEFT JOIN _gtfs_optional
 WHERE trim(trips.trip_id) <> '' OR trim(trips.route_id) <> '' OR trim(trips.service_id) <> '';

-- Where a call gives only one of its times, the other is the same.
CREATE TEMP VIEW IF NOT EXISTS _gtfs_stop_times_txt AS
SELECT stop_times.rowid AS row, ifnull(trim(stop_times.trip_id), '') AS trip_id,
       ifnull(trim(stop_times.stop_sequence), '') AS stop_sequence,
       ifnull(trim(stop_times.stop_id), '') AS stop_id,
       coalesce(nullif(trim(arrival_time), ''), nullif(trim(departure_time), '')) AS arrival,
       coalesce(nullif(trim(departure_time), ''), nullif(trim(arrival_time), '')) AS departure,
       nullif(trim(track), '') AS track, nullif(trim(shape_dist_traveled), '') AS distance
  FROM stop_times NATURAL LEFT JOIN _gtfs_optional;

-- SQLite looks in an attached database last, so these empty tables stand in only for the files
-- that were not imported. The three are copied, so that nothing stays attached.
ATTACH ':memory:' AS _gtfs_absent;
CREATE TABLE _gtfs_absent.calendar(service_id, monday, tuesday, wednesday, thursday, friday,
                                   saturday, sunday, start_date, end_date);
CREATE TABLE _gtfs_absent.calendar_dates(service_id, date, exception_type);
CREATE TABLE _gtfs_absent.frequencies(trip_id, start_time, end_time, headway_secs);

DROP TABLE IF EXISTS temp._gtfs_calendar_txt;
CREATE TEMP TABLE _gtfs_calendar_txt AS
SELECT calendar.rowid AS row, ifnull(trim(calendar.service_id), '') AS service_id,
       printf('%s,%s,%s,%s,%s,%s,%s', trim(monday), trim(tuesday), trim(wednesday), trim(thursday),
              trim(friday), trim(saturday), trim(sunday)) AS weekdays,
       ifnull(replace(trim(calendar.start_date), '-', ''), '') AS start_date,
       ifnull(replace(trim(calendar.end_date), '-', ''), '') AS end_date
  FROM calendar
 WHERE trim(calendar.service_id) <> '' OR trim(calendar.start_date) <> '';

DROP TABLE IF EXISTS temp._gtfs_calendar_dates_txt;
CREATE TEMP TABLE _gtfs_calendar_dates_txt AS
SELECT calendar_dates.rowid AS row, ifnull(trim(calendar_dates.service_id), '') AS service_id,
       ifnull(replace(trim(calendar_dates.date), '-', ''), '') AS date,
       ifnull(trim(calendar_dates.exception_type), '') AS exception_type
  FROM calendar_dates
 WHERE trim(calendar_dates.service_id) <> '' OR trim(calendar_dates.date) <> '';

DROP TABLE IF EXISTS temp._gtfs_frequencies_txt;
CREATE TEMP TABLE _gtfs_frequencies_txt AS
SELECT frequencies.rowid AS row, ifnull(trim(frequencies.trip_id), '') AS trip_id,
       ifnull(trim(frequencies.start_time), '') AS start_time,
       ifnull(trim(frequencies.end_time), '') AS end_time,
       ifnull(trim(frequencies.headway_secs), '') AS headway_secs,
       ifnull(trim(exact_times), '') AS exact_times
  FROM frequencies NATURAL LEFT JOIN _gtfs_optional
 WHERE trim(frequencies.trip_id) <> '' OR trim(frequencies.start_time) <> '';

DETACH _gtfs_absent;

----------------------------------------------------------------------------------------------------
-- The day is worked out once, into indexed tables, whenever the settings change. Each step is a
-- trigger, since that is SQL's only kind of procedure.

CREATE TEMP VIEW IF NOT EXISTS _gtfs_step AS SELECT NULL AS name;

-- What the steps find. A trip with a fault that is `left_out` does not run.
CREATE TEMP TABLE IF NOT EXISTS _gtfs_faults(
    trip_id TEXT, left_out, file, row, field, value, problem);

CREATE TEMP TRIGGER IF NOT EXISTS _gtfs_read_day AFTER UPDATE ON gtfs_settings
WHEN new.service_date IS NOT NULL BEGIN
    DELETE FROM _gtfs_faults;
    INSERT INTO _gtfs_step VALUES
        ('routes'), ('stops'), ('services'), ('trips'), ('stop times'), ('calls'), ('frequencies'),
        ('runs'), ('blocks');
END;

-- Routes: `wanted` if their type is among the settings, NULL if it cannot be read.

CREATE TEMP TABLE IF NOT EXISTS _gtfs_routes(route_id TEXT PRIMARY KEY, name, route_type, wanted);

CREATE TEMP VIEW IF NOT EXISTS _gtfs_route_types AS
WITH RECURSIVE list(item, rest) AS (
    SELECT NULL, route_types || ',' FROM gtfs_settings
    UNION ALL
    SELECT trim(substr(rest, 1, instr(rest, ',') - 1)), substr(rest, instr(rest, ',') + 1)
      FROM list WHERE rest <> '')
SELECT CAST(item AS INTEGER) AS low, CAST(substr(item, instr(item, '-') + 1) AS INTEGER) AS high,
       item GLOB '[0-9]*' AND item GLOB '*[0-9]'
           AND trim(item, '0123456789') IN ('', '-') AS is_readable
  FROM list WHERE item IS NOT NULL;

CREATE TEMP TRIGGER IF NOT EXISTS _gtfs_read_routes INSTEAD OF INSERT ON _gtfs_step
WHEN new.name = 'routes' BEGIN
    SELECT RAISE(ABORT, 'route_types is a list of numbers and ranges, such as ''0-2, 100-117''')
      FROM _gtfs_route_types WHERE NOT is_readable OR low > high;
    DELETE FROM _gtfs_routes;
    INSERT INTO _gtfs_routes
    SELECT route_id, name, route_type,
           CASE WHEN route_type <> '' AND route_type NOT GLOB '*[^0-9]*' THEN
               EXISTS (SELECT 1 FROM _gtfs_route_types WHERE route_type + 0 BETWEEN low AND high)
           END
      FROM (SELECT *, min(row) FROM _gtfs_routes_txt GROUP BY route_id);
END;

-- Stops. A station is a stop's parent, or the stop itself. Names become ids here, so one that two
-- places share gets the stop_id too.

CREATE TEMP TABLE IF NOT EXISTS _gtfs_stops(
    stop_id TEXT PRIMARY KEY, row, name, parent, platform_code, latitude REAL, longitude REAL,
    station_id TEXT, station);

CREATE TEMP TRIGGER IF NOT EXISTS _gtfs_read_stops INSTEAD OF INSERT ON _gtfs_step
WHEN new.name = 'stops' BEGIN
    DELETE FROM _gtfs_stops;
    INSERT INTO _gtfs_stops
    SELECT stop_id, row, name, parent, platform_code, latitude, longitude, stop_id,
           CASE WHEN parent IS NULL AND sum(parent IS NULL) OVER (PARTITION BY name) = 1 THEN name
                ELSE name || ' [' || stop_id || ']' END
      FROM (SELECT *, min(row) FROM _gtfs_stops_txt GROUP BY stop_id);
    UPDATE _gtfs_stops SET name = station;
    UPDATE _gtfs_stops
       SET (station_id, station) = (SELECT p.stop_id, p.name FROM _gtfs_stops p
                                     WHERE p.stop_id = _gtfs_stops.parent)
     WHERE parent IN (SELECT stop_id FROM _gtfs_stops);
END;

-- Services, on the date and on as many days before it as the feed's latest time can reach over.

CREATE TEMP TABLE IF NOT EXISTS _gtfs_days(days_back INTEGER PRIMARY KEY, date, gtfs_date, shift);
-- In seconds, for the days before the previous one. The command knows the time zone, and fills it.
CREATE TEMP TABLE IF NOT EXISTS _gtfs_day_lengths(back INTEGER PRIMARY KEY, length);
CREATE TEMP TABLE IF NOT EXISTS _gtfs_services(
    service_id TEXT, days_back, PRIMARY KEY (service_id, days_back));

CREATE TEMP VIEW IF NOT EXISTS _gtfs_calendar_faults AS
WITH dates(file, row, field, value) AS (
    SELECT 'calendar.txt', row, 'start_date', start_date FROM _gtfs_calendar_txt UNION ALL
    SELECT 'calendar.txt', row, 'end_date', end_date FROM _gtfs_calendar_txt UNION ALL
    SELECT 'calendar_dates.txt', row, 'date', date FROM _gtfs_calendar_dates_txt)
SELECT *, 'this is not a date. Write YYYYMMDD' AS problem FROM dates
 WHERE value IS NOT strftime('%Y%m%d', substr(value, 1, 4) || '-' || substr(value, 5, 2) || '-'
                                       || substr(value, 7), '+0 days')
UNION ALL
SELECT 'calendar.txt', row, 'end_date', end_date, 'this is before start_date. Correct one of them'
  FROM _gtfs_calendar_txt WHERE end_date < start_date AND length(end_date) = 8
UNION ALL
SELECT 'calendar.txt', row, 'monday to sunday', weekdays, 'each day is 0 or 1. Correct the row'
  FROM _gtfs_calendar_txt WHERE replace(weekdays, '1', '0') <> '0,0,0,0,0,0,0'
UNION ALL
SELECT 'calendar_dates.txt', row, 'exception_type', exception_type,
       'write 1 to add the service, or 2 to remove it'
  FROM _gtfs_calendar_dates_txt WHERE exception_type NOT IN ('1', '2');

CREATE TEMP TRIGGER IF NOT EXISTS _gtfs_read_services INSTEAD OF INSERT ON _gtfs_step
WHEN new.name = 'services' BEGIN
    DELETE FROM _gtfs_days;
    INSERT INTO _gtfs_days
    WITH RECURSIVE
    latest(hour) AS (
        SELECT (SELECT max(max(ifnull(CAST(t.arrival_time AS INTEGER), 0),
                               ifnull(CAST(t.departure_time AS INTEGER), 0))) FROM stop_times t)
               + (SELECT ifnull(max(CAST(end_time AS INTEGER)) + 1, 0) FROM _gtfs_frequencies_txt)),
    days(days_back, last) AS (
        SELECT 0, CASE WHEN previous_day THEN
                      max(1, ((SELECT min(hour, 999) FROM latest) + 2
                              + (hold_before + hold_after + look_back) / 3600) / 24) END
          FROM _gtfs_settings
        UNION ALL
        SELECT days_back + 1, last FROM days WHERE days_back + 1 <= last)
    SELECT days_back, date(date, -days_back || ' days'),
           strftime('%Y%m%d', date, -days_back || ' days'),
           CASE days_back WHEN 0 THEN 0 ELSE -previous_day_length - (days_back - 1) * 86400 END
               - (SELECT ifnull(sum(length - 86400), 0) FROM _gtfs_day_lengths
                   WHERE back <= days_back)
      FROM days, _gtfs_settings;

    DELETE FROM _gtfs_services;
    INSERT INTO _gtfs_services
    SELECT service_id, days_back FROM _gtfs_calendar_txt, _gtfs_days
     WHERE gtfs_date BETWEEN start_date AND end_date
       AND substr(weekdays, (strftime('%w', date) + 6) % 7 * 2 + 1, 1) = '1'
       AND row NOT IN (SELECT row FROM _gtfs_calendar_faults WHERE file = 'calendar.txt')
    UNION
    SELECT service_id, days_back FROM _gtfs_days CROSS JOIN _gtfs_calendar_dates_txt e
     WHERE e.date = gtfs_date AND exception_type = '1'
    EXCEPT
    SELECT service_id, days_back FROM _gtfs_days CROSS JOIN _gtfs_calendar_dates_txt e
     WHERE e.date = gtfs_date AND exception_type = '2';

    INSERT INTO _gtfs_faults
    SELECT NULL, 1, 'calendar_dates.txt', max(row), 'service_id', service_id,
           'the service is both added and removed on this date. Delete one of the rows'
      FROM _gtfs_calendar_dates_txt
     WHERE date IN (SELECT gtfs_date FROM _gtfs_days) AND exception_type IN ('1', '2')
     GROUP BY service_id, date HAVING min(exception_type) <> max(exception_type);
END;

-- The trips of those services.

CREATE TEMP TABLE IF NOT EXISTS _gtfs_trips(
    trip INTEGER PRIMARY KEY, trip_id TEXT UNIQUE, route_id TEXT, service_id TEXT, short_name,
    block_id);

CREATE TEMP TRIGGER IF NOT EXISTS _gtfs_read_trips INSTEAD OF INSERT ON _gtfs_step
WHEN new.name = 'trips' BEGIN
    DELETE FROM _gtfs_trips;
    INSERT INTO _gtfs_trips
    SELECT min(row), trip_id, route_id, service_id, short_name, block_id FROM _gtfs_trips_txt
     WHERE service_id IN (SELECT service_id FROM _gtfs_services) AND trip_id <> ''
       AND route_id IN (SELECT route_id FROM _gtfs_routes WHERE wanted)
     GROUP BY trip_id;
END;

-- Their rows of stop_times.txt. Each trip's rows get consecutive ids, in the order of travel, so
-- that the next call is a look-up.

CREATE TEMP TABLE IF NOT EXISTS _gtfs_stop_times(
    id INTEGER PRIMARY KEY, trip INTEGER, row, stop_sequence, stop_id TEXT, arrival TEXT,
    departure TEXT, track, distance REAL);

-- Each time that occurs, in seconds; NULL if it cannot be read.
CREATE TEMP TABLE IF NOT EXISTS _gtfs_times(text TEXT PRIMARY KEY, seconds INTEGER) WITHOUT ROWID;

CREATE TEMP TRIGGER IF NOT EXISTS _gtfs_read_stop_times INSTEAD OF INSERT ON _gtfs_step
WHEN new.name = 'stop times' BEGIN
    DELETE FROM _gtfs_stop_times;
    INSERT INTO _gtfs_stop_times
    SELECT NULL, trip, row, stop_sequence, stop_id, arrival, departure, track, distance
      FROM _gtfs_stop_times_txt t CROSS JOIN _gtfs_trips ON _gtfs_trips.trip_id = t.trip_id
     ORDER BY trip, CAST(stop_sequence AS INTEGER), row;

    DELETE FROM _gtfs_times;
    INSERT INTO _gtfs_times
    SELECT text, CASE WHEN instr(text, ':') BETWEEN 2 AND 4
                       AND (ltrim(text, '0123456789') GLOB ':[0-5][0-9]:[0-5][0-9]' OR
                            ltrim(text, '0123456789') GLOB ':[0-5][0-9]') THEN rail_time(text) END
      FROM (SELECT arrival AS text FROM _gtfs_stop_times
            UNION SELECT departure FROM _gtfs_stop_times
            UNION SELECT start_time FROM _gtfs_frequencies_txt
            UNION SELECT end_time FROM _gtfs_frequencies_txt)
     WHERE text IS NOT NULL;

    INSERT INTO _gtfs_faults
    WITH unreadable AS (SELECT text FROM _gtfs_times WHERE seconds IS NULL)
    SELECT trip_id, 1, 'stop_times.txt', row, field, value, problem FROM (
        SELECT trip, row, 'arrival_time' AS field, arrival AS value,
               'this is not a time. Write HH:MM:SS' AS problem
          FROM _gtfs_stop_times WHERE arrival IN unreadable
        UNION ALL
        SELECT trip, row, 'departure_time', departure, 'this is not a time. Write HH:MM:SS'
          FROM _gtfs_stop_times WHERE departure IN unreadable AND departure <> arrival
        UNION ALL
        SELECT trip, row, 'stop_sequence', stop_sequence, 'write a whole number of 0 or more'
          FROM _gtfs_stop_times WHERE stop_sequence = '' OR stop_sequence GLOB '*[^0-9]*'
        UNION ALL
        SELECT b.trip, b.row, 'stop_sequence', b.stop_sequence,
               'the trip has this number twice. Number its calls in their order'
          FROM _gtfs_stop_times a JOIN _gtfs_stop_times b ON b.id = a.id + 1 AND b.trip = a.trip
         WHERE a.stop_sequence + 0 = b.stop_sequence + 0
           AND a.stop_sequence GLOB '[0-9]*' AND b.stop_sequence GLOB '[0-9]*'
        UNION ALL
        SELECT trip, row, 'stop_id', stop_id, 'stops.txt has no such stop. Add it there'
          FROM _gtfs_stop_times WHERE stop_id NOT IN (SELECT stop_id FROM _gtfs_stops)
        UNION ALL
        SELECT trip, row, 'arrival_time', '',
               'the first and last call of a trip need a time. Add it'
          FROM _gtfs_stop_times t
         WHERE arrival IS NULL
           AND (SELECT count(*) FROM _gtfs_stop_times neighbour
                 WHERE neighbour.id IN (t.id - 1, t.id + 1) AND neighbour.trip = t.trip) < 2)
      JOIN _gtfs_trips USING (trip);

    INSERT INTO _gtfs_faults
    SELECT trip_id, 1, 'trips.txt', trip, 'trip_id', trip_id,
           'stop_times.txt has no call of this trip. Add its calls'
      FROM _gtfs_trips WHERE trip NOT IN (SELECT trip FROM _gtfs_stop_times);
END;

-- Calls: the same rows, each with its platform and with times in seconds.

CREATE TEMP TABLE IF NOT EXISTS _gtfs_calls(
    id INTEGER PRIMARY KEY, trip INTEGER, stop_id TEXT, platform, resource, arrival, departure,
    interpolated);
CREATE TEMP TABLE IF NOT EXISTS _gtfs_spans(trip INTEGER PRIMARY KEY, first INTEGER, last INTEGER);

-- A call without a time lies between the timed calls around it: by shape_dist_traveled if that
-- grows all the way from one to the other, and else in equal steps.
CREATE TEMP VIEW IF NOT EXISTS _gtfs_interpolations AS
SELECT gap.id, CAST(round(a.departure + (b.arrival - a.departure) *
           CASE WHEN NOT EXISTS (
                    SELECT 1 FROM _gtfs_stop_times p JOIN _gtfs_stop_times q ON q.id = p.id + 1
                     WHERE p.id >= a.id AND p.id < b.id
                       AND NOT (typeof(p.distance) = 'real' AND typeof(q.distance) = 'real'
                                AND p.distance < q.distance))
                THEN (t.distance - ta.distance) / (tb.distance - ta.distance)
                ELSE (gap.id - a.id) * 1.0 / (b.id - a.id) END) AS INTEGER) AS time
  FROM _gtfs_calls gap
       CROSS JOIN _gtfs_calls a ON a.id = (SELECT id FROM _gtfs_calls
           WHERE id < gap.id AND NOT interpolated ORDER BY id DESC LIMIT 1)
       CROSS JOIN _gtfs_calls b ON b.id = (SELECT id FROM _gtfs_calls
           WHERE id > gap.id AND NOT interpolated ORDER BY id LIMIT 1)
       CROSS JOIN _gtfs_stop_times t ON t.id = gap.id
       CROSS JOIN _gtfs_stop_times ta ON ta.id = a.id
       CROSS JOIN _gtfs_stop_times tb ON tb.id = b.id;

CREATE TEMP TRIGGER IF NOT EXISTS _gtfs_read_calls INSTEAD OF INSERT ON _gtfs_step
WHEN new.name = 'calls' BEGIN
    DELETE FROM _gtfs_calls;
    INSERT INTO _gtfs_calls
    SELECT id, trip, stop_id, platform,
           CASE WHEN platforms = 'station' THEN station
                ELSE ifnull(station || ' platform ' || platform, name) END,
           arrival, departure, arrival IS NULL
      FROM (SELECT t.id, t.trip, t.stop_id, s.name, s.station, platforms,
                   a.seconds AS arrival, d.seconds AS departure,
                   CASE platforms WHEN 'track' THEN ifnull(t.track, s.platform_code)
                                  WHEN 'platform_code' THEN s.platform_code END AS platform
              FROM gtfs_settings CROSS JOIN _gtfs_stop_times t
                   CROSS JOIN _gtfs_stops s ON s.stop_id = t.stop_id
                   LEFT JOIN _gtfs_times a ON a.text = t.arrival
                   LEFT JOIN _gtfs_times d ON d.text = t.departure
             WHERE t.trip NOT IN (SELECT trip FROM _gtfs_faults JOIN _gtfs_trips USING (trip_id)
                                   WHERE left_out));

    INSERT INTO _gtfs_faults
    SELECT trip_id, 1, 'stop_times.txt', t.row,
           CASE WHEN c.departure < c.arrival THEN 'departure_time' ELSE 'arrival_time' END,
           CASE WHEN c.departure < c.arrival THEN t.departure ELSE t.arrival END,
           'the trip goes back in time here. Past midnight, count on from 24:00:00'
      FROM _gtfs_calls c CROSS JOIN _gtfs_stop_times t ON t.id = c.id
           CROSS JOIN _gtfs_trips ON _gtfs_trips.trip = c.trip
     WHERE c.departure < c.arrival
        OR c.arrival < (SELECT CASE p.trip WHEN c.trip THEN p.departure END FROM _gtfs_calls p
                         WHERE p.id < c.id AND NOT p.interpolated ORDER BY p.id DESC LIMIT 1);

    UPDATE _gtfs_calls
       SET (arrival, departure) = (SELECT time, time FROM _gtfs_interpolations i
                                    WHERE i.id = _gtfs_calls.id)
     WHERE interpolated;

    DELETE FROM _gtfs_spans;
    INSERT INTO _gtfs_spans SELECT trip, min(id), max(id) FROM _gtfs_calls GROUP BY trip;
END;

-- Frequencies: when each run of such a trip leaves its first stop. None leaves at end_time.

CREATE TEMP TABLE IF NOT EXISTS _gtfs_frequencies(row, trip INTEGER, first, until, headway);
CREATE INDEX IF NOT EXISTS temp._gtfs_frequencies_trip ON _gtfs_frequencies(trip);

CREATE TEMP TRIGGER IF NOT EXISTS _gtfs_read_frequencies INSTEAD OF INSERT ON _gtfs_step
WHEN new.name = 'frequencies' BEGIN
    DELETE FROM _gtfs_frequencies;
    INSERT INTO _gtfs_frequencies
    SELECT row, trip, a.seconds, b.seconds,
           CASE WHEN headway_secs NOT GLOB '*[^0-9]*' THEN nullif(headway_secs + 0, 0) END
      FROM _gtfs_frequencies_txt f CROSS JOIN _gtfs_trips t ON t.trip_id = f.trip_id
           CROSS JOIN _gtfs_times a ON a.text = start_time
           CROSS JOIN _gtfs_times b ON b.text = end_time;

    INSERT INTO _gtfs_faults
    WITH given AS (SELECT * FROM _gtfs_frequencies JOIN _gtfs_frequencies_txt USING (row))
    SELECT NULL, 1, 'frequencies.txt', row, 'start_time', start_time,
           'this is not a time. Write HH:MM:SS' FROM given WHERE first IS NULL
    UNION ALL
    SELECT NULL, 1, 'frequencies.txt', row, 'end_time', end_time,
           'this is not a time. Write HH:MM:SS' FROM given WHERE until IS NULL
    UNION ALL
    SELECT NULL, 1, 'frequencies.txt', row, 'end_time', end_time,
           'this is not after start_time. Past midnight, count on from 24:00:00'
      FROM given WHERE until <= first
    UNION ALL
    SELECT NULL, 1, 'frequencies.txt', row, 'headway_secs', headway_secs,
           'write a whole number of seconds above 0' FROM given WHERE headway IS NULL
    UNION ALL
    SELECT NULL, 0, 'frequencies.txt', row, 'start_time', start_time,
           'this lies within another row of the trip, and both are run. Correct one of them'
      FROM given f
     WHERE EXISTS (SELECT 1 FROM _gtfs_frequencies other
                    WHERE other.trip = f.trip AND (other.first, other.row) < (f.first, f.row)
                      AND other.until > f.first)
    UNION ALL
    SELECT NULL, 0, 'frequencies.txt', row, 'exact_times', exact_times,
           'the feed promises only a headway. Runs are put at even steps from start_time'
      FROM given WHERE exact_times <> '1';
END;

-- Runs: a trip on one day at one time, which is a train. `shift` is added to the trip's times.

CREATE TEMP TABLE IF NOT EXISTS _gtfs_runs(
    run INTEGER PRIMARY KEY, train, trip INTEGER, days_back INTEGER, shift, first INTEGER,
    last INTEGER, block_id);

CREATE TEMP VIEW IF NOT EXISTS _gtfs_starts AS
WITH RECURSIVE starts(trip, time, until, headway) AS (
    SELECT trip, first, until, headway FROM _gtfs_frequencies WHERE first < until AND headway > 0
    UNION ALL
    SELECT trip, time + headway, until, headway FROM starts WHERE time + headway < until)
SELECT DISTINCT trip, time FROM starts
UNION ALL
SELECT trip, NULL FROM _gtfs_trips WHERE trip NOT IN (SELECT trip FROM _gtfs_frequencies);

-- A train goes by its public number, where that names nothing else on its day.
CREATE TEMP VIEW IF NOT EXISTS _gtfs_named_trips AS
SELECT trip, trip_id, days_back, block_id,
       CASE WHEN count(*) OVER (PARTITION BY days_back, short_name) = 1
             AND short_name NOT IN (SELECT trip_id FROM _gtfs_trips) THEN short_name
            ELSE trip_id END AS name
  FROM _gtfs_trips JOIN _gtfs_services USING (service_id);

CREATE TEMP TRIGGER IF NOT EXISTS _gtfs_read_runs INSTEAD OF INSERT ON _gtfs_step
WHEN new.name = 'runs' BEGIN
    DELETE FROM _gtfs_runs;
    INSERT INTO _gtfs_runs
    SELECT NULL, name || ifnull(' at ' || rail_clock(time), '')
                      || CASE days_back WHEN 0 THEN '' ELSE ' of ' || date END,
           t.trip, days_back, shift + ifnull(time - c.departure, 0), first, last,
           CASE WHEN time IS NULL THEN block_id END
      FROM _gtfs_named_trips t JOIN _gtfs_days USING (days_back)
           JOIN _gtfs_starts ON _gtfs_starts.trip = t.trip
           JOIN _gtfs_spans ON _gtfs_spans.trip = t.trip JOIN _gtfs_calls c ON c.id = first
     WHERE trip_id NOT IN (SELECT trip_id FROM _gtfs_faults WHERE left_out AND trip_id NOT NULL)
     ORDER BY days_back, t.trip, time;
END;

-- Blocks: the runs of one vehicle. Where it turns on a platform, the run that ends there
-- `stands_until` the next one takes the platform over.

CREATE TEMP TABLE IF NOT EXISTS _gtfs_vehicles(
    run INTEGER PRIMARY KEY, vehicle, overlaps_next, stands_until);

CREATE TEMP TRIGGER IF NOT EXISTS _gtfs_read_blocks INSTEAD OF INSERT ON _gtfs_step
WHEN new.name = 'blocks' BEGIN
    DELETE FROM _gtfs_vehicles;
    INSERT INTO _gtfs_vehicles
    SELECT run, block_id || ' of ' || date, lead(a.departure) OVER block < z.arrival,
           CASE WHEN lead(a.resource) OVER block = z.resource
                 AND lead(a.departure) OVER block - z.arrival <= max_turn
                THEN lead(a.arrival) OVER block - hold_before END
      FROM _gtfs_runs JOIN _gtfs_days USING (days_back)
           JOIN _gtfs_calls a ON a.id = first JOIN _gtfs_calls z ON z.id = last
           JOIN (SELECT max_turn, hold_before FROM _gtfs_settings)
     WHERE block_id IS NOT NULL
    WINDOW block AS (PARTITION BY days_back, block_id ORDER BY a.departure, z.arrival, run);

    -- To take such a block for one vehicle would hide the conflicts between its trips.
    INSERT INTO _gtfs_faults
    SELECT DISTINCT NULL, 0, 'trips.txt', trip, 'block_id', block_id,
           'the next trip of this block leaves before this one arrives, so the block is not taken '
           || 'for one vehicle. Give each vehicle its own block_id'
      FROM _gtfs_vehicles JOIN _gtfs_runs USING (run) WHERE overlaps_next;
    DELETE FROM _gtfs_vehicles
     WHERE vehicle IN (SELECT vehicle FROM _gtfs_vehicles WHERE overlaps_next);
END;

----------------------------------------------------------------------------------------------------
-- The results. Of a train from an earlier day they have what reaches midnight, or the hold of a
-- call at midnight, or comes within look_back of that.

CREATE TEMP VIEW IF NOT EXISTS gtfs_calls AS
SELECT r.train, t.trip_id, t.route_id, d.date AS service_date, c.id - r.first + 1 AS call,
       c.stop_id, s.station, c.platform, c.resource,
       rail_clock(c.arrival + r.shift) AS arrival_time,
       rail_clock(c.departure + r.shift) AS departure_time, c.interpolated,
       rail_clock(c.arrival + r.shift - hold_before) AS start_time,
       rail_clock(r.shift + max(c.departure + hold_after,
                                ifnull(CASE c.id WHEN r.last THEN stands_until END, 0)))
           AS end_time,
       v.vehicle AS share_group
  FROM _gtfs_settings CROSS JOIN _gtfs_runs r
       CROSS JOIN _gtfs_trips t ON t.trip = r.trip
       CROSS JOIN _gtfs_days d ON d.days_back = r.days_back
       LEFT JOIN _gtfs_vehicles v ON v.run = r.run
       CROSS JOIN _gtfs_calls c ON c.id BETWEEN r.first AND r.last
       LEFT JOIN _gtfs_stops s ON s.stop_id = c.stop_id
 WHERE r.days_back = 0 OR c.departure + hold_after + r.shift >= -hold_before - look_back
    OR (c.id = r.last AND stands_until + r.shift >= -hold_before - look_back);

-- The straight line between two stations, in metres, on a plane through their mean latitude. A
-- degree of latitude is 111,195 m, and a radian 57.29578 degrees. Not every SQLite has cos and
-- sqrt: hence the series, and Newton's method from a close first guess.
CREATE TEMP VIEW IF NOT EXISTS _gtfs_lines AS
WITH RECURSIVE
ends AS (
    SELECT DISTINCT p.station_id AS from_id, q.station_id AS to_id
      FROM _gtfs_calls a CROSS JOIN _gtfs_calls b ON b.id = a.id + 1 AND b.trip = a.trip
           CROSS JOIN _gtfs_stops p ON p.stop_id = a.stop_id
           CROSS JOIN _gtfs_stops q ON q.stop_id = b.stop_id
     WHERE p.station_id <> q.station_id),
degrees AS (
    SELECT from_id, to_id, abs(p.latitude - q.latitude) AS north,
           180 - abs(180 - abs(p.longitude - q.longitude)) AS east,
           (p.latitude + q.latitude) / 2 / 57.29578 * (p.latitude + q.latitude) / 2 / 57.29578
               AS radians_squared
      FROM ends LEFT JOIN _gtfs_stops p ON p.stop_id = from_id AND abs(p.latitude) <= 90
                     AND typeof(p.latitude) = 'real' AND typeof(p.longitude) = 'real'
                LEFT JOIN _gtfs_stops q ON q.stop_id = to_id AND abs(q.latitude) <= 90
                     AND typeof(q.latitude) = 'real' AND typeof(q.longitude) = 'real'),
metres AS (
    SELECT from_id, to_id, 111195 * north AS y,
           111195 * east * (1 - radians_squared / 2 * (1 - radians_squared / 12 *
                           (1 - radians_squared / 30 * (1 - radians_squared / 56)))) AS x
      FROM degrees),
roots(from_id, to_id, square, root, step) AS (
    SELECT from_id, to_id, x * x + y * y, x + y + 1, 0 FROM metres
    UNION ALL
    SELECT from_id, to_id, square, (root + square / root) / 2, step + 1 FROM roots WHERE step < 4)
SELECT from_id, to_id, max(1, CAST(round(root) AS INTEGER)) AS length FROM roots WHERE step = 4;

-- From each call to the next, unless both are in one station.
CREATE TEMP VIEW IF NOT EXISTS _gtfs_legs AS
SELECT r.train, t.trip_id, route.name AS route_name, single_track,
       p.station_id AS from_id, q.station_id AS to_id,
       p.station AS from_station, q.station AS to_station,
       a.departure + r.shift AS departure, b.arrival + r.shift AS arrival
  FROM _gtfs_settings CROSS JOIN _gtfs_runs r
       CROSS JOIN _gtfs_trips t ON t.trip = r.trip
       CROSS JOIN _gtfs_routes route ON route.route_id = t.route_id
       CROSS JOIN _gtfs_calls a ON a.id >= r.first AND a.id < r.last
       CROSS JOIN _gtfs_calls b ON b.id = a.id + 1
       CROSS JOIN _gtfs_stops p ON p.stop_id = a.stop_id
       CROSS JOIN _gtfs_stops q ON q.stop_id = b.stop_id
 WHERE p.station_id <> q.station_id AND b.arrival + r.shift >= -look_back;

DROP VIEW IF EXISTS temp.allocations;
CREATE TEMP VIEW allocations AS
SELECT resource, train, start_time, end_time, share_group FROM gtfs_calls;

DROP VIEW IF EXISTS temp.departures;
CREATE TEMP VIEW departures AS
SELECT train, route_name AS train_type, rail_clock(departure) AS time,
       from_station || ' > ' || to_station AS track
  FROM _gtfs_legs;

DROP VIEW IF EXISTS temp.threads;
CREATE TEMP VIEW threads AS
SELECT train, from_station, to_station, rail_clock(departure) AS dep_time,
       rail_clock(arrival) AS arr_time, length,
       CASE WHEN single_track THEN 'single' ELSE 'to ' || to_station END AS track
  FROM _gtfs_legs LEFT JOIN _gtfs_lines USING (from_id, to_id);

-- The trips of the service date, by type of route, and how many of them are in the views.
CREATE TEMP VIEW IF NOT EXISTS gtfs_summary AS
SELECT route_type + 0 AS route_type, wanted AS included, count(*) AS trips,
       count(trains) AS trips_used, ifnull(sum(trains), 0) AS trains, ifnull(sum(calls), 0) AS calls
  FROM _gtfs_trips_txt JOIN _gtfs_routes USING (route_id)
       LEFT JOIN (SELECT trip, count(*) AS trains, sum(last - first + 1) AS calls FROM _gtfs_runs
                   WHERE days_back = 0 GROUP BY trip) ON trip = row
 WHERE service_id IN (SELECT service_id FROM _gtfs_services WHERE days_back = 0) AND wanted NOT NULL
 GROUP BY 1;

----------------------------------------------------------------------------------------------------
-- What was left out, and what was assumed.

-- Rows that belong to no day, or to no trip, could have belonged to this one: so these checks
-- cover the whole feed. They run only when they are asked for.
CREATE TEMP VIEW IF NOT EXISTS _gtfs_feed_faults(left_out, file, row, field, value, problem) AS
SELECT 1, * FROM _gtfs_calendar_faults
UNION ALL
SELECT 1, 'routes.txt', row, 'route_type', route_type, 'write a number, such as 2 for rail'
  FROM _gtfs_routes_txt WHERE route_type = '' OR route_type GLOB '*[^0-9]*'
UNION ALL
SELECT 1, 'trips.txt', row, 'trip_id', trip_id, 'the trip has no id. Give it one'
  FROM _gtfs_trips_txt WHERE trip_id = ''
UNION ALL
SELECT 1, 'trips.txt', row, 'route_id', route_id, 'routes.txt has no such route. Add it there'
  FROM _gtfs_trips_txt WHERE route_id NOT IN (SELECT route_id FROM _gtfs_routes)
UNION ALL
SELECT 1, 'trips.txt', row, 'service_id', service_id,
       'neither calendar.txt nor calendar_dates.txt has this service. Add it, or import that file'
  FROM _gtfs_trips_txt
 WHERE service_id NOT IN (SELECT service_id FROM _gtfs_calendar_txt
                          UNION SELECT service_id FROM _gtfs_calendar_dates_txt)
UNION ALL
SELECT 1, file, row, 'trip_id', trip_id, 'trips.txt has no such trip. Add it there'
  FROM (SELECT 'stop_times.txt' AS file, row, trip_id FROM _gtfs_stop_times_txt
         WHERE trip_id <> '' OR stop_id <> '' OR arrival NOT NULL
        UNION ALL SELECT 'frequencies.txt', row, trip_id FROM _gtfs_frequencies_txt)
 WHERE trip_id NOT IN (SELECT trip_id FROM _gtfs_trips_txt WHERE trip_id <> '')
UNION ALL
SELECT 1, file, row, field, id, 'an earlier row has this id, and only one is used. Rename one'
  FROM (SELECT *, row_number() OVER (PARTITION BY file, id ORDER BY row) AS copy FROM (
            SELECT 'trips.txt' AS file, row, 'trip_id' AS field, trip_id AS id FROM _gtfs_trips_txt
            UNION ALL SELECT 'routes.txt', row, 'route_id', route_id FROM _gtfs_routes_txt
            UNION ALL SELECT 'stops.txt', row, 'stop_id', stop_id FROM _gtfs_stops_txt))
 WHERE copy > 1 AND id <> ''
UNION ALL
SELECT 1, file || '.txt', NULL, name, NULL,
       'this column is not read, for the blanks or the byte-order mark in its name. Remove them'
  FROM (SELECT column1 AS file FROM (VALUES ('stops'), ('routes'), ('trips'), ('stop_times'),
                                            ('frequencies'))), pragma_table_info(file)
 WHERE name <> trim(name, char(9, 13, 32, 65279))
   AND lower(trim(name, char(9, 13, 32, 65279)))
       IN (SELECT name FROM pragma_table_info('_gtfs_optional'));

CREATE TEMP VIEW IF NOT EXISTS _gtfs_assumptions(file, row, field, value, problem) AS
WITH used AS (SELECT * FROM _gtfs_stops WHERE stop_id IN (SELECT stop_id FROM _gtfs_calls))
SELECT 'stop_times.txt', row, 'arrival_time', '', 'the call has no time, so it is interpolated'
  FROM _gtfs_calls JOIN _gtfs_stop_times USING (id) WHERE interpolated
UNION ALL
SELECT 'calendar_dates.txt', row, 'service_id', service_id,
       'neither trips.txt nor calendar.txt has this service, so the row has no effect'
  FROM _gtfs_calendar_dates_txt
 WHERE date IN (SELECT gtfs_date FROM _gtfs_days)
   AND service_id NOT IN (SELECT service_id FROM _gtfs_trips_txt
                          UNION SELECT service_id FROM _gtfs_calendar_txt)
UNION ALL
SELECT 'stops.txt', row, 'stop_id', stop_id,
       'calls here name no track or platform_code, so the stop is taken for one platform'
  FROM used, gtfs_settings
 WHERE platforms IN ('track', 'platform_code')
   AND stop_id IN (SELECT stop_id FROM _gtfs_calls WHERE platform IS NULL)
UNION ALL
SELECT 'stops.txt', row, 'parent_station', parent,
       'there is no such stop, so this one is a station of its own. Add the parent'
  FROM used WHERE station_id <> parent
UNION ALL
SELECT 'stops.txt', row, 'stop_lat, stop_lon', printf('%s, %s', latitude, longitude),
       'this is not a position, so threads to and from here have no length. Give it in degrees'
  FROM _gtfs_stops
 WHERE stop_id IN (SELECT station_id FROM used)
   AND NOT (typeof(latitude) = 'real' AND typeof(longitude) = 'real' AND abs(latitude) <= 90)
UNION ALL
SELECT 'trips.txt', trip, 'block_id', block_id,
       'the trip runs by frequencies, so its block does not say which vehicle turns'
  FROM _gtfs_trips WHERE block_id NOT NULL AND trip IN (SELECT trip FROM _gtfs_frequencies);

CREATE TEMP VIEW IF NOT EXISTS gtfs_problems(left_out, file, row, field, value, problem) AS
SELECT 1, NULL, NULL, 'service_date', date,
       'no train of these route_types runs on this date' || ifnull((
           SELECT '. The calendar goes from ' || min(first) || ' to ' || max(last) FROM (
               SELECT start_date AS first, end_date AS last FROM _gtfs_calendar_txt UNION ALL
               SELECT date, date FROM _gtfs_calendar_dates_txt WHERE exception_type = '1')), '')
  FROM _gtfs_settings WHERE NOT EXISTS (SELECT 1 FROM _gtfs_runs WHERE days_back = 0)
UNION ALL SELECT * FROM _gtfs_feed_faults
UNION ALL SELECT left_out, file, row, field, value, problem FROM _gtfs_faults
UNION ALL SELECT 0, * FROM _gtfs_assumptions
ORDER BY 1 DESC, 2, 3, 4;

-- Read again, the file keeps the settings and takes up what has changed in the feed.
UPDATE gtfs_settings SET service_date = service_date;
