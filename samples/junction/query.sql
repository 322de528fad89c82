-- vdp_max: the heaviest set of trains that can cross a station throat at once, sharing no
-- switch. A train that is left out is shown with a train in its way, and where they meet.
.import --csv samples/junction/paths.csv paths
SELECT train, path, weight, chosen,
       json_extract(blocked_by, '$[0].train') AS in_the_way,
       json_extract(blocked_by, '$[0].resource') AS at,
       status
  FROM vdp_max;
-- vdp_decide and vdp_rounds: the trains in the core already cannot run together, and the rounds are
-- the fewest in which all get through.
SELECT r.round, train, r.path, d.in_core, r.status
  FROM vdp_rounds r JOIN vdp_decide d USING (train) ORDER BY r.round, train;
