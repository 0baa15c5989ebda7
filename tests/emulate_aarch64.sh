#!/bin/sh
# Runs the kernel's tests on an emulated aarch64 Linux, from Debian on x86-64. Arguments replace pytest's.
# It needs `apt install gcc-aarch64-linux-gnu qemu-user` and a PYTHON with pip, and writes only to build/aarch64.
set -eu
cd "$(dirname "$0")/.."
home=$PWD/build/aarch64
root=$home/root
python=$root/usr/bin/emulated-python

# Debian's Python for arm64, unpacked and not installed.
if [ ! -x "$python" ]; then
    mkdir -p "$home/lists/partial" "$home/archives/partial" "$root"
    : >"$home/status"
    apt() {
        apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Dir::Cache="$home" \
            -o Dir::State::Lists="$home/lists" -o Dir::State::status="$home/status" "$@"
    }
    apt update
    apt install --download-only --no-install-recommends python3 libpython3-dev libstdc++6
    for package in "$home"/archives/*.deb; do dpkg-deb -x "$package" "$root"; done
    # It names itself as the interpreter, so that Python can start another.
    cat >"$python" <<END
#!/bin/sh
export PYTHONHOME="$root/usr" PYTHONPATH="$home/site" CPPFLAGS="-idirafter $root/usr/include"
exec qemu-aarch64 -L "$root" -0 "$python" "$root/usr/bin/python3" "\$@"
END
    chmod +x "$python"
fi

compile() {
    "$python" -m pip --quiet install --no-build-isolation --no-cache-dir --no-deps --target "$home/site" "$@"
}
if [ ! -d "$home/site/reboundx" ]; then
    "${PYTHON:-python3}" -m pip --quiet install --target "$home/site" --only-binary :all: --no-compile \
        --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 \
        --python-version "$("$python" -c 'import platform; print(platform.python_version())')" \
        pip setuptools astropy cloudpickle h5py hypothesis matplotlib numpy pandas pytest scipy tqdm
    compile "rebound>=5.2.2,<6"
    compile "reboundx>=5.1,<6"
fi

rm -rf "$home/project"
mkdir "$home/project"
cp -R csrc rebound_pebbles tests LICENSE README.md pyproject.toml setup.py "$home/project"
cd "$home/project"
rm -f rebound_pebbles/*.so
"$python" setup.py --quiet build_ext --inplace
[ $# -gt 0 ] || set -- tests/pebbles tests/disks/test_turbulence.py tests/formula/test_formula_fits.py
exec "$python" -m pytest "$@"
