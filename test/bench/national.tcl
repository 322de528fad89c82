# A national day of 20,000 trains, tiled from the real routes in ../shared.
#
# Each region is a day of one SBB scenario, repeated if that is shorter. Every train is moved by up
# to two minutes, so no two regions are alike. One train in twenty ends on a section that its region
# shares with a neighbour, which makes the whole country one problem.

# By scenario: how often it fits into a day, and how many seconds apart.
set national_tiles {sbb-07 {1 0}  sbb-08 {3 18000}  sbb-04 {4 14400}  sbb-02 {5 12600}}

proc national_sql {scenarios} {
    set sql {CREATE TEMP TABLE tiles (number INTEGER PRIMARY KEY, region, scenario, shift);
             CREATE TEMP TABLE routes (scenario, resource, train, path, start INT, end INT);}
    foreach scenario $scenarios {
        append sql "\n.import --csv --schema temp '|gzip -cd $::shared/data/routes/$scenario.csv.gz' file
            INSERT INTO routes SELECT '$scenario', * FROM file; DROP TABLE file;"
    }
    for {set region 0} {$region < 80} {incr region} {
        set scenario [lindex $scenarios [expr {$region % [llength $scenarios]}]]
        lassign [dict get $::national_tiles $scenario] copies apart
        for {set copy 0} {$copy < $copies} {incr copy} {
            append sql "\nINSERT INTO tiles VALUES (NULL, $region, '$scenario', $copy * $apart);"
        }
    }
    append sql {
        CREATE INDEX by_train ON routes (scenario, train);
        CREATE TEMP TABLE trains AS
            SELECT region, scenario, train, shift FROM tiles
              JOIN (SELECT DISTINCT scenario, train FROM routes) USING (scenario)
             ORDER BY number, train LIMIT 20000;
        UPDATE trains SET shift = shift + rowid * rowid * 7919 % 10007 % 120;
        CREATE TABLE allocations (resource TEXT, train INTEGER, path TEXT, start_time INTEGER,
                                  end_time INTEGER, weight INTEGER);
        INSERT INTO allocations
            SELECT region || '/' || resource, t.rowid, path, start + shift, end + shift, 2000
              FROM trains t CROSS JOIN routes USING (scenario, train);
        INSERT INTO allocations
            SELECT 'border ' || (region + t.rowid / 20 % 2), t.rowid, path, max(end) + shift,
                   max(end) + shift + 180, 2000
              FROM trains t CROSS JOIN routes USING (scenario, train)
             WHERE t.rowid % 20 = 0 GROUP BY t.rowid, path;
    }
}
