# A sample of each kind of table, and the forms in which spreadsheets and Windows save a table.

# `types` says how a spreadsheet would format each column. The names have letters that Latin-1 and
# UTF-8 write differently, one that only Windows-1252 has, and separators that need quotes.
set SAMPLES {
    allocations {
        types {id id id date date number flag}
        rows {
            {resource train path start_time end_time weight fixed}
            {"Z\u00fcrich 1" "IC 5" a "2027-03-02 08:00:00" "2027-03-02 13:05:00" 1200.5 0}
            {"Z\u00fcrich 1" "C\u0153ur 7" a "2027-03-02 13:04:00" "2027-03-02 13:09:30" 2500 0}
            {"Z\u00e4rich 1" "C\u0153ur 7" b "2027-03-02 13:04:00" "2027-03-03 00:09:30" 12.125 0}
            {"Bern, \"Ost\"; 2" works a "2027-03-02 00:30:00" "2027-03-02 12:30:00" 0 1}
            {"Bern, \"Ost\"; 2" "IC 5" a "2027-03-02 12:00:00" "2027-03-02 12:40:00" 1200.5 0}
        }
        query {SELECT * FROM conflict_cliques; SELECT * FROM schedule_max;
               SELECT svg FROM chart_occupation;
               SELECT * FROM conflict_pairs('Z' || char(252) || 'rich 1')}
    }
    headways {
        types {id id id number}
        rows {
            {track first_type second_type headway}
            {"S\u00fcd" express express 120}
            {"S\u00fcd" express "G\u00fcter" 90.5}
            {"S\u00fcd" "G\u00fcter" express 1200}
            {"S\u00fcd" "G\u00fcter" "G\u00fcter" 180}
        }
        query {SELECT * FROM departure_pairs}
    }
    departures {
        types {id id clock id number flag}
        rows {
            {train train_type time track weight required}
            {"IC 5" express 11:58:00 "S\u00fcd" 3000 0}
            {4407 "G\u00fcter" 11:59:00 "S\u00fcd" 1.5 1}
            {"IC 7" express 12:15:30 "S\u00fcd" 3000 0}
            {"IC 9" express 13:00:00 "S\u00fcd" 2.25 0}
        }
        query {SELECT * FROM departure_pairs; SELECT * FROM departure_max}
    }
    threads {
        types {id id id number number number}
        rows {
            {train from_station to_station dep_time arr_time length}
            {1 "Gen\u00e8ve" Nyon 900 1800 22.5}
            {2 Nyon "Gen\u00e8ve" 1500.5 28800 22.5}
            {3 "Gen\u00e8ve" Nyon 27000 1234567 22.5}
        }
        query {SELECT * FROM thread_pairs WHERE distance = 2; SELECT svg FROM chart_threads}
    }
    paths {
        types {id id number number}
        rows {
            {train vertex seq weight}
            {A "S\u00fcd" 1 2.5} {A W1 2 2.5} {A Nord 1000 2.5}
            {"\u00c9" Ost 1 1500} {"\u00c9" W1 2 1500} {"\u00c9" West 3 1500}
        }
        query {SELECT * FROM vdp_max; SELECT * FROM vdp_pairs}
    }
    terminals {
        types {id number}
        rows {{vertex position} {"S\u00fcd" 0.5} {Ost 2} {Nord 1500} {West 2500.25}}
        query {SELECT * FROM vdp_classify('paths', 'terminals')}
    }
    edges {
        types {id id}
        rows {{a b} {"S\u00fcd" Ost} {Ost Nord} {Nord West} {West "S\u00fcd"} {Nord Mitte}}
        query {SELECT * FROM mis_max('edges', 'vertices')}
    }
    vertices {
        types {id number}
        rows {{vertex weight} {"S\u00fcd" 1200} {Ost 2.5} {Nord 1} {West 1100.25} {Mitte 7}}
        query {SELECT * FROM mis_max('edges', 'vertices')}
    }
}

set PLAIN_FORM {
    encoding utf-8 mark 0 separator , line_end \n last_line_end \n quotes needed title none
    totals 0 gaps 0 names plain padding 0 decimal . thousands "" date "%Y-%m-%d %H:%M:%S"
    clock %H:%M:%S flags {0 1}
}

proc spell_number {number form} {
    lassign [split $number .] whole fraction
    set mark [dict get $form thousands]
    set whole [string reverse [regsub -all {\d{3}(?=\d)} [string reverse $whole] &$mark]]
    join [list $whole {*}$fraction] [dict get $form decimal]
}

proc spell_time {time from to} {
    regsub -all { +} [clock format [clock scan $time -format $from -gmt 1] -format $to -gmt 1] " "
}

proc spell_cell {cell type form} {
    set text [string trim [switch $type {
        id {set cell}
        number {spell_number $cell $form}
        date {spell_time $cell [dict get $::PLAIN_FORM date] [dict get $form date]}
        clock {spell_time $cell [dict get $::PLAIN_FORM clock] [dict get $form clock]}
        flag {lindex [dict get $form flags] $cell}
    }]]
    if {[dict get $form padding]} {append text \u00a0}
    return $text
}

proc spell_name {name form} {
    switch [dict get $form names] {
        plain {return $name}
        upper {string toupper $name}
        words {string cat " " [string totitle [string map [list _ \u00a0] $name]] \u00a0}
    }
}

# The label, then the sum of the last column of numbers, or else a count.
proc row_of_totals {types rows form} {
    set column [lindex [lsearch -all $types number] end]
    set total [llength $rows]
    if {$column ne ""} {
        set sum [tcl::mathop::+ {*}[lmap row $rows {lindex $row $column}]]
        set total [spell_cell $sum number $form]
    }
    set row [lreplace [lrepeat [llength $types] ""] 0 0 Total]
    lset row [expr {$column eq "" ? 1 : $column}] $total
}

proc rows_above {title width} {
    set rest [lrepeat [expr {$width - 1}] ""]
    switch $title {
        none - sep {}
        line {list {"Winter plan"}}
        lines {list {"Winter plan"} {} {"Printed" "2 March"}}
        sheet {list [list "Plan, \"draft\"" {*}$rest] [list "" {*}$rest]}
        two-line-cell {list [list "Winter\nplan" {*}$rest]}
        blank {list {}}
    }
}

proc with_gaps {rows} {
    set rows [lmap row $rows {list "" {*}[linsert $row 1 ""] "" ""}]
    set empty [lrepeat [llength [lindex $rows 0]] ""]
    list {*}[linsert $rows 2 $empty {}] $empty {}
}

proc csv_line {row form} {
    set separator [dict get $form separator]
    join [lmap cell $row {
        set quoted [switch [dict get $form quotes] {
            all {expr 1}
            text {regexp {[[:alpha:]]} $cell}
            needed {expr 0}
        }]
        if {$quoted || [regexp "\[\"\n$separator\]" $cell]} {
            set cell \"[string map {\" \"\"} $cell]\"
        }
        set cell
    }] $separator
}

proc encode {text encoding} {
    if {[string match utf-16* $encoding]} {
        set codes [lmap character [split $text ""] {scan $character %c}]
        return [binary format [dict get {utf-16le s* utf-16be S*} $encoding] $codes]
    }
    encoding convertto $encoding $text
}

# The bytes of a file with these rows, the header first. `changes` are to PLAIN_FORM.
proc saved_file {types rows changes} {
    set form [dict merge $::PLAIN_FORM $changes]
    set rows [lassign $rows header]
    set table [list [lmap name $header {spell_name $name $form}]]
    foreach row $rows {
        lappend table [lmap cell $row type $types {spell_cell $cell $type $form}]
    }
    if {[dict get $form totals]} {lappend table [row_of_totals $types $rows $form]}
    if {[dict get $form gaps]} {set table [with_gaps $table]}
    set table [concat [rows_above [dict get $form title] [llength [lindex $table 0]]] $table]
    set lines [lmap row $table {csv_line $row $form}]
    if {[dict get $form title] eq "sep"} {set lines [list sep=[dict get $form separator] {*}$lines]}
    set end [dict get $form line_end]
    set text [join $lines $end][string map [list \n $end] [dict get $form last_line_end]]
    if {[dict get $form mark] && [dict get $form encoding] ne "cp1252"} {set text \ufeff$text}
    encode $text [dict get $form encoding]
}

proc saved_sample {kind changes} {
    saved_file [dict get $::SAMPLES $kind types] [dict get $::SAMPLES $kind rows] $changes
}

# One of each choice, at random. Needs random.tcl.
proc random_form {} {
    set form [dict create encoding [one_of utf-8 cp1252 cp1252 utf-16le utf-16be] \
        separator [one_of , \; \; \t |] line_end [one_of \n \r\n \r\n \r] \
        last_line_end [one_of \n ""] quotes [one_of needed needed text all] \
        title [one_of none none line lines sheet two-line-cell blank sep] totals [below 2] \
        gaps [below 2] names [one_of plain upper words] padding [below 2] \
        flags [one_of {0 1} {FALSCH WAHR} {no yes}] clock [one_of %k:%M:%S {%l:%M:%S %p}] \
        date [one_of {%d.%m.%Y %H:%M:%S} {%e %b %Y %T} {%N/%e/%Y %l:%M:%S %p} {%d/%m/%Y %T}]]
    dict set form mark [expr {[string match utf-16* [dict get $form encoding]] || [below 2]}]
    # Under a short title, .import would keep only the empty first column.
    if {[dict get $form title] in {line lines blank}} {dict set form gaps 0}
    dict merge $form [one_of {} {decimal ,} {thousands ,} {decimal , thousands \u00a0} \
        {thousands '}]
}
