-- thread_max: freight trains between fixed passenger trains, always more than 2 km apart.
-- Km 12 to 18 of the line are single track. Each freight train asks for one of two departures.
.import --csv samples/freight/threads.csv threads
SELECT train, path AS departure, chosen, status,
       (SELECT group_concat(json_extract(value, '$.train'), ', ') FROM json_each(blocked_by)) AS in_its_way
  FROM thread_max WHERE distance = 2 AND train LIKE 'Freight%';
