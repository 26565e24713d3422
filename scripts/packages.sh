# shellcheck shell=bash
# `require NAME...` installs the missing system packages with apt, or says what to install where there is no apt.

has() { command -v "$1" >/dev/null; }

exists() {
  local pattern
  for pattern in "$@"; do
    compgen -G "$pattern" >/dev/null && return
  done
  return 1
}

is_installed() {
  case $1 in
    gdal) [[ -n ${CATALOG_GDAL_LIBRARY-} ]] ||
      exists '/usr/lib/*/libgdal.so*' '/usr/lib*/libgdal.so*' '/usr/local/lib*/libgdal.*' '/opt/homebrew/lib/libgdal.*' ;;
    postgis) [[ -n ${CATALOG_POSTGRES_BIN-} ]] || exists '/usr/share/postgresql/*/extension/postgis.control' ||
      { ! has apt-get && has initdb; } ;;
    node) has node && has npm ;;
    rasterio) /usr/bin/python3 -c "import rasterio, cv2, scipy" 2>/dev/null ;;
    *) has "$1" ;;
  esac
}

apt_packages() {
  case $1 in
    gdal) apt-cache pkgnames libgdal | grep -E '^libgdal[0-9]+(t64)?$' | sort -V | tail -n 1 ;;
    postgis) echo postgresql postgresql-postgis postgresql-postgis-scripts ;;
    node) if has node; then echo npm; else echo nodejs npm; fi ;;
    ogr2ogr) echo gdal-bin ;;
    rasterio) echo python3-rasterio python3-opencv python3-scipy ;;
    *) echo "$1" ;;
  esac
}

describe() {
  case $1 in
    dotnet) echo "the .NET 10 SDK (https://dot.net)" ;;
    gdal | ogr2ogr) echo "GDAL 3.6 or later (apt: gdal-bin; dnf: gdal; brew: gdal)" ;;
    postgis) echo "PostgreSQL 15 or later with PostGIS 3 (apt: postgresql-postgis; dnf: postgresql-server postgis; brew: postgis)" ;;
    rasterio) echo "rasterio, OpenCV and SciPy for /usr/bin/python3, to compare with on real data" ;;
    node) echo "Node.js 18 or later with npm, to build the portal (apt, dnf: nodejs npm; brew: node)" ;;
    *) echo "$1" ;;
  esac
}

refuse() {
  local name
  echo "Install the following, then run this again:" >&2
  for name in "$@"; do
    echo "  - $(describe "$name")" >&2
  done
  exit 1
}

require() {
  local name missing=() packages=() more=() as_root=(env DEBIAN_FRONTEND=noninteractive)
  for name in "$@"; do
    is_installed "$name" || missing+=("$name")
  done
  ((${#missing[@]})) || return 0

  if ! has apt-get || [[ ${missing[0]} == dotnet ]]; then
    refuse "${missing[@]}"
  fi
  if ((EUID != 0)); then
    has sudo || refuse "${missing[@]}"
    as_root=(sudo "${as_root[@]}")
  fi

  echo "Installing with apt: ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 || echo "Some package lists could not be updated; trying those at hand." >&2
  for name in "${missing[@]}"; do
    read -ra more <<<"$(apt_packages "$name")"
    packages+=("${more[@]}")
  done
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300 "${packages[@]}" \
    </dev/null >/dev/null || refuse "${missing[@]}"
}
