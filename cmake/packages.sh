# shellcheck shell=bash
# Finds and installs the packages in packages.txt. Sourced by quickstart, from the project's root.

has_header() {
    local folder folders prefix prefixes
    IFS=: read -ra folders <<<"${CPATH:-}:${CPLUS_INCLUDE_PATH:-}"
    IFS=: read -ra prefixes <<<"${CMAKE_PREFIX_PATH:-}:/usr:/usr/local"
    for prefix in "${prefixes[@]}"; do
        folders+=("$prefix/include")
    done
    for folder in "${folders[@]}"; do
        ! compgen -G "$folder/$1" || return 0
    done
    return 1
}

passes_probe() {
    local name=${1#*:}
    case $1 in
    command:*) command -v "$name" ;;
    header:*) has_header "$name" ;;
    pkg-config:*) [[ $name == PETSc && -d ${PETSC_DIR:-} ]] || pkg-config --exists "$name" ;;
    python:*) /usr/bin/python3 -c "import $name" || python3 -c "import $name" ;;
    esac &>/dev/null
}

is_present() {
    [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$1" 2>/dev/null) == installed ]] ||
        passes_probe "$2"
}

# require_version PACKAGE OLDEST, before anything is installed in vain.
require_version() {
    local offered
    offered=$(LC_ALL=C apt-cache policy "$1" | sed -n 's/^ *Candidate: \([0-9]\)/\1/p')
    if [[ -n $offered ]] && dpkg --compare-versions "$offered" lt "$2"; then
        echo "quickstart: this system offers $1 $offered, but morphogen needs ${2#*:} or later," \
            "so nothing was installed. Use a newer system, or see docs/cluster.md for building" \
            "with modules or Spack." >&2
        exit 1
    fi
}

apt_install() {
    local package as_root=()
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo here. Ask an administrator for: apt-get install $*" >&2
            exit 1
        fi
        as_root=(sudo)
    fi
    # One unreachable source need not stop the install.
    "${as_root[@]}" apt-get update -qq || true
    for package in "$@"; do
        [[ -z ${oldest_versions[$package]:-} ]] || require_version "$package" "${oldest_versions[$package]}"
    done
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -q --no-remove \
        --no-install-recommends -o DPkg::Lock::Timeout=300 "$@"
}

install_groups() {
    local wanted group package probe oldest missing=() details=()
    local -A oldest_versions=()
    for wanted in "$@"; do
        if ! grep -q "^$wanted " cmake/packages.txt; then
            echo "quickstart: there is no group '$wanted' in cmake/packages.txt" >&2
            exit 2
        fi
        while read -r group package probe oldest; do
            if [[ $group == "$wanted" ]] && ! is_present "$package" "$probe"; then
                missing+=("$package")
                oldest_versions[$package]=$oldest
                details+=("$package (looked for the ${probe%%:*} ${probe#*:})")
            fi
        done <cmake/packages.txt
    done
    if ((${#missing[@]} == 0)); then
        return
    fi
    if ! command -v apt-get >/dev/null; then
        echo "This system has no apt. Install or load these, named here as in Debian:" >&2
        printf '  %s\n' "${details[@]}" >&2
        exit 1
    fi
    echo "Installing with apt-get: ${missing[*]}"
    apt_install "${missing[@]}"
}
