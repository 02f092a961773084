#!/bin/sh
# Install those of the named Debian or Ubuntu packages that are missing.
set -eu
command -v dpkg-query >/dev/null || {
    echo "Automatic set-up needs Debian or Ubuntu. Elsewhere, install the equivalents of: $*" >&2
    exit 1
}
missing=
for package in "$@"; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0
sudo=
[ "$(id -u)" = 0 ] || sudo=sudo
echo "Installing:$missing"
# An unrelated source may fail to update; the install says if ours did.
$sudo apt-get update -qq || true
# shellcheck disable=SC2086
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
