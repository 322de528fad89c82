-- reschedule: five trains are wished for on a single track, with loops of two tracks at Brackwell
-- and Corvale. As written they run into each other. Where should they meet, and who waits?
.import --csv samples/meet/timetable.csv timetable
.import --csv samples/meet/sections.csv sections
.import --csv samples/meet/platforms.csv platforms
SELECT kind, station, to_station, train_a, train_b, time FROM timetable_conflicts
 WHERE headway = 180 AND clearance = 60;
SELECT train, station, platform, arrival, departure, waits_for, status FROM reschedule
 WHERE headway = 180 AND clearance = 60 AND waits_for IS NOT NULL;
