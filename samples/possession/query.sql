-- schedule_max: platform 1 closes for works. Trains may change platform or run up to five minutes
-- late. As much weight as can be is kept, with the least delay; a train left out shows why.
.import --csv samples/possession/allocations.csv allocations
ALTER TABLE allocations ADD COLUMN fixed;
INSERT INTO allocations VALUES ('Brackwell platform 1', 'works', NULL, '07:55', '08:16', 0, 1);
SELECT train, path, delay, chosen, json_extract(blocked_by, '$[0].train') AS in_the_way, status
  FROM schedule_max WHERE max_delay = '0:05' AND delay_step = 30;
SELECT train, start_time, end_time, delay
  FROM schedule_rows WHERE max_delay = '0:05' AND delay_step = 30 AND resource GLOB '*platform 2'
 ORDER BY start_time;
