# Finds what a file declares. A name that only a macro's expansion declares is not found.

# The names of the macros that a file defines.
proc macros_of {file} {
    lmap directive [lsearch -all -inline -regexp $::tokens($file) {^#\s*define\M}] {
        lindex [words_of $directive] 2
    }
}

proc code_of {file} {
    lsearch -all -inline -not $::tokens($file) #*
}

# The pieces of a list between its outermost commas.
proc split_at_commas {tokens} {
    set pieces {}
    set from 0
    for {set at 0} {$at < [llength $tokens]} {incr at} {
        switch -- [lindex $tokens $at] {
            ( - \[ - \{ {set at [closing $tokens $at]}
            , {
                lappend pieces [lrange $tokens $from $at-1]
                set from [expr {$at + 1}]
            }
        }
    }
    lappend pieces [lrange $tokens $from end]
}

# Returns {tags-with-a-body tags-without constants}, for every struct, union and enum. Tags have
# their own namespace, and so are written "tag NAME".
proc tags_and_constants {file} {
    set code [code_of $file]
    lassign {} defined mentioned constants
    foreach at [lsearch -all -regexp $code {^(struct|union|enum)$}] {
        set keyword [lindex $code $at]
        set tag [lindex $code [incr at]]
        if {[is_name $tag]} {
            lappend [expr {[lindex $code [incr at]] eq "\{" ? "defined" : "mentioned"}] "tag $tag"
        }
        if {$keyword eq "enum" && [lindex $code $at] eq "\{"} {
            foreach item [split_at_commas [lrange $code $at+1 [closing $code $at]-1]] {
                lappend constants {*}[lrange $item 0 0]
            }
        }
    }
    list $defined $mentioned $constants
}

# The statements at file scope, as {index-of-first-token tokens is-function-with-body}. What is in
# braces becomes `...`.
proc statements_of {file} {
    set tokens $::tokens($file)
    lassign {} statements statement
    for {set at 0} {$at < [llength $tokens]} {incr at} {
        set token [lindex $tokens $at]
        if {[is_directive $token]} continue
        if {![llength $statement]} {
            set first $at
        }
        set has_body 0
        if {$token eq "\{"} {
            set at [closing $tokens $at]
            set has_body [expr {[lindex $statement end] eq ")" && "=" ni $statement}]
        }
        if {$has_body || $token eq ";"} {
            lappend statements [list $first $statement $has_body]
            set statement {}
        } else {
            lappend statement [expr {$token eq "\{" ? "..." : $token}]
        }
    }
    return $statements
}

# A statement without its tags, attributes, array sizes and macros, none of which it declares.
proc bare {statement macros} {
    set kept {}
    for {set at 0} {$at < [llength $statement]} {incr at} {
        set token [lindex $statement $at]
        set next [lindex $statement $at+1]
        if {$token in {struct union enum}} {
            # Something must stand for it, or f(struct T *x) would read as a pointer named x.
            lappend kept <tag>
            incr at
        } elseif {$token eq "\["} {
            set at [closing $statement $at]
        } elseif {[dict exists $macros $token] || [regexp {^_[_A-Z]} $token]} {
            if {$next eq "(" && [lindex $statement $at+2] ne "*"} {
                set at [closing $statement [incr at]]
            }
        } elseif {$token ni {const volatile restrict ...}} {
            lappend kept $token
        }
    }
    return $kept
}

# Returns {name is-function}, or nothing if the tokens declare no name.
proc declarator {tokens} {
    set end [lsearch -regexp $tokens {^[(=]$}]
    if {$end < 0} {
        set end [llength $tokens]
    }
    set has_brackets [expr {[lindex $tokens $end] eq "("}]
    if {$has_brackets && [lindex $tokens $end+1] eq "*"} {
        return [declarator [lrange $tokens $end+1 [closing $tokens $end]-1]]
    }
    set name [lindex $tokens $end-1]
    if {[is_name $name]} {
        list $name $has_brackets
    }
}

# Returns {name index-of-statement kind} for each function, variable and type. The kind is `own`
# for what is static or a type, and else `defined` or `declared`.
proc declarations_of {file macros} {
    set declarations {}
    foreach item [statements_of $file] {
        lassign $item first statement has_body
        foreach piece [split_at_commas [bare $statement $macros]] {
            lassign [declarator $piece] name is_function
            if {$name eq ""} continue
            if {"static" in $statement || "typedef" in $statement} {
                set kind own
            } elseif {$is_function ? $has_body : "extern" ni $statement} {
                set kind defined
            } else {
                set kind declared
            }
            lappend declarations [list $name $first $kind]
        }
    }
    return $declarations
}

# How many elements a file gives to an array that it defines as NAME[], if that is plain to see.
proc element_count {file name macros} {
    set tokens $::tokens($file)
    foreach at [lsearch -all -exact $tokens $name] {
        if {[join [lrange $tokens $at+1 $at+3] ""] ne {[]=}} continue
        if {[lindex $tokens $at+4] ne "\{"} {
            set text [lrange $tokens $at+4 [lsearch -exact -start $at $tokens {;}]-1]
            return [if {[lsearch -not $text {"*}] < 0} {string cat sizeof( [join $text] )}]
        }
        set elements [lrange $tokens $at+5 [closing $tokens [expr {$at + 4}]]-1]
        foreach token $elements {
            if {$token eq "\[" || [is_directive $token] || [dict exists $macros $token]} return
        }
        return [llength [lsearch -all -not -exact [split_at_commas $elements] {}]]
    }
}
