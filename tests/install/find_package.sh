#!/usr/bin/env bash
# The examples, copied from an install that has moved, build against it and run.
# shellcheck source=tests/install/support.sh
source "$(dirname "${BASH_SOURCE[0]}")/support.sh"

quietly cmake --install "$build" --prefix "$scratch/first"
mv first "$awkward"
cp -r "$awkward/share/oldiron/examples" .
# A device may include the headers of release 0.1 by their paths.
printf '#include "platforms/core/%s.hpp"\n' counters instrument outcome systemc time >>examples/dma/main.cpp
for example in simulate dma; do
  quietly cmake -G Ninja -S "examples/$example" -B "$example" -DCMAKE_PREFIX_PATH="$awkward"
  if grep -F "$checkout/" "$example/build.ninja"; then fail "$example is built with the checkout"; fi
  quietly ninja -C "$example"
done

gives_the_checkouts_record without_checkout simulate/simulate

"$awkward/bin/oldiron" cc examples/dma/stream.c -o stream
dma/dma stream | tee table.csv
awk -F, '
  function check(holds, fact) { if (!holds) { print "at " $1 " MB/s, not so: " fact; bad = 1 } }
  NR > 2 {
    check($2 > seconds, "more DMA slows the guest")
    check($3 + $4 + $5 == $6, "each address cycle is its own, snooped, or a write-back")
  }
  NR == 3 { check(($3 - $2 * $1 * 1e6 / 16) ^ 2 < 4, "a slow disk reads its rate times the time") }
  { seconds = $2 }
  END { exit bad || NR != 5 }' table.csv || fail "the DMA controller's table is wrong"
refuses "needs a Symmetry" dma/dma stream butterfly

# A program that lies in the install moves with it. One that is left behind says what is missing.
cp dma/dma "$awkward/bin/"
mv "$awkward" third
third/bin/dma stream | diff - table.csv || fail "the moved program differs"
refuses "files are not in $awkward/share/oldiron" simulate/simulate
