-- Input for every family of functions, the same on every platform, for smoke.tcl. It is large
-- enough for real searches, and has what platforms differ on: bytes above 127 in ids, times beyond
-- 32 bits, reals of 17 digits, and long chains that would need a deep stack.
CREATE TABLE dice AS
WITH RECURSIVE draw(n, x) AS (
  SELECT 0, 20270302 UNION ALL SELECT n + 1, x * 48271 % 2147483647 FROM draw LIMIT 70000)
SELECT n, x % 10007 AS a, x / 7 % 10009 AS b, x / 11 % 10037 AS c,
       char(65 + x % 3 * 131, 8364 - x % 2 * 8250) AS word FROM draw;

-- Trains of two routes each, over four of a line's blocks.
CREATE TABLE allocations AS
SELECT 'Bl' || char(246) || 'ck ' || (step.n + t.c % 3) || '/' || (p.n * (step.n % 2)) AS resource,
       t.word || t.n AS train, p.n AS path, 1 + t.b % 7 / 4.0 AS weight,
       rail_clock(82800 + t.a % 2400 + step.n * (60 + t.b % 50)) AS start_time,
       rail_clock(82800 + t.a % 2400 + (step.n + 1) * (60 + t.b % 50) + 20.5) AS end_time
  FROM dice t, dice p, dice step WHERE t.n < 70 AND p.n < 2 AND step.n < 4;
CREATE VIEW planned AS SELECT * FROM allocations WHERE path = 0;
CREATE VIEW request AS SELECT * FROM planned WHERE train = (SELECT min(train) FROM planned);

CREATE TABLE far AS
SELECT word || a % 50 AS resource, n * 4294967311 - 99999999999999 AS train,
       4000000000000000000 + b * 1000000007 AS start_time,
       4000000000000000000 + (b + c % 20) * 1000000007 AS end_time
  FROM dice WHERE n < 3000;
CREATE TABLE reals AS
SELECT a % 5 AS resource, n / 7.0 AS train, b / 7.0 AS start_time, b / 7.0 + c / 3000.0 AS end_time
  FROM dice WHERE n < 1000;
CREATE TABLE dates AS
SELECT a % 5 AS resource, word || n AS train,
       strftime('%Y-%m-%dT%H:%M:%S+01:00', 2147480000 + b, 'unixepoch') AS start_time,
       strftime('%Y-%m-%dT%H:%M:%S+01:00', 2147480000 + b + c % 99, 'unixepoch') AS end_time
  FROM dice WHERE n < 1000;
CREATE TABLE faulty AS
SELECT CAST(x'c3ff80' AS TEXT) AS resource, word AS train, CAST(x'38e930' AS TEXT) AS start_time,
       1e300 AS end_time FROM dice WHERE n < 3;

CREATE TABLE headways AS
SELECT f.n AS first_type, s.n AS second_type, 1 + (f.n * 5 + s.n * s.n * 3) % 9 AS headway
  FROM dice f, dice s WHERE f.n < 4 AND s.n < 4;
CREATE TABLE departures AS
SELECT word || n AS train, a % 4 AS train_type, b % 900 AS time, 1 + c % 5 AS weight
  FROM dice WHERE n < 400;

CREATE TABLE threads AS
SELECT word || n AS train, char(65 + c % 2) AS from_station, char(66 - c % 2) AS to_station,
       a * 1000003 AS dep_time, (a + 200 + b % 200) * 1000003 AS arr_time, 30000000.7 AS length
  FROM dice WHERE n < 120;

CREATE TABLE edges AS
SELECT a % 200 AS a, b % 200 AS b FROM dice WHERE n < 1500 AND a % 200 <> b % 200;
CREATE TABLE ring AS SELECT n AS a, (n + 1) % 30001 AS b FROM dice WHERE n < 30001;

CREATE TABLE paths AS
SELECT 'T' || char(252) || (n / 12) AS train, n / 4 % 3 AS path, n % 4 AS seq,
       n % 4 * 40 + a % 40 AS vertex FROM dice WHERE n < 480;
-- Each train's second path meets the first of the next.
CREATE TABLE row_of_paths AS
SELECT n / 2 AS train, n % 2 AS path, (n + 1) / 2 AS vertex FROM dice WHERE n < 60000;
