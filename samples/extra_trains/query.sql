-- reschedule: five slow freight trains are to be fitted between passenger trains that are fixed.
-- Each is given with the times that it wishes, and waits in a loop where it must.
.import --csv samples/extra_trains/timetable.csv timetable
.import --csv samples/extra_trains/sections.csv sections
.import --csv samples/extra_trains/platforms.csv platforms
SELECT train, station, arrival, departure, departure_delay, waits_for, status FROM reschedule
 WHERE headway = 180 AND clearance = 60 AND waits_for IS NOT NULL;
