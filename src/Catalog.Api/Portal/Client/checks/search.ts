// Searches as a portal's developer writes them, with a client generated from docs/openapi.json. The portal does not ship this.
// `npm run typecheck` compiles it, and a test of the service runs searchEveryWay.
import createClient from "openapi-fetch";
import type { components, paths } from "../generated/api";

type Schemas = components["schemas"];

/** Without this, a page's type would include the text that `f=csv` gives. */
type Json = `application/${string}json`;

/** The API takes a list in a URL with commas, as its description says, but openapi-fetch does not read that. */
const connect = (baseUrl: string) =>
  createClient<paths, Json>({ baseUrl, querySerializer: { array: { style: "form", explode: false } } });

/** Each search finds a clear Sentinel-2A scene near 15°E, 46°N, and passes over a cloudy one elsewhere. */
export async function searchEveryWay(url: string, collection: string) {
  const api = connect(url);
  const collections = [collection];
  const point: Schemas["Geometry"] = { type: "Point", coordinates: [15.5, 46.5] };
  const answers = await Promise.all([
    api.GET("/search", { params: { query: { collections, bbox: [15, 46, 16, 47], datetime: "2024-01-01/.." } } }),
    api.GET("/search", { params: { query: { collections, intersects: JSON.stringify(point) } } }),
    api.GET("/search", { params: { query: { collections, p_max: 15, fields: "id,properties.quality:cloud_percent" } } }),
    api.GET("/search", { params: { query: { collections, "filter-lang": "cql2-text", filter: "platform = 'sentinel-2a'" } } }),
    api.GET("/collections/{collectionId}/items", {
      params: { path: { collectionId: collection }, query: { sortby: "quality:cloud_percent", limit: 1 } },
    }),
    api.POST("/search", { body: { collections, bbox: [15, 46, 16, 47], p_max: 15, count: true } }),
    api.POST("/search", { body: { collections, intersects: { type: "GeometryCollection", geometries: [point] } } }),
    api.POST("/search", { body: { collections, filter: "quality:cloud_percent < 15" } }),
    api.POST("/search", {
      body: {
        collections,
        "filter-lang": "cql2-json",
        filter: {
          op: "and",
          args: [
            { op: "in", args: [{ property: "platform" }, ["sentinel-2a", "sentinel-2b"]] },
            { op: "not", args: [{ op: "isNull", args: [{ property: "quality:cloud_percent" }] }] },
            { op: "s_intersects", args: [{ property: "geometry" }, point] },
            { op: "t_intersects", args: [{ property: "datetime" }, { interval: ["2024-01-01", ".."] }] },
          ],
        },
      },
    }),
    api.POST("/search", { body: { collections, query: { "quality:cloud_percent": { gte: 0, lt: 15 } } } }),
    api.POST("/search", {
      body: {
        collections,
        sortby: [{ field: "quality:cloud_percent", direction: "asc" }],
        fields: { exclude: ["assets"] },
        limit: 1,
      },
    }),
  ]);

  return answers.map(({ data, error }): string | { id: string; p?: number | null }[] =>
    error ? error.description : data.features.map(item => ({ id: item.id, p: item.properties["quality:cloud_percent"] })),
  );
}

/** Each line under a directive must fail to compile. */
export async function mistakes(url: string) {
  const api = connect(url);
  await Promise.all([
    // @ts-expect-error A percent is a number.
    api.POST("/search", { body: { p_max: "15" } }),
    // @ts-expect-error A polygon is a list of rings.
    api.POST("/search", { body: { intersects: { type: "Polygon", coordinates: [15, 46] } } }),
    // @ts-expect-error CQL2 has no such operator.
    api.POST("/search", { body: { filter: { op: "less", args: [{ property: "gsd" }, 10] } } }),
    // @ts-expect-error A direction is asc or desc.
    api.POST("/search", { body: { sortby: [{ field: "datetime", direction: "up" }] } }),
    // @ts-expect-error A bbox is a list of numbers.
    api.GET("/search", { params: { query: { bbox: "15,46,16,47" } } }),
    // @ts-expect-error There is no such language.
    api.GET("/search", { params: { query: { "filter-lang": "sql" } } }),
  ]);

  // openapi-fetch lets members pass that it does not know. The body's own type does not.
  const bodies: Schemas["SearchBody"][] = [
    // @ts-expect-error There is no such parameter.
    { pmax: 15 },
    // @ts-expect-error The query extension calls it lte.
    { query: { gsd: { le: 10 } } },
    // @ts-expect-error In a body, fields has include and exclude.
    { fields: ["id"] },
  ];

  const path = { collectionId: "demo", itemId: "a" };
  const { data: item } = await api.GET("/collections/{collectionId}/items/{itemId}", { params: { path } });
  // @ts-expect-error There is no such class.
  const isClear = item?.properties["quality:suitability"] === "clear";
  // @ts-expect-error A scene that has not been measured has no P.
  const p: number = item ? item.properties["quality:cloud_percent"] : 0;
  return { bodies, isClear, p };
}
