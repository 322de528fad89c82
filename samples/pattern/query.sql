-- timetable_conflicts: an hourly RE, a two-hourly IC that has no rows where it passes, and a
-- half-hourly shuttle on a single-track branch. Each conflict comes once, the shuttle's with its own
-- next run too.
.import --csv samples/pattern/timetable.csv timetable
.import --csv samples/pattern/sections.csv sections
SELECT * FROM timetable_conflicts WHERE period = '1:00' AND headway = 180 AND clearance = 60;
