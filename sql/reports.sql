-- Conflicts in the table `allocations`, summed up by train and by resource.
--
--     .read sql/reports.sql
--     UPDATE conflict_settings SET margin = 120;
--     SELECT * FROM conflicts_by_train ORDER BY conflicts DESC;
--
-- Everything here is TEMP, so nothing is written to your database. A conflict is one row of
-- conflict_pairs, and `overlap` is the sum of their overlaps.

-- One row of arguments for conflict_pairs; NULL leaves an argument out.
CREATE TEMP TABLE IF NOT EXISTS conflict_settings(
    margin, period, closed, unit,
    only_row INTEGER PRIMARY KEY CHECK (only_row = 1));
INSERT OR IGNORE INTO conflict_settings(only_row) VALUES (1);

CREATE TEMP VIEW IF NOT EXISTS conflicts_by_resource AS
SELECT p.resource, count(*) AS conflicts, sum(p.overlap) AS overlap
  FROM conflict_settings s CROSS JOIN conflict_pairs p
 WHERE p.margin = s.margin AND p.period = s.period AND p.closed = s.closed AND p.unit = s.unit
 GROUP BY p.resource;

-- A conflict counts for both of its trains, but once for a train that meets its own next run.
CREATE TEMP VIEW IF NOT EXISTS conflicts_by_train AS
SELECT CASE side.name WHEN 'a' THEN p.train_a ELSE p.train_b END AS train,
       count(*) AS conflicts,
       sum(p.overlap) AS overlap,
       count(DISTINCT p.resource) AS resources
  FROM conflict_settings s CROSS JOIN conflict_pairs p
       CROSS JOIN (SELECT 'a' AS name UNION ALL SELECT 'b') side
 WHERE p.margin = s.margin AND p.period = s.period AND p.closed = s.closed AND p.unit = s.unit
   AND (side.name = 'a' OR p.train_a <> p.train_b)
 GROUP BY 1;
