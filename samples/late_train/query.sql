-- dispatch: on a single track, RE 11 and IC 502 are to cross at the loop in Brackwell. At 08:01 it
-- is known that the IC will leave 12 minutes late. Should the RE wait for it?
.import --csv samples/late_train/operations.csv operations
.import --csv samples/late_train/successors.csv successors
CREATE TABLE plan AS SELECT * FROM dispatch;
UPDATE operations SET earliest = '08:14' WHERE train = 'IC 502' AND operation = 'to Brackwell';
SELECT train, start_time AS arrival, delay, objective FROM dispatch
 WHERE plan = 'plan' AND now = '08:01' AND method = 'keep_order' AND operation = 'arrives';
SELECT train, operation, start_time, delay, waits_for, status, objective FROM dispatch
 WHERE plan = 'plan' AND now = '08:01' ORDER BY event;
