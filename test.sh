#!/usr/bin/env bash
# Installs what is missing, then lints, tests and checks the release. Name stages to run only those: ./test.sh tests
set -euo pipefail
cd -- "$(dirname -- "$(readlink -f -- "${BASH_SOURCE[0]}")")"
# shellcheck source=scripts/packages.sh
source scripts/packages.sh

portal=src/Catalog.Api/Portal/Client

lint() {
  git ls-files -z -- '*.sh' catalog .ci/run | xargs -0 shellcheck --external-sources
  git grep --line-number --extended-regexp '^.{131,}$' -- '*.cs' ':!*/Migrations/*' && fail "These lines are over 130 columns."
  # The build has run the analyzers and the style rules, which leaves the layout.
  dotnet format whitespace --folder --verify-no-changes --include src/ tests/ bench/
  npm --prefix "$portal" run --silent lint
  npm --prefix "$portal" run --silent typecheck
  db/generate.sh --check
}

tests() {
  if [[ -n ${CATALOG_SHARED-} ]]; then
    require rasterio
  else
    echo "CATALOG_SHARED is not set, so the tests on real data will be skipped."
  fi

  npm --prefix tests/tools ci --silent --no-audit --no-fund
  if ! has moto_server; then
    # The tests of S3 storage take either of these two servers.
    npm install --prefix artifacts/tools --silent --no-audit --no-fund s3rver@3.7.1
    PATH=$PWD/artifacts/tools/node_modules/.bin:$PATH
  fi

  local project
  for project in Catalog.Domain.Tests Catalog.Tests Catalog.Portal.Tests; do
    dotnet "artifacts/bin/$project/release/$project.dll" -noLogo -noColor | tee -a artifacts/tests.log
  done
}

release() { scripts/check-release.sh; }

fail() {
  echo "$1" >&2
  exit 1
}

stages=("$@")
(($#)) || stages=(lint tests release)
for stage in "${stages[@]}"; do
  [[ $stage =~ ^(lint|tests|release)$ ]] || fail "The stages are lint, tests and release, not '$stage'."
done

require dotnet node gdal postgis ogr2ogr chromium shellcheck curl
dotnet build --configuration Release --nologo -nodeReuse:false
: >artifacts/tests.log
for stage in "${stages[@]}"; do
  echo "== $stage (at ${SECONDS} s)"
  "$stage"
done

echo "== done in ${SECONDS} s"
awk -F '[:,]' '/Total: .*Failed: / { total += $2 - $10; failed += $6; skipped += $8 }
  END { if (total) print total - failed - skipped " passed, " failed " failed, " skipped " skipped" }' artifacts/tests.log
