#!/bin/sh
# Draws map.svg and point-map.svg in the present folder. The folds differ from store to store.
set -e

awk 'BEGIN { x = 1; for (i = 0; i < 60000; i++) {
    x = x * 16807 % 2147483647
    if (i % 60 == 0) pace = 600 + x % 2000
    printf "%d,reading %d\n", t += x % pace + (i % 6000 == 0) * 8e6, i } }' > bursts.csv
pleat import bursts.pleat bursts.csv --key 1 --table bursts
pleat dump bursts.pleat --map map.svg --near 100300000 --delta 5000

awk 'BEGIN { x = 1; for (i = 0; i < 9000; i++) {
    x = x * 16807 % 2147483647; r = x % 1000
    x = x * 16807 % 2147483647; a = r / 160 + i % 2 * 3.14 + x % 1000 / 900
    printf "%.1f,%.1f\n", r * cos(a), r * sin(a) } }' > spiral.csv
pleat import spiral.pleat spiral.csv --x 1 --y 2 --table spiral
pleat dump spiral.pleat --map point-map.svg --near 420,150 --delta 60
