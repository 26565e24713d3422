# PostGIS on the official image, which exists for arm64 too, as postgis/postgis does not. The Debian release is fixed, since
# another C library sorts text differently and so spoils indexes.
FROM postgres:17-trixie AS database
RUN apt-get update && apt-get install -y --no-install-recommends postgresql-17-postgis-3 postgresql-17-postgis-3-scripts \
 && rm -rf /var/lib/apt/lists/*

# One image for the API and the workers; docker-compose.yml chooses which of them a container runs.
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
RUN apt-get update && apt-get install -y --no-install-recommends nodejs npm
WORKDIR /source
COPY . .
RUN dotnet publish src/Catalog.Api --configuration Release --output /app/api \
 && dotnet publish src/Catalog.Worker --configuration Release --output /app/worker

FROM mcr.microsoft.com/dotnet/aspnet:10.0
RUN apt-get update && apt-get install -y --no-install-recommends curl gdal-bin && rm -rf /var/lib/apt/lists/* \
 && install -d -o "$APP_UID" /data
COPY --from=build /app /app
USER $APP_UID
ENV CATALOG_DATA=/data
EXPOSE 8080
CMD ["dotnet", "/app/api/Catalog.Api.dll"]
