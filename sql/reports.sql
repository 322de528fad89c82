-- Reports on the conflicts in the table `allocations`. docs/reference/reports.md describes them.
--
--     .read sql/reports.sql
--     UPDATE conflict_settings SET margin = 120;
--     SELECT * FROM conflicts_by_train ORDER BY conflicts DESC;
--
-- Everything here is TEMP, so nothing is written to your database. A conflict is one row of
-- conflict_pairs. Names that begin with _conflict are inner parts, and may change.

-- One row of arguments for conflict_pairs; NULL leaves an argument out. `baseline` names the
-- table with the other version of the timetable.
CREATE TEMP TABLE IF NOT EXISTS conflict_settings(
    margin, period, closed, unit, baseline NOT NULL DEFAULT 'baseline',
    only_row INTEGER PRIMARY KEY CHECK (only_row = 1));
INSERT OR IGNORE INTO conflict_settings(only_row) VALUES (1);

-- Without the row, every report would be empty, as if there were no conflicts.
CREATE TEMP TRIGGER IF NOT EXISTS _conflict_keep_settings BEFORE DELETE ON conflict_settings BEGIN
    SELECT RAISE(ABORT, 'conflict_settings keeps its one row. Change it with UPDATE');
END;

-- What the functions drop from the ends of an id.
CREATE TEMP VIEW IF NOT EXISTS _conflict_blanks AS
SELECT char(32, 9, 10, 11, 12, 13, 160, 8239, 65279) AS blanks;

CREATE TEMP VIEW IF NOT EXISTS _conflicts AS
SELECT p.* FROM conflict_settings s CROSS JOIN conflict_pairs p
 WHERE p.margin = s.margin AND p.period = s.period AND p.closed = s.closed AND p.unit = s.unit;

CREATE TEMP VIEW IF NOT EXISTS conflicts_by_resource AS
SELECT resource, count(*) AS conflicts, sum(overlap) AS overlap FROM _conflicts GROUP BY resource;

-- A conflict counts for both of its trains, but once for a train that meets its own next run.
CREATE TEMP VIEW IF NOT EXISTS conflicts_by_train AS
SELECT CASE side.name WHEN 'a' THEN p.train_a ELSE p.train_b END AS train,
       count(*) AS conflicts,
       sum(p.overlap) AS overlap,
       count(DISTINCT p.resource) AS resources
  FROM _conflicts p CROSS JOIN (SELECT 'a' AS name UNION ALL SELECT 'b') side
 WHERE side.name = 'a' OR p.train_a <> p.train_b
 GROUP BY 1;

----------------------------------------------------------------------------------------------------
-- Two versions of a timetable. A conflict is known by its resource and its two trains, so one that
-- has only moved is not new. Where they meet more often than in the other version, the extra
-- conflicts are taken from those whose times have changed.

CREATE TEMP VIEW IF NOT EXISTS _conflict_changes AS
WITH versions AS (
    SELECT 1 AS is_new, * FROM _conflicts
    UNION ALL
    SELECT 0, p.* FROM conflict_settings s CROSS JOIN conflict_pairs(NULL, s.baseline) p
     WHERE p.margin = s.margin AND p.period = s.period AND p.closed = s.closed AND p.unit = s.unit),
-- The two tables may store one id in different ways.
keyed AS (
    SELECT *, rail_time(start_time) AS start,
           CASE typeof(resource) WHEN 'real' THEN printf('%.15g', resource)
                ELSE trim(resource, blanks) END COLLATE BINARY AS place,
           CASE typeof(train_a) WHEN 'real' THEN printf('%.15g', train_a)
                ELSE trim(train_a, blanks) END COLLATE BINARY AS a,
           CASE typeof(train_b) WHEN 'real' THEN printf('%.15g', train_b)
                ELSE trim(train_b, blanks) END COLLATE BINARY AS b
      FROM versions, _conflict_blanks),
counted AS (
    SELECT *, count(*) FILTER (WHERE is_new) OVER meeting AS now,
           count(*) FILTER (WHERE NOT is_new) OVER meeting AS before,
           min(is_new) OVER same_time <> max(is_new) OVER same_time AS is_unmoved
      FROM keyed
    WINDOW meeting AS (PARTITION BY place, min(a, b), max(a, b)),
           same_time AS (PARTITION BY place, min(a, b), max(a, b), start))
SELECT * FROM (
    SELECT *, row_number() OVER (PARTITION BY is_new, place, min(a, b), max(a, b)
                                 ORDER BY is_unmoved DESC, start, path_a, path_b) AS number
      FROM counted WHERE now <> before)
 WHERE number > min(now, before);

CREATE TEMP VIEW IF NOT EXISTS conflicts_new AS
SELECT resource, train_a, path_a, train_b, path_b, start_time, end_time, overlap, shift
  FROM _conflict_changes WHERE is_new ORDER BY start, place, a, b;

CREATE TEMP VIEW IF NOT EXISTS conflicts_resolved AS
SELECT resource, train_a, path_a, train_b, path_b, start_time, end_time, overlap, shift
  FROM _conflict_changes WHERE NOT is_new ORDER BY start, place, a, b;

----------------------------------------------------------------------------------------------------
-- Buffers and stretches need the holds that are in no conflict too, and so read the table itself.

-- A NATURAL LEFT JOIN with this empty table adds, as NULL, the columns that `allocations` lacks.
CREATE TEMP TABLE IF NOT EXISTS _conflict_optional(path, path_id, share_group, share_group_id);

-- The functions also find these columns under other spellings, which the join would miss.
CREATE TEMP VIEW IF NOT EXISTS _conflict_misspelled AS
WITH columns AS (
    SELECT name, replace(replace(replace(lower(trim(name, blanks)), ' ', ''), '-', ''), '_', '')
               AS letters
      FROM pragma_table_xinfo('allocations'), _conflict_blanks)
SELECT name, plain
  FROM columns JOIN (SELECT 'path' AS plain UNION ALL SELECT 'share_group')
       ON letters IN (replace(plain, '_', ''), replace(plain, '_', '') || 'id')
 WHERE NOT EXISTS (SELECT 1 FROM columns WHERE lower(name) IN (plain, plain || '_id'));

-- Times and durations become whole ticks, so that they add and compare exactly. `ticks` make a
-- second, or the table's own unit where its times are numbers; `unit` ticks make a reported 1.
-- The call of conflict_pairs refuses the tables and settings that the functions refuse. That of
-- rail_time refuses a misspelled column: a view can raise an error only through a function.
DROP VIEW IF EXISTS temp._conflict_scale;
CREATE TEMP VIEW _conflict_scale AS
WITH times AS (
    SELECT start_time GLOB '*:*' OR start_time GLOB '*[0-9][-T][0-9]*'
               OR start_time GLOB '*.*.*' AS is_text,
           max(abs(rail_time(start_time))) AS largest
      FROM allocations),
grid AS (
    SELECT *, CASE WHEN largest < 4e9 THEN 1e6 WHEN largest < 4e12 THEN 1e3 ELSE 1.0 END AS ticks,
           CASE lower(trim(unit, blanks)) WHEN 'min' THEN 60 ELSE 1 END AS unit_seconds
      FROM conflict_settings, _conflict_blanks, times),
units AS (
    SELECT margin, period, closed, ticks, blanks,
           CASE WHEN is_text THEN ticks * unit_seconds ELSE ticks END AS unit,
           CASE WHEN is_text THEN ticks ELSE ticks / unit_seconds END AS second
      FROM grid)
SELECT CAST(round(ifnull(rail_time(margin), 0) *
                  CASE WHEN instr(margin, ':') THEN second ELSE unit END) AS INTEGER) AS margin,
       CAST(round(rail_time(period) *
                  CASE WHEN instr(period, ':') THEN second ELSE unit END) AS INTEGER) AS period,
       ifnull(lower(trim(closed, blanks)) IN ('1', '1.0', 'true', 'yes', 't', 'y'), 0) AS closed,
       ticks, unit, blanks
  FROM units
 WHERE ifnull((SELECT 1 FROM _conflicts), 1)
   AND rail_time((SELECT printf('rename the column "%w" to %s', name, plain)
                    FROM _conflict_misspelled)) IS NULL
 LIMIT 1;

-- `phase` is the start, within the period if there is one. An end that wrapped comes after it.
DROP VIEW IF EXISTS temp._conflict_holds;
CREATE TEMP VIEW _conflict_holds AS
SELECT *, ifnull((start % period + period) % period, start) AS phase,
       margin + CASE WHEN stop >= start THEN stop - start
                     ELSE ((stop - start) % period + period) % period END AS length
  FROM (SELECT scale.*, resource, train, start_time, end_time,
               CASE typeof(resource) WHEN 'real' THEN printf('%.15g', resource)
                    ELSE trim(resource, blanks) END COLLATE BINARY AS place,
               CASE typeof(train) WHEN 'real' THEN printf('%.15g', train)
                    ELSE trim(train, blanks) END COLLATE BINARY AS who,
               CASE typeof(path) WHEN 'real' THEN printf('%.15g', path)
                    ELSE ifnull(trim(path, blanks), '') END COLLATE BINARY AS way,
               CASE typeof(share_group) WHEN 'real' THEN printf('%.15g', share_group)
                    ELSE nullif(trim(share_group, blanks), '') END COLLATE BINARY AS share_group,
               CAST(round(rail_time(start_time) * ticks) AS INTEGER) AS start,
               CAST(round(rail_time(end_time) * ticks) AS INTEGER) AS stop
          FROM _conflict_scale scale CROSS JOIN (
               SELECT resource, train, start_time, end_time, ifnull(path, path_id) AS path,
                      ifnull(share_group, share_group_id) AS share_group
                 FROM allocations NATURAL LEFT JOIN _conflict_optional))
 WHERE start NOT NULL;

-- A buffer is a time in which a resource is free between two trains: an end that leaves nobody on
-- it, and the start that follows. With a period, the run before supplies the end for the first.
-- `turn` orders what happens at one instant: an end comes before a start, unless the hold still
-- has that instant.
CREATE TEMP VIEW IF NOT EXISTS conflict_buffers AS
WITH events AS (
    SELECT h.*, run, step,
           phase + run * ifnull(period, 0) + CASE step WHEN 1 THEN 0 ELSE length END AS time,
           CASE WHEN step = 1 THEN 1 WHEN closed OR length = 0 THEN 2 ELSE 0 END AS turn
      FROM _conflict_holds h
           CROSS JOIN (SELECT 0 AS run UNION ALL SELECT -1) ON run = 0 OR period NOT NULL
           CROSS JOIN (SELECT 1 AS step UNION ALL SELECT -1)),
gaps AS (
    SELECT place, resource, train, who, share_group, end_time, run, time, unit,
           sum(step) OVER along AS holders,
           lead(train) OVER along AS next_train, lead(who) OVER along AS next_who,
           lead(share_group) OVER along AS next_group, lead(start_time) OVER along AS next_start,
           lead(run) OVER along AS next_run, lead(time) OVER along AS next_time,
           -- Whether both holds belong to one run, which may cross the end of the period.
           phase - start + run * ifnull(period, 0)
               = lead(phase - start + run * ifnull(period, 0)) OVER along AS same_run
      FROM events
    WINDOW along AS (PARTITION BY place ORDER BY time, turn, who, way, start
                     ROWS UNBOUNDED PRECEDING))
SELECT resource, train AS train_a, next_train AS train_b, end_time AS end_a, next_start AS start_b,
       CASE (next_time - time) % unit WHEN 0 THEN CAST((next_time - time) / unit AS INTEGER)
            ELSE (next_time - time) / unit END AS buffer
  FROM gaps
 WHERE holders = 0 AND next_run = 0 AND NOT (who = next_who AND same_run)
   AND NOT ifnull(share_group = next_group, 0)
 ORDER BY next_time - time, place, time;

-- The conflicts of two paths are followed along the first of them. One continues the stretch if
-- its hold begins before an earlier one has ended, or is the next hold of that path.
CREATE TEMP VIEW IF NOT EXISTS conflict_stretches AS
WITH sided AS (
    SELECT resource, start_time, end_time, overlap, period, blanks,
           CASE WHEN a_leads THEN train_a ELSE train_b END AS train_a,
           CASE WHEN a_leads THEN path_a ELSE path_b END AS path_a,
           CASE WHEN a_leads THEN train_b ELSE train_a END AS train_b,
           CASE WHEN a_leads THEN path_b ELSE path_a END AS path_b,
           CAST(round(rail_time(CASE WHEN a_leads THEN start_a ELSE start_b END) * ticks)
                AS INTEGER) AS start,
           CAST(round(rail_time(CASE WHEN a_leads THEN end_a ELSE end_b END) * ticks)
                AS INTEGER) AS stop
      FROM _conflict_scale CROSS JOIN (SELECT *, train_a <= train_b AS a_leads FROM _conflicts)),
-- Holds and conflicts are sorted together, so that each conflict finds the row of its hold.
mixed AS (
    SELECT place, who, way, phase, start AS own_start,
           dense_rank() OVER (PARTITION BY who, way ORDER BY start) AS position,
           NULL AS length, NULL AS resource, NULL AS train_a, NULL AS path_a, NULL AS train_b,
           NULL AS path_b, NULL AS start_time, NULL AS end_time, NULL AS overlap
      FROM _conflict_holds
    UNION ALL
    SELECT CASE typeof(resource) WHEN 'real' THEN printf('%.15g', resource)
                ELSE trim(resource, blanks) END,
           CASE typeof(train_a) WHEN 'real' THEN printf('%.15g', train_a)
                ELSE trim(train_a, blanks) END,
           CASE typeof(path_a) WHEN 'real' THEN printf('%.15g', path_a)
                ELSE ifnull(trim(path_a, blanks), '') END,
           ifnull((start % period + period) % period, start), NULL, NULL, stop - start,
           resource, train_a, path_a, train_b, path_b, start_time, end_time, overlap
      FROM sided),
placed AS (
    SELECT * FROM (SELECT *, min(own_start) OVER hold AS start, min(position) OVER hold AS number
                     FROM mixed WINDOW hold AS (PARTITION BY who, way, place, phase))
     WHERE length NOT NULL),
marked AS (
    SELECT *, ifnull(number > max(number) OVER earlier + 1
                     AND start > max(start + length) OVER earlier, 1) AS opens
      FROM placed
    WINDOW earlier AS (PARTITION BY who, way, train_b, path_b ORDER BY start
                       GROUPS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)),
numbered AS (
    SELECT *, max(CASE WHEN opens THEN start END)
                  OVER (PARTITION BY who, way, train_b, path_b ORDER BY start) AS stretch
      FROM marked),
bounded AS (
    SELECT *, first_value(resource) OVER route AS first, last_value(resource) OVER route AS last,
           first_value(start_time) OVER route AS first_start,
           last_value(end_time) OVER route AS last_end
      FROM numbered
    WINDOW route AS (PARTITION BY who, way, train_b, path_b, stretch
                     ORDER BY start, length, place, rail_time(start_time)
                     ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING))
SELECT train_a, path_a, train_b, path_b, first AS first_resource, last AS last_resource,
       count(DISTINCT place) AS resources, first_start AS start_time, last_end AS end_time,
       max(overlap) AS max_overlap
  FROM bounded
 GROUP BY who, way, train_b, path_b, stretch
 ORDER BY stretch, who, way, train_b, path_b;
