# The image with no engine and no image registry. Sourced by test.sh.
# Debian with its own Python, made by debootstrap, stands in for the Dockerfile's base.

base=localhost/gls-airr-base
# The limits that buildah asks for by default are refused inside a sandbox.
limits=(--ulimit nofile=4096:4096 --ulimit nproc=4096:4096)

if [[ $(id -u) != 0 ]] || ! command -v apt-get >/dev/null; then
    echo "Start Docker, or run this as root on Debian, where it uses buildah." >&2
    exit 2
fi
if ! command -v buildah >/dev/null || ! command -v debootstrap >/dev/null; then
    apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq buildah debootstrap
fi

apt_mirror() {
    apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | head -n 1
}

make_base() {
    local root=$work/root container
    [[ $(apt_mirror) ]] || apt-get update -qq
    debootstrap --variant=minbase --include=python3,python3-venv,ca-certificates \
        bookworm "$root" "$(apt_mirror)" &&
        rm -f "$root"/var/cache/apt/archives/*.deb &&
        container=$(buildah from scratch) &&
        buildah add "$container" "$root" / &&
        buildah config --env PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$container" &&
        buildah commit --rm "$container" "$base"
}

pip_setting() {
    "$host/python" -m pip config get ":env:.$1" 2>/dev/null ||
        "$host/python" -m pip config get "global.$1" 2>/dev/null
}

build_image() {
    local index certificates mounts=(--volume "$work/pip.conf:/etc/pip.conf:ro")
    buildah inspect --type image "$base" >/dev/null 2>&1 || make_base || return
    # The host's package index and certificates are mounted, so that no layer keeps them.
    echo "[global]" >"$work/pip.conf"
    if index=$(pip_setting index-url); then
        echo "index-url = $index" >>"$work/pip.conf"
    fi
    if certificates=$(pip_setting cert); then
        echo "cert = /etc/pip.crt" >>"$work/pip.conf"
        mounts+=(--volume "$certificates:/etc/pip.crt:ro")
    fi
    buildah bud --isolation chroot --pull-never "${limits[@]}" "${mounts[@]}" \
        --build-arg "BASE=$base" --file containers/Dockerfile --tag "$image" .
}

in_image() {
    local container status=0
    container=$(buildah from --pull-never "${limits[@]}" "$image") || return
    buildah run --isolation chroot ${1:+--user "$1"} --volume "$work/data:/data" \
        "$container" -- "${@:2}" || status=$?
    buildah rm "$container" >/dev/null
    return $status
}

image_setting() {
    buildah inspect --type image --format "{{.OCIv1.Config.$1}}" "$image"
}

clean_up() {
    buildah rmi "$image" >/dev/null 2>&1 || true
}
