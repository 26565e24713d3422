import type { components } from "../../generated/api";

/** What the API takes and answers. `npm run generate` makes these from docs/openapi.json; a bundle needs no types. */
export type Schemas = components["schemas"];
