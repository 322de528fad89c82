-- reschedule: on a single track, RE 11 and IC 502 are to meet at Corvale. At 08:05 it is known that
-- the RE will leave 12 minutes late. If the order is kept, the IC waits for it there. It is better
-- to move the meet to Brackwell.
.import --csv samples/delay/timetable.csv timetable
.import --csv samples/delay/sections.csv sections
CREATE TABLE delays AS SELECT 'RE 11' AS train, 'Aldmere' AS station, '0:12' AS delay;
SELECT train, station, departure, departure_delay, waits_for, objective FROM reschedule
 WHERE clearance = 60 AND method = 'keep_order' AND waits_for IS NOT NULL;
SELECT train, station, arrival, departure, departure_delay, waits_for, status, objective
  FROM reschedule WHERE clearance = 60 AND now = '08:05';
