#!/usr/bin/env bash
# Install one package in an environment of its own. Usage: install.sh PYTHON FOLDER REQUIREMENT
set -euo pipefail
python=$1 folder=$2 requirement=$3

pip_setting() {
    "$python" -m pip config get ":env:.$1" 2>/dev/null ||
        "$python" -m pip config get "global.$1" 2>/dev/null
}

# uv installs Galaxy's hundreds of packages in a minute, but does not read pip's settings.
if index=$(pip_setting index-url); then export UV_DEFAULT_INDEX=$index; fi
if certificates=$(pip_setting cert); then export SSL_CERT_FILE=$certificates; fi
export UV_HTTP_TIMEOUT=300

echo "Installing $requirement in $folder"
"$python" -m venv --clear "$folder"
"$folder/bin/pip" install --quiet uv
"$folder/bin/uv" pip install --quiet --no-cache --compile-bytecode --python "$folder" "$requirement"
