#!/usr/bin/env bash
# Follows the README both ways that a user can start: from a fresh clone, and with the packed tool installed elsewhere.
set -euo pipefail
root=$(cd -- "$(dirname -- "$0")/.." && pwd)
scratch=$(mktemp -d)
server=

clean_up() {
  if [[ -n $server ]]; then
    kill "$server" && wait "$server"
  fi
  rm -rf "$scratch"
}
trap clean_up EXIT

wait_for() {
  local text=$1 log=$2 deadline=$((SECONDS + 600))
  until grep -q "$text" "$log"; do
    if ! kill -0 "$server" 2>/dev/null || ((SECONDS > deadline)); then
      echo "The server never printed '$text':" >&2
      cat "$log" >&2
      exit 1
    fi
    sleep 0.5
  done
}

expect() {
  local text=$1
  shift
  [[ $(curl --fail --silent --show-error --location "$@") == *"$text"* ]] || {
    echo "No '$text' in the answer to: $*" >&2
    exit 1
  }
}

check_demo() {
  local name=$1 command=$2 url
  local data=$scratch/$name-data log=$scratch/$name.log
  : >"$log"
  "$command" serve --demo --port 0 --data "$data" >"$log" 2>&1 &
  server=$!
  wait_for "demo is ready" "$log"
  url=$(sed -n 's/^Catalog is running at //p' "$log")

  expect '"quality:suitability":"preferred"' "${url}search?p_max=15&k_max=45"
  expect '<script' "${url}portal"
  curl --fail --silent --output "$scratch/mine_fmask.tif" "${url}collections/demo/items/DEMO_NW_20250605/assets/mask"
  expect '"id":"mine"' --header "Authorization: Bearer $(cat "$data/api-key")" \
    --form "mask=@$scratch/mine_fmask.tif" --form id=mine --form datetime=2025-06-05 "${url}collections/own/scenes"

  kill "$server"
  wait "$server"
  server=
  [[ ! -e $data/postgres/postmaster.pid ]] || {
    echo "PostgreSQL outlived the server." >&2
    exit 1
  }
  echo "$name: serves the demo, takes an upload and stops."
}

# test.sh has just built it.
dotnet pack "$root/Catalog.sln" --no-build --configuration Release --output "$scratch/packages" --nologo -nodeReuse:false --verbosity quiet
compgen -G "$scratch/packages/Catalog.Domain.*.nupkg" >/dev/null
cd "$scratch"
dotnet tool install Catalog.Cli --tool-path tool --source packages
DOTNET_ROOT=${DOTNET_ROOT:-$(dirname "$(readlink -f "$(command -v dotnet)")")} check_demo tool tool/catalog

git clone --quiet "file://$root" clone
check_demo clone clone/catalog
