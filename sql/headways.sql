-- Headways and departures derived from the blocking times in the table `allocations`.
--
--     .read sql/headways.sql
--     UPDATE headway_settings SET margin = 30;
--     SELECT * FROM departure_pairs(NULL, 'derived_departures', 'derived_headways');
--
-- `allocations` needs a column train_type, and may have path, track and departure_time. Everything
-- here is TEMP, so nothing is written to your database.

-- Both are numbers: seconds beside text times, and otherwise in the unit of the times. `shortest`
-- is the headway of two types that would need less, such as those without a resource in common.
CREATE TEMP TABLE IF NOT EXISTS headway_settings(
    margin NUMERIC NOT NULL DEFAULT 0 CHECK (typeof(margin) <> 'text' AND margin >= 0),
    shortest NUMERIC NOT NULL DEFAULT 1 CHECK (typeof(shortest) <> 'text' AND shortest > 0),
    only_row INTEGER PRIMARY KEY CHECK (only_row = 1));
INSERT OR IGNORE INTO headway_settings(only_row) VALUES (1);

-- The input. To read other tables, create a view of this name and these columns first.
-- The join adds, as NULL, whichever of the optional columns the table lacks.
CREATE TEMP VIEW IF NOT EXISTS stairways AS
SELECT track, train, path, train_type, resource, start_time, end_time, departure_time
  FROM allocations
       NATURAL LEFT JOIN (SELECT NULL AS track, NULL AS path, NULL AS departure_time WHERE 0);

-- Ids as trimmed text and times as numbers, beside the departure of the path on that track. Where
-- some rows have a track, the others are in stations, and are left out.
CREATE TEMP VIEW IF NOT EXISTS stairway_steps AS
WITH step AS (
    SELECT nullif(trim(track), '') AS track, trim(train) AS train, nullif(trim(path), '') AS path,
           nullif(trim(train_type), '') AS train_type, trim(resource) AS resource,
           rail_time(start_time) AS start_time, rail_time(end_time) AS end_time,
           nullif(trim(departure_time), '') AS departure_time, start_time AS start_as_given
      FROM stairways
     WHERE trim(resource) <> '' OR trim(train) <> '')
SELECT track, train, path, resource, start_time, end_time,
       coalesce(train_type, max(train_type) OVER run) AS train_type,
       coalesce(max(departure_time) OVER run,
                first_value(start_as_given) OVER (run ORDER BY start_time)) AS departure_time
  FROM step
 WHERE track IS NOT NULL OR NOT EXISTS (SELECT 1 FROM step WHERE track IS NOT NULL)
WINDOW run AS (PARTITION BY track, train, path);

CREATE TEMP VIEW IF NOT EXISTS derived_departures AS
SELECT DISTINCT track, train, path, train_type, departure_time AS time FROM stairway_steps;

-- A type's stairway is the envelope of those of its trains. The second type may depart once, on
-- every resource of both, its step begins where that of the first has ended. A missing time gives a
-- NULL headway, which the functions report.
CREATE TEMP VIEW IF NOT EXISTS derived_headways AS
WITH envelope AS (
    SELECT track, train_type, resource,
           min(start_time - rail_time(departure_time)) AS takes_at,
           max(end_time - rail_time(departure_time)) AS frees_at,
           count(end_time - start_time) = count(*) AS is_whole
      FROM stairway_steps GROUP BY 1, 2, 3),
need AS (
    SELECT a.track, a.train_type AS first_type, b.train_type AS second_type,
           a.frees_at - b.takes_at AS headway, a.resource, a.is_whole AND b.is_whole AS is_whole
      FROM envelope a JOIN envelope b ON a.resource = b.resource AND a.track IS b.track
    UNION ALL
    SELECT a.track, a.train_type, b.train_type, NULL, NULL, 1
      FROM (SELECT DISTINCT track, train_type FROM envelope) a
           JOIN (SELECT DISTINCT track, train_type FROM envelope) b ON a.track IS b.track),
ranked AS (
    SELECT *, row_number() OVER (PARTITION BY track, first_type, second_type
                                 ORDER BY is_whole, headway DESC, resource) AS place
      FROM need)
SELECT track, first_type, second_type,
       CASE WHEN is_whole THEN max(coalesce(headway + margin, 0), shortest) END AS headway,
       resource AS critical_resource
  FROM ranked, headway_settings WHERE place = 1;
