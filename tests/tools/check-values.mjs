// Checks JSON values against schemas in an OpenAPI 3.0 document, and prints a line for each that does not fit.
// Standard input is {"document": ..., "checks": [{"label": ..., "schema": ..., "value": ...}]}.
import { stdin } from "node:process";
import { json } from "node:stream/consumers";
import Ajv from "ajv";
import addFormats from "ajv-formats";

const { document, checks } = await json(stdin);
const ajv = new Ajv({ allErrors: true, strictTypes: false, inlineRefs: false, code: { optimize: false } });
addFormats(ajv);
ajv.addVocabulary(["components", "example"]);
ajv.addSchema({ components: document.components }, "api");

const validators = new Map();
for (const { label, schema, value } of checks) {
  const text = JSON.stringify(schema).replaceAll('"#/components/', '"api#/components/');
  if (!validators.has(text)) {
    validators.set(text, ajv.compile(JSON.parse(text)));
  }

  const validate = validators.get(text);
  if (!validate(value)) {
    const faults = validate.errors.map(error => `${error.instancePath} ${error.message} ${JSON.stringify(error.params)}`);
    console.log(`${label}: ${faults.slice(0, 10).join("; ")}`);
  }
}
