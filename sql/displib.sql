-- Reads a problem in the JSON format of DISPLIB, and writes a plan in that of its solutions.
--
--     .read sql/displib.sql
--     INSERT INTO displib_problem VALUES (readfile('problem.json'));
--     CREATE TABLE operations AS SELECT * FROM displib_operations;
--     CREATE TABLE successors AS SELECT * FROM displib_successors;
--     CREATE TABLE plan AS SELECT * FROM dispatch;
--     SELECT writefile('solution.json', solution) FROM displib_solution;
--
-- Trains and operations have their indices as ids. Everything here is TEMP, so nothing is written
-- to your database. Names that begin with _displib are inner parts, and may change.

-- It holds one problem: the last that was inserted.
CREATE TEMP TABLE IF NOT EXISTS displib_problem(
    document CONSTRAINT "the document is JSON with the arrays trains and objective" CHECK (
        CASE WHEN json_valid(CAST(document AS TEXT))
             THEN json_type(CAST(document AS TEXT), '$.trains') IS 'array'
                  AND json_type(CAST(document AS TEXT), '$.objective') IS 'array'
             ELSE 0 END));

CREATE TEMP VIEW IF NOT EXISTS _displib_trains AS
SELECT t.key AS train, t.value AS operations
  FROM displib_problem, json_each(CAST(document AS TEXT), '$.trains') t;

CREATE TEMP VIEW IF NOT EXISTS _displib_terms AS
SELECT json_extract(t.value, '$.type') AS type,
       json_extract(t.value, '$.train') AS train,
       json_extract(t.value, '$.operation') AS operation,
       ifnull(json_extract(t.value, '$.threshold'), 0) AS threshold,
       ifnull(json_extract(t.value, '$.coeff'), 0) AS coeff,
       ifnull(json_extract(t.value, '$.increment'), 0) AS increment
  FROM displib_problem, json_each(CAST(document AS TEXT), '$.objective') t;

-- A term that could not be read must not just be left out of the objective.
CREATE TEMP TRIGGER IF NOT EXISTS _displib_check_problem AFTER INSERT ON displib_problem BEGIN
    DELETE FROM displib_problem WHERE rowid <> new.rowid;
    SELECT RAISE(ABORT, 'each term is an op_delay in whole numbers, and its costs are not negative')
      FROM _displib_terms
     WHERE type IS NOT 'op_delay' OR typeof(threshold) <> 'integer' OR typeof(coeff) <> 'integer'
           OR typeof(increment) <> 'integer' OR coeff < 0 OR increment < 0;
    SELECT RAISE(ABORT, 'a term of the objective names an operation that the problem does not have')
      FROM (SELECT train, operation FROM _displib_terms
            EXCEPT SELECT train, o.key FROM _displib_trains, json_each(operations) o);
END;

CREATE TEMP TRIGGER IF NOT EXISTS _displib_keep_problem BEFORE UPDATE ON displib_problem BEGIN
    SELECT RAISE(ABORT, 'to change displib_problem, INSERT the new document');
END;

-- DISPLIB's increment is paid at the threshold, and late_cost only after `due`. So a term is a step
-- that is due one earlier, and a slope. Each `due` of an operation gets a row here.
CREATE TEMP VIEW IF NOT EXISTS _displib_dues AS
SELECT train, operation, due, sum(delay_cost) AS delay_cost, sum(late_cost) AS late_cost,
       sum(cost) AS cost, row_number() OVER (ORDER BY train, operation, due) AS number
  FROM (SELECT train, operation, threshold - 1 AS due, 0 AS delay_cost, increment AS late_cost,
               0 AS cost
          FROM _displib_terms WHERE increment AND threshold
        UNION ALL
        SELECT train, operation, threshold, coeff, 0, increment * (threshold = 0)
          FROM _displib_terms WHERE coeff OR NOT (increment AND threshold))
 GROUP BY train, operation, due;

-- An operation has only one `due`. For each further one, a copy with a negative id follows it at
-- once. The last copy takes over its duration and its successors.
-- A window brings operations and dues together, since SQLite would join them without an index.
CREATE TEMP VIEW IF NOT EXISTS _displib_copies AS
SELECT train, CASE WHEN number > first_number THEN -number ELSE operation END AS operation,
       CASE WHEN number < last_number THEN -number - 1 END AS next_copy, given,
       due, delay_cost, late_cost, cost
  FROM (SELECT train, operation, due, delay_cost, late_cost, cost, number,
               max(given) OVER own AS given, min(number) OVER own AS first_number,
               max(number) OVER own AS last_number
          FROM (SELECT *, NULL AS given FROM _displib_dues
                UNION ALL
                SELECT train, o.key, NULL, 0, 0, 0, NULL, o.value
                  FROM _displib_trains, json_each(operations) o)
        WINDOW own AS (PARTITION BY train, operation))
 WHERE number IS NOT NULL OR first_number IS NULL;

-- A resource that an operation names twice has the longer release time.
CREATE TEMP VIEW IF NOT EXISTS displib_operations AS
SELECT train, operation,
       CASE WHEN next_copy IS NULL THEN ifnull(json_extract(given, '$.min_duration'), 0)
            ELSE 0 END AS min_duration,
       ifnull(json_extract(given, '$.start_lb'), 0) AS earliest,
       json_extract(given, '$.start_ub') AS latest, due, delay_cost, late_cost, cost,
       json_extract(r.value, '$.resource') AS resource,
       max(CASE WHEN r.key IS NOT NULL
                THEN ifnull(json_extract(r.value, '$.release_time'), 0) END) AS release_time
  FROM _displib_copies LEFT JOIN json_each(given, '$.resources') r
 GROUP BY train, operation, resource;

CREATE TEMP VIEW IF NOT EXISTS displib_successors AS
SELECT train, operation, s.value AS successor
  FROM _displib_copies
       CROSS JOIN json_each(CASE WHEN next_copy IS NULL THEN json_extract(given, '$.successors')
                                 ELSE json_array(next_copy) END) s;

-- From a table `plan` that holds a result of dispatch. It has no row if that has no times.
CREATE TEMP VIEW IF NOT EXISTS displib_solution AS
SELECT json_object('objective_value', objective, 'events', json(events)) AS solution
  FROM (SELECT max(objective) AS objective,
               json_group_array(json_object('time', start_time, 'train', train + 0,
                                            'operation', operation + 0)) AS events
          FROM (SELECT * FROM plan WHERE operation + 0 >= 0 ORDER BY event + 0 LIMIT -1))
 WHERE objective IS NOT NULL;
