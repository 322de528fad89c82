# Gives everything at file scope a name of its own, which begins with "rail". So nothing collides:
# not two of our files, and not ours with a system header or with sqlite3.c.
#
#     names(FILE)      what the file declares
#     private(FILE)    where its statements begin that declare something for other files
#     shared(NAME)     the file that defines such a thing
#     renaming(FILE)   for a .c file, the new name of each name that it sees

set entry_point sqlite3_rail_init

# Macros that speak to someone else keep their names: include guards and build options, which
# #ifndef tests, and those such as WIN32_LEAN_AND_MEAN, which only a system header reads.
proc foreign_macros {files} {
    foreach file $files {
        foreach token [lsort -unique [code_of $file]] {
            set used($token) 1
        }
        foreach directive [lsearch -all -inline $::tokens($file) #*] {
            set words [words_of $directive]
            if {[lindex $words 1] eq "ifndef"} {
                set tested([lindex $words 2]) 1
            }
            foreach word [lrange $words [expr {[lindex $words 1] eq "define" ? 3 : 2}] end] {
                set used($word) 1
            }
        }
    }
    array set ::taken [array get used]
    lmap macro [concat {*}[lmap file $files {macros_of $file}]] {
        set is_ours [expr {[info exists used($macro)] && ![info exists tested($macro)]}]
        if {$is_ours && ![string match _* $macro]} continue
        set macro
    }
}

proc find_names {files} {
    global names private shared macros
    set ::foreign [foreign_macros $files]
    set macros {}
    foreach file $files {
        set names($file) [lmap macro [macros_of $file] {
            dict set macros $macro 1
            if {$macro in $::foreign} continue
            set macro
        }]
    }
    foreach file $files {
        lassign [tags_and_constants $file] tags mentioned($file) constants
        lappend names($file) {*}$tags {*}$constants
        lappend our_tags {*}$tags
        set declarations($file) [declarations_of $file $macros]
        foreach declaration [lsearch -all -inline -index 2 $declarations($file) defined] {
            set shared([lindex $declaration 0]) $file
        }
    }
    unset -nocomplain shared($::entry_point)
    foreach file $files {
        set private($file) {}
        foreach tag $mentioned($file) {
            if {$tag in $our_tags} {
                lappend names($file) $tag
            }
        }
        foreach declaration $declarations($file) {
            add_declaration $file {*}$declaration
        }
    }
}

# What no file of ours defines is the system's, and is left alone.
proc add_declaration {file name first kind} {
    if {$kind ne "own"} {
        if {![info exists ::shared($name)]} return
        dict set ::private($file) $first 1
        unite [list $file $name] [list {} $name]
    }
    lappend ::names($file) $name
}

# The {file name} pairs that are one thing form a tree.
proc root {pair} {
    while {[info exists ::parent($pair)]} {
        set pair $::parent($pair)
    }
    return $pair
}

proc unite {a b} {
    if {[set a [root $a]] ne [set b [root $b]]} {
        set ::parent($a) $b
    }
}

# Keeps the name's style, and adds as much of the file's path as it takes to be new.
proc fresh_name {file name} {
    set namespace [lrange $name 0 end-1]
    set name [lindex $name end]
    set path [regexp -all -inline {[[:alnum:]]+} [file rootname $file]]
    for {set count 0} {1} {incr count} {
        set words [list rail {*}[lrange $path end-[expr {$count - 1}] end]]
        if {$count > [llength $path]} {
            lappend words $count
        }
        switch -regexp -- $name {
            {^[^a-z]*$} {set new [string toupper [join $words _]]_$name}
            {^[A-Z]} {set new [join [lmap word $words {string totitle $word}] ""]$name}
            default {set new [join $words _]_$name}
        }
        if {![info exists ::taken($namespace$new)]} {
            set ::taken($namespace$new) 1
            return $new
        }
    }
}

# Two files mean one thing by a name if the compiler reads them together, or if it is not static.
proc choose_names {sources} {
    find_names [lsort [array names ::tokens]]
    foreach source $sources {
        set seen($source) {}
        foreach file [unit_of $source] {
            foreach name $::names($file) {
                if {[dict exists $seen($source) $name]} {
                    unite [list [dict get $seen($source) $name] $name] [list $file $name]
                }
                dict set seen($source) $name $file
            }
        }
    }
    foreach source $sources {
        set ::renaming($source) [dict map {name file} $seen($source) {
            set thing [root [list $file $name]]
            if {![info exists chosen($thing)]} {
                set chosen($thing) [fresh_name $file $name]
            }
            set chosen($thing)
        }]
    }
}

# Whether the name at `at` is in a namespace of its own, and so is not the one at file scope.
# `inside` lists the open brackets, each as the word that led to it.
proc is_member_or_attribute {tokens at inside} {
    set before [lindex $tokens $at-1]
    set after [lindex $tokens $at+1]
    if {$before in {. ->} || [lindex $inside end-1] eq "__attribute__"} {
        return 1
    }
    if {[lindex $inside end] eq "offsetof"} {
        return [expr {$before eq ","}]
    }
    if {![regexp {^[a-z]} [lindex $tokens $at]]} {
        return 0
    }
    expr {[lindex $inside end] eq "members" && $after in {; , \[ :}
          || [lindex $inside end-1] eq "members" && $before in {* const} && $after in {) \[}}
}

proc renamed {tokens renaming} {
    set inside {}
    set at -1
    lmap token $tokens {
        incr at
        switch -- $token {
            ( {lappend inside [lindex $tokens $at-1]}
            \[ {lappend inside index}
            \{ {
                set has_members [regexp {\m(struct|union)( \w+)?$} \
                    [join [lrange $tokens $at-2 $at-1]]]
                lappend inside [expr {$has_members ? "members" : "block"}]
            }
            ) - \] - \} {set inside [lrange $inside 0 end-1]}
            default {
                set is_tag [expr {[lindex $tokens $at-1] in {struct union enum}}]
                set name [if {$is_tag} {list tag $token} else {set token}]
                if {[dict exists $renaming $name]
                    && ![is_member_or_attribute $tokens $at $inside]} {
                    set token [dict get $renaming $name]
                }
            }
        }
        set token
    }
}
