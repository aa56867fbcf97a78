# shellcheck shell=bash disable=SC2034
# The set-up that ./run, ./check and the linter share. Package names are Debian 12's.

product_packages=(
  ca-certificates curl
  cmake g++ ninja-build pkg-config g++-i686-linux-gnu gnuplot-nox libboost-graph-dev libcli11-dev
  libdw-dev libelf-dev libfmt-dev libhwy-dev libsystemc-dev libtomlplusplus-dev libzydis-dev
  libasmjit-dev libboost-context-dev liblzma-dev nlohmann-json3-dev zlib1g-dev
)
test_packages=(
  csmith libbenchmark-dev libcsmith-dev libgmock-dev libgtest-dev librapidcheck-dev libunicorn-dev
  chromium fonts-dejavu-core gdb iverilog libsimgrid-dev qemu-user
  dpkg-dev file git groff-base strace
)
clang_packages=(clang-19 libclang-rt-19-dev xz-utils)
lint_packages=(clang-format-19 clang-tidy-19 git shellcheck)

install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. The build needs the equivalents of: $*"
    return
  fi
  local installed package missing=() as_root=()
  installed=$(dpkg-query --show --showformat ' ${Package}=${db:Status-Status} ')
  for package in "$@"; do
    [[ $installed == *" $package=installed "* ]] && continue
    # Any gnuplot will do, and Debian's builds of it exclude one another.
    [[ $package == gnuplot-nox ]] && command -v gnuplot >/dev/null && continue
    missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "oldiron: there is no sudo; as root, run: apt-get install ${missing[*]}"
      exit 2
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}"
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
  "${apt[@]}" update || echo "The package lists could not be updated; trying with the old ones."
  "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >/dev/null
}

# build ROOT TARGET [OPTION]: says nothing if the target is up to date.
build() (
  local top=$1 target=$2 option=${3-} cache=$1/build/CMakeCache.txt
  mkdir -p "$top/build"
  exec 9<"$top/build"
  flock 9
  local configure=(cmake -S "$top" --preset default --log-level=WARNING ${option:+"-D$option=ON"})
  if [[ ! -f $top/build/build.ninja ]] || ! grep -qxF "CMAKE_HOME_DIRECTORY:INTERNAL=$top" "$cache"; then
    echo "Building oldiron. The first time takes a few minutes."
    "${configure[@]}" --fresh >/dev/null
  elif [[ -n $option ]] && ! grep -qxF "$option:BOOL=ON" "$cache"; then
    "${configure[@]}" >/dev/null
  fi
  ninja -C "$top/build" -j "$(nproc)" "$target" |
    sed -u -E '/^ninja: (Entering|no work)|Re-checking globbed/d; /^\[[0-9]*[1-9]\/[0-9]+\] /d'
)
