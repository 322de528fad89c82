-- reschedule: two of the five platforms of a terminus are closed. Each train turns into another and
-- keeps its platform in between. With a price on a change of platform, the fewest trains move.
.import --csv samples/terminus/timetable.csv timetable
.import --csv samples/terminus/platforms.csv platforms
.import --csv samples/terminus/links.csv links
.import --csv samples/terminus/closures.csv closures
SELECT train, t.platform AS planned, r.platform, r.arrival, r.departure, arrival_delay, r.status
  FROM reschedule r JOIN timetable t USING (train, station)
 WHERE clearance = 60 AND platform_cost = 10 AND station = 'Aldmere';
