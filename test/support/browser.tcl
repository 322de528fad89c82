# Runs scripts that drive headless Chromium: the one on the PATH, or that RAIL_CHROMIUM names.
set chromium [expr {[info exists env(RAIL_CHROMIUM)] ? $env(RAIL_CHROMIUM)
    : [lindex [concat {*}[lmap name {chromium chromium-browser google-chrome} {auto_execok $name}]] 0]}]

# Why no browser can be driven, or nothing.
proc browser_lack {} {
    if {$::chromium eq "" || [auto_execok node] eq ""} {
        return "there is no Chromium, or no Node.js"
    }
    if {![file exists $::build/deps/browser.ok]} {
        return "`make browser-tools` has not fetched playwright-core"
    }
}

# Returns a dict of what the script has noted, each value a list, with plain dashes and arrows.
proc drive_browser {script args} {
    lassign [run_program env RAIL_CHROMIUM=$::chromium RAIL_BROWSER_TOOLS=$::build/deps/browser \
        node $script {*}$args] code output
    if {$code} {
        error "$script failed: $output"
    }
    concat {*}[lmap line [split [string trimright [string map {\u2013 - \u2192 >} $output] \n] \n] {
        set cells [split $line \t]
        list [lindex $cells 0] [lrange $cells 1 end]
    }]
}
