#!/usr/bin/env bash
# Writes db/schema.sql from the EF migrations. With --check, fails if it or the migrations lag behind the model.
set -euo pipefail
cd -- "$(dirname -- "$0")/.."

ef() { dotnet ef "$@" --project src/Catalog.Infrastructure --configuration Release --no-build; }

dotnet tool restore >/dev/null
[[ ${1-} == --check ]] || dotnet build src/Catalog.Infrastructure --configuration Release --nologo -nodeReuse:false --verbosity quiet
ef migrations has-pending-model-changes
ef migrations script --output artifacts/schema.sql

# The script comes with a byte-order mark, which psql does not always skip.
tidy=$(sed '1s/^\xEF\xBB\xBF//' artifacts/schema.sql)
if [[ ${1-} != --check ]]; then
  echo "$tidy" >db/schema.sql
elif ! diff db/schema.sql - <<<"$tidy"; then
  echo "db/schema.sql is out of date. Run db/generate.sh." >&2
  exit 1
fi
