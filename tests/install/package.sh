#!/usr/bin/env bash
# The .deb, unpacked anywhere, is a whole oldiron that gives the checkout's records.
# shellcheck source=tests/install/support.sh
source "$(dirname "${BASH_SOURCE[0]}")/support.sh"

quietly cpack --config "$build/CPackConfig.cmake" -B "$scratch"
depends=$(dpkg-deb --field oldiron_*.deb Depends)
for package in g++-i686-linux-gnu gnuplot libsystemc libfmt libdw; do
  [[ $depends == *"$package"* ]] || fail "$package is not among: $depends"
done
dpkg-deb -x oldiron_*.deb unpacked
mv unpacked/usr "$awkward"
share=$awkward/share
for file in man/man1/oldiron.1 bash-completion/completions/oldiron doc/oldiron/docs/labs/README.md; do
  [[ -s $share/$file ]] || fail "the package lacks $file"
done
# As from a folder on the PATH.
ln -s "$awkward/bin/oldiron" oldiron

cat >study.toml <<'END'
format = 1
name = "small"
workload = "queueing"
seeds = [1]
settings.queueing = { lps = 16, stop = 200 }

[[figure]]
id = "speedup"
axis = "procs"
values = [2, 4]
curve = [{ id = "dai", engine = "dai" }]
END
without_checkout ./oldiron reproduce study.toml --out installed --json installed.json --quiet
from_checkout reproduce study.toml --out built --json built.json --quiet
same_records installed.json built.json
grep -q '<svg' installed/index.html || fail "the page has no plot"

# Every built-in file loads, and all that the checkout has for guests and studies is there.
without_checkout ./oldiron list >names
from_checkout list | diff - names || fail "the lists differ"
for folder in "$checkout"/{engines/*,workloads/*/guest,workloads/labs,include/guest,studies,traces/published}; do
  diff -r "$folder" "$share/oldiron/${folder#"$checkout"/}" || fail "$folder differs"
done
# The guest headers' former paths need nothing of oldiron but its files.
sed -nE 's/^([^#][^ ]+) .*/#include "\1"/p' "$checkout/library/compile/moved_headers.txt" >former.cpp
quietly i686-linux-gnu-gcc -std=c++20 -M -I"$share/oldiron" -I"$share/oldiron/include/guest" former.cpp

cp -r "$share/oldiron/examples/engine" mine
simulation=(simulate queueing --engine mine --procs 2 --set queueing.lps=16 --set queueing.stop=100 --quiet)
without_checkout ./oldiron "${simulation[@]}" --json installed.json
from_checkout "${simulation[@]}" --json built.json
same_records installed.json built.json

without_checkout ./oldiron run "$share/oldiron/workloads/labs/dice.c" --procs 2 --view view.html \
  --machine "$share/oldiron/examples/fast-bus.toml" --json lab.json --quiet >/dev/null
grep -q '"bus.clock": "20MHz"' lab.json || fail "the machine's file was not used"
grep -q '<script' view.html || fail "the viewer has no script"

# The checkout is still there, and must not stand in for what is missing.
mv "$share/oldiron" elsewhere
refuses "files are not in $share/oldiron" ./oldiron list
refuses "OLDIRON_RESOURCES: " env OLDIRON_RESOURCES="$share" ./oldiron list
quietly env OLDIRON_RESOURCES=elsewhere ./oldiron list
