-- vdp_max: the heaviest set of trains that can cross a station throat at once, sharing no
-- switch. A train that is left out is shown with a train in its way, and where they meet.
.import --csv samples/junction/paths.csv paths
SELECT train, path, weight, chosen,
       json_extract(blocked_by, '$[0].train') AS in_the_way,
       json_extract(blocked_by, '$[0].resource') AS at,
       status
  FROM vdp_max;
