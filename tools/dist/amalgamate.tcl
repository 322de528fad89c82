# Joins the C files of a folder into one, in which only the entry point is not static.
#
#     tclsh tools/dist/amalgamate.tcl FOLDER VERSION > sqlite-rail.c
set here [file dirname [file normalize [info script]]]
source $here/sources.tcl
source $here/declarations.tcl
source $here/names.tcl

proc c_files {folder} {
    set files [glob -nocomplain -tails -directory $::source_folder [file join $folder *.c]]
    foreach inner [glob -nocomplain -tails -types d -directory $::source_folder \
                       [file join $folder *]] {
        lappend files {*}[c_files $inner]
    }
    lsort $files
}

# How a directive changes the depth of #if.
proc nesting {directive} {
    expr {[regexp {^#\s*if} $directive] - [regexp {^#\s*endif} $directive]}
}

# A header of one platform, such as windows.h, has macros with plain names: `near`, `small`.
# The files that include one go last, so that the others are compiled without them.
proc includes_platform_header {source} {
    foreach file [unit_of $source] {
        set depth [expr {$file eq $source ? 0 : -1}]
        foreach directive [lsearch -all -inline $::tokens($file) #*] {
            if {[incr depth [nesting $directive]] > 0 && [regexp {^#\s*include\s*<} $directive]} {
                return 1
            }
        }
    }
    return 0
}

proc unless_defined {name definition} {
    return "#ifndef $name\n$definition\n#endif"
}

# These take effect only before the first system header. Of several values, the highest is taken.
proc feature_macros {} {
    set values {}
    foreach directive [lsort -dictionary [concat {*}[lmap {- tokens} [array get ::tokens] {
        lsearch -all -inline -regexp $tokens {^#\s*define\s+_\w+_SOURCE\M}
    }]]] {
        set words [words_of $directive]
        dict set values [lindex $words 2] [lrange $words 2 end]
    }
    join [lmap {name words} $values {unless_defined $name "#define [join $words]"}] \n
}

proc interleave {blanks tokens} {
    set text ""
    foreach blank $blanks token $tokens {
        append text $blank $token
    }
    return $text
}

proc directive_text {directive renaming} {
    lassign [tokenize $directive $::token_pattern] words blanks
    lassign $words - command name
    if {$command in {include pragma error}} {
        return $directive
    }
    set text [interleave $blanks [lreplace [renamed $words $renaming] 1 1 $command]]
    if {$command eq "define" && $name in $::foreign && ![info exists ::tested($name)]} {
        return [unless_defined $name $text]
    }
    if {$command eq "ifndef"} {
        set ::tested($name) 1
    }
    return $text
}

# A header stands where it is first included. Within an #if it may be skipped, so it comes again.
proc header_text {header renaming is_conditional} {
    if {[info exists ::written($header)] || [info exists ::open($header)]} {
        return ""
    }
    set ::open($header) 1
    set text [file_text $header $renaming $is_conditional]
    unset ::open($header)
    if {!$is_conditional} {
        set ::written($header) 1
    }
    return $text
}

# A file's tokens under their new names, with all that it shares made static.
proc private_tokens {file renaming} {
    set old $::tokens($file)
    set tokens [renamed $old $renaming]
    foreach first [dict keys $::private($file)] {
        if {[lindex $old $first] ne "extern"} {
            lset tokens $first "static [lindex $tokens $first]"
            continue
        }
        lset tokens $first static
        # Standard C wants the size of a static array where it is first declared.
        for {set at $first} {[set name [lindex $old $at]] ne ";"} {incr at} {
            if {[join [lrange $old $at+1 $at+2] ""] eq {[]} && [info exists ::shared($name)]} {
                lset tokens $at+1 "\[[element_count $::shared($name) $name $::macros]"
            }
        }
    }
    return $tokens
}

proc file_text {file renaming is_conditional} {
    set tokens [private_tokens $file $renaming]
    set depth [expr {[string match *.c $file] ? 0 : -1}]
    foreach at [lsearch -all $tokens #*] {
        set directive [lindex $tokens $at]
        incr depth [nesting $directive]
        set header [included_by $file $directive]
        if {$header eq ""} {
            lset tokens $at [directive_text $directive $renaming]
        } else {
            lset tokens $at [header_text $header $renaming [expr {$is_conditional || $depth > 0}]]
        }
    }
    return "/**** $file ****/\n[interleave $::blanks($file) $tokens]/**** end of $file ****/\n"
}

proc amalgamation {version} {
    set sources [c_files ""]
    foreach source $sources {
        load_source $source
    }
    choose_names $sources
    set keyed [lmap source $sources {list [includes_platform_header $source] $source}]
    set body [join [lmap item [lsort -index 0 $keyed] {
        set source [lindex $item 1]
        file_text $source $::renaming($source) 0
    }] \n]
    string map [list @VERSION@ $version @FEATURE_MACROS@ [feature_macros] \
        @SOURCE@ [regsub -all {\n\n\n+} $body \n\n]] [read_text $::here/sqlite-rail.c.in]
}

lassign $argv source_folder version
fconfigure stdout -encoding utf-8 -translation lf
puts -nonewline [amalgamation $version]
