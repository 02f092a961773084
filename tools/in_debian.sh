#!/bin/sh
# Run a Python command from this checkout in a root of the Debian release $RELEASE.
# The default, trixie, is Debian 13 with QGIS 3.40.
# The root (2 GB) is built once, in $GKTM_CACHE, from $DEBIAN_MIRROR or the mirror that apt is
# set to. The files $PACKAGES and $REQUIREMENTS list what it gets from Debian and from PyPI.
set -eu
checkout=$(cd "$(dirname "$0")/.." && pwd -P)
cache=${GKTM_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/gktm}
sudo=
[ "$(id -u)" = 0 ] || sudo=sudo
digest() { cksum <"$checkout/$1" | cut -d' ' -f1; }
release=${RELEASE:-trixie}
packages=${PACKAGES:-tools/packages.txt}
requirements=${REQUIREMENTS:-requirements-test.txt}
root=$cache/$release-$(digest "$packages")
mkdir -p "$cache"

if [ ! -e "$root" ]; then
    sh "$checkout/tools/apt.sh" mmdebstrap debian-archive-keyring
    # shellcheck disable=SC2016
    mirror=${DEBIAN_MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1)}
    $sudo rm -rf "$root.partial"
    # Proxies and date checks are as on this machine.
    apt-config dump | grep '^Acquire::\(Check-\|http.*Proxy\)' >"$cache/apt.conf" || true
    $sudo mmdebstrap --variant=apt --aptopt="$cache/apt.conf" \
        --include="$(xargs <"$checkout/$packages")" "$release" "$root.partial" ${mirror:+"$mirror"}
    $sudo mv "$root.partial" "$root"
fi
python=$(readlink "$root/usr/bin/python3")
tools=$cache/$python-$(digest "$requirements")
if [ ! -e "$tools" ]; then
    # By this machine's pip, which knows its way to the index.
    rm -rf "$tools.partial"
    "$checkout/.venv/bin/python" -m pip install --quiet --target "$tools.partial" \
        --python-version "${python#python}" --only-binary :all: -r "$checkout/$requirements"
    mv "$tools.partial" "$tools"
fi

# The mounts live in their own namespace, and go when the command ends.
# shellcheck disable=SC2016
exec $sudo unshare --mount sh -euc '
    root=$1 checkout=$2 tools=$3 ci=$4
    shift 4
    mount --bind "$root" "$root"
    mkdir -p "$root/src/gktm" "$root/opt/tools"
    mount --rbind /dev "$root/dev"
    mount --rbind /proc "$root/proc"
    mount --bind -o ro "$checkout" "$root/src/gktm"
    mount --bind -o ro "$tools" "$root/opt/tools"
    if [ -d "$checkout/../shared" ]; then
        mkdir -p "$root/src/shared"
        mount --bind -o ro "$checkout/../shared" "$root/src/shared"
    else
        rmdir "$root/src/shared" 2>/dev/null || true
    fi
    exec chroot "$root" /usr/bin/env -i -C /src/gktm PATH=/usr/bin:/usr/sbin:/bin HOME=/root \
        LANG=C.UTF-8 CI="$ci" PYTHONPATH=/opt/tools PYTHONPYCACHEPREFIX=/var/cache/python \
        QT_QPA_PLATFORM=offscreen /usr/bin/python3 "$@"
' sh "$root" "$checkout" "$tools" "${CI:-}" "$@"
