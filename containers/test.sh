#!/usr/bin/env bash
# Build the image and run the demo in it. Usage: containers/test.sh HOST_VENV
# CONTAINER_ENGINE=docker or buildah overrides the choice of engine.
set -euo pipefail
cd "$(dirname "$0")/.."
host=$(cd "${1:?give the virtual environment that holds gls-airr}" && pwd)/bin
version=$("$host/gls-airr" --version | cut -d' ' -f2)
image=localhost/gls-airr-test
work=$(mktemp -d)
passed=0 failed=0

docker_runs() {
    local endpoint
    endpoint=$(docker context inspect --format '{{.Endpoints.docker.Host}}' 2>/dev/null) || return
    [[ $endpoint != unix://* || -S ${endpoint#unix://} ]] && docker info >/dev/null 2>&1
}

# Each engine defines build_image, in_image USER COMMAND..., image_setting FIELD and clean_up.
engine=${CONTAINER_ENGINE:-$(docker_runs && echo docker || echo buildah)}
source "containers/engines/$engine.sh"
trap 'clean_up; rm -rf "$work"' EXIT

check() {
    if "$2" >"$work/log" 2>&1; then
        passed=$((passed + 1)) && echo "ok      $1"
    else
        failed=$((failed + 1)) && echo "FAILED  $1" && tail -n 30 "$work/log"
    fi
}

not_root() {
    local user
    user=$(in_image "" id -u) && [[ $user -gt 0 ]]
}

no_entry_point() {
    local setting
    setting=$(image_setting Entrypoint) && [[ $setting == "[]" ]]
}

labelled() {
    image_setting Labels | grep -F "org.opencontainers.image.version:$version"
}

every_tool() {
    local tools
    tools=$("$host/python" -c 'from gls_airr_tools.main import TOOLS; print(*TOOLS)') || return
    diff <(printf "%s $version\n" $tools) \
        <(in_image "" sh -lc "for tool in $tools; do \$tool --version; done")
}

demo() {
    # Neither this user nor a home for it exists in the image.
    local user=54321:54321
    [[ $(id -u) == 0 ]] || user=$(id -u):$(id -g)
    in_image "$user" infer-germline reads.fasta.gz --out-dir results 2>"$work/stderr"
    local status=$?
    cat "$work/stderr"
    [[ $status == 0 && ! -s $work/stderr && -s $work/data/results/report.pdf ]]
}

same_set() {
    "$host/infer-germline" test-data/reads.fasta.gz --out-dir "$work/host" &&
        grep -q '^>' "$work/host/v_alleles.fasta" &&
        diff "$work/host/v_alleles.fasta" "$work/data/results/v_alleles.fasta"
}

install -d -m 777 "$work/data"
install -m 644 test-data/reads.fasta.gz "$work/data"
echo "Building containers/Dockerfile with $engine"
check "the image builds" build_image
if [[ $failed == 0 ]]; then
    check "its user is not root" not_root
    check "it has no entry point" no_entry_point
    check "its label gives version $version" labelled
    check "every tool is on the path of a login shell" every_tool
    check "the demo runs on a mounted folder, as a user with no home, with no warning" demo
    check "the V set is the host's" same_set
fi
echo "container: $passed passed, $failed failed"
[[ $failed == 0 ]]
