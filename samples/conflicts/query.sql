-- conflict_cliques: the trains that want one piece of track at the same time.
-- Of each row's trains at most one can run as planned.
.import --csv samples/conflicts/allocations.csv allocations
SELECT resource, start_time, end_time, trains FROM conflict_cliques;
