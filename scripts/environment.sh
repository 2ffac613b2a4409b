# Sourced by the other scripts. Sets $python to an interpreter that has the project's dependencies and those
# of the extras in $extras, and does the set-up that this needs on first use.
root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
venv=$root/.venv
export PYTHONPATH=$root/fem${PYTHONPATH:+:$PYTHONPATH}

say() { echo "tensiolyte: $*" >&2; }

# Whether interpreter $1 is new enough and finds the modules that follow. Nothing slow is imported.
finds() {
    "$1" -c 'import importlib.util as u, sys
sys.exit(sys.version_info < (3, 12) or not all(map(u.find_spec, sys.argv[1:])))' "${@:2}" 2>/dev/null
}

newest_python() {
    local candidate
    for candidate in python3 python python3.{12..16} "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.*/bin/python; do
        finds "$candidate" venv && { command -v "$candidate"; return; }
    done
    say "needs Python 3.12 or newer, and found none"
    return 1
}

# The requirements of the project and of the extras named, as the interpreter $1 reads them.
requirements() {
    "$1" -c 'import sys, tomllib
project = tomllib.load(open(sys.argv[1], "rb"))["project"]
print(*project["dependencies"], *(r for e in sys.argv[2:] for r in project["optional-dependencies"][e]), sep="\n")
' "$root/pyproject.toml" "${@:2}"
}

set_up() {
    local wanted="dolfinx $extras"
    if [ -n "$own_stack" ]; then
        wanted=$extras
        # The active Python's packages stay visible and are never changed: pip only adds to .venv.
        [ -x "$venv/bin/pip" ] || "$own_stack" -m venv --system-site-packages "$venv" || return
        "$own_stack" -c 'import site; print(*(f"import site; site.addsitedir({p!r})" for p in site.getsitepackages()), sep="\n")' \
            > "$("$python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')/own-stack.pth" || return
    elif [ ! -x "$venv/bin/pip" ] || ! finds "$python"; then
        local base
        base=$(newest_python) || return
        say "making $venv with $base"
        "$base" -m venv --clear "$venv" || return
    fi
    say "installing the dependencies into $venv; this takes a minute or two, once"
    # shellcheck disable=SC2086
    requirements "$python" $wanted > "$venv/requirements.txt" &&
        "$python" -m pip install --quiet --quiet --disable-pip-version-check -r "$venv/requirements.txt" >&2 &&
        cp "$root/pyproject.toml" "$venv/installed-$extras" && cp "$root/pyproject.toml" "$venv/installed-"
}

is_ready() { [ -x "$python" ] && cmp -s "$root/pyproject.toml" "$venv/installed-$extras"; }

# An active Python with its own DOLFINx (conda, Spack, a module) is used as it is, if it lacks nothing.
# Asking a pyenv shim takes a noticeable time, so it is not asked again once .venv has the DOLFINx wheel.
python=$venv/bin/python own_stack=""
active=$(command -v python3 || command -v python || true)
if [ -n "$active" ] && ! { [[ $active == */shims/* ]] && [ -x "$venv/bin/mpiexec" ]; }; then
    # shellcheck disable=SC2086
    if finds "$active" dolfinx click h5py matplotlib meshio openpyxl rich scipy tomli_w ${modules:-}; then
        python=$active
        return
    fi
    if [ "$active" != "$venv/bin/python3" ] && finds "$active" dolfinx; then
        own_stack=$active venv=$root/.venv/$(cksum <<< "$active" | cut -d' ' -f1)
        python=$venv/bin/python
    fi
fi

if ! is_ready; then
    # Under mpiexec many ranks arrive at once; one sets up and the rest wait.
    exec 9> "$root/.venv.lock"
    if command -v flock > /dev/null; then flock 9; fi
    is_ready || set_up || { say "the set-up failed; see README.md for other ways to install"; exit 1; }
    exec 9>&-
fi
if [ -n "$own_stack" ]; then
    # The stack's own interpreter runs, as its libraries may be found from its prefix; .venv only fills gaps.
    for added in "$venv"/lib/python*/site-packages; do PYTHONPATH=$PYTHONPATH:$added; done
    python=$own_stack
fi
