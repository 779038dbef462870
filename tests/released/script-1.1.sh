#!/usr/bin/env bash
# A script written against release 1.1.0. It must pass with every later one.
# Never edit it: mend the command, or add another script.
# It writes into the current folder, and its argument is the path of the pleat command.
set -euo pipefail
program=$1
pleat() { "$program" "$@"; }
broken() { echo "script-1.1.sh:${BASH_LINENO[1]}: $*" >&2; exit 1; }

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

# The options of a join.
printf '%s\n' n,name,w 10,a,1 20,b,2 20,c,4 30,d,8.5 >rows.csv
printf '%s\n' n,w 21,2.5 100,0 15,1 >asks.csv
printf '%s\n' n 20 20 20 >same.csv
exits 0 import rows.pleat rows.csv --key n --sync later --threads 1
asks=(join rows.pleat asks.csv --on n)
prints 'n,w,name|21,2.5,b|21,2.5,c|100,0,|15,1,' "${asks[@]}" --delta 1 --select name
prints 'n,w|100,0|15,1' "${asks[@]}" --delta 1 --unmatched
prints 'n,w,n_t,name,w_t|15,1,10,a,1' "${asks[@]}" --delta 0 --offset -5 --inner --suffix _t
prints 'n,w,name|21,2.5,b|15,1,a' "${asks[@]}" --delta 5 --also w=0.5 --inner --select name
prints 'n,w,name|21,2.5,b|21,2.5,c' "${asks[@]}" --delta 1ppm --min-delta 1 --inner --select name
prints 'n,w,name,distance|21,2.5,c,-1|100,0,d,-70|15,1,a,-5' "${asks[@]}" --direction nearest \
    --distance --select name --threads 2
prints 'n,w,name|21,2.5,d|15,1,b|15,1,c' "${asks[@]}" --direction forward -k 2 --inner --select name
prints 'n,w,name|21,2.5,c|21,2.5,b' "${asks[@]}" --direction backward --within 2 --ties --inner \
    --select name
prints 'n,w,count,sum_w,mean_w,min_w,max_n|21,2.5,2,6,3,2,20|100,0,0,,,,|15,1,0,,,,' "${asks[@]}" \
    --delta 1 --aggregate count,sum:w,mean:w,min:w,max:n
prints 'n,name|20,b|20,c|20,a' join rows.pleat same.csv --on n --direction nearest --within 10 \
    --one-to-one --select name
prints '{"n":"21","w":"2.5","name":"d"}|{"n":"15","w":"1","name":"c"}' "${asks[@]}" \
    --before 0 --after 9 --also n:w=12.5 --also w=6 --inner --select name --format jsonl
exits 2 "${asks[@]}" --delta 1 --unmatched --distance
prints 'name,distance|c,-1|b,-1' nearest rows.pleat 21 --ties --distance --select name
prints 'name|a' near rows.pleat 11 --delta 1% --min-delta 1 --select name
printf '%s\n' mz 1000.004 >stored.csv
printf '%s\n' mass 1000 >found.csv
prints 'mass,mz,distance,distance_ppm|1000,1000.004,0.004,4' join stored.csv found.csv --key mz \
    --on mass --delta 5ppm --distance

# Groups of several columns, keys of several cells, zones and packed files.
printf '%s\n' 'Date;Time;venue;id;bid' '01.07.2024;12:00;NYSE;IBM;1,5' \
    '27.10.2024;02:30;NYSE;IBM;2,25' >quotes.csv
printf '%s\n' at,venue,id 2024-07-01T10:00:30Z,NYSE,IBM 2024-10-27T01:30:00Z,NYSE,IBM >trades.csv
quotes=(--key Date+Time --by venue --by id --zone Europe/Berlin --day-first)
exits 1 import quotes.pleat quotes.csv "${quotes[@]}"
mentions '^3,2024-10-27T00:30:00Z,' import quotes.pleat quotes.csv "${quotes[@]}" \
    --clock-change earlier --dry-run
[[ ! -e quotes.pleat ]]
gzip quotes.csv
exits 0 import quotes.pleat quotes.csv.gz "${quotes[@]}" --clock-change later
prints 'Date,Time,venue,id,bid|01.07.2024,12:00,NYSE,IBM,"1,5"' get quotes.pleat '2024-07-01 12:00' \
    --group NYSE --group IBM
prints 'at,venue,id,sum_bid|2024-07-01T10:00:30Z,NYSE,IBM,1.5|2024-10-27T01:30:00Z,NYSE,IBM,2.25' \
    join quotes.pleat trades.csv --on at --by venue --by id --before 1m --aggregate sum:bid
printf '%s\n' '{"day":45292.5,"v":"x"}' >days.jsonl
exits 0 import days.pleat days.jsonl --key day --unit excel
prints 'day,v|45292.5,x' get days.pleat 2024-01-01T12:00Z

# Intervals.
printf '%s\t%s\t%s\t%s\n' chrom start end gene chr1 1000 5000 alpha chr1 4500 9000 beta \
    chr2 2000 3000 gamma >genes.tsv
printf '%s\n' chrom,from,to chr1,4800,4900 chr1,9000,9100 chr2,500,600 >peaks.csv
exits 0 import genes.pleat genes.tsv --key start --end end --half-open --by chrom
peaks=(--on from --half-open --by chrom --select gene)
prints 'chrom,from,to,gene|chr1,4800,4900,alpha|chr1,4800,4900,beta' join genes.pleat peaks.csv \
    "${peaks[@]}" --end to --delta 0 --inner
prints 'chrom,from,to,gene,distance|chr1,4800,4900,alpha,0|chr1,9000,9100,beta,-1|chr2,500,600,gamma,1401' \
    join genes.tsv peaks.csv "${peaks[@]}" --key start --end to:end --direction nearest --distance
prints 'gene|beta' near genes.pleat 5000,6000 --delta 0 --group chr1 --select gene
prints 2 range genes.pleat 4999 5000 --group chr1 --count
exits 0 put genes.pleat 1,5 chr2,1,5,delta --group chr2
prints 'gene|delta' nearest genes.pleat 7 --group chr2 --select gene
exits 0 delete genes.pleat 1,5 --group chr2
prints 'gene|gamma' nearest genes.pleat 7 --group chr2 --select gene
exits 0 dump genes.pleat --zones

# Points.
printf '%s\n' town,lon,lat Suva,178.44,-18.14 Levuka,178.84,-17.68 Apia,-171.77,-13.83 >towns.csv
printf '%s\n' lon,lat 179.5,-17.0 -179.4,-18.9 -150.0,-30.0 >quakes.csv
exits 0 import towns.pleat towns.csv --x lon --y lat --sphere
prints 'lon,lat,count|179.5,-17.0,2|-179.4,-18.9,2|-150.0,-30.0,0' join towns.pleat quakes.csv \
    --x lon --y lat --delta 300km --aggregate count
prints 'town,lon,lat|Apia,-171.77,-13.83' nearest towns.pleat 188,-14
printf '%s\n' x,y,name 0,0,o 3,4,p -6,8,q >plane.csv
exits 0 import plane.pleat plane.csv --x x --y y
prints 'name,distance|o,0|p,5' near plane.pleat 0,0 --delta 5 --distance --select name
prints 'name|p|q' near plane.pleat 0,8 --delta 6,4 --select name
prints 'x,y,name|3,4,p' range plane.pleat 1,1 9,9
exits 0 dump plane.pleat --map plane.svg --near 0,0 --delta 5
grep -q '<svg' plane.svg

# Dumps and figures.
mentions '^table i64-half-open-intervals main$' dump genes.pleat
mentions $'^\\+178.44,-18.14\tSuva,178.44,-18.14$' dump towns.pleat
for store in genes towns plane; do
    pleat dump $store.pleat >$store.dump
    exits 0 load $store-copy.pleat $store.dump --sync none
    pleat dump $store-copy.pleat | cmp - $store.dump
    exits 0 check $store-copy.pleat
done
printf '%s\n' 'pleat-dump 2' 'table f64-intervals main' $'attribute unit\tm' $'+0.5,1.5\tv' 'end 1' >own.dump
exits 0 load own.pleat own.dump
prints '0.5,1.5,v' near own.pleat 1.5 --delta 0
mentions $'^attribute unit\tm$' dump own.pleat
for share in computed_share folded_share one_page_share; do
    mentions "\"$share\"" stat rows.pleat --json
done
