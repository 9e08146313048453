# Gives Jupyter's user the identity of whoever owns the mounted notebooks, so
# that saved files are theirs on the host, then runs the base's entry script.
set -euo pipefail

fail() {
    echo "spheremc: $*; see \"File ownership\" in docs/docker.md" >&2
    exit 1
}

[ "$(id -u)" = 0 ] || fail "start the container without --user: it drops root by itself"

notebooks=/spheremc/notebooks
results=/spheremc/spheremc-results
uid=$(stat -c %u "$notebooks")
gid=$(stat -c %g "$notebooks")

# Root's identity is never taken. Docker Desktop shows root as the owner, and lets anyone write.
if [ "$uid" != 0 ]; then
    if [ "$uid" != "$(id -u "$NB_USER")" ]; then
        echo "spheremc: handing the home folder to user $uid, once for this container"
        usermod --non-unique --uid "$uid" "$NB_USER"
    fi
    if [ "$gid" != 0 ] && [ "$gid" != "$(id -g "$NB_USER")" ]; then
        groupmod --non-unique --gid "$gid" "$(id -gn "$NB_USER")"
    fi
    # Docker creates a missing host folder as root. One with files in it is left alone.
    if [ "$(stat -c %u "$results")" = 0 ] && [ -z "$(ls -A "$results")" ]; then
        chown "$uid:$gid" "$results" || true # reported below
    fi
fi

# The settings volume may come from a container that had another identity.
chown -R "$NB_USER:" "/home/$NB_USER/.jupyter"

for folder in "$notebooks" "$results"; do
    runuser -u "$NB_USER" -- test -w "$folder" ||
        fail "user $(id -u "$NB_USER") cannot write to ${folder##*/}/, which belongs to user $(stat -c %u "$folder")"
done

exec /usr/local/bin/check_and_run_autostart.sh
