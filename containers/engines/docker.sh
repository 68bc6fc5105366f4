# The image through a Docker engine. Sourced by test.sh.

build_image() {
    docker build --file containers/Dockerfile --tag "$image" .
}

in_image() {
    docker run --rm --network none ${1:+--user "$1"} --volume "$work/data:/data" "$image" "${@:2}"
}

image_setting() {
    docker image inspect --format "{{.Config.$1}}" "$image"
}

clean_up() {
    docker image rm "$image" >/dev/null 2>&1 || true
}
