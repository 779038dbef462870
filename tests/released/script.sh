#!/usr/bin/env bash
# A script written against release 1.0.0. It must pass with every later one.
# Never edit it: mend the command, or add another script.
# It writes into the current folder, and its argument is the path of the pleat command.
set -euo pipefail
program=$1
pleat() { "$program" "$@"; }
broken() { echo "script.sh:${BASH_LINENO[1]}: $*" >&2; exit 1; }

# prints TEXT ARGUMENT...: the command succeeds with this output, whose lines are joined by |.
prints() {
    local output
    output=$(pleat "${@:2}" 2>errors | paste -sd '|') || broken "it failed: $(<errors)"
    [[ $output == "$1" ]] || broken "it printed: $output"
}
# mentions PATTERN ARGUMENT...: the command succeeds, and one of its two streams matches.
mentions() {
    pleat "${@:2}" >output 2>&1 || broken "it failed: $(<output)"
    grep -Eq -- "$1" output || broken "it printed: $(<output)"
}
exits() {
    local status=0
    pleat "${@:2}" >output 2>&1 || status=$?
    ((status == $1)) || broken "its status was $status: $(<output)"
}

mentions '[0-9]+\.[0-9]+\.[0-9]+' --version
mentions --delta near --help

printf '%s\n' n,name 10,a 20,b 20,c '30,"d,e"' 45,=f >rows.csv
exits 0 import rows.pleat rows.csv --key n
prints 'n,name|20,b|20,c' near rows.pleat 24 --delta 5
prints 'n,name|20,c|20,b|10,a' near rows.pleat 15 --delta 5 --reverse
prints 2 near rows.pleat 21 --delta 5% --count
prints 'n,name|30,"d,e"|45,=f' range rows.pleat 21 50
prints 'n,name|20,c' nearest rows.pleat 25
prints 'n,name|30,"d,e"' nearest rows.pleat 20 --direction forward --no-exact --within 10
prints 'n,name|45,=f|30,"d,e"' nearest rows.pleat 100 -k 2
prints $'n\tname|10\ta' get rows.pleat 10 --format tsv
prints '{"n":"30","name":"d,e"}' get rows.pleat 30 --format jsonl
prints "n,name|45,'=f" get rows.pleat 45 --format spreadsheet
prints 20,b get rows.pleat 20 --raw
mentions 'home_pages=1 ' near rows.pleat 20 --delta 0 --cost

printf '%s\n' id,at p,19 q,99 >probes.csv
prints 'id,at,n,name|p,19,20,b|p,19,20,c|q,99,,' join rows.pleat probes.csv --on at --delta 1
prints 'id,at,n,name|p,19,10,a' join rows.pleat - --on 2 --direction backward --within 9 --inner <probes.csv

exits 1 import rows.pleat rows.csv --key n
exits 0 import rows.pleat rows.csv --key N --append --timeout 5s
prints 10 range rows.pleat 0 99 --count
gzip -c rows.csv >rows.csv.gz
exits 0 import rows.pleat rows.csv.gz --key 1 --type f64 --replace
prints 5 near rows.pleat 0.5 --delta inf --count

printf '%s\n' time,ticker,bid '2016-05-25 13:30:00.041,MSFT,51.95' '2016-05-25 13:30:00.023,GOOG,720.50' >quotes.csv
printf '%s\n' time,ticker '2016-05-25 13:30:00.048,MSFT' '2016-05-25 13:30:00.020,GOOG' >trades.csv
exits 0 import quotes.pleat quotes.csv --key time --by ticker --table quotes
prints 'time,ticker,bid|2016-05-25 13:30:00.041,MSFT,51.95' \
    near quotes.pleat 2016-05-25T13:30:00.050Z --delta 10ms --group MSFT --table quotes
prints 'time,ticker,time,ticker,bid|2016-05-25 13:30:00.048,MSFT,2016-05-25 13:30:00.041,MSFT,51.95|2016-05-25 13:30:00.020,GOOG,,,' \
    join quotes.pleat trades.csv --on time --by ticker --direction backward --table quotes
prints 'group,records|GOOG,1|MSFT,1' groups quotes.pleat --table quotes
exits 0 drop quotes.pleat --table quotes --group GOOG
prints 'group,records|MSFT,1' groups quotes.pleat --table quotes

printf '%s\n' 'day;mass' '02/01/2024;0,8' '03/01/2024;x' >european.csv
exits 0 import european.pleat european.csv --key day --day-first
prints 1 near european.pleat 2024-01-02 --delta 1h --count
exits 1 import european.pleat european.csv --key mass --type f64 --table masses
exits 0 import european.pleat european.csv --key mass --type f64 --table masses --skip-bad-rows
prints 1 near european.pleat 0.7 --delta 0.1 --table masses --count
printf '%s\n' '1700000000|a' '1700000060|b' >log.txt
exits 0 import log.pleat log.txt --key 1 --separator '|' --no-header --unit s
prints 2 near log.pleat 1700000000 --delta 1m --count
printf '%s\n' '{"at":"01.03.2024","v":1}' >rows.jsonl
exits 0 import json.pleat rows.jsonl --key at --time-format %d.%m.%Y
prints 'at,v|01.03.2024,1' nearest json.pleat 02.03.2024

printf 'from a file' >value.txt
exits 0 put plain.pleat 7 seven --type i64
exits 0 put plain.pleat 7 again --append
exits 0 put plain.pleat -8 --value-file value.txt
exits 0 put plain.pleat 9 nine
exits 0 put plain.pleat --table words --type bytes -- -key word
prints 'seven|again' get plain.pleat 7
prints word get plain.pleat --table words -- -key
exits 0 delete plain.pleat 7 seven
exits 0 delete plain.pleat 8 --to 20
prints '-8,from a file|7,again' range plain.pleat -10 10
mentions '^words,bytes,1' tables plain.pleat
mentions '"records": ?3' stat plain.pleat --json
mentions records stat plain.pleat
mentions sheets dump plain.pleat --zones
mentions header dump plain.pleat --page 0
exits 0 dump plain.pleat --map map.svg --near 7 --delta 1
grep -q '<svg' map.svg

printf '%s\n' 'pleat-dump 1' 'table i64 main' 'metadata about' $'+1\tone\\x00' 'group g' $'+2\ttwo' 'end 2' >dump.txt
exits 0 load loaded.pleat dump.txt
prints "$(paste -sd '|' dump.txt)" dump loaded.pleat
exits 0 compact loaded.pleat
exits 0 backup loaded.pleat copy.pleat
exits 1 backup loaded.pleat copy.pleat
exits 0 check copy.pleat
prints "$(paste -sd '|' dump.txt)" dump copy.pleat --salvage
pleat dump plain.pleat --format mdb >mdb.txt
exits 0 load copy.pleat mdb.txt --replace
prints again get copy.pleat 7

exits 2 near rows.pleat
exits 2 no-such-command
exits 1 near missing.pleat 1 --delta 1
exits 1 check rows.csv
[[ ! -e missing.pleat ]]
