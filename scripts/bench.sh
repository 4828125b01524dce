#!/usr/bin/env bash
# Runs the benchmarks and rewrites the figures of docs/performance.md. All of them
# take about half an hour on an otherwise idle machine; name sections to run only those.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/paths.sh

scripts/setup.sh
go build -o bin/lambdaplan ./cmd/lambdaplan
go build -o bin/bench ./scripts/bench
exec bin/bench "$@"
