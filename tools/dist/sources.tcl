# Reads C files as tokens. For each file, by its path below the source folder:
#
#     tokens(FILE)     its tokens; outside a directive, the whole directive is one token
#     blanks(FILE)     the space and comments before each token, and those at the end
#     includes(FILE)   the headers of ours that it includes
set comment {/\*[^*]*\*+(?:[^/*][^*]*\*+)*/|//[^\n]*}
set literal {"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'}
set token_pattern [join [list $comment $literal {(?:\s|\\\n)+} {\.?\d(?:[eEpP][-+]|[\w.])*} \
    {\w+} -> {\.\.\.} .] |]
set directive_pattern "#(?:$comment|$literal|\\\\\\n|\[^\\n\])*"

proc read_text {path} {
    set file [open $path]
    fconfigure $file -encoding utf-8
    try {read $file} finally {close $file}
}

# Returns {tokens blanks}.
proc tokenize {text pattern} {
    lassign {} tokens blanks blank
    foreach piece [regexp -all -inline -- $pattern $text] {
        if {[string trim $piece " \t\n\\"] eq "" || [string match {/[*/]*} $piece]} {
            append blank $piece
        } else {
            lappend tokens $piece
            lappend blanks $blank
            set blank ""
        }
    }
    list $tokens [lappend blanks $blank]
}

proc is_directive {token} {
    string match #* $token
}

# The tokens of a directive: {# define NAME ...}.
proc words_of {directive} {
    lindex [tokenize $directive $::token_pattern] 0
}

proc is_name {token} {
    regexp {^[A-Za-z_]\w*$} $token
}

# The index of the bracket that closes the one at `at`.
proc closing {tokens at} {
    set open [lindex $tokens $at]
    set close [dict get {( ) [ ] \{ \}} $open]
    for {set depth 0} {$at < [llength $tokens]} {incr at} {
        set token [lindex $tokens $at]
        if {$token eq $open} {
            incr depth
        } elseif {$token eq $close && [incr depth -1] == 0} {
            return $at
        }
    }
    error "a $open is not closed. Each branch of an #if must balance its brackets"
}

# The file of ours that a directive in `file` includes, or nothing.
proc included_by {file directive} {
    if {[regexp {^#\s*include\s*"([^"]+)"} $directive -> name]} {
        foreach path [list [file join [file dirname $file] $name] $name] {
            if {[file isfile $::source_folder/$path]} {
                return [regsub {^\./} $path ""]
            }
        }
    }
}

# A header without a guard is a template, whose names belong to the file that includes it.
proc text_with_templates {file} {
    set text [read_text $::source_folder/$file]
    foreach directive [regexp -all -inline -line {^#\s*include\s*".*$} $text] {
        set header [included_by $file $directive]
        if {$header eq ""} continue
        set guard {#\s*ifndef (\w+)\s+#\s*define \1\n}
        if {![regexp $guard [string range [read_text $::source_folder/$header] 0 4000]]} {
            set text [string map [list $directive [text_with_templates $header]] $text]
        }
    }
    return $text
}

proc load_source {file} {
    global tokens blanks includes
    if {[info exists tokens($file)]} return
    # The opening of the amalgamation stands in for these.
    set text [regsub -all -line {^(SQLITE_EXTENSION_INIT[13]|#include <sqlite3(ext)?\.h>)\n} \
        [text_with_templates $file] ""]
    lassign [tokenize $text $::directive_pattern|$::token_pattern] tokens($file) blanks($file)
    set includes($file) {}
    foreach directive [lsearch -all -inline $tokens($file) #*] {
        set header [included_by $file $directive]
        if {$header ne ""} {
            lappend includes($file) $header
            load_source $header
        }
    }
}

# A file and all the headers that the compiler reads with it.
proc unit_of {file} {
    set unit [list $file]
    for {set i 0} {$i < [llength $unit]} {incr i} {
        foreach header $::includes([lindex $unit $i]) {
            if {$header ni $unit} {
                lappend unit $header
            }
        }
    }
    return $unit
}
