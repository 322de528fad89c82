-- headway_cliques: windows of departure times, in seconds, that all lie too close together.
-- Wherever in the day a row is placed, at most one train can leave within its windows.
.import --csv samples/headways/headways.csv headways
SELECT clique, size, members FROM headway_cliques('Brackwell-Corvale') WHERE step = 60;
