# PostGIS, the API on http://localhost:8080, and as many workers as you ask for:
#   POSTGRES_PASSWORD=... CATALOG_API_KEY=... docker compose up --build --scale worker=4
x-catalog: &catalog
  build: .
  restart: unless-stopped
  environment:
    CATALOG_DATABASE: Host=db;Database=catalog;Username=catalog;Password=${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    CATALOG_API_KEY: ${CATALOG_API_KEY:?set CATALOG_API_KEY}
    # Each of these is passed on from the shell or from .env, if it is set there.
    CATALOG_PUBLIC_URL:
    CATALOG_PRIVATE:
    CATALOG_RATE_LIMIT:
    CATALOG_TRUSTED_PROXIES:
    CATALOG_MAX_UPLOAD_MB:
    CATALOG_SEARCH_TIMEOUT:
    CATALOG_S3_BUCKET:
    CATALOG_S3_ENDPOINT:
    CATALOG_S3_ACCESS_KEY:
    CATALOG_S3_SECRET_KEY:
    CATALOG_S3_REGION:
    CATALOG_WORKER_THREADS:
    CATALOG_JOB_LEASE_SECONDS:
    CATALOG_SWEEP_HOURS:
    CATALOG_LOG_FORMAT:
    CATALOG_VERBOSE:
    CATALOG_FETCH_ALLOW:
    CATALOG_FETCH_MAX_MB:
    CATALOG_FETCH_TIMEOUT:
    CATALOG_FETCH_CONNECTIONS:
    CATALOG_FETCH_S3_ENDPOINT:
    CATALOG_FETCH_S3_REGION:
    CATALOG_FETCH_S3_ACCESS_KEY:
    CATALOG_FETCH_S3_SECRET_KEY:
    CATALOG_PORTAL_TILES:
    CATALOG_PORTAL_TILES_CREDIT:
  volumes:
    - files:/data
  depends_on:
    db:
      condition: service_healthy

services:
  db:
    build:
      context: .
      target: database
    restart: unless-stopped
    # The API and each worker open up to 100 connections.
    command: >-
      postgres -c max_connections=${POSTGRES_MAX_CONNECTIONS:-520}
      -c shared_buffers=1GB -c random_page_cost=1.1 -c jit=off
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
