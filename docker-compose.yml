# PostGIS, the API on http://localhost:8080, and as many workers as you ask for:
#   POSTGRES_PASSWORD=... CATALOG_API_KEY=... docker compose up --build --scale worker=4
x-catalog: &catalog
  build: .
  restart: unless-stopped
  environment:
    CATALOG_DATABASE: Host=db;Database=catalog;Username=catalog;Password=${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    CATALOG_API_KEY: ${CATALOG_API_KEY:?set CATALOG_API_KEY}
  volumes:
    - files:/data
  depends_on:
    db:
      condition: service_healthy

services:
  db:
    image: postgis/postgis:17-3.5
    restart: unless-stopped
    command: postgres -c max_connections=200 -c shared_buffers=1GB -c random_page_cost=1.1 -c jit=off
    shm_size: 1gb
    environment:
      POSTGRES_DB: catalog
      POSTGRES_USER: catalog
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the image first runs a server for its own set-up that listens on a socket only.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, catalog]
      interval: 2s
      retries: 60

  api:
    <<: *catalog
    ports:
      - 127.0.0.1:8080:8080
    healthcheck:
      test: [CMD, curl, --fail, --silent, "http://127.0.0.1:8080/health/ready"]
      interval: 10s
      start_period: 30s

  worker:
    <<: *catalog
    command: [dotnet, /app/worker/Catalog.Worker.dll]

volumes:
  database:
  files:
