# `make test-npm`: the example of docs/start/install.md with better-sqlite3 12, and with node:sqlite
# where Node.js has it; and the declarations against those of the driver. All outside the
# repository.
source [file dirname [info script]]/../support/tester.tcl
source $root/test/support/shipping.tcl

set app [must mktemp -d]
set scratch_folder $app
write_file $app/package.json "{}"

# Compiled without optimisation, which is several times quicker, and with the headers at hand.
set node_folder [file dirname [file dirname [must node -p process.execPath]]]
set settings {CFLAGS=-O0 CXXFLAGS=-O0 npm_config_build_from_source=true}
if {[file exists $node_folder/include/node/node.h]} {
    lappend settings npm_config_nodedir=$node_folder
}
must_in $app env -u MAKEFLAGS {*}$settings npm install --no-audit --no-fund better-sqlite3@12 \
    typescript@5 @types/better-sqlite3 $build/dist/sqlite-rail-$version.tgz

lassign [lindex [page_blocks start/install.md js] 0] example expected
set required [regsub -all {import (.*?) from ('.*?');} $example {const \1 = require(\2);}]

do_test module {must_in $app node [write_file $app/example.mjs $example]} $expected
do_test commonjs {must_in $app node [write_file $app/example.cjs $required]} $expected
do_test types {
    must_in $app node_modules/.bin/tsc --strict --noEmit --module node16 --target es2022 \
        [write_file $app/example.mts $example] [write_file $app/example.cts $example]
} {}

if {[lindex [run_program node -e {require('node:sqlite')}] 0]} {
    skip_test node:sqlite "this Node.js has no node:sqlite"
} else {
    do_test node:sqlite {
        must_in $app node --no-warnings [write_file $app/builtin.mjs [string map {
            {import Database from 'better-sqlite3'} {import { DatabaseSync } from 'node:sqlite'}
            {Database(':memory:')} {DatabaseSync(':memory:', { allowExtension: true })}
        } $example]]
    } $expected
}

finish_test
