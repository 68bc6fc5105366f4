#!/usr/bin/env bash
# Install the last commit outside the clone, from a wheel and then from a git URL, and run the
# demo with each. Usage: scripts/check_install.sh PYTHON
set -euo pipefail
clone=$(cd "$(dirname "$0")/.." && pwd)
commit=$(git -C "$clone" rev-parse HEAD)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
"${1:?give the Python to install with}" -m venv "$work/venv"
cd "$work"
unset PYTHONPATH

# Built from a copy, since a build/ folder in the clone may keep modules that have since moved.
mkdir source
git -C "$clone" archive "$commit" | tar -x -C source
venv/bin/pip wheel --quiet --no-deps --wheel-dir wheels ./source
mv source/test-data/{reads.fasta.gz,truth_v.fasta} .
rm -r source

demo() {
    venv/bin/pip install --quiet "$2"
    venv/bin/infer-germline reads.fasta.gz --out-dir "$1" >/dev/null
    venv/bin/compare-sets "$1/v_alleles.fasta" --truth truth_v.fasta --out-dir "$1-score" >/dev/null
    test -s "$1/report.html" && test -s "$1/report.pdf" || exit 1
    awk -F'\t' 'NR == 1 {for (i = 1; i <= NF; i++) at[$i] = i}
        NR == 2 {right = $at["correct"] > 0 && $at["missing"] == 0 && $at["spurious"] == 0}
        END {exit !right}' "$1-score/summary.tsv" ||
        { echo "FAILED  from $1, the V set is not the true one" && exit 1; }
    venv/bin/pip uninstall --quiet --yes gls-airr
    echo "ok      installed from $1, the demo finds the true V set"
}

demo wheel wheels/*.whl
demo git "git+file://$clone@$commit"
diff -r wheel git
echo "ok      both give the same files"
