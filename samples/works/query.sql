-- reschedule: one of the two tracks from Brackwell to Corvale is closed at the peak. Trains of
-- both directions share the other. The ICs have no rows where they pass, and can still wait there.
.import --csv samples/works/timetable.csv timetable
.import --csv samples/works/sections.csv sections
.import --csv samples/works/closures.csv closures
SELECT train, station, track, departure, departure_delay, waits_for, status FROM reschedule
 WHERE headway = 180 AND clearance = 60 AND recovery = 0.05 AND waits_for IS NOT NULL;
