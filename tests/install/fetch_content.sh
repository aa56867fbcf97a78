#!/usr/bin/env bash
# As a subproject from a git URL. There is no time to compile the library again, so this compiles
# the rest, and runs the project's own link command on the library of the checkout's build.
# shellcheck source=tests/install/support.sh
source "$(dirname "${BASH_SOURCE[0]}")/support.sh"

mkdir repository
cp -r "$checkout"/{CMakeLists.txt,base,cmake,engines,experiments,include,library,platforms,studies,tools,workloads} repository
export GIT_CONFIG_GLOBAL=/dev/null
git -C repository init -q -b main
git -C repository add .
git -C repository -c user.name=test -c user.email=test@example.invalid commit -qm "The sources"

cp -r "$checkout/examples/simulate" .
quietly cmake -G Ninja -S simulate -B parent -DOLDIRON_GIT="file://$scratch/repository"
ninja -C parent -t commands all >steps

if grep -e ' -Werror' -e '/tests/' -e '/tools/cli/' steps; then fail "the parent builds too much"; fi
own=$(grep -F -- "-c $scratch/simulate/main.cpp" steps)
[[ $own != *" -W"* && $own != *" -O"* && $own != *" -D"* ]] || fail "the parent's flags changed: $own"
grep -qx 'CMAKE_BUILD_TYPE:STRING=' parent/CMakeCache.txt || fail "the parent's build type changed"
for file in compile_commands.json CPackConfig.cmake _deps/oldiron-build/CTestTestfile.cmake; do
  [[ ! -e parent/$file ]] || fail "the parent has gained $file"
done
quietly cmake --install parent --prefix "$scratch/prefix"
[[ ! -e prefix ]] || fail "the parent installs oldiron"

quietly ninja -C parent CMakeFiles/simulate.dir/main.cpp.o oldiron_checkout
cp "$build/liboldiron.a" parent/_deps/oldiron-build/
(cd parent && quietly bash -c "$(ninja -t commands simulate | tail -n 1)")
# With the checkout's files, so that its compiled guests serve.
gives_the_checkouts_record env OLDIRON_RESOURCES="$checkout" OLDIRON_CACHE="$build/guest-cache" parent/simulate

# Left to itself, it reads the fetched sources.
mv parent/_deps/oldiron-src/platforms .
refuses "files are not in $scratch/parent/_deps/oldiron-src" parent/simulate
