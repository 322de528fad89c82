-- headway_cliques: windows of departure times, in seconds, that all lie too close together.
-- Wherever in the day a row is placed, at most one train can leave within its windows.
-- departure_pairs and departure_max: planned trains that follow too soon, and the best that fit.
.import --csv samples/headways/headways.csv headways
SELECT clique, size, members FROM headway_cliques('Brackwell-Corvale') WHERE step = 60;
.import --csv samples/headways/departures.csv departures
SELECT train_a, train_b, time_a, time_b, headway, shift FROM departure_pairs;
SELECT train, chosen, blocked_by, status FROM departure_max;
