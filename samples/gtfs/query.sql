-- sql/gtfs.sql: one day of a GTFS feed. On the day of the fair an extra train runs. Where does it
-- meet others, if a call holds its platform from a minute before until a minute after?
.import --csv samples/gtfs/stops.txt stops
.import --csv samples/gtfs/routes.txt routes
.import --csv samples/gtfs/trips.txt trips
.import --csv samples/gtfs/stop_times.txt stop_times
.import --csv samples/gtfs/calendar.txt calendar
.import --csv samples/gtfs/calendar_dates.txt calendar_dates
.import --csv samples/gtfs/frequencies.txt frequencies
.read sql/gtfs.sql
UPDATE gtfs_settings SET service_date = '2027-03-02', hold_before = 60, hold_after = 60;
SELECT resource, train_a, train_b, start_time, overlap FROM conflict_pairs;
