-- Headways and departures derived from the blocking times in the table `allocations`.
--
--     .read sql/headways.sql
--     UPDATE headway_settings SET margin = 30;
--     SELECT * FROM departure_pairs(NULL, 'derived_departures', 'derived_headways');
--
-- `allocations` needs a column train_type, and may have path, track, departure_time, weight,
-- required and fixed. Everything here is TEMP, so nothing is written to your database.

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
SELECT coalesce(track, track_id) AS track, train, coalesce(path, path_id) AS path, train_type,
       resource, start_time, end_time, departure_time, weight, required, fixed
  FROM allocations NATURAL LEFT JOIN (
       SELECT NULL AS track, NULL AS track_id, NULL AS path, NULL AS path_id,
              NULL AS departure_time, NULL AS weight, NULL AS required, NULL AS fixed WHERE 0);

-- Ids as the functions compare them, times as numbers, and empty cells as NULL.
CREATE TEMP VIEW IF NOT EXISTS stairway_rows AS
SELECT CASE typeof(track) WHEN 'real' THEN printf('%.15g', track)
            ELSE nullif(trim(track), '') END AS track,
       CASE typeof(train) WHEN 'real' THEN printf('%.15g', train)
            ELSE nullif(trim(train), '') END AS train,
       CASE typeof(path) WHEN 'real' THEN printf('%.15g', path)
            ELSE nullif(trim(path), '') END AS path,
       CASE typeof(train_type) WHEN 'real' THEN printf('%.15g', train_type)
            ELSE nullif(trim(train_type), '') END AS train_type,
       CASE typeof(resource) WHEN 'real' THEN printf('%.15g', resource)
            ELSE nullif(trim(resource), '') END AS resource,
       rail_time(start_time) AS start_time, rail_time(end_time) AS end_time,
       CASE WHEN trim(departure_time) <> '' THEN departure_time END AS departure_time,
       CASE WHEN trim(weight) <> '' THEN weight END AS weight,
       CASE WHEN trim(required) <> '' THEN required END AS required,
       CASE WHEN trim(fixed) <> '' THEN fixed END AS fixed,
       train AS train_as_given, path AS path_as_given, start_time AS start_as_given
  FROM stairways WHERE trim(resource) <> '' OR trim(train) <> '';

-- Each row beside the departure of its path on that track. An empty cell takes the value of the
-- other rows. Where some rows have a track, the others are in stations, and are left out.
CREATE TEMP VIEW IF NOT EXISTS stairway_steps AS
SELECT * FROM (
    SELECT track, min(train_as_given) OVER whole_train AS train,
           CASE WHEN path IS NOT NULL THEN min(path_as_given) OVER whole_path END AS path,
           resource, start_time, end_time,
           coalesce(train_type, max(train_type) OVER run) AS train_type,
           coalesce(max(departure_time) OVER run,
                    first_value(start_as_given) OVER (run ORDER BY start_time)) AS departure_time,
           coalesce(weight, max(weight) OVER whole_path) AS weight,
           coalesce(required, max(required) OVER whole_train) AS required,
           coalesce(fixed, max(fixed) OVER whole_path) AS fixed
      FROM stairway_rows
    WINDOW whole_train AS (PARTITION BY train), whole_path AS (PARTITION BY train, path),
           run AS (PARTITION BY train, path, track))
 WHERE track IS NOT NULL OR NOT EXISTS (SELECT 1 FROM stairway_rows WHERE track IS NOT NULL);

CREATE TEMP VIEW IF NOT EXISTS derived_departures AS
SELECT DISTINCT track, train, path, train_type, departure_time AS time, weight, required, fixed
  FROM stairway_steps;

-- A type's stairway is the envelope of those of its trains. The second type may depart once, on
-- every resource of both, its step begins where that of the first has ended. A missing time or
-- resource, or an end before its start, gives NULL headways, which the functions report.
CREATE TEMP VIEW IF NOT EXISTS derived_headways AS
WITH envelope AS (
    SELECT track, train_type, resource,
           min(start_time - rail_time(departure_time)) AS takes_at,
           max(end_time - rail_time(departure_time)) AS frees_at,
           total(end_time >= start_time AND resource IS NOT NULL) = count(*) AS is_whole,
           max(max(abs(start_time), abs(end_time))) AS largest
      FROM stairway_steps GROUP BY 1, 2, 3),
kind AS (
    SELECT track, train_type, min(is_whole) AS is_whole, max(largest) AS largest
      FROM envelope GROUP BY 1, 2),
need AS (
    SELECT a.track, a.train_type AS first_type, b.train_type AS second_type,
           a.frees_at - b.takes_at AS headway, a.resource,
           row_number() OVER (PARTITION BY a.track, a.train_type, b.train_type
                              ORDER BY a.frees_at - b.takes_at DESC, a.resource) AS place
      FROM envelope a JOIN envelope b ON a.resource = b.resource AND a.track IS b.track),
-- A real has 15 sure digits. Past those of the times, a difference has only noise, by which a train
-- that just keeps its headway would miss it.
pair AS (
    SELECT a.track, a.train_type AS first_type, b.train_type AS second_type, n.resource,
           CASE WHEN a.is_whole AND b.is_whole THEN coalesce(n.headway + margin, 0) END AS headway,
           15 - length(CAST(max(a.largest, b.largest) + margin AS INTEGER)) AS decimals, shortest
      FROM headway_settings, kind a JOIN kind b ON a.track IS b.track
           LEFT JOIN need n ON n.place = 1 AND n.track IS a.track
                           AND n.first_type = a.train_type AND n.second_type = b.train_type)
SELECT track, first_type, second_type,
       max(CASE typeof(headway) WHEN 'real' THEN round(headway, decimals) ELSE headway END,
           shortest) AS headway,
       resource AS critical_resource
  FROM pair ORDER BY 1, 2, 3;
