# Fails unless the base's own Go is at least the version given, which is go.mod's.
set -euo pipefail

need=$1
have=$(GOTOOLCHAIN=local go env GOVERSION 2>/dev/null) || have=
have=${have#go}
have=${have%%[^0-9.]*}

if ! printf '%s\n' "$need" "${have:-0}" | sort --version-sort --check=quiet; then
    echo "spheremc: the base image has Go ${have:-nowhere on its PATH}, and $need or later is needed." \
        "GoNB's image has had that since v0.11.4 (June 2026): build with --pull, or set BASE_IMAGE to a newer one" >&2
    exit 1
fi
