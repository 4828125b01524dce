#!/usr/bin/env bash
# Installs the solvers that are missing, builds bin/lambdaplan and solves an example.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/paths.sh

scripts/setup.sh
echo "building bin/lambdaplan" >&2
go build -o bin/lambdaplan ./cmd/lambdaplan
echo "\$ bin/lambdaplan solve example:layerwise-5" >&2
bin/lambdaplan solve example:layerwise-5
