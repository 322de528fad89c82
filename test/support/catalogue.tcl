# What the extension registers, as SQL shows it. Source it after tester.tcl.

# The rows of a query that a connection without the extension does not give.
proc added_by_extension {query} {
    open_db with
    sqlite3 without :memory:
    set before [without eval $query]
    set added [lmap row [with eval $query] {
        if {$row in $before} continue
        set row
    }]
    with close
    without close
    lsort $added
}

# The module rail_file is only for CREATE VIRTUAL TABLE.
proc table_functions {} {
    added_by_extension {SELECT name FROM pragma_module_list WHERE name <> 'rail_file'}
}

# Each is NAME/NUMBER-OF-ARGUMENTS, with -1 for any number.
proc scalar_functions {} {
    added_by_extension {
        SELECT name || '/' || narg FROM pragma_function_list WHERE name NOT GLOB 'rail_internal_*'
    }
}

# The columns of a function, table or view, each as NAME:TYPE or, without a type, as NAME. The
# hidden ones are a function's arguments, and after them any results that SELECT * leaves out.
# Between the two, `surplus` is there to refuse one argument too many.
proc typed_columns {name {hidden 0}} {
    db eval {
        SELECT rtrim(name || ':' || type, ':') FROM pragma_table_xinfo($name)
         WHERE (hidden = 1) = CAST($hidden AS INTEGER)
    }
}

proc without_types {columns} {
    lmap column $columns {lindex [split $column :] 0}
}

# To mention an argument without giving it a value is an error.
proc is_argument {function column} {
    string match {*is an argument*} [catchsql "SELECT \"[without_types $column]\" FROM $function"]
}

proc typed_hidden {function as_argument} {
    lmap column [typed_columns $function 1] {
        if {[is_argument $function $column] != $as_argument} continue
        if {[without_types $column] eq "surplus"} continue
        set column
    }
}

proc arguments_of {function} {
    without_types [typed_hidden $function 1]
}

# The words that an argument such as `method` may be, which its refusal of another lists. None for
# an argument of another kind.
proc words_of {function argument} {
    set message [lindex [catchsql "SELECT * FROM $function WHERE $argument = '?'"] 1]
    if {![regexp "argument $argument, .* not known. Give (.*)" $message -> choices]} {
        return {}
    }
    lmap {- word} [regexp -all -inline {'([^']+)'} $choices] {set word}
}
