-- Lists each train's paths from a track plan, as a source for the vdp functions.
--
--     .read sql/paths.sql
--     UPDATE path_settings SET max_paths = 5;
--     CREATE TABLE paths AS SELECT * FROM listed_paths;
--
-- connections(from_vertex, from_side, to_vertex, to_side) has a row for each track, which can be
-- used both ways. A train leaves a vertex by another side than it came in by, so the two branches
-- of a switch get the same side, and its toe another.
--
-- requests(train, entry, exit) has a row for each pair of ends that a train may use.
--
-- Everything here is TEMP, so nothing is written to your database.

-- A train gets at most so many paths: those with the fewest vertices.
CREATE TEMP TABLE IF NOT EXISTS path_settings(
    max_paths INTEGER NOT NULL DEFAULT 10
        CHECK (typeof(max_paths) = 'integer' AND max_paths >= 1),
    only_row INTEGER PRIMARY KEY CHECK (only_row = 1));
INSERT OR IGNORE INTO path_settings(only_row) VALUES (1);

-- Turns that the sides allow and the rails do not, as at a plain crossing. A row bars both ways.
CREATE TEMP TABLE IF NOT EXISTS barred_turns(from_vertex, via, to_vertex);

-- Here and below, ids are text as the functions compare it, so that 7, 7.0 and ' 7' are one.
CREATE TEMP VIEW IF NOT EXISTS requested_ends(train, entry, exit, train_as_given) AS
SELECT CASE typeof(train) WHEN 'real' THEN printf('%.15g', train) ELSE trim(train) END,
       CASE typeof(entry) WHEN 'real' THEN printf('%.15g', entry) ELSE trim(entry) END,
       CASE typeof(exit) WHEN 'real' THEN printf('%.15g', exit) ELSE trim(exit) END, train
  FROM requests WHERE trim(train) <> '' OR trim(entry) <> '' OR trim(exit) <> '';

CREATE TEMP VIEW IF NOT EXISTS listed_paths AS
WITH RECURSIVE
wanted(train, entry, exit) AS (SELECT DISTINCT train, entry, exit FROM requested_ends),
-- A side that is spelt in two ways, or left empty, must not let a train reverse.
joints(here, here_side, there, there_side) AS (
    SELECT CASE typeof(from_vertex) WHEN 'real' THEN printf('%.15g', from_vertex)
                ELSE trim(from_vertex) END, nullif(lower(trim(from_side)), ''),
           CASE typeof(to_vertex) WHEN 'real' THEN printf('%.15g', to_vertex)
                ELSE trim(to_vertex) END, nullif(lower(trim(to_side)), '')
      FROM connections),
tracks(here, here_side, there, there_side) AS (
    SELECT * FROM joints UNION SELECT there, there_side, here, here_side FROM joints),
barred(here, via, there) AS (
    SELECT CASE typeof(from_vertex) WHEN 'real' THEN printf('%.15g', from_vertex)
                ELSE trim(from_vertex) END,
           CASE typeof(via) WHEN 'real' THEN printf('%.15g', via) ELSE trim(via) END,
           CASE typeof(to_vertex) WHEN 'real' THEN printf('%.15g', to_vertex)
                ELSE trim(to_vertex) END
      FROM barred_turns),
turns(here, via, there) AS (
    SELECT DISTINCT a.here, a.there, b.there
      FROM tracks a JOIN tracks b ON b.here = a.there AND b.here_side <> a.there_side
     WHERE NOT EXISTS (
           SELECT 1 FROM barred x
            WHERE x.via = a.there
              AND (x.here, x.there) IN (VALUES (a.here, b.there), (b.there, a.here)))),

-- How far each exit is after each move, so that the search never enters a dead end.
ways_back(exit, here, there, steps) AS (
    SELECT w.exit, t.here, t.there, 0 FROM wanted w JOIN tracks t ON t.there = w.exit
    UNION
    SELECT b.exit, t.here, t.via, b.steps + 1
      FROM ways_back b JOIN turns t ON t.via = b.here AND t.there = b.there
     WHERE t.via <> b.exit AND b.steps < (SELECT count(*) FROM connections)),
distances(exit, here, there, steps) AS (
    SELECT exit, here, there, min(steps) FROM ways_back GROUP BY 1, 2, 3),

-- The queue is ordered by the least length that a walk can end with (A*), so paths come out
-- shortest first, and the search stops when a train has enough.
trails(train, found) AS (
    SELECT r.train_as_given, (
        WITH RECURSIVE walks(length, steps, trail, exit, here, there) AS (
            SELECT 1 + d.steps, d.steps, json_array(d.here, d.there), d.exit, d.here, d.there
              FROM wanted w JOIN distances d ON d.exit = w.exit AND d.here = w.entry
             WHERE w.train = r.train AND d.here <> d.there
            UNION
            SELECT w.length - w.steps + 1 + d.steps, d.steps,
                   json_insert(w.trail, '$[' || json_array_length(w.trail) || ']', d.there),
                   d.exit, d.here, d.there
              FROM walks w
                   JOIN turns t ON t.here = w.here AND t.via = w.there
                   JOIN distances d ON d.exit = w.exit AND d.here = t.via AND d.there = t.there
             WHERE w.steps > 0 AND t.there NOT IN (SELECT value FROM json_each(w.trail))
            ORDER BY 1, 2, 3)
        SELECT json_group_array(json(trail))
          FROM (SELECT trail FROM walks WHERE steps = 0
                 LIMIT (SELECT max_paths FROM path_settings)))
      FROM (SELECT train, min(train_as_given) AS train_as_given FROM requested_ends GROUP BY 1) r
     -- The OFFSET keeps SQLite from merging this into the query below. Newer versions would take
     -- that for a second use of `walks`, and list every path before they look at the LIMIT.
     LIMIT -1 OFFSET 0)
SELECT t.train, p.key + 1 AS path, v.key + 1 AS seq, v.value AS vertex
  FROM trails t, json_each(t.found) p, json_each(p.value) v;

-- These are not in listed_paths, and so in no answer: look here first.
CREATE TEMP VIEW IF NOT EXISTS trains_without_paths AS
SELECT min(train_as_given) AS train FROM requested_ends GROUP BY requested_ends.train
EXCEPT SELECT train FROM listed_paths;
