# Writes the records of a CIF file. A calendar is the first date, the last, and its weekdays.

proc cif_record {text} {
    format %-80s\n $text
}

proc cif_header {{kind F} {date 010327}} {
    cif_record [format "HD%-20s%s2100%-14s%sA" TPS.UEXAMPLE.PD $date "" $kind]
}

# A location is {TIPLOC time platform line activities allowances}, with a stop as arrival-departure.
proc cif_location {kind location} {
    lassign $location tiploc times platform line activities allowances
    lassign [split $times -] arrival departure
    cif_record [switch $kind {
        LO {format LO%-8s%-5s0000%-3s%-3s%-4s%-12s $tiploc $arrival $platform $line $allowances TB}
        LT {format LT%-8s%-5s0000%-3s%-3s%-12s $tiploc $arrival $platform $line TF}
        LI {
            set times [list $arrival $departure {}]
            if {$departure eq ""} {
                set times [list {} {} $arrival]
            }
            format LI%-8s%-5s%-5s%-5s00000000%-3s%-6s%-12s%s \
                $tiploc {*}$times $platform $line $activities $allowances
        }
    }]
}

proc cif_locations {locations} {
    set text [cif_location LO [lindex $locations 0]]
    foreach location [lrange $locations 1 end-1] {
        append text [cif_location LI $location]
    }
    append text [cif_location LT [lindex $locations end]]
}

# The details are the bank holiday mark, the status, the category and the headcode.
proc cif_schedule {action uid calendar rank {locations {}} {details " POO2A00"}} {
    set text [format "BS%s%-6s%-19s%-51s%s\n" $action $uid [join $calendar ""] $details $rank]
    expr {[llength $locations] ? "$text[cif_locations $locations]" : $text}
}

# The kind is the category and the date indicator.
proc cif_association {base other calendar kind tiploc rank} {
    format "AAN%-6s%-6s%s%-3s%-9s%-33s%s\n" $base $other [join $calendar ""] $kind $tiploc TP $rank
}
